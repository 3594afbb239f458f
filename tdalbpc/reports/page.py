"""Fills the templates of the report page and of the chart on its own."""

from functools import cache
from pathlib import Path
from typing import Any

from jinja2 import Environment
from markupsafe import Markup

from tdalbpc.errors import InputError
from tdalbpc.line import Line
from tdalbpc.plan import Plan
from tdalbpc.rebalanced import Rebalancing
from tdalbpc.reports import (
    colouring,
    conflict,
    drawing,
    legend,
    models,
    operators,
    rules,
    sheet_layout,
    u_shape,
    words,
    yamazumi,
)
from tdalbpc.reports.colouring import Colouring
from tdalbpc.reports.comparison import comparison
from tdalbpc.reports.graph import graph
from tdalbpc.reports.pictures import pictures
from tdalbpc.reports.rebalancing import RebalancingView
from tdalbpc.reports.sheets import SheetWriter
from tdalbpc.reports.steps import divided_tasks
from tdalbpc.reports.tables import fingerprint
from tdalbpc.reports.view import PlanView, checked_view
from tdalbpc.reports.waits import Waits
from tdalbpc.resources import template_environment
from tdalbpc.verifier.violation import Violation


def to_html(
    line: Line,
    plan: Plan,
    violations: tuple[Violation, ...],
    colour_by: str | None,
    rebalancing: Rebalancing | None,
    folder: Path | None,
    **others: Plan | None,
) -> str:
    """`others` are the plans `before`, `after`, `undivided` and `straight`, as `report` takes them."""
    rebalanced = RebalancingView(line, rebalancing) if rebalancing else None
    view = PlanView(line, plan, violations, rebalanced.moved if rebalanced else frozenset())
    if not plan.plan:
        return _render("no-plan.html.j2", view=view, rebalanced=rebalanced)
    values: dict[str, Any] = _drawings(view, colour_by) | others | {"rebalanced": rebalanced}
    values["chart"] = yamazumi.on_one_page(view, values["chart"], values["key"].height)
    values["comparison"] = (
        rebalanced.beside(view) if rebalanced else comparison(line, view, others["before"], others["after"])
    )
    if violations:
        return _render("invalid.html.j2", **values)
    waits = Waits(line, view.steps)
    sheets = SheetWriter(line, view, waits, pictures(line, folder)).sheets()
    return _render(
        "report.html.j2",
        **values,
        waits=waits,
        graph=graph(view, waits),
        divided=divided_tasks(plan),
        plant_rules=rules.plant_rules(line, view),
        layouts=[sheet_layout.layout(view, sheet) for sheet in sheets],
        fingerprint=fingerprint(line, plan),
    )


def chart_svg(line: Line | None, plan: Plan, colour_by: str | None = None) -> str:
    """The chart of any plan with stations. Given the line, it has descriptions and marks the violations.

    Each station is a `g.station` with `data-station`, and each task or piece in it a `g.step` with
    `data-task`, `data-station`, `data-step` (from 1, in the station's list) and, on a U, `data-leg`.
    The element's styles reach nothing outside it, so it can stand in any page.
    """
    if not plan.plan:
        raise InputError("there is no plan to draw")
    view = checked_view(line, plan) if line else PlanView(None, plan)
    return _render("yamazumi.svg.j2", **_drawings(view, colour_by))


def notebook_html(line: Line | None, plan: Plan, colour_by: str | None = None) -> str:
    chart = Markup(chart_svg(line, plan, colour_by)) if plan.plan else ""
    view = checked_view(line, plan) if line and plan.plan else PlanView(None, plan)
    return _render("notebook.html.j2", view=view, chart=chart)


def notebook_rebalancing(line: Line, rebalancing: Rebalancing, colour_by: str | None = None) -> str:
    rebalanced = RebalancingView(line, rebalancing)
    view = PlanView(line, rebalancing.plan, moved=rebalanced.moved)
    colours = Colouring(colour_by, view.steps) if colour_by else None
    values = {"rebalanced": rebalanced, "comparison": rebalanced.beside(view), "colours": colours}
    return _render("notebook-rebalancing.html.j2", view, **values)


def _drawings(view: PlanView, colour_by: str | None) -> dict[str, Any]:
    colours = Colouring(colour_by, view.steps) if colour_by else None
    return {
        "view": view,
        "colours": colours,
        "chart": yamazumi.chart(view, yamazumi.full_frame(view)),
        "key": legend.legend([view], colours),
        "u_rows": u_shape.u_rows(view) if view.is_u else [],
    }


def _render(template: str, view: PlanView, **values: Any) -> str:
    return (
        report_environment().get_template(template).render(values, view=view, line=view.line, plan=view.plan)
    )


@cache
def report_environment() -> Environment:
    environment = template_environment(
        "report", autoescape=True, finalize=_shown, lstrip_blocks=True, keep_trailing_newline=True
    )
    environment.filters["number"] = words.number
    drawn = (colouring, drawing, legend, sheet_layout, u_shape, yamazumi)
    for module in (*drawn, conflict, models, operators, rules, words):
        environment.globals[module.__name__.rpartition(".")[2]] = module
    return environment


def _shown(value: object) -> object:
    """Every value passes here on its way into a template, before it is escaped."""
    if isinstance(value, float):
        return f"{value:.1f}".removesuffix(".0")
    return words.printable(value) if isinstance(value, str) and not isinstance(value, Markup) else value
