"""A plan's entries with what a reader needs beside them: descriptions, models and the other pieces."""

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from functools import partial

from tdalbpc.line import Attribute, Line, Operator, Task
from tdalbpc.plan import Entry, Plan, Station
from tdalbpc.reports.words import value_text

Pieces = list[tuple[int, Entry]]  # a task's entries, each with the number of its station


@dataclass(frozen=True, eq=False)
class Step:
    """A task or a piece, at its station. With an operator, all times but the entry's are that person's."""

    entry: Entry
    description: str
    attributes: tuple[Attribute, ...]
    station: int
    number: int  # in the station's list, from 1
    start: Decimal  # counted from the start of the station's work on a unit
    time: Decimal
    penalty: Decimal
    mean_time: Decimal  # over the models, if the line has any
    mean_penalty: Decimal
    model_times: tuple[Decimal, ...]  # without the penalty; empty if all models take `time`
    stations: tuple[int, ...]  # of all the task's pieces, as the product meets them

    @property
    def id(self) -> str:
        return self.entry.id

    @property
    def end(self) -> Decimal:
        return self.start + self.mean_time + self.mean_penalty

    @property
    def piece(self) -> str:
        """Such as `1/2`, for the first of two that the product meets. Empty for a whole task."""
        count = len(self.stations)
        return f"{self.stations.index(self.station) + 1}/{count}" if count > 1 else ""

    @property
    def title(self) -> str:
        """What to do, in a few words: a named piece's name, or else the task's description."""
        return self.entry.name or self.description

    @property
    def stop(self) -> tuple[int, int]:
        return stop_on_path(self.station, self.entry)

    def model_load(self, model: int) -> Decimal:
        """A model that skips the task pays no penalty either."""
        if self.model_times and not self.model_times[model]:
            return Decimal(0)
        return (self.model_times[model] if self.model_times else self.time) + self.penalty


def attribute_text(attributes: tuple[Attribute, ...], name: str) -> str:
    """Empty if there is none. Case is ignored, so that a note under `Safety` stands out too."""
    return next((value_text(value) for own, value in attributes if own.casefold() == name), "")


def stop_on_path(station: int, entry: Entry) -> tuple[int, int]:
    """Sorts as the product travels: up the stations and then, on a U, back down."""
    return (1, -station) if entry.leg == "out" else (0, station)


def pieces_by_task(plan: Plan) -> dict[str, Pieces]:
    """Each task's entries, as the product meets them."""
    found: dict[str, Pieces] = {}
    for station in plan.plan:
        for entry in station.tasks:
            found.setdefault(entry.id, []).append((station.number, entry))
    return {task: sorted(pieces, key=lambda piece: stop_on_path(*piece)) for task, pieces in found.items()}


def divided_tasks(plan: Plan) -> dict[str, Pieces]:
    return {task: pieces for task, pieces in pieces_by_task(plan).items() if len(pieces) > 1}


def steps_by_station(line: Line | None, plan: Plan, at_own_times: bool = True) -> list[dict[str, list[Step]]]:
    """For each station, the steps of each of its operators by id, or else the standard ones under "".

    The plan need not be valid, and may hold tasks and operators that the line lacks.
    """
    homes = {task: tuple(at for at, _ in pieces) for task, pieces in pieces_by_task(plan).items()}
    people = {each.id: each for each in (*line.operators, *line.absent)} if line else {}
    return [
        {
            id: list(_steps(line, station, homes, people.get(id)))
            for id in (at_own_times and station.operators) or [""]
        }
        for station in plan.plan
    ]


def _steps(
    line: Line | None, station: Station, homes: dict[str, tuple[int, ...]], operator: Operator | None
) -> Iterator[Step]:
    start, share = Decimal(0), Decimal(1) if line else _share_of_load(station)
    for number, entry in enumerate(station.tasks, 1):
        task = line.tasks[line.index[entry.id]] if line and entry.id in line.index else Task(entry.id, 0)
        time, penalty, model_times = (
            entry.time,
            entry.penalty,
            _model_times(line, task, entry) if line else (),
        )
        if line and operator and entry.id in line.index:
            own = partial(_own_time, line, operator, line.index[entry.id])
            time, penalty, model_times = own(time), penalty and own(penalty), tuple(map(own, model_times))
        mean_time, mean_penalty = time * share, penalty * share
        if line and model_times:
            mean_time = _mean(line, model_times)
            mean_penalty = _mean(line, tuple(penalty if each else Decimal(0) for each in model_times))
        yield Step(
            entry,
            task.description,
            task.attributes,
            station.number,
            number,
            start,
            time,
            penalty,
            mean_time,
            mean_penalty,
            model_times,
            homes[entry.id],
        )
        start += mean_time + mean_penalty


def _own_time(line: Line, operator: Operator, task: int, standard: Decimal) -> Decimal:
    """Work that they cannot do, which only an invalid plan gives them, is shown at its standard time."""
    ticks = dict(operator.times).get(task)
    if ticks is None:
        ticks = operator.time_for(task, line.tasks[task], int(standard.scaleb(line.decimals)))
    return standard if ticks is None else line.in_unit(ticks)


def _share_of_load(station: Station) -> Decimal:
    """A plan alone knows a station's mean or paced load but no task's, so its entries share that."""
    listed = sum(entry.time + entry.penalty for entry in station.tasks)
    return station.load / listed if (station.models or station.operators) and listed else Decimal(1)


def _model_times(line: Line, task: Task, entry: Entry) -> tuple[Decimal, ...]:
    """A model does a divisible task in the plan's pieces, or not at all."""
    return tuple(entry.time if own and task.splits else line.in_unit(own) for own in task.model_times)


def _mean(line: Line, times: tuple[Decimal, ...]) -> Decimal:
    weighted = sum((model.volume * time for model, time in zip(line.models, times, strict=True)), Decimal(0))
    return weighted / sum(model.volume for model in line.models)
