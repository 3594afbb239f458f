"""Explains a line on which some tasks are longer than the cycle, and offers the ways out."""

from collections import defaultdict
from dataclasses import replace

from tdalbpc.limits import MAX_PARALLEL
from tdalbpc.line import Line, Piece, Split
from tdalbpc.lowering import lower
from tdalbpc.presolve.sizes import usable_ways
from tdalbpc.problem import Problem
from tdalbpc.syntax.write import write_parallel, write_split

MOST_PIECES_OFFERED = 8


def overlong_tasks(line: Line) -> list[int]:
    """The tasks that fit the cycle time neither whole nor in any of their ways, with the workers allowed."""
    if not line.cycle:
        return []
    return [task for task, ways in enumerate(usable_ways(_by_time_alone(line), line.cycle)) if not ways]


def overlong_reason(line: Line, tasks: list[int]) -> str:
    """A sentence, and then each way out with its statements, which are indented."""
    assert line.cycle
    problem, cycle = _by_time_alone(line), line.in_unit(line.cycle)
    times = {
        line.tasks[n].id: line.in_unit(max(line.tasks[n].model_times or [line.tasks[n].time])) for n in tasks
    }
    if len(tasks) == 1:
        [(name, time)] = times.items()
        head = f"task {name!r} takes {time} and fits the cycle time of {cycle} in no way"
    else:
        named = ", ".join(f"{name!r} ({time})" for name, time in times.items())
        head = f"{len(tasks)} tasks fit the cycle time of {cycle} in no way: {named}"
    needs = {task: _least_ticks(problem, task) for task in tasks}
    shortest = max(-(-ticks // problem.items[task].workers) for task, ticks in needs.items())
    ways_out = {
        "Put more workers on a station, who take turns with the units:": _parallels(line, needs),
        "Divide the work, with the pieces and the penalty that it really has:": _splits(line, problem, tasks),
        "Lengthen the cycle. No shorter one will do:": [f"cycle {line.in_unit(shortest)}"],
    }
    offers = ("\n  ".join([title, *statements]) for title, statements in ways_out.items() if statements)
    return "\n".join([f"{head}. Any one of these would help.", *offers])


def _by_time_alone(line: Line) -> Problem:
    return lower(replace(line, limits=(), apart=(), together=()))


def _least_ticks(problem: Problem, item: int) -> int:
    """The least cycle × workers at which the item fits in some way."""
    return min(
        max(c.ticks(c.use(item, piece)) for c in problem.capacities for piece in way.pieces)
        for way in problem.items[item].forms
    )


def _parallels(line: Line, needs: dict[int, int]) -> list[str]:
    assert line.cycle
    by_workers = defaultdict(list)
    for task, ticks in needs.items():
        by_workers[-(-ticks // line.cycle)].append(task)
    if max(by_workers) > MAX_PARALLEL:
        return []
    return [write_parallel(line, workers, tasks) for workers, tasks in sorted(by_workers.items())]


def _splits(line: Line, problem: Problem, tasks: list[int]) -> list[str]:
    """Equal pieces. A task cannot be divided if some model has a time of its own for it."""
    assert line.cycle
    splits = []
    for number in tasks:
        task = line.tasks[number]
        count = -(-task.time // (line.cycle * problem.items[number].workers))
        if count > MOST_PIECES_OFFERED or not {0, task.time}.issuperset(task.model_times):
            return []
        size, larger = divmod(task.time, count)
        splits.append(
            write_split(line, number, Split(tuple(Piece(size + (n < larger)) for n in range(count))))
        )
    return splits
