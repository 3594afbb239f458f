"""Before and after: two plans of one line, on one scale."""

from typing import NamedTuple

from tdalbpc.line import Line
from tdalbpc.plan import Plan
from tdalbpc.reports import yamazumi
from tdalbpc.reports.diff import diff, summary_by_number
from tdalbpc.reports.restate import as_known_to
from tdalbpc.reports.view import PlanView, checked_view


class Side(NamedTuple):
    title: str
    view: PlanView
    chart: list[yamazumi.Strip]
    figures: dict[str, str]


class Comparison(NamedTuple):
    sides: list[Side]
    summary: str


def comparison(line: Line, view: PlanView, before: Plan | None, after: Plan | None) -> Comparison | None:
    """Of the plan in `view` with the one before it or after it, if there is one."""
    if before and before.plan:
        old, new = checked_view(as_known_to(before, line), before), view
    elif after and after.plan:
        old, new = view, checked_view(line, after)
    else:
        return None
    changes = diff(old.plan, new.plan)
    return side_by_side(old, new, summary_by_number(changes) or changes.summary())


def side_by_side(old: PlanView, new: PlanView, summary: str) -> Comparison:
    frame = yamazumi.overview_frame([old, new])
    sides = [
        Side(title, side, yamazumi.chart(side, frame), figures(side))
        for title, side in (("Before", old), ("After", new))
    ]
    return Comparison(sides, summary)


def figures(view: PlanView) -> dict[str, str]:
    work = sum(step.mean_time for step in view.steps)
    return {
        "Stations": str(len(view.stations)),
        **({"Workers": str(view.workers)} if view.has_workers else {}),
        "Cycle time": view.amount(view.cycle),
        "Highest load" + " per worker" * view.has_workers: view.amount(view.highest_load),
        "Efficiency": f"{work / (view.workers * view.cycle):.1%}",
        "Violations": str(len(view.violations)),
    }
