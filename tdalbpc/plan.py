"""The answer, in the user's names and unit."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any, Literal, NamedTuple

Status = Literal["optimal", "feasible", "infeasible", "unknown"]


@dataclass(frozen=True)
class Entry:
    """A task, or one piece of it, in a station."""

    id: str
    time: Decimal
    penalty: Decimal = Decimal(0)
    leg: Literal["in", "out"] | None = None  # on a U-shaped line
    name: str = ""  # of a named piece


class ModelLoad(NamedTuple):
    """The time that one unit of a product model takes at a station."""

    name: str
    load: Decimal


@dataclass(frozen=True)
class Station:
    """Its tasks stand in an order in which they can be done: on a U, the way in and then the way out."""

    number: int
    load: Decimal  # of all its workers together; with models, the mean by volume, to six decimals
    tasks: tuple[Entry, ...]
    workers: int | None = None  # on a line with `parallel`
    models: tuple[ModelLoad, ...] = ()
    # False if a plan file leaves the load out. `load` is then the sum of the entries, whatever the models.
    load_stated: bool = field(default=True, compare=False, repr=False)
    id: str | None = None  # of a declared station; a new one has none
    # Their ids, one for each worker. `load` and each of `models` is then the highest of their own loads,
    # while the entries keep the standard times.
    operators: tuple[str, ...] = ()


@dataclass(frozen=True)
class Metrics:
    """Without `parallel`, each station has one worker. With models, work and loads are means by volume.

    With operators, a station's work and load are those of its slowest operator, at that person's own times.
    """

    efficiency: float  # work / (workers × cycle)
    utilisation: float  # the same, with penalties
    idle: Decimal
    line_time: Decimal  # the workers before the last station × cycle + the last load
    smoothness: float  # the root of the sum, over workers, of (highest load per worker − own load)²


@dataclass(frozen=True)
class Secondary:
    """A further objective, minimised with the earlier ones held. For `smooth` the value is the peak load."""

    objective: Literal["moves", "penalty", "smooth"]
    status: Literal["optimal", "feasible"]
    value: Decimal
    lower_bound: Decimal
    proved_by: str | None = None


@dataclass(frozen=True)
class Conflict:
    """A statement that takes part in making a line infeasible.

    A line built in code has no file, and in a task table `line` is the task's row.
    """

    text: str
    file: str | None = None
    line: int | None = None
    # The ids of those whose times or order it states; none for a rule. The plan file does not keep them.
    tasks: tuple[str, ...] = field(default=(), compare=False, repr=False)


@dataclass(frozen=True)
class Plan:
    """The result of a solve. With status `infeasible` or `unknown`, `plan` is empty and `stations` None."""

    line: str
    status: Status
    objective: Literal["stations", "cycle", "workers"] = "stations"
    stations: int | None = None
    cycle: Decimal | None = None
    lower_bound: Decimal | None = None
    penalty: Decimal | None = None
    backend: str | None = None
    found_by: str | None = None
    proved_by: str | None = None
    metrics: Metrics | None = None
    plan: tuple[Station, ...] = ()
    unit: str = ""
    proof: str | None = None  # what kind of argument gives `lower_bound`
    moves: int | None = None
    then: tuple[Secondary, ...] = ()
    reason: str | None = None  # why there is no plan
    conflict: tuple[Conflict, ...] = ()
    workers: int | None = None  # the head count, on a line with `parallel` or operators
    format: int = 1  # of the plan file: 2 with models, `parallel` or `layout u`; 3 with ids or operators
    max_moves: int | None = None  # `status` and `lower_bound` speak only of plans with no more moves
    binding: str | None = None  # what the `proof` counts, in words, unless that is the work of all tasks
    remark: str | None = None  # what a little more fixed equipment would gain, as a sentence

    def rows(self) -> list[dict[str, Any]]:
        """A row for each task or piece, as `pandas.DataFrame` takes them. Times are floats.

        If any station has an id, each row has a `station_id`, which is None at a new station. With
        operators, each has their ids as `operators`, joined by commas.
        """
        named = names_operators(self)
        has_ids = any(station.id is not None for station in self.plan)
        return [
            {
                "station": station.number,
                "step": step,
                "task": entry.id,
                "name": entry.name,
                "time": float(entry.time),
                "penalty": float(entry.penalty),
                "leg": entry.leg,
                "workers": station.workers or 1,
                "load": float(station.load),
                **({"station_id": station.id} if has_ids else {}),
                **({"operators": ", ".join(station.operators)} if named else {}),
            }
            for station in self.plan
            for step, entry in enumerate(station.tasks, 1)
        ]

    def _repr_html_(self) -> str:
        """Jupyter looks for the chart here, which is the one reason for a plan to know of the reports."""
        from tdalbpc.reports.page import notebook_html

        return notebook_html(None, self)


def objective_value(plan: Plan) -> Decimal:
    """Infinite if there is no plan. A plan has a field of each objective's name."""
    return Decimal(getattr(plan, plan.objective) if plan.plan else "Infinity")


def names_operators(plan: Plan) -> bool:
    return any(station.operators for station in plan.plan)


def old_stations(old: Plan, ids: Sequence[str | None]) -> list[Station]:
    """Those of an old plan. Where it has some of the `ids` in another order, they swap places to suit."""
    order = {id: at for at, id in enumerate(ids) if id is not None}
    named = iter(
        sorted((each for each in old.plan if each.id in order), key=lambda each: order[each.id or ""])
    )
    return [next(named) if station.id in order else station for station in old.plan]


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'' if count == 1 else 's'}"
