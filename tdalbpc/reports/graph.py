"""Lays out the precedence graph of a valid plan: a column for each stop of the product, in its order."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from tdalbpc.reports.drawing import WIDTH, fitted, strip_length, strips
from tdalbpc.reports.steps import Step
from tdalbpc.reports.view import PlanView
from tdalbpc.reports.waits import Waits

MOST_COLUMNS, WIDEST_PITCH = 6, 300  # in one strip
TOP, GAP, ROW_GAP = 44, 52, 20
LABEL_HEIGHT, NOTE_HEIGHT, TITLE_WIDTH = 22, 12, 120


class Stop(NamedTuple):
    """A station or, on a U, one leg of it."""

    title: str
    steps: list[Step]


@dataclass(frozen=True)
class Node:
    step: Step
    column: int
    row: int
    left: float
    top: float
    height: float
    label: str
    notes: list[str]


@dataclass(frozen=True)
class Strip:
    columns: list[tuple[Stop, float]]  # each with the left edge of its nodes
    width: float  # of a node
    nodes: list[Node]
    arrows: list[tuple[str, str]]  # the kind of wait, and an SVG path
    height: float


def graph(view: PlanView, waits: Waits) -> list[Strip]:
    stops = _stops(view)
    length = strip_length(len(stops), MOST_COLUMNS)
    return [_strip(run, min(WIDTH / length, WIDEST_PITCH), waits) for run in strips(stops, length)]


def _stops(view: PlanView) -> list[Stop]:
    titles = {s.number: fitted(view.names.title(s.number), TITLE_WIDTH, 12, True) for s in view.stations}
    if not view.is_u:
        return [Stop(titles[station.number], station.steps) for station in view.stations]
    path = [(station, "in") for station in view.stations] + [(s, "out") for s in reversed(view.stations)]
    return [Stop(f"{titles[s.number]}, {leg}", s.legs[leg]) for s, leg in path if s.legs[leg]]


def _strip(stops: Sequence[Stop], pitch: float, waits: Waits) -> Strip:
    """A wait that starts in an earlier strip is written in its node instead of drawn."""
    width = pitch - GAP
    shown = {step for stop in stops for step in stop.steps}
    notes = {step: [fitted(note, width + 8, 10) for note in _notes(step, waits, shown)] for step in shown}
    height = LABEL_HEIGHT + NOTE_HEIGHT * max([1, *map(len, notes.values())])
    columns = [(stop, column * pitch + GAP / 2) for column, stop in enumerate(stops)]
    nodes = {
        step: Node(
            step, column, row, left, TOP + row * (height + ROW_GAP), height, _label(step, width), notes[step]
        )
        for column, (stop, left) in enumerate(columns)
        for row, step in enumerate(stop.steps)
    }
    arrows: list[tuple[str, str]] = [
        (wait.kind, _arrow(nodes[wait.source], node, width))
        for step, node in nodes.items()
        for wait in waits.of(step)
        if wait.source in shown
    ]
    rows = max(1, *(len(stop.steps) for stop in stops))
    return Strip(columns, width, list(nodes.values()), arrows, TOP + rows * (height + ROW_GAP))


def _label(step: Step, width: float) -> str:
    piece = f" {step.piece}" if step.piece else ""
    return fitted(step.id, width - 4 - 7 * len(piece), 12, keep_end=True) + piece


def _notes(step: Step, waits: Waits, shown: set[Step]) -> list[str]:
    notes = [step.title] if step.title else []
    if earlier := [waits.name(wait.source) for wait in waits.of(step) if wait.source not in shown]:
        notes.append("◂ " + ", ".join(earlier))
    if waits.is_deferred(step):
        notes.append("holds up " + (", ".join(waits.held_up_by(step)) or "nothing"))
    return notes


def _arrow(source: Node, target: Node, width: float) -> str:
    """An SVG path that keeps to the space between the nodes."""
    x1, y1 = source.left + width, source.top + source.height / 2
    x2, y2 = target.left, target.top + target.height / 2
    span = target.column - source.column
    if span == 0 and target.row == source.row + 1:
        return f"M{x2 + width / 2:.0f} {source.top + source.height:.0f}V{target.top:.0f}"
    if span == 0:
        bulge = x1 + min(12 + (y2 - y1) / 20, GAP / 2)
        return (
            f"M{x1:.0f} {y1 + 9:.0f}C{bulge:.0f} {y1 + 9:.0f} {bulge:.0f} {y2 - 22:.0f} {x1:.0f} {y2 - 9:.0f}"
        )
    if span == 1:
        return f"M{x1:.0f} {y1:.0f}{_bend(x1, y1, y2)}"
    # Between two rows, at a height that depends on the source, so that arrows seldom lie on each other.
    alley = target.top - 5 - 3 * ((source.row + source.column) % 4)
    return f"M{x1:.0f} {y1:.0f}{_bend(x1, y1, alley)}H{x2 - GAP:.0f}{_bend(x2 - GAP, alley, y2)}"


def _bend(x: float, y: float, to_y: float) -> str:
    """Across one gap between columns, level at both ends."""
    middle = x + GAP / 2 - 4
    return f"C{middle:.0f} {y:.0f} {middle:.0f} {to_y:.0f} {x + GAP - 8:.0f} {to_y:.0f}h8"
