"""A plain CP-SAT model of the whole language, written from the `Line` with none of the compiler's help.

Each piece of each way has a Boolean for each station and, on a U, each leg. Each station has a number of
workers and a load for each product model.
"""

from collections import defaultdict
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise
from math import ceil, floor
from operator import mul
from typing import NamedTuple

from ortools.sat.python import cp_model

from tdalbpc import Line, Plan, verify
from tdalbpc.line import Piece, Split, Task, whole_volumes
from tdalbpc.plan import Entry, Station

total = cp_model.LinearExpr.sum


class Part(NamedTuple):
    """A piece of one way to do a task."""

    task: int
    piece: Piece
    at: dict  # by (station, leg): whether the piece is there
    station: cp_model.IntVar
    step: cp_model.IntVar  # on the product's path


def ways(task: Task) -> list[Split]:
    """The task whole, and each way to divide it."""
    found = [Split((Piece(task.time),))]
    for split in task.splits:
        found += [Split(way, within=split.within) for way in split.ways(task.time)] if split.pool else [split]
    return found


class LineModel:
    """Minimises the workers or, if the line has no cycle time, that. `horizon` is the most stations."""

    def __init__(self, line: Line, horizon: int, longest_cycle: int) -> None:
        self.line, self.model = line, cp_model.CpModel()
        self.stations = range(1, min(horizon, line.stations or horizon, line.workers or horizon) + 1)
        self.legs = ("in", "out") if line.layout == "u" else ("in",)
        self.steps = len(self.stations) * len(self.legs)
        self.volumes = whole_volumes(line) or [1]
        self.parts: list[Part] = []
        self.holds = defaultdict(list)  # by (task, station): Booleans of which at most one is true
        # By task: the step at which it starts, and the one from which its successors may.
        self.start = [self.model.new_int_var(1, self.steps, "") for _ in line.tasks]
        self.release = [self.model.new_int_var(1, self.steps, "") for _ in line.tasks]
        for number in range(len(line.tasks)):
            self._add_task(number)
        for before, after in line.precedences:
            self.model.add(self.release[before] <= self.start[after])
        self._add_workers()
        self._add_loads(line.cycle or longest_cycle)
        self._add_limits()
        self._add_rules()
        self._add_objective()

    def solve(self, seconds: float, threads: int = 1) -> tuple[int | None, int | None]:
        """The value of the best plan, which is verified, and the bound. An infeasible line has neither."""
        solver = cp_model.CpSolver()
        solver.parameters.max_time_in_seconds, solver.parameters.num_workers = seconds, threads
        status = solver.solve(self.model)
        if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
            return None, None if status == cp_model.INFEASIBLE else 0
        faults = verify(replace(self.line, cycle=solver.value(self.cycle)), self._plan(solver))
        assert not faults, faults
        return round(solver.objective_value), round(solver.best_objective_bound)

    def _add_task(self, number: int) -> None:
        model, options = self.model, ways(self.line.tasks[number])
        chosen = [model.new_bool_var("") for _ in options]
        model.add_exactly_one(chosen)
        for way, taken in zip(options, chosen, strict=True):
            parts = [self._new_part(number, piece, taken) for piece in way.pieces]
            awaited = parts[:1] if way.order == "defer" else parts
            holding = [self.start[number] <= part.step for part in parts]
            holding += [part.step <= self.release[number] for part in awaited]
            holding += [part.step <= self.start[later] for part in parts for later in way.until]
            if way.order != "any":
                holding += [first.step < second.step for first, second in pairwise(parts)]
            if way.within is not None:
                holding += [a.station - b.station <= way.within for a in parts for b in parts if a is not b]
            for constraint in holding:
                model.add(constraint).only_enforce_if(taken)
        for station in self.stations if len(options) > 1 else ():
            model.add_at_most_one(self.holds[number, station])

    def _new_part(self, task: int, piece: Piece, taken: cp_model.IntVar) -> Part:
        model = self.model
        at = {(station, leg): model.new_bool_var("") for station in self.stations for leg in self.legs}
        model.add_exactly_one([~taken, *at.values()])
        station, step = model.new_int_var(0, len(self.stations), ""), model.new_int_var(0, self.steps, "")
        steps = [k if leg == "in" else self.steps + 1 - k for k, leg in at]
        model.add(station == cp_model.LinearExpr.weighted_sum(list(at.values()), [k for k, _ in at]))
        model.add(step == cp_model.LinearExpr.weighted_sum(list(at.values()), steps))
        for (k, _), here in at.items():
            self.holds[task, k].append(here)
        self.parts.append(Part(task, piece, at, station, step))
        return self.parts[-1]

    def _add_workers(self) -> None:
        """A station past the end of the line has none."""
        line, model = self.line, self.model
        self.most_workers = max((rule.workers for rule in line.parallels), default=1)
        self.workers = {k: model.new_int_var(0, self.most_workers, "") for k in self.stations}
        opened = {k: model.new_bool_var("") for k in self.stations}
        for k, workers in self.workers.items():
            model.add(workers >= opened[k])
            model.add_implication(opened[k], opened[max(1, k - 1)])
            for task in range(len(line.tasks)):
                model.add(total(self.holds[task, k]) <= opened[k])
            model.add(workers <= self.most_workers * opened[k])
            for count in range(2, self.most_workers + 1):
                rules = [rule for rule in line.parallels if rule.workers >= count]
                if all(rule.tasks for rule in rules):
                    held = [here for rule in rules for task in rule.tasks for here in self.holds[task, k]]
                    model.add(workers <= count - 1 + self.most_workers * total(held))
        if line.workers:
            model.add(total(list(self.workers.values())) <= line.workers)

    def _add_loads(self, longest: int) -> None:
        line, model = self.line, self.model
        sizes = [self._sizes(part) for part in self.parts]
        self.cycle = model.new_int_var(line.cycle or 1, longest, "cycle")
        for k, workers in self.workers.items():
            room = model.new_int_var(0, longest * self.most_workers, "")
            model.add_multiplication_equality(room, [workers, self.cycle])
            here = [part.at[k, leg] for part in self.parts for leg in self.legs]
            loads = [
                cp_model.LinearExpr.weighted_sum(here, [size[m] for size in sizes for _ in self.legs])
                for m in range(len(self.volumes))
            ]
            model.add(cp_model.LinearExpr.weighted_sum(loads, self.volumes) <= sum(self.volumes) * room)
            for load in loads if line.models and line.peak is not None else ():
                peak = Fraction(line.peak) / 100
                model.add(peak.denominator * load <= peak.numerator * room)

    def _sizes(self, part: Part) -> list[int]:
        """The time that the piece takes on each product model."""
        task = self.line.tasks[part.task]
        times = task.model_times or [task.time] * len(self.volumes)
        return [part.piece.size if time == task.time else time for time in times]

    def _add_limits(self) -> None:
        model = self.model
        for limit in self.line.limits:
            tasks = enumerate(self.line.tasks)
            values = {
                n: value for n, task in tasks for name, value in task.attributes if name == limit.attribute
            }
            for k in self.stations:
                if limit.kinds:
                    present = {value: model.new_bool_var("") for value in dict.fromkeys(values.values())}
                    for task, value in values.items():
                        model.add(total(self.holds[task, k]) <= present[value])
                    model.add(total(list(present.values())) <= int(limit.amount))
                else:
                    scale = 10 ** max(0, *(-value.as_tuple().exponent for value in values.values()))
                    amounts = [int(v * scale) * total(self.holds[task, k]) for task, v in values.items()]
                    model.add(total(amounts) <= floor(limit.amount * scale))

    def _add_rules(self) -> None:
        line, model = self.line, self.model
        together = {task for group in line.together for task in group}
        for part in self.parts:
            if part.task in together and part.piece.time < line.tasks[part.task].time:
                model.add(part.station == 0)
        for k in self.stations:
            for first, second in (pair for group in line.together for pair in pairwise(group)):
                model.add(total(self.holds[first, k]) == total(self.holds[second, k]))
            for group in line.apart:
                model.add_at_most_one(here for task in group for here in self.holds[task, k])
            for place in line.places:
                if not place.first <= k <= place.last:
                    model.add(total(self.holds[place.task, k]) == 0)

    def _add_objective(self) -> None:
        """With the bound that the total work gives, which the solver is slow to find by itself."""
        line = self.line
        times = (task.model_times or [task.time] * len(self.volumes) for task in line.tasks)
        work = Fraction(sum(sum(map(mul, self.volumes, own)) for own in times), sum(self.volumes))
        objective = total(list(self.workers.values())) if line.cycle else self.cycle
        given = line.cycle or line.workers or len(self.stations) * self.most_workers
        self.model.add(objective >= ceil(work / given))
        self.model.minimize(objective)

    def _plan(self, solver: cp_model.CpSolver) -> Plan:
        line, entries = self.line, defaultdict(list)
        rank = {task: at for at, task in enumerate(line.order)}
        for part in sorted(self.parts, key=lambda part: (solver.value(part.step), rank[part.task])):
            if k := solver.value(part.station):
                leg = ("in" if solver.value(part.step) == k else "out") if line.layout == "u" else None
                entries[k].append(Entry(line.tasks[part.task].id, *map(line.in_unit, part.piece), leg))
        stations = []
        for k in range(1, max(entries) + 1):
            workers = solver.value(self.workers[k]) if line.parallels else None
            stations.append(Station(k, line.in_unit(0), tuple(entries[k]), workers, load_stated=False))
        return Plan(line.name, "feasible", plan=tuple(stations))
