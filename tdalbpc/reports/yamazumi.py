"""Lays out the Yamazumi chart: a stack of tasks for each station, under the cycle line.

All heights are per worker, so that one cycle line serves stations of any size.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import partial
from itertools import pairwise
from math import ceil
from typing import NamedTuple

from tdalbpc.reports import words
from tdalbpc.reports.drawing import WIDTH, fitted, strip_length, strips, text_width, wrapped
from tdalbpc.reports.steps import Step
from tdalbpc.reports.view import PlanView, StationView

LEFT, TOP = 68, 12  # room for the scale, and above the highest mark
GAP, LANE = 18, 5  # between two stacks; between two links under the chart
FONT, TEXT_LINE, FOOT_ROW = 12, 13, 15
BOLD_FONT = 15  # the size of plain text that is as wide as a station's id, in bold capitals
NARROW_STACK, DESCRIBED_STACK, WIDEST_PITCH = 64, 82, 280
MODEL_BAR, MODEL_RANGE = 8, 14  # the width beside a stack for each of a few models, or for all of many
HEIGHT_PER_STEP, LOWEST, TALLEST = 40, 300, 820  # the tallest still fits a printed page
ONE_PAGE_STATIONS = 20  # the chart of up to so many is printed on one page
FIRST_PAGE, OWN_PAGE = 760, 1040  # the room for a chart: under the answer, and under only its own heading
LOWEST_ON_A_PAGE, STRIP_MARGIN = 180, 10
OVERVIEW_STATIONS, OVERVIEW_HEIGHT, OVERVIEW_GAP = 30, 160, 6
OPERATOR_ROWS = 4  # under a stack
LEG_MARKS = {"in": "↓", "out": "↑", None: ""}  # as the product moves in the drawing of the U


@dataclass(frozen=True)
class Frame:
    """The scale of a chart. Two charts that are to be compared share one."""

    highest: Decimal
    height: float
    stations: int  # in one strip
    gap: float
    models_width: float

    @property
    def pitch(self) -> float:
        return min((WIDTH - LEFT) / self.stations, WIDEST_PITCH)

    @property
    def base(self) -> float:
        return TOP + self.height

    def y(self, time: Decimal) -> float:
        return self.base - self.height * float(max(time, Decimal(0)) / self.highest)


class Label(NamedTuple):
    """A row of text, which begins in bold."""

    bold: str
    plain: str = ""


@dataclass(frozen=True)
class Block:
    """A step: its work from `top` to `bottom`, and its penalty above that."""

    step: Step
    top: float
    bottom: float
    penalty_height: float
    labels: list[Label]

    @property
    def middle(self) -> float:
        return (self.top + self.bottom) / 2


class ModelBar(NamedTuple):
    name: str
    load: Decimal
    left: float
    top: float


@dataclass(frozen=True)
class Stack:
    station: StationView
    left: float
    width: float
    blocks: list[Block]
    models: list[ModelBar]
    foot: list[str]


@dataclass(frozen=True)
class Strip:
    frame: Frame
    stacks: list[Stack]
    links: list[list[tuple[float, float]]]
    ticks: list[Decimal]
    foot: list[str]  # the titles of the rows under the stacks
    floor: float  # below those rows
    height: float


def full_frame(view: PlanView) -> Frame:
    models_width = MODEL_BAR * len(view.models) + 2 if view.few_models else MODEL_RANGE * bool(view.models)
    stack = DESCRIBED_STACK if any(step.title for step in view.steps) else NARROW_STACK
    most = round((WIDTH - LEFT) / (stack + models_width + GAP))
    height = min(max(LOWEST, HEIGHT_PER_STEP * max(len(s.steps) for s in view.stations)), TALLEST)
    return Frame(_highest(view), height, strip_length(len(view.stations), most), GAP, models_width)


def overview_frame(views: Sequence[PlanView]) -> Frame:
    """Low and narrow, to take in whole lines at a glance."""
    names = [view.names.short(s.number) for view in views if view.names.by_id for s in view.stations]
    names += [id for view in views for station in view.stations for id in station.operators]
    widest = max((text_width(name, BOLD_FONT) for name in names), default=0) + OVERVIEW_GAP
    most = min(OVERVIEW_STATIONS, int((WIDTH - LEFT) / min(widest, DESCRIBED_STACK)))
    stations = strip_length(max(len(view.stations) for view in views), most)
    highest = max(max(view.cycle, view.highest_load, view.peak or 0) for view in views)
    return Frame(Decimal(highest), OVERVIEW_HEIGHT, stations, OVERVIEW_GAP, 0)


def chart(view: PlanView, frame: Frame) -> list[Strip]:
    foot, ticks = _foot_rows(view, frame), _ticks(view, frame)
    floor = frame.base + FOOT_ROW * len(foot) + 10
    result = []
    for run in strips(view.stations, frame.stations):
        stacks = [_stack(view, frame, station, column, foot) for column, station in enumerate(run)]
        links = list(_links(stacks, floor)) if frame.gap == GAP else []
        height = max([floor, *(y for link in links for _, y in link)]) + 8
        result.append(Strip(frame, stacks, links, ticks, list(foot), floor, height))
    return result


def on_one_page(view: PlanView, drawn: list[Strip], key_height: float) -> list[Strip]:
    """The same chart in fewer strips or with lower stacks: on the first page if that costs few labels."""
    if len(view.stations) > ONE_PAGE_STATIONS:
        return drawn
    frame = drawn[0].frame
    lengths = dict.fromkeys(ceil(len(view.stations) / count) for count in range(len(drawn), 0, -1))
    charts = [chart(view, replace(frame, stations=length)) for length in lengths]

    def height_in(room: float, rows: list[Strip]) -> float:
        rest = key_height + sum(strip.height - frame.height + STRIP_MARGIN for strip in rows)
        return min(frame.height, (room - rest) / len(rows))

    for room, narrowest, lowest in (
        (FIRST_PAGE, NARROW_STACK - 4, 0.8 * frame.height),
        (OWN_PAGE, 0, LOWEST_ON_A_PAGE),
    ):
        for each in charts:
            if each[0].stacks[0].width >= narrowest and (height := height_in(room, each)) >= lowest:
                return chart(view, replace(each[0].frame, height=height))
    return drawn


def _highest(view: PlanView) -> Decimal:
    heaviest = (station.heaviest.load / station.workers for station in view.stations if station.models)
    return max(view.cycle, view.peak or Decimal(0), view.highest_load, *heaviest)


def _ticks(view: PlanView, frame: Frame) -> list[Decimal]:
    """Round times from zero, which keep clear of the labels of the cycle and the peak."""
    power = Decimal(10) ** (frame.highest.adjusted() - 1)
    step = next(factor * power for factor in (2, 5, 10, 20) if frame.highest <= 6 * factor * power)
    labelled = [frame.y(time) for time in (view.cycle, view.peak) if time]
    times = (step * count for count in range(7) if step * count <= frame.highest)
    return [time for time in times if all(abs(frame.y(time) - y) > TEXT_LINE for y in labelled)]


def _foot_rows(view: PlanView, frame: Frame) -> dict[str, Callable[[StationView], str]]:
    rows: dict[str, Callable[[StationView], str]] = {
        "station": lambda station: fitted(
            view.names.short(station.number), frame.pitch, FONT - 1, keep_end=True
        )
    }
    if frame.pitch >= NARROW_STACK and any(view.names.description(s.number) for s in view.stations):
        rows[""] = lambda station: view.names.description(station.number)
    crew = min(max(len(station.people) for station in view.stations), OPERATOR_ROWS)
    for rank in range(crew):
        title = "operators" if crew > 1 else "operator"
        rows[" " * rank or title] = partial(_operator, rank, frame.pitch)
    rows["mean load" if view.models else "load"] = lambda station: view.number(station.load)
    if view.has_workers:
        rows["workers"] = lambda station: str(station.workers)
        rows["per worker"] = lambda station: view.number(station.per_worker)
    if frame.models_width and not view.few_models:
        rows["heaviest"] = _heaviest_name
    if view.violations:
        rows["violation"] = lambda station: ", ".join(map(str, view.marks_at(station.number)))
    return rows


def _operator(rank: int, width: float, station: StationView) -> str:
    """The slowest comes first. The last row counts those for whom there is no room."""
    rest = station.people[rank:]
    if rank == OPERATOR_ROWS - 1 and rest[1:]:
        return f"{len(rest)} more"
    return fitted(rest[0].operators[0], width, FONT - 1, keep_end=True) if rest else ""


def _heaviest_name(station: StationView) -> str:
    return station.heaviest.name if station.models and station.heaviest != station.lightest else "all alike"


def _stack(
    view: PlanView,
    frame: Frame,
    station: StationView,
    column: int,
    foot: dict[str, Callable[[StationView], str]],
) -> Stack:
    left, width = LEFT + column * frame.pitch + frame.gap / 2, frame.pitch - frame.gap - frame.models_width
    blocks = [_block(view, frame, step, station.workers, width) for step in station.steps]
    spacing = MODEL_BAR if view.few_models else 0
    models = [
        ModelBar(name, load, left + width + 3 + index * spacing, frame.y(load / station.workers))
        for index, (name, load) in enumerate(station.models if frame.models_width else ())
    ]
    texts = [fitted(row(station), frame.pitch, FONT - 1) for row in foot.values()]
    return Stack(station, left, width, blocks, models, texts)


def _block(view: PlanView, frame: Frame, step: Step, workers: int, width: float) -> Block:
    times = (step.start, step.start + step.mean_time, step.end)
    bottom, top, end = (frame.y(time / workers) for time in times)
    top = min(top, bottom)  # a plan that breaks the spec may hold a negative time
    labels = _labels(view, step, width, int((bottom - top) / TEXT_LINE))
    return Block(step, top, bottom, max(top - end, 0), labels)


def _labels(view: PlanView, step: Step, width: float, rows: int) -> list[Label]:
    """As many as the block holds. First comes the id, then the title, the other pieces and the time."""
    name = LEG_MARKS[step.entry.leg] + step.id
    if not rows or (width < NARROW_STACK / 2 and text_width(name, FONT) > width):
        return []
    if rows == 1 and step.title and text_width(name, FONT) < width / 3:
        return [Label(name, fitted(f" {step.title}", width - text_width(name, FONT), FONT - 1))]
    unit = view.unit if width >= NARROW_STACK else ""
    details = [words.piece_time(*view.times(step), unit, view.decimals)]
    if step.piece:
        others = ", ".join(view.names.short(station) for station in step.stations if station != step.station)
        details.insert(0, f"{step.piece} ↔ {others}")
    title_rows = max(rows - 1 - bool(step.piece), 1) if width >= NARROW_STACK - 4 else 0
    return [
        Label(fitted(name, width - 4, FONT, keep_end=True)),
        *(Label("", row) for row in wrapped(step.title, width + 6, FONT - 1, title_rows)),
        *(Label("", fitted(row, width + 6, FONT - 1)) for row in details if width >= NARROW_STACK / 2),
    ][:rows]


def _links(stacks: list[Stack], floor: float) -> Iterator[list[tuple[float, float]]]:
    """Lines from piece to piece. One that skips stations passes under the chart, so that it hides nothing."""
    pieces: dict[str, list[tuple[int, Block]]] = {}
    for column, stack in enumerate(stacks):
        for block in stack.blocks:
            pieces.setdefault(block.step.id, []).append((column, block))
    lanes: dict[int, int] = {}  # the last column that each lane reaches
    for places in pieces.values():
        for (source, first), (target, second) in pairwise(places):
            start = (stacks[source].left + stacks[source].width, first.middle)
            end = (stacks[target].left, second.middle)
            if target == source + 1:
                yield [start, end]
            elif target > source:
                lane = next((n for n, last in lanes.items() if last <= source), len(lanes))
                lanes[lane] = target
                out, depth = 3 + 2 * (lane % 3), floor + lane * LANE
                down, up = stacks[source + 1].left - GAP + out, end[0] - out
                yield [start, (down, start[1]), (down, depth), (up, depth), (up, end[1]), end]
