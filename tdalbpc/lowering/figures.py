"""The figures of a plan, from its stations' loads. With models, a load is a mean, and so a fraction."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from math import sqrt
from operator import mul
from typing import NamedTuple

from tdalbpc.line import Line, Piece, whole_volumes
from tdalbpc.plan import Metrics
from tdalbpc.problem.balance import Step, Workstation

RATIO_DECIMALS = 4


class Loads(NamedTuple):
    """Those of one station, in ticks. With operators, each is the highest of theirs."""

    load: Fraction
    work: Fraction  # the same without penalties
    by_model: tuple[int, ...]


def station_loads(line: Line, stations: Iterable[Workstation]) -> list[Loads]:
    """Their steps are of the line's own tasks."""
    volumes = whole_volumes(line) or [1]
    return [_loads(line, station, volumes) for station in stations]


def _loads(line: Line, station: Workstation, volumes: list[int]) -> Loads:
    crew = station.kind.operators or [None]
    pieces = [
        [[_piece(line, step, model, operator) for step in station.steps] for model in range(len(volumes))]
        for operator in crew
    ]
    loads = [[sum([piece.size for piece in each]) for each in own] for own in pieces]
    works = [[sum([piece.time for piece in each]) for each in own] for own in pieces]
    load, work = (
        Fraction(max(sum(map(mul, volumes, own)) for own in sums), sum(volumes)) for sums in (loads, works)
    )
    return Loads(load, work, tuple(map(max, zip(*loads, strict=True))))


def _piece(line: Line, step: Step, model: int, operator: int | None) -> Piece:
    """It is the standard one for someone who cannot do it, since an invalid plan has figures too."""
    task = line.tasks[step.item]
    time = task.model_times[model] if task.model_times else task.time
    piece = step.piece if time == task.time else Piece(time)
    return piece if operator is None else line.piece_by(operator, step.item, piece) or piece


def metrics(
    line: Line, work: Fraction, loads: Sequence[Fraction], staffing: Sequence[int], cycle: Fraction | int
) -> Metrics:
    room, total = sum(staffing) * cycle, sum(loads, Fraction(0))
    each = [load / workers for load, workers in zip(loads, staffing, strict=True)]
    peak = max(each)
    squares = sum(workers * (peak - load) ** 2 for load, workers in zip(each, staffing, strict=True))
    return Metrics(
        efficiency=round(float(work / room), RATIO_DECIMALS),
        utilisation=round(float(total / room), RATIO_DECIMALS),
        idle=line.in_unit(room - total),
        line_time=line.in_unit(room - staffing[-1] * cycle + loads[-1]),
        smoothness=round(sqrt(squares) / 10**line.decimals, RATIO_DECIMALS),
    )
