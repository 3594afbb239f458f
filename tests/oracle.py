"""A brute-force optimum for lines of up to about seven tasks, in the whole language.

It tries every station and leg for every task and piece, every way to say which declared station and
which old one each station is, and every way to staff the stations with operators. It knows no bound, window
or dominance rule: it drops a partial plan only when that already breaks a constraint or is already no better
than the best one.
"""

from bisect import bisect_left
from dataclasses import replace
from fractions import Fraction
from functools import cache
from itertools import combinations, pairwise, permutations, product
from math import ceil
from operator import add, le, mul
from typing import NamedTuple

from tdalbpc.line import Split, whole_volumes

# The product's path is numbered: station s is step s on the way in, and step EXIT - s on a U's way out.
EXIT = 10**6


class Station(NamedTuple):
    """All that the rules need to know of the work at one station."""

    loads: tuple  # one for each model
    tallies: tuple  # for each limit, the sum or the set of kinds
    most_workers: int
    own: tuple = ()  # for each operator their own `loads`, or None if they cannot do this work


class Staffing(NamedTuple):
    """One way to man the stations. Each field has an item for each of them."""

    crews: tuple  # the number of workers
    people: tuple  # the operators, on a line that has any


class Spot(NamedTuple):
    """Where a task is done."""

    stations: frozenset
    first: int  # its first step on the path
    last: int
    release: int  # the step from which its successors may start
    until: tuple  # the tasks that wait for `last` even so


def ways(task):
    """Every way to do a task, whole first, each as a `Split` that is no pool."""
    found = [Split(((task.time, 0),))]
    for split in task.splits:
        if not split.pool:
            found.append(split)
            continue
        for size in range(2, len(split.pieces) + 1):
            subsets = combinations(sorted(split.pieces), size)
            found += [Split(s, within=split.within) for s in subsets if sum(t for t, _ in s) == task.time]
    return sorted(dict.fromkeys(found), key=lambda way: len(way.pieces))


def own_time(line, person, number, ticks):
    """What an operator takes for a standard time of a task, or None."""
    if number in dict(person.times):
        return dict(person.times)[number]
    by_task = [skill.pace for skill in person.skills if number in skill.tasks]
    by_value = [skill.pace for skill in person.skills if skill.attribute in line.tasks[number].attributes]
    paces = by_task or by_value or [person.pace]
    return None if None in paces else ceil(ticks * 100 / Fraction(min(paces)))


def optimum(case):
    """The least value of the objective, or None if the case has no plan."""
    line = case.line
    rules = StationRules(line)
    options = [[way for way in ways(task) if rules.could_fit(task, way)] for task in line.tasks]
    if not all(options) or (line.absent and not line.operators):
        return None
    # Beyond the last station that a rule or a home names, an empty station can be closed up.
    named = [place.last for place in line.places]
    named += (
        [] if case.old_ids else [max(home) for home in (*case.home.values(), *case.operator_home.values())]
    )
    pieces = sum(max(len(way.pieces) for way in found) for found in options)
    enough = max(named, default=0) + pieces
    most = min(filter(None, [line.stations, line.workers, len(line.operators)]), default=enough)
    if line.declared:
        return _optimum_with_none_empty(case, rules, options, min(most, pieces))
    if case.objective not in ("stations", "workers"):
        return Enumeration(case, rules, options, most).best
    for count in range(1, min(most, enough) + 1):
        if (best := Enumeration(case, rules, options, count).best) is not None:
            if case.objective == "stations" or best == count:
                return count
            # A plan with fewer workers than this one may still have more stations.
            return Enumeration(case, rules, options, min(most, enough, best - 1), best).best
    return None


def _optimum_with_none_empty(case, rules, options, most):
    best = None
    for count in range(1, most + 1):
        best = Enumeration(case, rules, options, count, best).best
        if best is not None and case.objective == "stations":
            return count
        if best is not None and case.objective == "workers" and best <= count + 1:
            break
    return best


def fewest_new_stations(case):
    """Among the best plans on a line with declared stations, or None if it has no plan."""
    best, allowed = optimum(case), 0
    while optimum(replace(case, line=replace(case.line, new_stations=allowed))) != best:
        allowed += 1
    return None if best is None else allowed


def cycle_of(line):
    """A takt is exact. On a line of whole loads for one worker each, that is the same as rounding it down."""
    return line.takt.time * 10**line.decimals if line.takt else line.cycle


class StationRules:
    """What one station may hold, and how many workers it then needs."""

    def __init__(self, line):
        self.line = line
        self.volumes = whole_volumes(line) or [1]
        self.most_workers = max((rule.workers for rule in line.parallels), default=1)
        self.empty = Station(
            (0,) * len(self.volumes),
            tuple(frozenset() if limit.kinds else 0 for limit in line.limits),
            max((rule.workers for rule in line.parallels if not rule.tasks), default=1),
            ((0,) * len(self.volumes),) * len(line.operators),
        )
        self.staffings = cache(self.staffings)
        self.with_piece, self.workers = cache(self.with_piece), cache(self.workers)

    def with_piece(self, station, number, piece):
        """The station with a piece of a task added, or None if that breaks a limit."""
        task = self.line.tasks[number]
        times = task.model_times or (task.time,) * len(self.volumes)
        if piece != (task.time, 0):
            times = [sum(piece) if time else 0 for time in times]
        values, tallies = dict(task.attributes), []
        for limit, tally in zip(self.line.limits, station.tallies, strict=True):
            if limit.attribute in values:
                tally = tally | {values[limit.attribute]} if limit.kinds else tally + values[limit.attribute]
            if (len(tally) if limit.kinds else tally) > limit.amount:
                return None
            tallies.append(tally)
        most = max([station.most_workers, *(r.workers for r in self.line.parallels if number in r.tasks)])
        own = tuple(
            None
            if loads is None or own_time(self.line, person, number, 0) is None
            else tuple(map(add, loads, self.own_times(person, number, piece)))
            for person, loads in zip(self.line.operators, station.own, strict=True)
        )
        return Station(tuple(map(add, station.loads, times)), tuple(tallies), most, own)

    def own_times(self, person, number, piece):
        """For each model. A piece and its penalty are each rounded up."""
        task = self.line.tasks[number]
        times = task.model_times or (task.time,) * len(self.volumes)
        if piece == (task.time, 0):
            return [own_time(self.line, person, number, time) for time in times]
        return [sum(own_time(self.line, person, number, part) for part in piece) * bool(t) for t in times]

    def needs(self, station, cycle):
        """For each operator, the size of the crew in which they can do this work, or None."""
        return tuple(loads and self.workers(loads, cycle) for loads in station.own)

    def staffings(self, needs, most):
        """Every choice of operators for stations with these `needs`, and at `most` so many workers each.

        A crew is no larger than its slowest member needs.
        """
        if not needs:
            return [Staffing((), ())]
        able = [person for person, need in enumerate(needs[-1]) if need]
        crews = [
            crew
            for size in range(1, most[-1] + 1)
            for crew in combinations(able, size)
            if size == max(needs[-1][person] for person in crew)
        ]
        return [
            Staffing((*before.crews, len(crew)), (*before.people, crew))
            for before in self.staffings(needs[:-1], most[:-1])
            for crew in crews
            if not any(person in others for others in before.people for person in crew)
        ]

    def weighted(self, loads):
        return sum(map(mul, self.volumes, loads))

    def workers(self, loads, cycle):
        """The fewest workers who can carry these loads, whether or not so many are allowed."""
        shares = [Fraction(self.weighted(loads), sum(self.volumes))]
        if self.line.peak is not None:
            shares.append(max(loads) * 100 / Fraction(self.line.peak))
        return max(1, -(-max(shares) // cycle))

    def could_fit(self, task, way):
        number = self.line.index[task.id]
        alone = [self.with_piece(self.empty, number, piece) for piece in way.pieces]
        return None not in alone and all(map(self.could_carry, alone))

    def could_carry(self, station):
        everyone = filter(None, station.own) if self.line.operators else [station.loads]
        cycle = cycle_of(self.line)
        return any(cycle is None or self.workers(loads, cycle) <= self.most_workers for loads in everyone)


class Labelling(NamedTuple):
    """What each station of a plan is. None stands for a new station."""

    declared: tuple  # its place among the declared stations, from 1
    was: tuple  # the place, from 1, of the old station that it continues


@cache
def in_order(count, known):
    """Every way to give some of `count` stations one each of the places 1..`known`, in rising order."""
    return [
        tuple(map(dict(zip(stations, places, strict=True)).get, range(count)))
        for size in range(min(count, known) + 1)
        for stations in combinations(range(count), size)
        for places in combinations(range(1, known + 1), size)
    ]


@cache
def continuations(ids, old_ids):
    """Every way in which stations with these ids may continue the old ones."""

    def may_continue(id, was):
        if id is None:
            return was is None or old_ids[was - 1] is None
        return was == (old_ids.index(id) + 1 if id in old_ids else None)

    found = in_order(len(ids), len(old_ids))
    return [was for was in found if all(map(may_continue, ids, was))] if any(old_ids) else found


def may_work_at(line, task, place):
    """Whether a task may be at the declared station of this place or, with None, at a new one."""
    fixed = {value for station in line.declared for value in station.attributes}
    listed = line.declared[place - 1].attributes if place else ()
    return all(value in listed for value in line.tasks[task].attributes if value in fixed) and all(
        place and rule.first <= place <= rule.last for rule in line.places if rule.task == task
    )


class Labellings:
    """All that a plan of `count` stations can have. A set of them is an integer, with one bit for each."""

    def __init__(self, case, count):
        self.case, line, self.all = case, case.line, []
        for declared in in_order(count, len(line.declared)):
            if line.new_stations is None or declared.count(None) <= line.new_stations:
                ids = tuple(place and line.declared[place - 1].id for place in declared)
                by_number = [tuple(range(1, count + 1))]
                continued = continuations(ids, case.old_ids) if case.old_ids else by_number
                self.all += [Labelling(declared, was) for was in continued]
        self.admitting, self.keeping = cache(self.admitting), cache(self.keeping)
        self.continuing = cache(self.continuing)

    def those(self, holds):
        return sum(1 << bit for bit, labelling in enumerate(self.all) if holds(labelling))

    def admitting(self, task, stations):
        """Those under which the task may be at these stations."""
        line = self.case.line
        if not line.declared:
            windows = [rule for rule in line.places if rule.task == task]
            return self.those(lambda _: all(w.first <= s <= w.last for w in windows for s in stations))
        places = {at for at in [None, *range(1, len(line.declared) + 1)] if may_work_at(line, task, at)}
        return self.those(lambda each: all(each.declared[s - 1] in places for s in stations))

    def keeping(self, task, stations):
        """Those under which the task has not moved if it is at these stations."""
        home = self.case.home.get(task)
        return self.those(lambda each: home is None or {each.was[s - 1] for s in stations} == home)

    def after(self, within, task, stations):
        """Add a task. `within[k]` holds those that admit the tasks so far, with at most k moves."""
        admitting = self.admitting(task, stations)
        return tuple(admitting & each for each in self.counted(within, self.keeping(task, stations)))

    def continuing(self, station, olds):
        """Those under which the station continues one of these old ones."""
        return self.those(lambda each: each.was[station - 1] in olds)

    def staffed(self, within, people):
        """Add the operators. Only one who has a home and works at another station has moved."""
        homes = self.case.operator_home
        for station, crew in enumerate(people, 1):
            for person in homes.keys() & crew:
                within = self.counted(within, self.continuing(station, homes[person]))
        return within

    @staticmethod
    def counted(within, keeping):
        """With one more move under all labellings but those in `keeping`."""
        return tuple(same & keeping | fewer for fewer, same in pairwise((0, *within)))


class Enumeration:
    """Tries every plan on at most `count` stations or, with declared stations, on just so many.

    `best` is the least value under the one given.
    """

    def __init__(self, case, rules, options, count, best=None):
        self.case, self.line, self.rules, self.options, self.best = case, case.line, rules, options, best
        line = case.line
        # With no cycle time, start from one that fits anything, and go below that of each plan found.
        self.cycle = cycle_of(line) or 1 + sum(
            max([*task.model_times, *(sum(map(sum, way.pieces)) for way in found)])
            for task, found in zip(line.tasks, options, strict=True)
        )
        if line.operators and not line.cycle:
            self.cycle = 1 + sum(
                max(
                    sum(max(rules.own_times(person, number, piece)) for piece in way.pieces)
                    for person in line.operators
                    for way in found
                    if own_time(line, person, number, 0) is not None
                )
                for number, found in enumerate(options)
            )
        if case.objective == "cycle" and best is not None:
            self.cycle = best - 1
        self.count, self.where, self.seen = count, {}, set()
        self.spots = cache(self.spots)
        waits = [(t, other) for t, task in enumerate(line.tasks) for s in task.splits for other in s.until]
        self.related = [*line.precedences, *waits, *line.together, *line.apart]
        self.pieces = [max(len(way.pieces) for way in options[task]) for task in line.order]
        self.labellings = Labellings(case, count)
        most_moves = len(case.home) + len(case.operator_home) if case.max_moves is None else case.max_moves
        within = (self.labellings.those(lambda _: True),) * (most_moves + 1)
        self.visit(0, (rules.empty,) * count, frozenset(), 0, within)

    def visit(self, depth, stations, held, penalty, within):
        """Place the tasks from `depth` on. `held` has the numbers of the stations that hold any."""
        case, line = self.case, self.line
        if not within[-1] or (line.declared and len(held) + sum(self.pieces[depth:]) < self.count):
            return
        used, moves = max(held, default=0), within.count(0)
        if case.max_penalty is not None and penalty > case.max_penalty:
            return
        complete = depth == len(line.tasks)
        staffings = self.staffings(stations[:used], self.cycle, complete)
        if not staffings:
            return
        heads = min(sum(staffing.crews) for staffing in staffings)
        value = {"workers": heads, "penalty": penalty, "moves": moves}.get(case.objective, 0)
        if self.beaten(value):
            return
        if complete:
            self.record(stations[:used], penalty, within)
            return
        # What is left depends only on the stations, and on the placed tasks that are tied to an unplaced one.
        where = self.where
        tied = [where.get(t) for group in self.related if any(t not in where for t in group) for t in group]
        state = (depth, held if line.declared else used, penalty, within, stations, *tied)
        if state in self.seen:
            return
        self.seen.add(state)
        task = line.order[depth]
        for way in self.options[task]:
            extra = sum(piece[1] for piece in way.pieces)
            for numbers, spot in self.spots(way):
                if self.beaten(value):
                    return
                if self.allowed(task, spot) and (filled := self.filled(stations, task, way, numbers)):
                    where[task] = spot
                    left = self.labellings.after(within, task, spot.stations)
                    self.visit(depth + 1, filled, held | spot.stations, penalty + extra, left)
                    del where[task]

    def beaten(self, value):
        return self.best is not None and value >= self.best

    def staffings(self, stations, cycle, complete):
        """Every way to man the stations that does not have too many workers."""
        if cycle == 0:
            return []
        rules = self.rules
        # Until the plan is complete, a task may yet come that allows the station more workers.
        most = tuple(station.most_workers if complete else rules.most_workers for station in stations)
        if self.line.operators:
            found = rules.staffings(tuple(rules.needs(station, cycle) for station in stations), most)
        else:
            crews = [rules.workers(station.loads, cycle) for station in stations]
            found = [Staffing(crews, ())] if all(map(le, crews, most)) else []
        return (
            [each for each in found if sum(each.crews) <= self.line.workers] if self.line.workers else found
        )

    def finished(self, stations, cycle, within):
        """Each staffing of a complete plan that keeps the cap on moves, with its moves."""
        for staffing in self.staffings(stations, cycle, True):
            if (left := self.labellings.staffed(within, staffing.people))[-1]:
                yield staffing, left.count(0)

    def record(self, stations, penalty, within):
        objective = self.case.objective
        for staffing, moves in self.finished(stations, self.cycle, within):
            if objective == "cycle":
                cycles = range(self.cycle + 1)
                self.best = bisect_left(cycles, True, key=lambda c: any(self.finished(stations, c, within)))
                self.cycle = self.best - 1
                return
            value = {"workers": sum(staffing.crews), "penalty": penalty, "moves": moves}.get(objective, 0)
            if objective == "evenness":
                value = self.unevenness(stations, staffing)
            if not self.beaten(value):
                self.best = value

    def unevenness(self, stations, staffing):
        """With operators, a station's load is that of the slowest."""
        rules, crews = self.rules, staffing.crews
        room, unused = self.cycle * sum(rules.volumes), self.most_heads() - sum(crews)
        loads = [
            max(rules.weighted(station.own[person]) for person in crew)
            for station, crew in zip(stations, staffing.people, strict=False)
        ] or [rules.weighted(station.loads) for station in stations]
        return unused * room**2 + sum((w * room - x) ** 2 for w, x in zip(crews, loads, strict=True))

    def most_heads(self):
        line = self.line
        caps = [line.workers, len(line.operators), None if line.parallels else line.stations]
        heads = min(filter(None, caps), default=line.stations)
        if not line.declared or line.new_stations is None:
            return heads
        stations = min(len(line.declared) + line.new_stations, line.stations or heads)
        return min(heads, stations * self.rules.most_workers)

    def spots(self, way):
        """Each choice of stations and legs for the pieces that keeps the way's own clauses."""
        found = []
        for numbers in permutations(range(1, self.count + 1), len(way.pieces)):
            if way.within is not None and max(numbers) - min(numbers) > way.within:
                continue
            for steps in product(*([n, EXIT - n] if self.line.layout == "u" else [n] for n in numbers)):
                if way.order == "any" or all(a < b for a, b in pairwise(steps)):
                    release = steps[0] if way.order == "defer" else max(steps)
                    spot = Spot(frozenset(numbers), min(steps), max(steps), release, way.until)
                    found.append((numbers, spot))
        return found

    def allowed(self, task, spot):
        line, where = self.line, self.where
        return (
            self.labellings.admitting(task, spot.stations)
            and all(where[before].release <= spot.first for before in line.predecessors[task])
            and all(other.last <= spot.first for other in where.values() if task in other.until)
            and all(
                len(spot.stations.union(*(where[other].stations for other in group if other in where))) == 1
                for group in line.together
                if task in group
            )
            and not any(
                spot.stations & where[other].stations
                for group in line.apart
                if task in group
                for other in group
                if other in where
            )
        )

    def filled(self, stations, task, way, numbers):
        """The stations with the pieces added, or None if that breaks a limit."""
        stations = list(stations)
        for number, piece in zip(numbers, way.pieces, strict=True):
            stations[number - 1] = self.rules.with_piece(stations[number - 1], task, piece)
        return None if None in stations else tuple(stations)
