"""What editors need beyond a spec's text: its impossible tasks, its saved plan, and changes to a plan."""

import os
import re
from collections import Counter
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
from tdalbpc.line import Line, Piece, Split
from tdalbpc.lowering import lower
from tdalbpc.lowering.lift import lift, site_of, to_balance
from tdalbpc.lowering.step_order import in_order_of
from tdalbpc.plan import Entry, Plan, Station, objective_value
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
NamedWay = list[tuple[Piece, str]]  # pieces with their names, in the order written
PieceNames = dict[tuple[str, int, Decimal], str]  # by a piece's task, station and time

PLAN_SUFFIXES = (".plan.json", ".json")
PIECE_REACH = 3  # how many stations away the second piece of a task that is divided by hand may be put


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


def described(line: Line, violation: Violation) -> str:
    """Its message, with each task's description. A station, a model or an operator may have a task's id."""
    about = {repr(id): line.tasks[line.index[id]].description for id in violation.tasks if id in line.index}

    def with_description(match: re.Match[str]) -> str:
        description = about.pop(match[0], "")
        return f"{match[0][1:-1]} “{description}”" if description else match[0]

    ids = f"(?<!station )(?<!model )(?<!operator )(?<! at )(?:{'|'.join(map(re.escape, about))})"
    return re.sub(ids, with_description, violation) if about else str(violation)


def ways_of(line: Line, task: str) -> list[NamedWay]:
    """Every way to do a task. The first is to do it whole."""
    if task not in line.index:
        raise InputError(f"the line has no task '{task}'")
    own = line.tasks[line.index[task]]
    ways = [[(Piece(own.time), "")]]
    for split in own.splits:
        for way in split.ways(own.time):
            unused, named = Counter(way), []
            for piece, name in _written(split):
                named += [(piece, name)] * (unused[piece] > 0)
                unused[piece] -= 1
            ways.append(named)
    return ways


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
        A piece that is moved to another piece of its task joins it.
        """
        if not 1 <= station <= len(plan.plan) + 1 or leg not in self.legs:
            raise InputError(f"the line has no station {station} on the way {leg}")
        piece, others = self._taken_out(plan, held)
        piece = piece._replace(station=station, leg=OUT if leg == "out" else IN)
        names = _piece_names(plan)
        if held.station:
            entry = plan.plan[held.station - 1].tasks[held.step - 1]
            names |= {(entry.id, station, entry.time): entry.name} if entry.name else {}
        balance = self._joined(piece, others)
        left = {each.station for each in others if each.item == piece.item and each not in balance}
        plan = self._opened(plan, station, piece.item)
        return self._plan(balance, plan, self._staffing_apart_from(plan, held.station, station, *left), names)

    def placed(self, plan: Plan, stations: Mapping[str, int | str | None]) -> Plan:
        """Puts each task, whole, at a station's number or id, or at none. Stations are opened as needed."""
        numbers = [at for at in stations.values() if isinstance(at, int)]
        if odd := [at for at in numbers if not 1 <= at <= len(plan.plan) + len(numbers)]:
            raise InputError(f"the line has no station {odd[0]}")
        legs = {entry.id: entry.leg for station in plan.plan for entry in station.tasks}
        new = (Station(at, Decimal(0), ()) for at in range(len(plan.plan) + 1, max(numbers, default=0) + 1))
        listed, rank = [*plan.plan, *new], {each.id: at for at, each in enumerate(self.line.declared)}
        for id in (id for id in rank if id in stations.values() and all(each.id != id for each in plan.plan)):
            later = (at for at, each in enumerate(listed) if rank.get(each.id or "", -1) > rank[id])
            listed.insert(next(later, len(listed)), Station(0, Decimal(0), (), id=id))

        def filled(station: Station) -> Station:
            arriving = [task for task, at in stations.items() if at and at in (station.number, station.id)]
            staying = [entry for entry in station.tasks if entry.id not in stations]
            if not arriving and len(staying) == len(station.tasks):
                return station
            entries = (Entry(task, Decimal(0), leg=legs.get(task)) for task in arriving)
            return replace(station, tasks=(*staying, *entries), workers=None)

        rough = replace(plan, plan=tuple(map(filled, listed)))
        return self.fitted(rough) or rough

    def reordered(self, plan: Plan, held: PieceAt, step: int) -> Plan:
        """The piece becomes this step of its station, unless that order would break a precedence."""
        self._taken_out(plan, held)
        entries = list(plan.plan[held.station - 1].tasks) if held.station else []
        if not 1 <= step <= len(entries):
            raise InputError(f"'{held.task}' cannot be step {step} of its station")
        entries.insert(step - 1, entries.pop(held.step - 1))
        stations = (replace(s, tasks=tuple(entries)) if s.number == held.station else s for s in plan.plan)
        after, known = replace(plan, plan=tuple(stations)), set(violations_of(self.given, plan))
        for fault in violations_of(self.given, after):
            if fault not in known and held.task in fault.tasks and fault.stations == (held.station,):
                raise InputError(f"that order is not possible: {described(self.given, fault)}")
        return after

    def divided(self, plan: Plan, task: str, way: NamedWay) -> Plan:
        """One piece stays where the task is. The others go to the stations nearby where they break least."""
        number, old = self.line.index[task], to_balance(self.line, self.problem, plan).placements
        if not (own := [piece for piece in old if piece.item == number]):
            raise InputError(f"'{task}' is at no station yet: drag it to one first")
        home, count, others = own[0].station, len(way), tuple(p for p in old if p.item != number)
        options = [list(range(first, first + count)) for first in range(home, home - count, -1)]
        if count == 2:
            options += [
                sorted([home, home + by]) for by in range(-PIECE_REACH, PIECE_REACH + 1) if abs(by) > 1
            ]
        options = [at for at in options if at[0] >= 1 and at[-1] <= max(len(plan.plan), count)]

        def trial(stations: list[int]) -> Plan:
            pairs, names, wider = list(zip(stations, way, strict=True)), _piece_names(plan), plan
            names |= {(task, at, self.line.in_unit(piece.time)): name for at, (piece, name) in pairs}
            for at in sorted(stations):
                wider = self._opened(wider, at, number)
            pieces = (Placement(number, at, *piece, own[0].leg) for at, (piece, _) in pairs)
            staffing = self._staffing_apart_from(wider, *stations, *(piece.station for piece in own))
            return self._plan((*others, *pieces), wider, staffing, names)

        def harm(after: Plan) -> tuple[int, int, Decimal]:
            """A broken rule is worse than a station that is too full. Of equals, the nearest comes first."""
            faults = violations_of(self.given, after)
            too_full = {fault.stations for fault in faults if not fault.tasks}
            return sum(task in fault.tasks for fault in faults), len(too_full), objective_value(after)

        return min(map(trial, options + [stations[::-1] for stations in options]), key=harm)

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
                    yield Target(station, leg, "breaks", described(self.given, faults[0]))
                elif objective_value(after) > objective_value(plan):
                    yield Target(station, leg, "costs", f"the line would need {words.headline(after)}")
                else:
                    yield Target(station, leg, "fits", "")

    def _placements(self, task: str, pieces: Pieces) -> list[Placement]:
        """If the spec no longer offers these pieces, they become those of its one way that has as many.

        Failing that, the task is done whole where the first of them was.
        """
        number, scale = self.line.index[task], 10**self.line.decimals
        sizes = [(entry.time * scale, entry.penalty * scale) for _, entry in pieces]
        ticks, ways = (
            [Piece(int(time), int(penalty)) for time, penalty in sizes],
            self.line.tasks[number].ways,
        )
        if tuple(sorted(sizes, reverse=True)) not in ways:
            alike = [way for way in ways if len(way) == len(sizes)]
            ranked = sorted(range(len(sizes)), key=sizes.__getitem__, reverse=True)
            whole = [Piece(self.line.tasks[number].time)]
            ticks = [alike[0][ranked.index(at)] for at in range(len(sizes))] if len(alike) == 1 else whole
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

    def _joined(self, piece: Placement, others: Placements) -> Placements:
        """Two pieces at one station become one, if the task has such a way. If not, it is whole there."""
        own = [each for each in others if each.item == piece.item]
        if all(each.station != piece.station for each in own):
            return (*others, piece)
        task, rest = self.line.tasks[piece.item], [each for each in own if each.station != piece.station]
        elsewhere = tuple(each for each in others if each.item != piece.item)
        for way in task.ways if rest else ():
            if len(way) == len(rest) + 1 and len(left := Counter(way) - Counter(p.piece for p in rest)) == 1:
                (joined,) = left
                if left[joined] == 1:
                    return (*elsewhere, *rest, piece._replace(time=joined.time, penalty=joined.penalty))
        return (*elsewhere, piece._replace(time=task.time, penalty=0))

    def _opened(self, plan: Plan, station: int, task: int) -> Plan:
        """With this station, if it is the next one."""
        if station <= len(plan.plan):
            return plan
        opened = Station(station, Decimal(0), (), operators=self._fastest_free(plan, task))
        return replace(plan, plan=(*plan.plan, opened))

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

    def _plan(
        self, placements: Placements, old: Plan, workers: Mapping[int, int], names: PieceNames | None = None
    ) -> Plan:
        """A station that is not in `workers` gets the fewest that will do, as far as it may have them.

        Each keeps the id that it has in `old`, if the line declares that, its operators and its order.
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
        return in_order_of(self.line, self._named(plan, _piece_names(old) if names is None else names), old)

    def _named(self, plan: Plan, names: PieceNames) -> Plan:
        """Of two equal pieces, each keeps its name when it passes the other, if the spec still has them."""
        given, scale = dict[tuple[int, Entry], str](), 10**self.line.decimals
        for task, pieces in pieces_by_task(plan).items() if names else ():
            own = {(at, entry): names.get((task, at, entry.time), "") for at, entry in pieces}
            used = Counter(((e.time * scale, e.penalty * scale), name) for (_, e), name in own.items())
            if any(
                used <= Counter(_written(split)) for split in self.line.tasks[self.line.index[task]].splits
            ):
                given |= own
        stations = (
            replace(s, tasks=tuple(replace(e, name=given.get((s.number, e), e.name)) for e in s.tasks))
            for s in plan.plan
        )
        return replace(plan, plan=tuple(stations)) if given else plan


def _written(split: Split) -> NamedWay:
    return list(zip(split.pieces, split.names or [""] * len(split.pieces), strict=True))


def _piece_names(plan: Plan) -> PieceNames:
    return {(e.id, station.number, e.time): e.name for station in plan.plan for e in station.tasks if e.name}


def _staffing(plan: Plan) -> dict[int, int]:
    return {station.number: max(station.workers, 1) for station in plan.plan if station.workers}
