"""A plan's entries with what a reader needs beside them: descriptions, models and the other pieces."""

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal

from tdalbpc.line import Attribute, Line, Task
from tdalbpc.plan import Entry, Plan, Station

Pieces = list[tuple[int, Entry]]  # a task's entries, each with the number of its station


@dataclass(frozen=True, eq=False)
class Step:
    """A task or a piece, at its station. On a line without models, the means are the entry's own times."""

    entry: Entry
    description: str
    attributes: tuple[Attribute, ...]
    station: int
    number: int  # in the station's list, from 1
    start: Decimal  # counted from the start of the station's work on a unit
    mean_time: Decimal
    mean_penalty: Decimal
    model_times: tuple[Decimal, ...]  # without the penalty; empty if all models take the entry's time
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
        return (self.model_times[model] if self.model_times else self.entry.time) + self.entry.penalty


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


def steps_by_station(line: Line | None, plan: Plan) -> list[list[Step]]:
    """The plan need not be valid, and may hold tasks that the line lacks."""
    homes = {task: tuple(at for at, _ in pieces) for task, pieces in pieces_by_task(plan).items()}
    return [list(_steps(line, station, homes)) for station in plan.plan]


def _steps(line: Line | None, station: Station, homes: dict[str, tuple[int, ...]]) -> Iterator[Step]:
    start, share = Decimal(0), Decimal(1) if line else _mean_share(station)
    for number, entry in enumerate(station.tasks, 1):
        task = line.tasks[line.index[entry.id]] if line and entry.id in line.index else Task(entry.id, 0)
        own_times: tuple[Decimal, ...] = ()
        time, penalty = entry.time * share, entry.penalty * share
        if line and task.model_times:
            own_times = _model_times(line, task, entry)
            time = _mean(line, own_times)
            penalty = _mean(line, tuple(entry.penalty if own else Decimal(0) for own in own_times))
        yield Step(
            entry,
            task.description,
            task.attributes,
            station.number,
            number,
            start,
            time,
            penalty,
            own_times,
            homes[entry.id],
        )
        start += time + penalty


def _mean_share(station: Station) -> Decimal:
    """A plan alone knows a station's mean load but no task's, so its entries share that in proportion."""
    listed = sum(entry.time + entry.penalty for entry in station.tasks)
    return station.load / listed if station.models and listed else Decimal(1)


def _model_times(line: Line, task: Task, entry: Entry) -> tuple[Decimal, ...]:
    """A model does a divisible task in the plan's pieces, or not at all."""
    return tuple(entry.time if own and task.splits else line.in_unit(own) for own in task.model_times)


def _mean(line: Line, times: tuple[Decimal, ...]) -> Decimal:
    weighted = sum((model.volume * time for model, time in zip(line.models, times, strict=True)), Decimal(0))
    return weighted / sum(model.volume for model in line.models)
