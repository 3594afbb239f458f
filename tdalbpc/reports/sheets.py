"""What a work sheet says: one person's steps at a station, with the times of each product model."""

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from itertools import accumulate
from typing import NamedTuple

from tdalbpc.line import Line
from tdalbpc.reports import models, operators, rules, words
from tdalbpc.reports.pictures import ATTRIBUTE, Picture
from tdalbpc.reports.steps import Step, attribute_text, divided_tasks, steps_by_station
from tdalbpc.reports.view import PlanView, StationView
from tdalbpc.reports.waits import Waits

NOTES = ("safety", "quality")  # the attributes that stand out, the more urgent first


class Timing(NamedTuple):
    """Of one step on one unit. `time` includes the penalty, and is 0 if the unit skips the step."""

    time: Decimal
    end: Decimal
    standard: Decimal


class Column(NamedTuple):
    """The steps' times on a real unit: one of a model, or any unit if `title` is empty."""

    title: str
    timings: list[Timing]

    @property
    def total(self) -> Decimal:
        return self.timings[-1].end if self.timings else Decimal(0)


@dataclass(frozen=True)
class Row:
    step: Step
    title: str
    scope: str  # which piece it is and, where the columns do not show that, which models it is for
    details: list[str]
    notes: list[tuple[str, str]]
    picture: Picture | None
    new_leg: str | None  # the leg of a U that starts with this step


@dataclass(frozen=True)
class Sheet:
    station: StationView  # at the operator's own times
    title: str
    description: str
    operator: str
    operator_description: str
    facts: list[str]
    available: Decimal  # for one unit: a takt for each of the station's workers
    columns: list[Column]
    rows: list[Row]


class SheetWriter:
    """For a valid plan."""

    def __init__(self, line: Line, view: PlanView, waits: Waits, pictures: dict[str, Picture]) -> None:
        self.line, self.view, self.waits, self.pictures = line, view, waits, pictures
        self.divided = divided_tasks(view.plan)
        self.rules_of: dict[str, dict[str, None]] = {}
        for rule in rules.plant_rules(line, view):
            for task in rule.tasks:
                self.rules_of.setdefault(task, {})[rule.kind] = None

    def sheets(self) -> Iterator[Sheet]:
        view = self.view
        standards = steps_by_station(self.line, view.plan, at_own_times=False)
        for station, standard in zip(view.stations, standards, strict=True):
            for own in station.people or [station]:
                operator = own.operators[0] if own.operators else ""
                columns = self._columns(own, standard[""])
                pairs = zip(station.steps, own.steps, strict=True)
                yield Sheet(
                    own,
                    view.names.ids.get(station.number) or view.names.title(station.number),
                    view.names.description(station.number),
                    operator,
                    operators.description(self.line, operator),
                    list(self._facts(station, own)),
                    view.cycle * station.workers,
                    columns,
                    [self._row(station, step, timed) for step, timed in pairs],
                )

    def _columns(self, own: StationView, standard: list[Step]) -> list[Column]:
        def column(title: str, model: int) -> Column:
            times = [step.model_load(model) for step in own.steps]
            standards = (step.model_load(model) for step in standard)
            return Column(title, list(map(Timing, times, accumulate(times), standards)))

        columns = [column(name, model) for model, name in enumerate(self.view.models)]
        if self.view.few_models:
            return columns
        if all(each.timings == columns[0].timings for each in columns):
            return [column("All models" if columns else "", 0)]
        lightest, *_, heaviest = sorted(columns, key=lambda each: each.total)
        return [lightest, heaviest]

    def _facts(self, station: StationView, own: StationView) -> Iterator[str]:
        view = self.view
        if (crew := station.workers) > 1:
            who = f": {', '.join(station.operators)}" if station.operators else ""
            yield f"{crew} workers{who}. Each takes one unit in {crew} and does all the steps on it."
        if not station.steps:
            yield "Empty: no task is done here, but the station counts."
            return
        yield (
            f"{'Mean load' if view.models else 'Load'} {view.number(own.load)} of "
            f"{view.amount(view.cycle * crew)}, idle {view.amount(view.idle(own))}."
        )
        if view.models and not view.few_models and own.lightest.load != own.heaviest.load:
            yield f"The columns are the lightest and the heaviest of {len(view.models)} models."
        if equipment := rules.equipment(self.line, view.names.ids.get(station.number)):
            yield f"Equipment: {equipment}."
        if station.limits:
            yield f"Limits: {', '.join(f'{use.limit.attribute} {use}' for use in station.limits)}."

    def _row(self, station: StationView, step: Step, timed: Step) -> Row:
        """`timed` is the step at the operator's own times."""
        notes = [(kind, text) for kind in NOTES if (text := attribute_text(step.attributes, kind))]
        picture, details = self.pictures.get(step.id), list(self._details(step, timed))
        for name, value in step.attributes:
            if name.casefold() not in (*NOTES, ATTRIBUTE):
                details.append(f"{name} {words.value_text(value)}")
        if not picture and attribute_text(step.attributes, ATTRIBUTE):
            details.append("picture not shown")
        leg = step.entry.leg or "in"
        turns = step.number == 1 or leg != (station.steps[step.number - 2].entry.leg or "in")
        new_leg = leg if self.view.is_u and turns else None
        return Row(
            step, step.title or step.id, " · ".join(self._scope(step)), details, notes, picture, new_leg
        )

    def _scope(self, step: Step) -> Iterator[str]:
        if step.piece:
            yield f"Piece {step.piece.replace('/', ' of ')}"
        which, names = models.applies_to(self.view, step)
        if which != "all" and not self.view.few_models:
            yield f"{which.capitalize()} {', '.join(names)}".strip()
        if step.id in self.view.moved:
            yield "Moved here"

    def _details(self, step: Step, timed: Step) -> Iterator[str]:
        view, waits = self.view, self.waits
        if step.title:
            yield f"task {step.id}" + (
                f": {step.description}" if step.entry.name and step.description else ""
            )
        if step.piece:
            for station, entry in self.divided[step.id]:
                if station != step.station:
                    name = f'"{entry.name}"' if entry.name else "other piece"
                    yield f"{name} at {view.names.place(station, entry)}"
        if timed.penalty:
            yield f"includes a penalty of {view.amount(timed.penalty)}"
        if waits.is_deferred(step):
            yield f"deferred: holds up {', '.join(waits.held_up_by(step)) or 'nothing'}"
        if sources := [waits.name(wait.source) for wait in waits.of(step)]:
            yield f"after {', '.join(sources)}"
        if not view.few_models:
            yield from models.own_times(view, timed)
        yield from (f"rule: {kind}" for kind in self.rules_of.get(step.id, ()))
