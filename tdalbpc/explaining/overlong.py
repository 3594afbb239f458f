"""Explains a line on which some tasks are longer than the cycle, and offers the ways out."""

from collections import defaultdict
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from tdalbpc.errors import Diagnostic, Span
from tdalbpc.explaining.relaxing import constraints, only
from tdalbpc.limits import MAX_PARALLEL
from tdalbpc.line import Line, OriginKey, Piece, Split, can_divide
from tdalbpc.lowering import lower
from tdalbpc.presolve.sizes import usable_ways
from tdalbpc.problem import Problem
from tdalbpc.problem.balance import NEVER
from tdalbpc.problem.primitives import Item
from tdalbpc.syntax.write import write_parallel, write_split

MOST_PIECES_OFFERED = 8


class _Need(NamedTuple):
    """What a task asks of its station, with the tasks that `together` ties to it."""

    ticks: Fraction  # the least cycle × workers at which it fits in some way
    workers: int  # the most that it allows
    most_pieces: int  # that the plant rules and the declared stations leave room for


def overlong_tasks(line: Line) -> list[int]:
    """The tasks that fit the cycle time neither whole nor in any of their ways, with the workers allowed.

    That is so wherever they stand. One that only lacks stations for its pieces is not among them.
    """
    if not line.cycle:
        return []
    problem = lower(replace(line, limits=(), apart=(), together=(), places=(), declared=()))
    assert problem.cycle
    return [task for task, ways in enumerate(usable_ways(problem, problem.cycle)) if not ways]


def overlong_faults(line: Line, file: str) -> dict[int, Diagnostic]:
    """The error for each such task. The spec is sound, but has no plan."""
    longest = [max(task.model_times or [task.time]) for task in line.tasks]
    if line.cycle is None or max(longest) <= line.cycle:
        return {}
    faults = {}
    for number in overlong_tasks(line):
        message = (
            f"the line is infeasible: task '{line.tasks[number].id}' takes {line.in_unit(longest[number]):f} "
            f"and fits the cycle of {line.cycle_time:f} in no way"
        )
        origin = line.origins.get(("task", number))
        spans = (Span(origin.file, origin.line, 1, len(origin.text), origin.text),) if origin else ()
        hint = "give it more workers, divide it, or lengthen the cycle"
        faults[number] = Diagnostic("E330", message, spans, hint, file)
    return faults


def overlong_keys(line: Line, tasks: list[int]) -> set[OriginKey]:
    """The statements that make these tasks overlong."""
    hosts = {task for rule in line.parallels for task in rule.tasks}.difference(tasks)
    stated = [key for _, keys in constraints(line) for key in keys]
    # A task that allows more workers may leave too little of their time to share them.
    doubtful: list[set[OriginKey]] = [
        {key for key in stated if key[0] in ("task", "time") and key[1] in hosts},
        {key for key in stated if key[0] == "time" and key[1] in tasks},
        {("peak",)},
    ]
    keys: set[OriginKey] = {("cycle",), *(("task", task) for task in tasks)}
    keys.update(*doubtful)
    for group in doubtful:
        if group.intersection(stated) and set(overlong_tasks(only(line, keys - group))).issuperset(tasks):
            keys -= group
    return keys


def overlong_reason(line: Line, tasks: list[int]) -> str:
    """A sentence, and then each way out with its statements, which are indented."""
    cycle = line.cycle_time
    times = {
        line.tasks[n].id: line.in_unit(max(line.tasks[n].model_times or [line.tasks[n].time])) for n in tasks
    }
    if len(tasks) == 1:
        [(name, time)] = times.items()
        head = f"task {name!r} takes {time} and fits the cycle time of {cycle} in no way"
    else:
        named = ", ".join(f"{name!r} ({time})" for name, time in times.items())
        head = f"{len(tasks)} tasks fit the cycle time of {cycle} in no way: {named}"
    offers = ("\n  ".join([title, *statements]) for title, statements in ways_out(line, tasks).items())
    return "\n".join([f"{head}. Any one of these would help.", *offers])


def ways_out(line: Line, tasks: list[int]) -> dict[str, list[str]]:
    """Each way to make the tasks fit, in words, with its statements."""
    problem = lower(replace(line, limits=(), apart=(), takt=None))
    holder = {task: number for number, item in enumerate(problem.items) for task in item.tasks}
    tied = {task for group in line.together for task in group}
    needs = {task: _need(problem, holder[task], task in tied) for task in tasks}
    enough = max(-(-need.ticks // need.workers) for need in needs.values())
    # A task may fit a still shorter cycle beside another that allows more workers.
    is_shortest = all(need.workers == problem.workers_per_station for need in needs.values())
    lengthen = "Lengthen the cycle. No shorter one will do:" if is_shortest else "Lengthen the cycle:"
    offers = {
        "Put more workers on a station, who take turns with the units:": _parallels(line, needs),
        "Divide the work, with the pieces and the penalty that it really has:": _splits(line, needs),
        lengthen: [f"cycle {line.in_unit(enough)}"],
    }
    return {title: statements for title, statements in offers.items() if statements}


def _need(problem: Problem, number: int, is_tied: bool) -> _Need:
    item = problem.items[number]
    if is_tied or len(item.tasks) > 1:
        group = _tied_items(problem, number)
        ticks = max(
            Fraction(sum(capacity.total_use(n, member.whole) for n, member in group.items()), capacity.size)
            for capacity in problem.capacities
        )
        return _Need(ticks, max(member.workers for member in group.values()), 1)
    on_the_floor = NEVER if problem.max_new is None else problem.floor.declared + problem.max_new
    stations = on_the_floor if item.declared is None else len(item.declared)
    most_pieces = max(1, min(item.last - item.first + 1, stations))
    ticks = min(
        max(Fraction(c.use(number, piece), c.size) for c in problem.capacities for piece in way.pieces)
        for way in item.forms
        if len(way.pieces) <= most_pieces
    )
    return _Need(ticks, item.workers, most_pieces)


def _tied_items(problem: Problem, number: int) -> dict[int, Item]:
    """By number: the item, and those that share its station because of one tie or a chain of them."""
    group, waiting = {}, [number]
    while waiting:
        if (other := waiting.pop()) not in group:
            group[other] = problem.items[other]
            waiting += problem.mates.get(other, ())
    return group


def _parallels(line: Line, needs: dict[int, _Need]) -> list[str]:
    assert line.cycle
    # With `parallel`, a takt is no longer rounded down.
    cycle, by_workers = line.takt.time * 10**line.decimals if line.takt else line.cycle, defaultdict(list)
    for task, need in needs.items():
        by_workers[-(-need.ticks // cycle)].append(task)
    if max(by_workers) > MAX_PARALLEL:
        return []
    return [write_parallel(line, workers, tasks) for workers, tasks in sorted(by_workers.items())]


def _splits(line: Line, needs: dict[int, _Need]) -> list[str]:
    """Equal pieces."""
    assert line.exact_cycle
    splits = []
    for number, need in needs.items():
        task = line.tasks[number]
        count = -(-task.time // int(line.exact_cycle * need.workers))
        if not can_divide(task) or not 1 < count <= min(need.most_pieces, MOST_PIECES_OFFERED):
            return []
        size, larger = divmod(task.time, count)
        splits.append(
            write_split(line, number, Split(tuple(Piece(size + (n < larger)) for n in range(count))))
        )
    return splits
