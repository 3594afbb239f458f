"""Lays out the Yamazumi chart: a stack of tasks for each station, under the cycle line."""

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from itertools import pairwise

from tdalbpc.reports import words
from tdalbpc.reports.drawing import WIDTH, fitted, strips
from tdalbpc.reports.steps import Step

MOST_STATIONS = 10  # in one strip
LEFT, TOP, FOOT = 52, 26, 44  # room for the scale, the cycle's label, and the stations' labels
GAP, LANE = 18, 5  # between two stacks; between two links under the chart
FONT, TEXT_LINE = 12, 13


@dataclass(frozen=True)
class Block:
    """A step: its work from `top` to `bottom`, and its penalty above that."""

    step: Step
    top: float
    bottom: float
    penalty_height: float
    labels: list[str]

    @property
    def middle(self) -> float:
        return (self.top + self.bottom) / 2


@dataclass(frozen=True)
class Stack:
    station: int
    load: Decimal
    left: float
    width: float
    blocks: list[Block]


@dataclass(frozen=True)
class Strip:
    stacks: list[Stack]
    links: list[list[tuple[float, float]]]
    ticks: list[tuple[float, Decimal]]
    base: float
    height: float


def chart(stations: list[list[Step]], cycle: Decimal) -> list[Strip]:
    # Stations of many tasks get a taller chart, up to what a printed page holds.
    base = TOP + min(max(300, 40 * max(map(len, stations))), 900)
    scale = (base - TOP) / float(cycle)
    runs = list(strips(len(stations), MOST_STATIONS))
    pitch = min((WIDTH - LEFT) / len(runs[0]), 280)
    ticks = [(base - float(time) * scale, time) for time in _ticks(cycle)]
    result = []
    for run in runs:
        stacks = []
        for column, number in enumerate(run):
            steps = stations[number - 1]
            blocks = [_block(step, base, scale, pitch - GAP) for step in steps]
            load = steps[-1].end if steps else Decimal(0)
            stacks.append(Stack(number, load, LEFT + column * pitch + GAP / 2, pitch - GAP, blocks))
        links = list(_links(stacks, base + FOOT))
        height = max([base + FOOT, *(y for link in links for _, y in link)]) + 8
        result.append(Strip(stacks, links, ticks, base, height))
    return result


def _ticks(cycle: Decimal) -> list[Decimal]:
    """Round times from zero, which keep clear of the cycle's own label."""
    power = Decimal(10) ** (cycle.adjusted() - 1)
    step = next(factor * power for factor in (2, 5, 10, 20) if cycle <= 6 * factor * power)
    return [step * count for count in range(7) if step * count < cycle * Decimal("0.94")]


def _block(step: Step, base: float, scale: float, width: float) -> Block:
    bottom, height = base - float(step.start) * scale, float(step.time) * scale
    # In order of need: a low block shows only the first.
    labels = [fitted(step.id, width - 4, FONT, keep_end=True)]
    if step.piece:
        others = ", ".join(str(station) for station in step.stations if station != step.station)
        labels.append(fitted(f"{step.piece} ↔ {others}", width + 8, FONT - 1))
    labels.append(fitted(words.piece_time(step.time, step.penalty), width, FONT - 1))
    if step.description and width > 110:
        labels.append(fitted(step.description, width, FONT - 1))
    shown = labels[: int(height / TEXT_LINE)]
    return Block(step, bottom - height, bottom, float(step.penalty) * scale, shown)


def _links(stacks: list[Stack], floor: float) -> Iterator[list[tuple[float, float]]]:
    """Lines from piece to piece. One that skips stations passes under the chart, so that it hides nothing."""
    pieces: dict[str, list[tuple[Stack, Block]]] = {}
    for stack in stacks:
        for block in stack.blocks:
            pieces.setdefault(block.step.id, []).append((stack, block))
    lanes: dict[int, int] = {}  # the last station that each lane reaches
    for places in pieces.values():
        for (source, first), (target, second) in pairwise(places):
            start, end = (source.left + source.width, first.middle), (target.left, second.middle)
            if target.station == source.station + 1:
                yield [start, end]
                continue
            lane = next((n for n, last in lanes.items() if last <= source.station), len(lanes))
            lanes[lane] = target.station
            out, depth = 3 + 2 * (lane % 3), floor + lane * LANE
            down, up = start[0] + out, end[0] - out
            yield [start, (down, start[1]), (down, depth), (up, depth), (up, end[1]), end]
