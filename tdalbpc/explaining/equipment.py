"""Finds the little equipment that would give a line a plan, or a better one.

Every claim rests on a plan that is verified against the line with just that equipment added.
"""

from collections.abc import Container, Iterable, Iterator
from dataclasses import replace
from itertools import count, islice
from typing import NamedTuple

from tdalbpc.errors import BackendError
from tdalbpc.explaining.stranded import MOST_NAMED, listed
from tdalbpc.explaining.trials import Aided, Trials
from tdalbpc.line import Attribute, DeclaredStation, Line, Place
from tdalbpc.lowering.lift import lift
from tdalbpc.plan import Plan, counted
from tdalbpc.problem.job import Ledger
from tdalbpc.problem.sites import with_fewest_new
from tdalbpc.runner import Runner
from tdalbpc.syntax.write import write_attribute, write_station
from tdalbpc.verifier import verify

REMARK_SHARE = 0.5  # the effort for the remark, beside that of finishing the plan
NARROWING = 8  # times that effort, to find out which equipment, once some is known to help
FIRST_SHARE = 1 / 3  # of the time left, for the try with equipment everywhere, on which all else depends


class Addition(NamedTuple):
    """A value for a station to list. With no value, it only declares a station that the line lacks."""

    station: str
    value: Attribute | None


Equipped = Aided[Addition]


def fixed_values(line: Line) -> list[Attribute]:
    """Those that some station lists and some task has."""
    used = {value for task in line.tasks for value in task.attributes}
    return list(dict.fromkeys(v for station in line.declared for v in station.attributes if v in used))


def unfixed(line: Line) -> Line:
    return replace(line, declared=tuple(station._replace(attributes=()) for station in line.declared))


def equipment_remedy(line: Line, runner: Runner, deadline: float) -> list[str]:
    """For a line with no plan: a sentence, and then the statements to paste, which are indented."""
    search = _Search(line, runner, deadline, None)
    if not (best := search.fewest()):
        return []
    singles = {found.additions[0] for found in islice(search.singles(best), MOST_NAMED)}
    if choices := [each for each in search.everywhere(search.values) if each in singles]:
        places = {v: [each.station for each in choices if each.value == v] for v in search.values}
        what = [f"{_quoted(value)} at {listed(ids, 'or')}" for value, ids in places.items() if ids]
        head = f"Adding {', or '.join(what)}{',' * (len(what) > 1)} would do"
        head += ". For example:" if choices[1:] else ":"
        additions = tuple(choices[:1])
    else:
        additions = search.in_one_new_station(best).additions
        head = f"Adding {search.described(additions)} would do:"
    return [head, *(f"  {statement}" for statement in search.statements(additions))]


def equipment_remark(
    line: Line, value: int, bound: int, runner: Runner, seconds: float, deadline: float
) -> str | None:
    """What some more equipment would gain over a plan with this value and bound of the first objective."""
    search = _Search(line, runner, min(runner.now() + seconds, deadline), value - 1)
    if value <= 1 or not (best := search.fewest(min(runner.now() + NARROWING * seconds, deadline))):
        return None
    search.most = best.value - (len(best.additions) == 1)
    for single in search.singles(best):
        best, search.most = single, single.value - 1
    best = search.in_one_new_station(best)
    if len(best.additions) > MOST_NAMED and value > bound:
        return None  # it names no place, and a longer search might have gained as much
    plan = search.at_its_best(best).plan
    heads = plan.workers or len(plan.plan)
    gain = counted(heads, "worker" if plan.workers else "station")
    gain = gain if line.cycle else f"a cycle time of {plan.cycle:f} {line.unit}".rstrip()
    return f"With {search.described(best.additions)} too, {gain} would do."


class _Search(Trials[Addition]):
    def __init__(self, line: Line, runner: Runner, deadline: float, most: int | None) -> None:
        super().__init__(line, runner, deadline, most)
        self.values = fixed_values(line)
        self.own = {station.id: station for station in line.declared}
        self.order = list(self.own)  # the line's stations, and among them any that it may be told to declare

    def fewest(self, deadline_if_found: float = 0) -> Equipped | None:
        """It starts with every value everywhere, and gives up whole values, and then single additions."""
        best = self._try(self.everywhere(self.values), FIRST_SHARE) or self._with_further_stations()
        if not best:
            return None
        self.deadline = max(self.deadline, deadline_if_found)
        offered = dict.fromkeys([*self.everywhere(self.values), *best.additions])
        best = self.narrowed(
            best, [[each for each in offered if each.value == v] for v in (None, *self.values)]
        )
        best = self.narrowed(best, [[each] for each in best.additions])
        return best if any(each.value for each in best.additions) else None

    def singles(self, hint: Equipped) -> Iterator[Equipped]:
        """Plans that need one more value at one of the line's own stations. Those of `hint` come first."""
        hinted = {each.value for each in hint.additions}
        for value in sorted(self.values, key=lambda value: value not in hinted):
            offered = self.everywhere([value])
            if anywhere := self._try(offered):
                likely = [each for each in (*hint.additions, *anywhere.additions) if each.value == value]
                tries = (self._try([each]) for each in self._nearest_first(offered, likely))
                yield from (found for found in tries if found and found.additions)

    def in_one_new_station(self, hint: Equipped) -> Equipped:
        """A plan that needs only one further station with one value, in place of several additions."""
        if len(hint.additions) == 1:
            return hint
        gaps = [self._declare(0), *(self._declare(self.order.index(id) + 1) for id in self.own)]
        for value in self.values:
            offered = [Addition(id, value) for id in gaps]
            if anywhere := self._try(offered):
                for addition in self._nearest_first(offered, list(anywhere.additions)):
                    if (found := self._try([addition])) and found.additions == (addition,):
                        return found
        return hint

    def at_its_best(self, start: Equipped) -> Equipped:
        """With the same equipment, and the time that is left."""
        best, step = start, 1
        while step:
            self.most = best.value - step
            found = self._try(start.additions, FIRST_SHARE)
            best, step = (found, 2 * step) if found else (best, step // 2)
        return best

    def described(self, additions: tuple[Addition, ...]) -> str:
        if len(additions) > MOST_NAMED:
            return f"equipment in {sum(bool(each.value) for each in additions)} further places"
        values = dict.fromkeys(each.value for each in additions)
        places = {v: [self._name(each.station) for each in additions if each.value == v] for v in values}
        return ", and ".join(f"{_quoted(v)} at " * bool(v) + listed(names) for v, names in places.items())

    def statements(self, additions: tuple[Addition, ...]) -> Iterator[str]:
        changed, ids = {each.station for each in additions}, self._ids_beside(self.own)
        stations = [
            station if station.id in self.own else station._replace(id=next(ids))
            for station in self.line_with(additions).declared
        ]
        for at, station in enumerate(stations):
            if station.id in changed or station.id not in self.own:
                where = f"after {stations[at - 1].id}" if at else "before the other stations"
                yield write_station(station) + f"  # {where}" * (station.id not in self.own)

    def _declare(self, at: int) -> str:
        """The id of a further station at this place in the order. It exists only if an addition names it."""
        self.order.insert(at, id := next(self._ids_beside(set(self.order))))
        return id

    @staticmethod
    def _ids_beside(taken: Container[str]) -> Iterator[str]:
        return (id for number in count(1) if (id := f"NEW{number}") not in taken)

    def _name(self, id: str) -> str:
        if id in self.own:
            return id
        before = [other for other in self.order[: self.order.index(id)] if other in self.own]
        return (
            f"a new station after {before[-1]}"
            if before
            else f"a new station before {self.line.declared[0].id}"
        )

    def everywhere(self, values: list[Attribute]) -> list[Addition]:
        return [Addition(id, v) for v in values for id, own in self.own.items() if v not in own.attributes]

    def _nearest_first(self, additions: list[Addition], others: list[Addition]) -> list[Addition]:
        place = {id: at for at, id in enumerate(self.order)}
        near = [place[each.station] for each in others[:1]]
        return sorted(additions, key=lambda each: [abs(place[each.station] - at) for at in near])

    def _with_further_stations(self) -> Equipped | None:
        """A new station lists nothing, so one that needs equipment has to be declared."""
        line = unfixed(self.line)
        line = replace(line, new_stations=None) if self.most is None else line
        if not (ledger := self._seek(line, FIRST_SHARE)):
            return None
        plan, value = _plan(line, ledger)
        spare, stations, at = self.line.new_stations, [], 0
        for station in plan.plan:
            if station.id is not None:
                at = self.order.index(station.id) + 1
            elif spare == 0 or self._wanted(entry.id for entry in station.tasks):
                station = replace(station, id=self._declare(at))
                at += 1
            elif spare:
                spare -= 1
            stations.append(station)
        return self._verified(replace(plan, plan=tuple(stations)), value)

    def _needs(self, offered: list[Addition], line: Line, ledger: Ledger) -> Equipped:
        return self._verified(*_plan(line, ledger))

    def _wanted(self, tasks: Iterable[str]) -> list[Attribute]:
        has = {value for task in tasks for value in self.line.tasks[self.line.index[task]].attributes}
        return [value for value in self.values if value in has]

    def _verified(self, plan: Plan, value: int) -> Equipped:
        additions: list[Addition] = []
        for station in plan.plan:
            wanted = self._wanted(entry.id for entry in station.tasks)
            if station.id in self.own:
                additions += [
                    Addition(station.id, v) for v in wanted if v not in self.own[station.id].attributes
                ]
            elif station.id is not None:
                additions += [Addition(station.id, v) for v in wanted] or [Addition(station.id, None)]
        if faults := verify(self.line_with(additions), plan):
            raise BackendError(f"a plan with more equipment failed verification: {faults[0]}")
        return Aided(tuple(additions), plan, value)

    def line_with(self, additions: Iterable[Addition]) -> Line:
        """The line as it reads with the additions written in. Each `place` keeps the ids of its two ends."""
        line, stations = self.line, dict(self.own)
        for id, value in additions:
            station = stations.setdefault(id, DeclaredStation(id))
            if value and value not in station.attributes:
                stations[id] = station._replace(attributes=(*station.attributes, value))
        ids = [id for id in self.order if id in stations]
        moved = [0, *(place for place, id in enumerate(ids, 1) if id in self.own)]
        places = (Place(task, moved[first], moved[last]) for task, first, last in line.places)
        return replace(line, declared=tuple(stations[id] for id in ids), places=tuple(places))


def _plan(line: Line, ledger: Ledger) -> tuple[Plan, int]:
    balance = with_fewest_new(ledger.problem, ledger.best.balance)
    return lift(line, ledger.problem, balance), ledger.problem.value(balance)


def _quoted(value: Attribute | None) -> str:
    return f"`{write_attribute(value)}`" if value else ""
