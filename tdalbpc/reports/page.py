"""Fills the templates of the report page and of the chart on its own."""

from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup

from tdalbpc.errors import InputError
from tdalbpc.line import Line
from tdalbpc.plan import Plan
from tdalbpc.reports import drawing, graph, words, yamazumi
from tdalbpc.reports.rules import plant_rules
from tdalbpc.reports.steps import cycle_of, pieces_by_task, steps_by_station
from tdalbpc.resources import resource_folder


def to_html(line: Line, plan: Plan, undivided: Plan | None = None) -> str:
    """One page that needs no other file, no network and no script."""
    if not plan.plan:
        return _render("no-plan.html.j2", plan)
    drawn = _chart(line, plan)
    divided = {task: pieces for task, pieces in pieces_by_task(plan).items() if len(pieces) > 1}
    rules = list(plant_rules(line, plan))
    rules_of: dict[str, dict[str, None]] = {}
    for rule in rules:
        for task in rule.tasks:
            rules_of.setdefault(task, {})[rule.kind] = None
    return _render(
        "report.html.j2",
        plan,
        **drawn,
        line=line,
        graph=graph.graph(line, drawn["stations"]),
        node_height=graph.NODE_HEIGHT,
        divided=divided,
        saving=words.saving(plan, undivided) if undivided and divided else "",
        rules=rules,
        rules_of=rules_of,
    )


def to_svg(line: Line, plan: Plan) -> str:
    if not plan.plan:
        raise InputError("there is no plan to draw")
    return _render("yamazumi.svg.j2", plan, **_chart(line, plan))


def _chart(line: Line, plan: Plan) -> dict[str, Any]:
    stations, cycle = steps_by_station(line, plan), cycle_of(plan)
    return {"stations": stations, "cycle": cycle, "chart": yamazumi.chart(stations, cycle)}


def _render(template: str, plan: Plan, **values: Any) -> str:
    environment = Environment(
        loader=FileSystemLoader(resource_folder("templates") / "report"),
        autoescape=True,
        finalize=_shown,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters["number"] = words.number
    environment.globals.update(words=words, drawing=drawing, yamazumi=yamazumi, plan=plan)
    return environment.get_template(template).render(values)


def _shown(value: object) -> object:
    """Every value passes here on its way into a template, before it is escaped."""
    if isinstance(value, float):
        return f"{value:.1f}".removesuffix(".0")
    return words.printable(value) if isinstance(value, str) and not isinstance(value, Markup) else value
