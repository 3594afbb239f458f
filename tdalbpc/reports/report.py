"""A plan checked against its line, to show or to save in the format that a file's name asks for."""

from dataclasses import dataclass, field
from pathlib import Path

from tdalbpc.arguments import checked
from tdalbpc.errors import InputError, InvalidPlanError
from tdalbpc.files import StrPath, atomic_write
from tdalbpc.line import Line
from tdalbpc.plan import Plan
from tdalbpc.planfile import plan_to_json
from tdalbpc.rebalanced import Rebalancing
from tdalbpc.reports.colouring import check_attribute
from tdalbpc.reports.restate import lacks_figures, restated
from tdalbpc.verifier import violations
from tdalbpc.verifier.violation import Violation

SUFFIXES = (".json", ".csv", ".xlsx", ".html", ".svg")
DRAWN_SUFFIXES = (".html", ".svg")  # these can mark violations, and so can show any plan


@dataclass(frozen=True)
class Report:
    """What `report` returns. In Jupyter it shows as its chart."""

    line: Line = field(repr=False)
    plan: Plan = field(repr=False)
    violations: tuple[Violation, ...]
    before: Plan | None = field(repr=False)
    after: Plan | None = field(repr=False)
    undivided: Plan | None = field(repr=False)
    straight: Plan | None = field(repr=False)
    colour_by: str | None
    rebalancing: Rebalancing | None = field(default=None, repr=False)
    folder: Path | None = None

    def html(self) -> str:
        """One page that needs no other file, no network and no script."""
        from tdalbpc.reports.page import to_html

        return to_html(**vars(self))

    def svg(self) -> str:
        """The Yamazumi chart and, of a U-shaped line, the view from above."""
        from tdalbpc.reports.page import chart_svg

        return chart_svg(self.line, self.plan, self.colour_by)

    @checked
    def save(self, path: StrPath) -> None:
        """Write a .json, .csv, .xlsx, .html or .svg file. Only the last two take a plan with violations."""
        check_suffix(path)
        suffix = Path(path).suffix.lower()
        if self.violations and suffix not in DRAWN_SUFFIXES:
            raise InvalidPlanError("\n  ".join([f"{path} cannot hold an invalid plan:", *self.violations]))
        content = self._content(suffix)
        with atomic_write(path, binary=True) as stream:
            stream.write(content)

    def _content(self, suffix: str) -> bytes:
        if suffix == ".json":
            return plan_to_json(self.plan).encode()
        if suffix in DRAWN_SUFFIXES:
            return (self.html() if suffix == ".html" else self.svg()).encode()
        from tdalbpc.reports.tables import to_csv, to_xlsx

        return (to_csv if suffix == ".csv" else to_xlsx)(self.line, self.plan)

    def _repr_html_(self) -> str:
        from tdalbpc.reports.page import notebook_html, notebook_rebalancing

        if self.rebalancing:
            return notebook_rebalancing(self.line, self.rebalancing, self.colour_by)
        return notebook_html(self.line, self.plan, self.colour_by)


@checked
def report(
    line: Line,
    plan: Plan | Rebalancing,
    output: StrPath | None = None,
    *,
    colour_by: str | None = None,
    before: Plan | None = None,
    after: Plan | None = None,
    undivided: Plan | None = None,
    straight: Plan | None = None,
    folder: StrPath | None = None,
) -> Report:
    """Verify a plan and make its report, which is saved as `output` if that is given. Nothing is solved.

    A plan that breaks the line is no error: its violations are listed and marked. The chart's blocks are
    coloured by the attribute `colour_by`. The page sets an earlier plan `before`, or a proposed one `after`,
    beside this one. Given the best `undivided` or `straight` plan, it says what dividing or the U saves.
    The tasks' pictures are read from `folder`, which by default is that of the line's file, if it has one.

    Of a `Rebalancing`, the report is that of the chosen plan, with the choices and the changes from today's.
    """
    rebalancing = None
    if isinstance(plan, Rebalancing):
        if before or after:
            raise InputError(
                "a rebalancing is compared with its own old plan: leave out `before` and `after`"
            )
        rebalancing, plan = plan, plan.plan
    if before and after:
        raise InputError("report compares two plans: give `before` or `after`, and not both")
    if colour_by is not None:
        check_attribute(line, colour_by)
    faults = tuple(violations(line, plan)) if plan.plan or plan.status in ("optimal", "feasible") else ()
    if plan.plan and not faults and lacks_figures(plan):
        plan = restated(line, plan)
    home = None if folder is None else Path(folder)
    result = Report(line, plan, faults, before, after, undivided, straight, colour_by, rebalancing, home)
    if output is not None:
        result.save(output)
    return result


def check_suffix(path: StrPath) -> None:
    if Path(path).suffix.lower() not in SUFFIXES:
        raise InputError(f"cannot tell the format of {path}: end its name in one of {', '.join(SUFFIXES)}")
