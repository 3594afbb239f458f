"""What a sweep has found."""

from dataclasses import dataclass
from decimal import Decimal

from tdalbpc.plan import Status
from tdalbpc.studies.rows import Row, plain


@dataclass(frozen=True)
class SweepPoint:
    """The best `value` found at one `given` cycle time or count. It is None where there is no plan."""

    given: Decimal
    value: Decimal | None
    status: Status
    lower_bound: Decimal | None
    efficiency: float | None
    undivided_value: Decimal | None
    undivided_status: Status
    best: bool  # it is at least as efficient as both of its neighbours


@dataclass(frozen=True)
class SweepResult:
    """`given` and `sought` are each `cycle`, `stations` or `workers`. After Ctrl-C, it is not `complete`."""

    line: str
    unit: str
    given: str
    sought: str
    points: tuple[SweepPoint, ...]
    complete: bool = True

    def rows(self) -> list[Row]:
        """A row for each point, as `pandas.DataFrame` takes them."""
        return [
            {
                self.given: plain(point.given),
                self.sought: plain(point.value),
                "status": point.status,
                "lower_bound": plain(point.lower_bound),
                "efficiency": point.efficiency,
                f"undivided_{self.sought}": plain(point.undivided_value),
                "undivided_status": point.undivided_status,
                "best": point.best,
            }
            for point in self.points
        ]

    def _repr_html_(self) -> str:
        from tdalbpc.studies.sweep_view import as_chart  # which loads Jinja2

        return as_chart(self)
