"""The skills that operators could learn, and how each is written into a line."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from decimal import Decimal
from typing import NamedTuple

from tdalbpc.line import Attribute, Line, Operator, Skill

MACHINE = "machine"  # the attribute that can be learnt, on a line whose skills name none

Work = Attribute | int  # every task with a value, or one task


class Lesson(NamedTuple):
    """One of the operators present, by number, learns some work."""

    operator: int
    work: Work


def tasks_of(line: Line, work: Work) -> list[int]:
    if isinstance(work, int):
        return [work]
    return [number for number, task in enumerate(line.tasks) if work in task.attributes]


def possible_lessons(line: Line, pace: Decimal) -> dict[Work, list[Lesson]]:
    """Those that make someone faster at a task, and slower at none.

    A task is left out for an operator who would reach the pace at it by learning its machine.
    """
    skills = (skill for each in (*line.operators, *line.absent) for skill in each.skills)
    names = {skill.attribute.name for skill in skills if skill.attribute} or {MACHINE}
    values = dict.fromkeys(value for task in line.tasks for value in task.attributes if value.name in names)
    machines, numbers = {value: tasks_of(line, value) for value in values}, range(len(line.tasks))
    found: dict[Work, list[Lesson]] = {}
    for at, operator in enumerate(line.operators):
        slow = {task for task in numbers if _is_slow(line, operator, task, pace)}
        left = set(slow)
        for value, tasks in machines.items():
            after = taught(operator, [value], pace)
            mended = {task for task in slow.intersection(tasks) if not _is_slow(line, after, task, pace)}
            if mended and all(_pace(line, after, task) >= _pace(line, operator, task) for task in tasks):
                found.setdefault(value, []).append(Lesson(at, value))
                left -= mended
        for task in sorted(left):
            found.setdefault(task, []).append(Lesson(at, task))
    return found


def taught(operator: Operator, works: Iterable[Work], pace: Decimal) -> Operator:
    """The new skills come last, and replace what the operator's statements said about just that work."""
    learnt = dict.fromkeys(works)
    new = (Skill(pace, (work,)) if isinstance(work, int) else Skill(pace, attribute=work) for work in learnt)
    kept = (
        skill._replace(tasks=tuple(task for task in skill.tasks if task not in learnt))
        for skill in operator.skills
        if skill.attribute not in learnt
    )
    skills = (*(skill for skill in kept if skill.tasks or skill.attribute), *new)
    return replace(
        operator, skills=skills, times=tuple(own for own in operator.times if own[0] not in learnt)
    )


def with_lessons(line: Line, lessons: Iterable[Lesson], pace: Decimal) -> Line:
    """On the line's own time scale."""
    operators = list(line.operators)
    for number, works in by_operator(lessons):
        operators[number] = taught(operators[number], works, pace)
    return replace(line, operators=tuple(operators))


def by_operator(lessons: Iterable[Lesson]) -> Iterator[tuple[int, list[Work]]]:
    works: dict[int, list[Work]] = {}
    for operator, work in lessons:
        works.setdefault(operator, []).append(work)
    yield from sorted(works.items())


def _pace(line: Line, operator: Operator, task: int) -> Decimal:
    return operator.pace_at(task, line.tasks[task]) or Decimal(0)


def _is_slow(line: Line, operator: Operator, task: int, pace: Decimal) -> bool:
    if operator.times and (own := dict(operator.times).get(task)) is not None:
        return own > (Operator("", pace=pace).time_for(task, line.tasks[task], line.tasks[task].time) or 0)
    return _pace(line, operator, task) < pace
