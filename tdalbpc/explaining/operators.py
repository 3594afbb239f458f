"""The statements about operators that make a line harder, and the operators without some of them.

Those are `absent`, and any pace or time that is slower than the standard. How many operators there are is no
statement, and stays as it is.
"""

from collections.abc import Container, Iterable, Iterator
from dataclasses import replace

from tdalbpc.explaining.lessons import taught
from tdalbpc.line import STANDARD_PACE, Line, Operator, OriginKey
from tdalbpc.syntax.statements import Absence, Word
from tdalbpc.syntax.write import operator_statements, write


def hindrances(line: Line) -> Iterator[tuple[OriginKey, str]]:
    for each in (*line.operators, *line.absent):
        slow = {("operator", each.id): (each.pace or 0) < STANDARD_PACE} | {
            **{("skill", each.id, at): (own.pace or 0) < STANDARD_PACE for at, own in enumerate(each.skills)},
            **{("time by", each.id, task): time > line.tasks[task].time for task, time in each.times},
        }
        statements = zip(slow, operator_statements(line, each), strict=True)
        yield from ((key, write(statement)) for key, statement in statements if slow[key])
    for each in line.absent:
        yield ("absent", each.id), write(Absence([Word(each.id)]))


def deciding_keys(line: Line, tasks: Iterable[int]) -> set[OriginKey]:
    """For each task and operator, the statement that gives their time, or that keeps them away."""
    keys: set[OriginKey] = set()
    for task in tasks:
        keys.update(_deciding(line, each, task) for each in line.operators)
        for each in line.absent:
            is_able = each.time_for(task, line.tasks[task], 0) is not None
            keys.add(("absent", each.id) if is_able else _deciding(line, each, task))
    return keys


def _deciding(line: Line, operator: Operator, task: int) -> OriginKey:
    if any(number == task for number, _ in operator.times):
        return "time by", operator.id, task
    skills, values = operator.skills, line.tasks[task].attributes
    own = [at for at, skill in enumerate(skills) if task in skill.tasks]
    if own := own or [at for at, skill in enumerate(skills) if skill.attribute in values]:
        return "skill", operator.id, min(own, key=lambda at: skills[at].pace or 0)
    return "operator", operator.id


def with_only(line: Line, keys: Container[OriginKey]) -> Line:
    """A pace or time without its statement is the standard one. Anyone can do a task without its own."""
    free = [task for task in range(len(line.tasks)) if ("task", task) not in keys]

    def relaxed(each: Operator) -> Operator:
        skills = tuple(
            skill
            if ("skill", each.id, at) in keys
            else skill._replace(pace=max(skill.pace or STANDARD_PACE, STANDARD_PACE))
            for at, skill in enumerate(each.skills)
        )
        times = tuple(
            (task, time if ("time by", each.id, task) in keys else min(time, line.tasks[task].time))
            for task, time in each.times
        )
        if ("operator", each.id) not in keys and (each.pace or 0) < STANDARD_PACE:
            each = replace(each, pace=STANDARD_PACE, standard_stated=each.pace is not None)
        # A model may still have a time for such a task, which must not take them longer than before.
        fastest = max([STANDARD_PACE, *filter(None, (each.pace, *(skill.pace for skill in skills)))])
        return taught(replace(each, skills=skills, times=times), free, fastest)

    back = [each for each in line.absent if ("absent", each.id) not in keys]
    return replace(
        line,
        operators=tuple(map(relaxed, (*line.operators, *back))),
        absent=tuple(relaxed(each) for each in line.absent if ("absent", each.id) in keys),
    )
