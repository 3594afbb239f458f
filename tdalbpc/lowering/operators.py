"""`operator`, `skill` and `time … by`: each profile of operators gets its own timed capacities."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from functools import cache, lru_cache, partial
from itertools import chain

from tdalbpc.errors import InputError
from tdalbpc.limits import MAX_WEIGHTED_TICKS
from tdalbpc.line import STANDARD_PACE, Attribute, Line, Piece, Task
from tdalbpc.line import Operator as NamedOperator
from tdalbpc.lowering.models import model_weights
from tdalbpc.lowering.question import Question
from tdalbpc.problem import Problem
from tdalbpc.problem.primitives import Capacity, Operator

# What an operator takes for a task: their pace if it can be divided, and otherwise their ticks for each of
# its `model_times`, or for its one time. None if they cannot do it.
Timing = Fraction | tuple[int, ...] | None
UNNAMED = -1  # the number of a task that no statement names


def add_operators(problem: Problem, line: Line, question: Question) -> Problem:
    if not line.has_operators:
        return problem
    profiles: dict[tuple[Timing, ...], int] = {}
    operators = {
        number: Operator(each.id, profiles.setdefault(own, len(profiles)), question.posts.get(number, 0))
        for number, (each, own) in enumerate(zip(line.operators, timings(line), strict=True))
    }
    able = [
        frozenset([profile for profile, own in enumerate(profiles) if own[task] is not None])
        for task in range(len(line.tasks))
    ]
    items = (
        item._replace(able=None if own and len(own) == len(profiles) else own)
        for item, own in zip(problem.items, able, strict=True)
    )
    capacities = (_with_own(line, c, list(profiles), able) if c.timed else c for c in problem.capacities)
    present = max(1, len(operators))  # with nobody present, no item can be done anyway
    return replace(
        problem,
        items=tuple(items),
        capacities=tuple(capacities),
        operators=operators,
        workers=min(problem.workers or present, present),
    )


def timings(line: Line) -> list[tuple[Timing, ...]]:
    """By operator and task. Operators for whom these are equal are alike."""
    return _timings(line.tasks, line.operators)


@lru_cache(maxsize=1)  # the fingerprint and each lowering of a line ask for them
def _timings(tasks: tuple[Task, ...], operators: tuple[NamedOperator, ...]) -> list[tuple[Timing, ...]]:
    """There can be a million. But a task that an operator's statements do not name goes by its attributes."""
    skilled = {skill.attribute for each in operators for skill in each.skills}
    by_values: dict[frozenset[Attribute], list[int]] = defaultdict(list)
    for number, task in enumerate(tasks):
        by_values[frozenset(filter(skilled.__contains__, task.attributes))].append(number)
    shapes = [(task.time, task.model_times, bool(task.splits)) for task in tasks]
    by_pace: dict[Decimal | None, dict[object, Timing]] = defaultdict(dict)

    def of(operator: NamedOperator) -> tuple[Timing, ...]:
        own: list[Timing] = [None] * len(tasks)
        for numbers in by_values.values():
            known = by_pace[operator.pace_at(UNNAMED, tasks[numbers[0]])]
            for number in numbers:
                if (shape := shapes[number]) not in known:
                    known[shape] = _timing(operator, UNNAMED, tasks[number])
                own[number] = known[shape]
        for number in chain(dict(operator.times), *(skill.tasks for skill in operator.skills)):
            own[number] = _timing(operator, number, tasks[number])
        return tuple(own)

    return list(map(of, operators))


def _timing(operator: NamedOperator, number: int, task: Task) -> Timing:
    if task.splits:
        return None if (pace := operator.pace_at(number, task)) is None else _share(pace)
    times = [operator.time_for(number, task, time) for time in task.model_times or [task.time]]
    return None if None in times else tuple([time or 0 for time in times])


@cache
def _share(percent: Decimal) -> Fraction:
    return Fraction(percent) / Fraction(STANDARD_PACE)


def _with_own(
    line: Line, standard: Capacity, profiles: Sequence[Sequence[Timing]], able: Sequence[frozenset[int]]
) -> Capacity:
    """Someone who cannot do a task is charged its standard time, which only an invalid plan comes to use."""
    use_of = cache(partial(_use, model_weights(line, standard.label)))
    per_tick = {task: rate for task, rate in standard.per_tick.items() if line.tasks[task].splits}
    whole = [number for number, task in enumerate(line.tasks) if not task.splits]
    usual = {task: standard.use(task, Piece(line.tasks[task].time)) for task in whole}

    def own(profile: Sequence[Timing]) -> Capacity:
        uses = {task: use_of(t) if isinstance(t := profile[task], tuple) else usual[task] for task in whole}
        paces = {task: pace for task in per_tick if isinstance(pace := profile[task], Fraction) and pace != 1}
        return replace(standard, per_piece=uses, per_tick=per_tick, paces=paces)

    owns = tuple(map(own, profiles))
    least = {task: min([owns[p].per_piece[task] for p in able[task]], default=usual[task]) for task in whole}
    fastest = {task: max((owns[p].paces.get(task, 1) for p in able[task]), default=1) for task in per_tick}
    for each in owns:
        _check_size(line, each)
    return replace(
        standard,
        per_piece={task: use for task, use in least.items() if use},
        per_tick=per_tick,
        paces={task: Fraction(pace) for task, pace in fastest.items() if pace != 1},
        own=owns,
    )


def _use(weights: Mapping[int, int], times: tuple[int, ...]) -> int:
    if len(times) == 1:
        return times[0] * sum(weights.values())
    return sum([weight * times[model] for model, weight in weights.items()])


def _check_size(line: Line, capacity: Capacity) -> None:
    divided = sum([capacity.use(task, Piece(line.tasks[task].time)) for task in capacity.per_tick])
    if divided + sum(capacity.per_piece.values()) >= MAX_WEIGHTED_TICKS:
        raise InputError("the slowest operator's times are too large to be added exactly: use fewer decimals")
