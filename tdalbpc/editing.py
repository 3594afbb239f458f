"""What editors need beyond a spec's text: its impossible tasks, its saved plan, and changes to a plan."""

import os
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from itertools import islice, starmap
from pathlib import Path
from typing import Literal, NamedTuple

from tdalbpc.errors import Diagnostic, InputError, Span
from tdalbpc.explaining.overlong import overlong_faults
from tdalbpc.explaining.unable import unable_faults
from tdalbpc.limits import MAX_DIAGNOSTICS, MAX_PARALLEL
from tdalbpc.line import Line, Piece
from tdalbpc.lowering import lower
from tdalbpc.lowering.lift import lift, site_of, to_balance
from tdalbpc.plan import Plan, Station, objective_value
from tdalbpc.planfile import read_plan
from tdalbpc.problem import IN, OUT, Balance, Placement
from tdalbpc.problem.balance import StationKind, Workstation
from tdalbpc.problem.fitting import balance_of
from tdalbpc.reports import words
from tdalbpc.reports.restate import without_figures
from tdalbpc.reports.steps import Pieces, pieces_by_task
from tdalbpc.syntax.document import Document
from tdalbpc.verifier import violations
from tdalbpc.verifier.violation import Violation

Placements = tuple[Placement, ...]

PLAN_SUFFIXES = (".plan.json", ".json")


class PieceAt(NamedTuple):
    """A task or piece, by its station and its step there, both from 1. Station 0 is no station."""

    task: str
    station: int
    step: int


class Target(NamedTuple):
    """What would come of a drop. One that `costs` breaks nothing, but makes the objective worse."""

    station: int
    leg: str
    verdict: Literal["fits", "costs", "breaks"]
    reason: str


def impossible_in(document: Document) -> dict[int, Diagnostic]:
    """The faults of a sound spec, by task. Each marks its statement, without the indentation."""
    line, file = document.checked.line, document.file
    faults = unable_faults(line, file) or overlong_faults(line, file) if line else {}

    def indented(span: Span) -> Span:
        return replace(span, column=document.lines[span.line - 1].index(span.source) + 1)

    return {
        task: replace(fault, spans=tuple(map(indented, fault.spans)))
        for task, fault in islice(faults.items(), MAX_DIAGNOSTICS)
    }


def plan_path(spec: Path) -> Path:
    """Where a spec's own plan is, or is to be saved."""
    own = [spec.with_suffix(suffix) for suffix in PLAN_SUFFIXES]
    return next(filter(Path.exists, own), own[0])


def saved_plans(document: Document, spec: Path) -> Iterator[tuple[Path, Plan | InputError]]:
    """The spec's own plan files, and then its folder's plan.json, which may be that of another spec."""
    own = [spec.with_suffix(suffix) for suffix in PLAN_SUFFIXES]
    for path in filter(os.path.isfile, (*own, spec.with_name("plan.json"))):
        try:
            plan = read_plan(path)
        except InputError as error:
            yield path, error
            continue
        shares_tasks = not pieces_by_task(plan).keys().isdisjoint(document.mentions("task"))
        if path in own or (plan.line == document.setting("line") and shares_tasks):
            yield path, plan


def violations_of(line: Line, plan: Plan) -> list[Violation]:
    """Those of who does what, numbered as the chart numbers them."""
    return violations(line, without_figures(plan))


class PlanEditor:
    """Changes a plan by hand. The result has its figures worked out, and may break any rule.

    Apart from `fitted`, its methods take plans whose tasks and times are the line's.
    """

    def __init__(self, line: Line) -> None:
        # One who is absent keeps their station until it is given to another, and the verifier says so.
        self.line = replace(line, operators=(*line.operators, *line.absent), absent=())
        self.given, self.problem = line, lower(self.line, fused=False)

    def fitted(self, plan: Plan) -> Plan | None:
        """Any plan, less the tasks and people that the line lacks, at its times. None if no task is left."""
        plan = replace(plan, plan=tuple(replace(s, number=n) for n, s in enumerate(plan.plan, 1)))
        known = ((task, pieces) for task, pieces in pieces_by_task(plan).items() if task in self.line.index)
        balance = tuple(placement for task, pieces in known for placement in self._placements(task, pieces))
        return self._plan(balance, plan, _staffing(plan)) if balance else None

    def moved(self, plan: Plan, held: PieceAt, station: int, leg: str = "in") -> Plan:
        """The two stations get the fewest workers that can do their work. One more station may be opened.

        Operators stay where they are, and a station that is opened gets the fastest one who is free.
        """
        if not 1 <= station <= len(plan.plan) + 1 or leg not in self.legs:
            raise InputError(f"the line has no station {station} on the way {leg}")
        piece, others = self._taken_out(plan, held)
        balance = (*others, piece._replace(station=station, leg=OUT if leg == "out" else IN))
        if station > len(plan.plan):
            opened = Station(station, Decimal(0), (), operators=self._fastest_free(plan, piece.item))
            plan = replace(plan, plan=(*plan.plan, opened))
        return self._plan(balance, plan, self._staffing_apart_from(plan, held.station, station))

    def staffed(self, plan: Plan, station: int, workers: int) -> Plan:
        if self.line.has_operators:
            raise InputError("the line names its operators: choose who works at the station")
        if not (self.line.parallels and 1 <= station <= len(plan.plan) and 1 <= workers <= MAX_PARALLEL):
            raise InputError(f"station {station} cannot have {words.counted(workers, 'worker')}")
        balance = to_balance(self.line, self.problem, plan).placements
        return self._plan(balance, plan, _staffing(plan) | {station: workers})

    def assigned(self, plan: Plan, station: int, operators: Sequence[str]) -> Plan:
        """One who comes from another station changes places with one who leaves this one, if any does."""
        if not 1 <= station <= len(plan.plan):
            raise InputError(f"the line has no station {station}")
        for id in operators:
            if not isinstance(id, str) or id not in self.line.operator_index:
                raise InputError(f"the line has no operator {id!r}")
        crew, present = tuple(dict.fromkeys(operators)), self.given.operator_index
        leaving = (id for id in plan.plan[station - 1].operators if id not in crew and id in present)

        def others(ids: Sequence[str]) -> tuple[str, ...]:
            return tuple(filter(None, (next(leaving, "") if id in crew else id for id in ids)))

        stations = (
            replace(s, operators=crew if s.number == station else others(s.operators)) for s in plan.plan
        )
        return self.fitted(replace(plan, plan=tuple(stations))) or plan

    def without_empty_stations(self, plan: Plan) -> Plan:
        return self.fitted(replace(plan, plan=tuple(s for s in plan.plan if s.tasks))) or plan

    @property
    def legs(self) -> tuple[str, ...]:
        return ("in", "out") if self.line.layout == "u" else ("in",)

    def targets(self, plan: Plan, held: PieceAt, stations: list[int]) -> Iterator[Target]:
        """Tries each drop on the verifier. What is wrong even without the piece is not the drop's fault."""
        _, others = self._taken_out(plan, held)
        rest = others and self._plan(others, plan, self._staffing_apart_from(plan, held.station))
        known = set(violations_of(self.given, rest)) if rest else set()
        for station in stations:
            for leg in self.legs:
                after = self.moved(plan, held, station, leg)
                if faults := [fault for fault in violations_of(self.given, after) if fault not in known]:
                    yield Target(station, leg, "breaks", faults[0])
                elif objective_value(after) > objective_value(plan):
                    yield Target(station, leg, "costs", f"the line would need {words.headline(after)}")
                else:
                    yield Target(station, leg, "fits", "")

    def _placements(self, task: str, pieces: Pieces) -> list[Placement]:
        """If the spec no longer offers these pieces, the task is done whole where the first of them was."""
        number, scale = self.line.index[task], 10**self.line.decimals
        sizes = [(entry.time * scale, entry.penalty * scale) for _, entry in pieces]
        ticks = [Piece(int(time), int(penalty)) for time, penalty in sizes]
        if tuple(sorted(sizes, reverse=True)) not in self.line.tasks[number].ways:
            ticks = [Piece(self.line.tasks[number].time)]
        return [
            Placement(number, station, *size, OUT if entry.leg == "out" and "out" in self.legs else IN)
            for (station, entry), size in zip(pieces, ticks, strict=False)
        ]

    def _taken_out(self, plan: Plan, held: PieceAt) -> tuple[Placement, Placements]:
        """The held piece, and all the others."""
        balance, task = to_balance(self.line, self.problem, plan).placements, self.line.index.get(held.task)
        if task is not None and not held.station and all(piece.item != task for piece in balance):
            return Placement(task, 0, self.line.tasks[task].time), balance
        at_station = [index for index, piece in enumerate(balance) if piece.station == held.station]
        if not (
            1 <= held.step <= len(at_station) and balance[index := at_station[held.step - 1]].item == task
        ):
            raise InputError(f"the plan has changed since '{held.task}' was picked up")
        return balance[index], balance[:index] + balance[index + 1 :]

    def _fastest_free(self, plan: Plan, task: int) -> tuple[str, ...]:
        line, working = self.given, {id for station in plan.plan for id in station.operators}
        times = {
            operator.id: time
            for number, operator in enumerate(line.operators)
            if operator.id not in working
            and (time := line.time_by(number, task, line.tasks[task].time)) is not None
        }
        return (min(times, key=times.__getitem__),) if times else ()

    def _staffing_apart_from(self, plan: Plan, *stations: int) -> dict[int, int]:
        """For the shortest cycle, the head count is shared out afresh over all the stations."""
        kept = _staffing(plan) if self.line.cycle else {}
        return {station: workers for station, workers in kept.items() if station not in stations}

    def _plan(self, placements: Placements, old: Plan, workers: Mapping[int, int]) -> Plan:
        """A station that is not in `workers` gets the fewest that will do, as far as it may have them.

        Each keeps the id that it has in `old`, if the line declares that, and its operators.
        """
        sites = {station.number: site_of(self.line, station.id) for station in old.plan}
        stated = workers if self.line.parallels else {}
        numbered = enumerate(balance_of(self.problem, placements, sites).stations, 1)
        before = {station.number: station for station in old.plan}

        def manned(number: int, station: Workstation) -> Workstation:
            if not self.line.has_operators:
                return station.with_workers(stated.get(number, station.kind.workers))
            index, ids = self.line.operator_index, before[number].operators if number in before else ()
            crew = tuple(dict.fromkeys(index[id] for id in ids if id in index))
            return Workstation(station.steps, StationKind(len(crew) or 1, station.kind.site, crew))

        plan = lift(self.line, self.problem, Balance(tuple(starmap(manned, numbered))))
        return replace(plan, plan=tuple(self._in_old_order(new, before.get(new.number)) for new in plan.plan))

    def _in_old_order(self, new: Station, old: Station | None) -> Station:
        """A station that has gained nothing keeps the order of its work, if the precedences allow that."""
        steps = {(entry.id, entry.leg): step for step, entry in enumerate(old.tasks if old else ())}
        if any((entry.id, entry.leg) not in steps for entry in new.tasks):
            return new
        entries = sorted(new.tasks, key=lambda entry: (entry.leg == "out", steps[entry.id, entry.leg]))
        done: set[tuple[int, str | None]] = set()
        for entry in entries:
            task = self.line.index[entry.id]
            if any((after, entry.leg) in done for after in self.line.successors[task]):
                return new
            done.add((task, entry.leg))
        return replace(new, tasks=tuple(entries))


def _staffing(plan: Plan) -> dict[int, int]:
    return {station.number: max(station.workers, 1) for station in plan.plan if station.workers}
