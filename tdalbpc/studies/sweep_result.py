"""What a sweep has found, and that as text, JSON, CSV and a chart."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import count
from math import ceil, floor
from typing import Any

from tdalbpc.plan import Status
from tdalbpc.planfile import dumps
from tdalbpc.resources import template_environment
from tdalbpc.studies.rows import Row, as_csv, plain

# With these, the text table fits a terminal of 80 columns.
SHORT_HEADINGS = ("status", "bound", "efficiency", "undivided", "status", "best")
LEFT, RIGHT, TOP, BOTTOM = 80, 770, 50, 330  # of the plot, in the template's drawing of 800 by 390
MOST_TICKS = 12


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
        """An HTML fragment that styles nothing outside itself."""
        return _render("chart.html.j2", self)


class Axis:
    """A linear scale that begins and ends at a tick. Ticks are 1, 2 or 5 times a power of ten apart."""

    def __init__(self, values: Sequence[Decimal], start: int, end: int) -> None:
        low, high = min(values, default=Decimal(0)), max(values, default=Decimal(0))
        finest = min((int(value.as_tuple().exponent) for value in values), default=0)
        steps = (Decimal(digit).scaleb(power) for power in count(finest) for digit in (1, 2, 5))
        step = next(step for step in steps if (high - low) / step <= MOST_TICKS)
        margin = low == high  # a single value stands in the middle
        self.ticks = [n * step for n in range(floor(low / step) - margin, ceil(high / step) + margin + 1)]
        self.start, self.end = start, end

    def at(self, value: Decimal) -> float:
        share = float((value - self.ticks[0]) / (self.ticks[-1] - self.ticks[0]))
        return round(self.start + (self.end - self.start) * share, 1)


def as_text(result: SweepResult) -> str:
    shown = [[result.given, result.sought, *SHORT_HEADINGS], *map(_cells, result.points)]
    widths = [max(map(len, column)) for column in zip(*shown, strict=True)]
    return "".join("  ".join(map(str.rjust, row, widths)).rstrip() + "\n" for row in shown)


def as_json(result: SweepResult) -> str:
    return dumps(result.rows(), indent=2) + "\n"


def as_html(result: SweepResult) -> str:
    return _render("sweep.html.j2", result, cells=list(map(_cells, result.points)))


def _cells(point: SweepPoint) -> list[str]:
    def number(value: Decimal | None) -> str:
        return "-" if value is None else f"{value:f}"

    efficiency = "-" if point.efficiency is None else f"{point.efficiency:.1%}"
    divided = [number(point.value), point.status, number(point.lower_bound), efficiency]
    return [
        number(point.given),
        *divided,
        number(point.undivided_value),
        point.undivided_status,
        "*" * point.best,
    ]


def _render(template: str, result: SweepResult, **more: Any) -> str:
    divided = [(point.given, point.value) for point in result.points if point.value is not None]
    undivided = [(p.given, p.undivided_value) for p in result.points if p.undivided_value is not None]
    x = Axis([point.given for point in result.points], LEFT, RIGHT)
    y = Axis([value for _, value in divided + undivided], BOTTOM, TOP)
    return (
        template_environment("sweep", autoescape=True)
        .get_template(template)
        .render(
            result=result,
            given=_label(result.given, result.unit),
            sought=_label(result.sought, result.unit),
            x=x,
            y=y,
            divided=_steps(divided, x, y),
            undivided=_steps(undivided, x, y) if undivided != divided else "",
            **more,
        )
    )


def _label(quantity: str, unit: str) -> str:
    return quantity if quantity != "cycle" else "cycle time" + f" ({unit})" * bool(unit)


def _steps(points: list[tuple[Decimal, Decimal]], x: Axis, y: Axis) -> str:
    """An SVG path. A plan holds until the next point, and a slope would promise 4.5 stations on the way."""
    return " ".join(
        f"H{x.at(given)} V{y.at(value)}" if at else f"M{x.at(given)} {y.at(value)}"
        for at, (given, value) in enumerate(points)
    )


FORMATS = {".json": as_json, ".csv": lambda result: as_csv(result.rows()), ".html": as_html}
