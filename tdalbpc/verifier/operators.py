"""Checks who works at each station, and has the verifier's own account of what an operator takes."""

from collections.abc import Iterator
from fractions import Fraction
from math import ceil

from tdalbpc.line import Line, Operator
from tdalbpc.plan import Plan, Station, counted
from tdalbpc.verifier.violation import Violation, called, listed


class OwnTimes:
    """Of one operator, in the user's unit."""

    def __init__(self, line: Line, operator: Operator) -> None:
        self.line, self.operator = line, operator
        self.given = dict(operator.times)
        self.for_task = {task: skill.pace for skill in operator.skills for task in skill.tasks}
        self.on_value = {skill.attribute: skill.pace for skill in operator.skills if skill.attribute}

    def can_do(self, task: int) -> bool:
        return task in self.given or self._pace(task) is not None

    def time(self, task: int, standard: Fraction) -> Fraction:
        if task in self.given:
            return Fraction(self.given[task], 10**self.line.decimals)
        return self.paced(task, standard)

    def paced(self, task: int, standard: Fraction) -> Fraction:
        """Work that they cannot do is a fault of its own, and counts at the standard time."""
        if (pace := self._pace(task)) is None:
            return standard
        per_unit = 10**self.line.decimals
        return Fraction(ceil(standard / pace * per_unit), per_unit)

    def _pace(self, task: int) -> Fraction | None:
        """As a share of the standard pace."""
        on_values = [
            self.on_value[value] for value in self.line.tasks[task].attributes if value in self.on_value
        ]
        applying = [self.for_task[task]] if task in self.for_task else on_values or [self.operator.pace]
        return None if None in applying else Fraction(min(filter(None, applying))) / 100


def people_in(line: Line, plan: Plan) -> dict[str, OwnTimes]:
    """Those of the line's operators, present or absent, whom the plan names."""
    named = {id for station in plan.plan for id in station.operators}
    return {each.id: OwnTimes(line, each) for each in (*line.operators, *line.absent) if each.id in named}


def operator_faults(line: Line, plan: Plan, people: dict[str, OwnTimes]) -> Iterator[Violation]:
    if not line.operators and not line.absent:
        if staffed := [station for station in plan.plan if station.operators]:
            who = f"station {called(staffed[0])} names the operator {staffed[0].operators[0]!r}"
            yield Violation(
                f"{who}, but the line has no operators", stations=[each.number for each in staffed]
            )
        return
    if not any(station.operators for station in plan.plan):
        message = "the line has operators, but the plan does not say who works at any station"
        yield Violation(message, stations=[station.number for station in plan.plan])
        return
    absent, first_at = {operator.id for operator in line.absent}, dict[str, Station]()
    for station in plan.plan:
        where, at = f"station {called(station)}", [station.number]
        if not station.operators:
            yield Violation(f"{where} has no operator", stations=at)
        elif (workers := station.workers or 1) != len(station.operators):
            named = counted(len(station.operators), "operator")
            yield Violation(f"{where} has {counted(workers, 'worker')}, but names {named}", stations=at)
        for id in station.operators:
            if id in first_at:
                other = first_at[id]
                both = (
                    f"twice at {where}"
                    if other is station
                    else f"at both station {called(other)} and {where}"
                )
                yield Violation(f"operator {id!r} is {both}", stations=[other.number, *at])
            elif id not in people:
                yield Violation(f"{where} names {id!r}, who is no operator of the line", stations=at)
            elif id in absent:
                yield Violation(f"operator {id!r} is absent, but works at {where}", stations=at)
            first_at.setdefault(id, station)
        tasks = dict.fromkeys(entry.id for entry in station.tasks if entry.id in line.index)
        for id in dict.fromkeys(id for id in station.operators if id in people):
            if unable := [task for task in tasks if not people[id].can_do(line.index[task])]:
                message = f"operator {id!r} at {where} cannot do {listed(list(map(repr, unable)))}"
                yield Violation(message, unable, at)
