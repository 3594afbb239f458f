"""Lays out the precedence graph: a column for each station, its tasks in working order."""

from dataclasses import dataclass

from tdalbpc.line import Line
from tdalbpc.reports.drawing import WIDTH, fitted, strips
from tdalbpc.reports.steps import Step

MOST_STATIONS = 6  # in one strip
TOP, NODE_HEIGHT, ROW, GAP = 44, 34, 54, 52


@dataclass(frozen=True)
class Node:
    step: Step
    left: float
    top: float
    label: str
    note: str


@dataclass(frozen=True)
class Strip:
    columns: list[tuple[int, float]]  # a station, and the left edge of its nodes
    width: float  # of a node
    nodes: list[Node]
    arrows: list[str]
    height: float


def graph(line: Line, stations: list[list[Step]]) -> list[Strip]:
    runs = list(strips(len(stations), MOST_STATIONS))
    pitch = min(WIDTH / len(runs[0]), 300)
    last = {step.id: step for steps in stations for step in steps}
    return [_strip(line, stations, run, pitch, last) for run in runs]


def _strip(line: Line, stations: list[list[Step]], run: range, pitch: float, last: dict[str, Step]) -> Strip:
    """A precedence runs from the last piece of one task to the first of the next.

    One that starts in an earlier strip is written in its node instead of drawn.
    """
    width = pitch - GAP
    columns = [(station, column * pitch + GAP / 2) for column, station in enumerate(run)]
    nodes: dict[Step, Node] = {}
    arrows = []
    for station, left in columns:
        for row, step in enumerate(stations[station - 1]):
            before = line.predecessors[line.index[step.id]] if station == step.stations[0] else ()
            sources = [last[line.tasks[task].id] for task in before]
            earlier = [source.id for source in sources if source.station not in run]
            piece = f" {step.piece}" if step.piece else ""
            label = fitted(step.id, width - 4 - 7 * len(piece), 12, keep_end=True) + piece
            note = fitted("◂ " + ", ".join(earlier) if earlier else step.description, width, 10)
            node = nodes[step] = Node(step, left, TOP + row * ROW, label, note)
            arrows += [_arrow(nodes[source], node, width) for source in sources if source.station in run]
    rows = max(1, *(len(stations[station - 1]) for station in run))
    return Strip(columns, width, list(nodes.values()), arrows, TOP + rows * ROW)


def _arrow(source: Node, target: Node, width: float) -> str:
    """An SVG path that keeps to the space between the nodes."""
    x1, y1 = source.left + width, source.top + NODE_HEIGHT / 2
    x2, y2 = target.left, target.top + NODE_HEIGHT / 2
    span = target.step.station - source.step.station
    if span == 0 and target.top == source.top + ROW:
        return f"M{x2 + width / 2:.0f} {source.top + NODE_HEIGHT:.0f}V{target.top:.0f}"
    if span == 0:
        bulge = x1 + min(12 + (y2 - y1) / 20, GAP / 2)
        return (
            f"M{x1:.0f} {y1 + 9:.0f}C{bulge:.0f} {y1 + 9:.0f} {bulge:.0f} {y2 - 22:.0f} {x1:.0f} {y2 - 9:.0f}"
        )
    if span == 1:
        return f"M{x1:.0f} {y1:.0f}{_bend(x1, y1, y2)}"
    # Between two rows, at a height that depends on the source, so that arrows seldom lie on each other.
    alley = target.top - 5 - 3 * ((source.top // ROW + source.step.station) % 4)
    return f"M{x1:.0f} {y1:.0f}{_bend(x1, y1, alley)}H{x2 - GAP:.0f}{_bend(x2 - GAP, alley, y2)}"


def _bend(x: float, y: float, to_y: float) -> str:
    """Across one gap between columns, level at both ends."""
    middle = x + GAP / 2 - 4
    return f"C{middle:.0f} {y:.0f} {middle:.0f} {to_y:.0f} {x + GAP - 8:.0f} {to_y:.0f}h8"
