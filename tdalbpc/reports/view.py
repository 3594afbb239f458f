"""What every view of a plan shows of its stations: workers, loads, models, limits and violations."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property
from math import ceil
from typing import NamedTuple

from tdalbpc.line import Limit, Line
from tdalbpc.plan import ModelLoad, Plan, Station, names_operators
from tdalbpc.reports import words
from tdalbpc.reports.restate import without_figures
from tdalbpc.reports.station_names import StationNames
from tdalbpc.reports.steps import Step, steps_by_station
from tdalbpc.verifier import violations
from tdalbpc.verifier.violation import Violation

TAKT_DECIMALS = 12  # of a tick: far more than is ever shown
FEW_MODELS = 8  # up to so many are shown one by one, and more as a range


class LimitUse(NamedTuple):
    """What one station uses of a limit."""

    limit: Limit
    used: Decimal
    kinds: tuple[str, ...]

    def __str__(self) -> str:
        listed = f" ({', '.join(self.kinds)})" if self.kinds else ""
        return f"{words.number(self.used)} of {words.allowance(self.limit)}{listed}"


@dataclass(frozen=True)
class StationView:
    """With operators, the steps and the load are the slowest one's, and a model's load is their highest."""

    number: int
    workers: int
    steps: list[Step]
    load: Decimal  # of all its workers together; with models, the mean
    models: tuple[ModelLoad, ...]
    limits: list[LimitUse]
    operators: tuple[str, ...] = ()
    people: tuple["StationView", ...] = ()  # the station at each operator's own times, the slowest first

    @property
    def per_worker(self) -> Decimal:
        return self.load / self.workers

    @property
    def lightest(self) -> ModelLoad:
        return min(self.models, key=lambda model: model.load)

    @property
    def heaviest(self) -> ModelLoad:
        return max(self.models, key=lambda model: model.load)

    @property
    def legs(self) -> dict[str, list[Step]]:
        """The steps on the way `in` and on the way `out` of a U."""
        return {leg: [s for s in self.steps if (s.entry.leg or "in") == leg] for leg in ("in", "out")}


@dataclass(frozen=True)
class PlanView:
    """Any plan with stations, valid or not. Given its line, the loads are worked out and not trusted."""

    line: Line | None
    plan: Plan
    violations: Sequence[Violation] = ()
    moved: frozenset[str] = frozenset()  # the tasks to mark as having changed stations

    @cached_property
    def names(self) -> StationNames:
        return StationNames(self.plan, self.line)

    @cached_property
    def stations(self) -> list[StationView]:
        pairs = zip(self.plan.plan, steps_by_station(self.line, self.plan), strict=True)
        return [_station_view(self.line, station, steps) for station, steps in pairs]

    @cached_property
    def steps(self) -> list[Step]:
        return [step for station in self.stations for step in station.steps]

    @cached_property
    def cycle(self) -> Decimal:
        """The time against which loads are drawn. A plan written by hand may not state it."""
        if self.line and (ticks := self.line.exact_cycle):  # rounded up, so that no full station seems over
            return Decimal(ceil(ticks * 10**TAKT_DECIMALS)).scaleb(-TAKT_DECIMALS - self.line.decimals)
        times = (self.plan.cycle or Decimal(0), self.highest_load, Decimal(1))
        return next(time for time in times if time > 0)

    @cached_property
    def peak(self) -> Decimal | None:
        """The most that one model may load a worker."""
        line = self.line
        return self.cycle * line.peak / 100 if line and line.models and line.peak else None

    @cached_property
    def highest_load(self) -> Decimal:
        return max((station.per_worker for station in self.stations), default=Decimal(0))

    @property
    def workers(self) -> int:
        return sum(station.workers for station in self.stations)

    @property
    def name(self) -> str:
        return self.line.name if self.line else self.plan.line

    @cached_property
    def headline(self) -> str:
        """From the stations themselves, because an invalid plan may misstate its figures."""
        workers = self.workers if self.has_workers or self.has_operators else None
        cycle = (self.line and self.line.cycle_time) or self.cycle
        return words.headline(replace(self.plan, cycle=cycle, workers=workers, unit=self.unit))

    @property
    def unit(self) -> str:
        return self.line.unit if self.line else self.plan.unit

    @cached_property
    def models(self) -> list[str]:
        return list(dict.fromkeys(model.name for station in self.stations for model in station.models))

    @property
    def few_models(self) -> bool:
        return 0 < len(self.models) <= FEW_MODELS

    @cached_property
    def has_workers(self) -> bool:
        """Whether a station may have more than one."""
        return bool(self.line and self.line.parallels) or any(station.workers for station in self.plan.plan)

    @cached_property
    def has_operators(self) -> bool:
        return names_operators(self.plan)

    @cached_property
    def is_u(self) -> bool:
        return self.line.layout == "u" if self.line else any(step.entry.leg for step in self.steps)

    def idle(self, station: StationView) -> Decimal:
        return station.workers * self.cycle - station.load

    def times(self, step: Step) -> tuple[Decimal, Decimal]:
        """The time and the penalty to write on a block. Without the line, a task's mean is not known."""
        return (step.mean_time, step.mean_penalty) if self.line else (step.entry.time, step.entry.penalty)

    def number(self, time: Decimal) -> str:
        return words.number(time, self.decimals)

    def amount(self, time: Decimal) -> str:
        return f"{self.number(time)} {self.unit}".rstrip()

    def marks_at(self, station: int) -> list[int]:
        """The numbers, from 1, of the violations that concern a station."""
        return [n for n, violation in enumerate(self.violations, 1) if station in violation.stations]

    def is_marked(self, step: Step) -> bool:
        return (step.id, step.station) in self._marked

    @cached_property
    def _marked(self) -> set[tuple[str, int]]:
        return {(task, at) for fault in self.violations for task in fault.tasks for at in fault.stations}

    @cached_property
    def decimals(self) -> int:
        """Rounding must not hide an overload."""
        of_line = self.line.decimals if self.line else 0
        shown = words.decimals_shown(self.plan, of_line, self.cycle)
        hides = self.violations and any(0 < -self.idle(each) * 10**shown < 1 for each in self.stations)
        return max(shown, of_line + 1) if hides else shown


def checked_view(line: Line, plan: Plan) -> PlanView:
    """With the violations of who does what. The view does not show the plan's own figures."""
    return PlanView(line, plan, violations(line, without_figures(plan)))


def _station_view(line: Line | None, station: Station, steps: dict[str, list[Step]]) -> StationView:
    if not station.operators:
        return _at_times(line, station, steps[""])
    own = (replace(_at_times(line, station, steps[id]), operators=(id,)) for id in steps)
    people = tuple(sorted(own, key=lambda each: -each.load))
    by_model = zip(*(each.models for each in people), strict=True)
    return replace(people[0], models=tuple(map(max, by_model)), operators=station.operators, people=people)


def _at_times(line: Line | None, station: Station, steps: list[Step]) -> StationView:
    workers = max(1, station.workers or 1)
    if not line:
        return StationView(station.number, workers, steps, station.load, station.models, [])
    models = tuple(
        ModelLoad(model.name, sum((step.model_load(index) for step in steps), Decimal(0)))
        for index, model in enumerate(line.models)
    )
    limits = [_limit_use(limit, steps) for limit in line.limits]
    return StationView(station.number, workers, steps, steps[-1].end if steps else Decimal(0), models, limits)


def _limit_use(limit: Limit, steps: list[Step]) -> LimitUse:
    values = [value for step in steps for name, value in step.attributes if name == limit.attribute]
    if not limit.kinds:
        return LimitUse(limit, sum(map(Decimal, values), Decimal(0)), ())
    kinds = tuple(map(words.value_text, dict.fromkeys(values)))
    return LimitUse(limit, Decimal(len(kinds)), kinds)
