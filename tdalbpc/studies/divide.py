"""Makes the long tasks of a line divisible, by the rule of the paper's experiment."""

import warnings
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from statistics import median
from typing import Literal

from tdalbpc.arguments import checked
from tdalbpc.errors import InputError, TdalbpcWarning
from tdalbpc.explaining.division import piece_step, timed_tasks
from tdalbpc.line import Line, Piece, Split, Task
from tdalbpc.lowering.floor import allowed_stations
from tdalbpc.syntax.retime import checked_size, to_ticks
from tdalbpc.syntax.times import Time

Reading = Literal["table", "text"]

# Pieces for a task above delta times the median, and for any other above the median. The paper's Table 2
# fits only the first pair, though its text states the second.
_PIECES = {"table": (3, 2), "text": (2, 3)}


@checked
def divide(line: Line, delta: Time, penalty: Time = 1, *, reading: Reading = "table") -> Line:
    """Give each task that is longer than the median one split, with `penalty` on each piece.

    Pieces are as equal as the line's time scale allows, larger first. A task that has splits keeps them,
    and one for which a model or an operator has a time of their own is passed over. Each piece needs a
    station of its own, so a task gets no more pieces than there are declared stations that can take it.
    """
    if reading not in _PIECES:
        raise InputError(f"unknown reading '{reading}': choose {' or '.join(_PIECES)}")
    factor = _factor(delta)
    finer, cost = to_ticks(line, penalty, "the penalty")
    # A finer penalty must not make finer pieces.
    step = piece_step(line) * 10 ** (finer.decimals - line.decimals)
    middle = median(Fraction(task.time) for task in finer.tasks)
    long, other = _PIECES[reading]

    timed, passed_over, confined = timed_tasks(line), [], []

    def divided(task: Task, stations: frozenset[int] | None) -> Task:
        count = min(long if task.time > factor * middle else other, task.time // step)
        if task.time <= middle or count < 2 or task.splits:
            return task
        if line.index[task.id] in timed:
            passed_over.append(task.id)
            return task
        if stations is not None and len(stations) < count:
            confined.append(task.id)
            if (count := len(stations)) < 2:
                return task
        size, larger = divmod(task.time // step, count)
        pieces = tuple(Piece((size + (number < larger)) * step, cost) for number in range(count))
        return replace(task, splits=(Split(pieces),))

    if kept := sum(bool(task.splits) for task in line.tasks):
        message = f"tasks that have splits already keep them and get no other ({kept} of {len(line.tasks)})"
        warnings.warn(message, TdalbpcWarning, stacklevel=3)
    tasks = tuple(map(divided, finer.tasks, allowed_stations(line)))
    if passed_over:
        who = "a model or an operator" if line.has_operators else "a model"
        message = (
            f"tasks for which {who} has a time of its own cannot be divided, and were passed over "
            f"({len(passed_over)} of {len(tasks)}, such as {passed_over[0]!r})"
        )
        warnings.warn(message, TdalbpcWarning, stacklevel=3)
    if confined:
        message = (
            "tasks that too few stations can take got fewer pieces, or stay whole "
            f"({len(confined)} of {len(tasks)}, such as {confined[0]!r})"
        )
        warnings.warn(message, TdalbpcWarning, stacklevel=3)
    return checked_size(replace(finer, tasks=tasks))


def _factor(delta: Time) -> Fraction:
    try:
        value = Decimal(str(delta))
        if 1 <= value <= 1_000_000:
            return Fraction(value)
    except ArithmeticError:
        pass
    raise InputError(f"delta must be a number from 1 to 1000000, such as 1.2, not '{delta}'")
