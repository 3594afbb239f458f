"""Lays out a U-shaped line as seen from above: down the left leg, round the bend and up the right."""

from dataclasses import dataclass
from typing import NamedTuple

from tdalbpc.reports.drawing import WIDTH, fitted, text_width
from tdalbpc.reports.steps import Step
from tdalbpc.reports.view import PlanView, StationView
from tdalbpc.reports.yamazumi import FONT, Label

TRACK = 26  # from each edge of the drawing to the middle of the product's path
BENCH_WIDTH, BENCH_LEFT = 290, {"in": 52, "out": WIDTH - 52 - 290}
AISLE = BENCH_LEFT["out"] - BENCH_LEFT["in"] - BENCH_WIDTH
STEP_HEIGHT, STEP_ROW, TIME_WIDTH = 19, 21, 44
LOWEST_ROW, PADDING = 70, 9
HEAD, BEND = 34, 74  # above the first station; below the last


class Box(NamedTuple):
    step: Step
    left: float
    top: float
    label: Label


@dataclass(frozen=True)
class Row:
    """A station: its workers stand between the two legs. A printed page may end after any row."""

    station: StationView
    boxes: list[Box]
    height: float


def u_rows(view: PlanView) -> list[Row]:
    return [_row(station) for station in view.stations]


def _row(station: StationView) -> Row:
    height = max(LOWEST_ROW, 2 * PADDING + STEP_ROW * max(map(len, station.legs.values())))
    boxes = []
    for leg, steps in station.legs.items():
        top = (height - STEP_ROW * len(steps)) / 2 + 1
        # The product moves up the right leg, so its first step there is the lowest.
        for index, step in enumerate(steps if leg == "in" else steps[::-1]):
            boxes.append(Box(step, BENCH_LEFT[leg], top + index * STEP_ROW, _label(step)))
    return Row(station, boxes, height)


def _label(step: Step) -> Label:
    room = BENCH_WIDTH - TIME_WIDTH
    name = fitted(f"{step.id} {step.piece}".rstrip(), room / 2 if step.title else room, FONT, keep_end=True)
    return Label(name, fitted(f" {step.title}".rstrip(), room - text_width(name, FONT), FONT - 1))
