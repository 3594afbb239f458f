"""Lays out the key to a chart, with only the marks that the chart uses."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from tdalbpc.reports import words
from tdalbpc.reports.colouring import Colouring
from tdalbpc.reports.drawing import WIDTH, fitted, text_width
from tdalbpc.reports.view import PlanView
from tdalbpc.reports.yamazumi import FONT, LEFT, LEG_MARKS

ROW, SAMPLE, SPACE = 20, 28, 10  # a row's height; the room before a key's text, and after it


class Key(NamedTuple):
    sample: str  # which mark stands before the text
    text: str
    left: float
    top: float


class Legend(NamedTuple):
    keys: list[Key]
    height: float


def legend(views: Sequence[PlanView], colouring: Colouring | None, with_models: bool = True) -> Legend:
    """For one chart, or for several that stand together. The last view gives the cycle time."""
    entries = [*_lines(views[-1]), *_blocks(views, colouring), *(_models(views[-1]) if with_models else ())]
    keys, left, top = [], float(LEFT), 0
    for sample, text in entries:
        text = fitted(text, WIDTH - LEFT - SAMPLE, FONT - 1)
        width = SAMPLE + text_width(text, FONT - 1)
        if left + width > WIDTH:
            left, top = LEFT, top + ROW
        keys.append(Key(sample, text, left, top))
        left += width + SPACE
    return Legend(keys, top + ROW + 4)


def _lines(view: PlanView) -> Iterator[tuple[str, str]]:
    yield "cycle", f"cycle time {view.amount(view.cycle)}" + (", for each worker" * view.has_workers)
    if view.has_operators:
        whose = (
            "those of the slowest operator, who is named first"
            if any(s.people[1:] for s in view.stations)
            else "each operator's own"
        )
        yield "", f"times are {whose}" if view.line else "heights follow the operators' paces"
    if view.line and view.line.peak and view.peak and view.peak != view.cycle:
        yield "peak", f"peak for one model {view.amount(view.peak)} ({words.number(view.line.peak)}%)"


def _blocks(views: Sequence[PlanView], colouring: Colouring | None) -> Iterator[tuple[str, str]]:
    steps = [step for view in views for step in view.steps]
    if colouring:
        yield from ((f"fill-{fill.name}", text) for fill, text in colouring.shares())
    if any(step.piece for step in steps):
        other = (
            "X: first of two, the other at X"
            if views[-1].names.by_id
            else "3: first of two, the other at station 3"
        )
        yield "piece fill-blank" if colouring else "piece", f"piece (1/2 ↔ {other})"
    if any(step.mean_penalty for step in steps):
        yield "penalty", "penalty"
    if any(step.entry.leg for step in steps):
        yield "turn", f"turn from the way in {LEG_MARKS['in']} to the way out {LEG_MARKS['out']}"
    if any(view.violations for view in views):
        yield "marked", "violation"
    if any(view.moved for view in views):
        yield "moved", "moved task"


def _models(view: PlanView) -> Iterator[tuple[str, str]]:
    if view.few_models:
        yield from ((f"model-{number}", name) for number, name in enumerate(view.models, 1))
    elif view.models:
        yield "range", f"the loads of the {len(view.models)} models, from lightest to heaviest"
