"""Explains a line on which some tasks are longer than the cycle, and offers the ways out."""

from tdalbpc.line import Line, Piece, Split
from tdalbpc.lowering import lower
from tdalbpc.presolve.sizes import usable_ways
from tdalbpc.syntax.write import write_split

MOST_SPLITS_SHOWN = 10
MOST_PIECES_SHOWN = 6


def overlong_tasks(line: Line) -> list[int]:
    """The tasks that fit the cycle time neither whole nor in any of their ways."""
    if not line.cycle:
        return []
    problem = lower(line, fused=False)
    return [task for task, ways in enumerate(usable_ways(problem, line.cycle)) if not ways]


def overlong_reason(line: Line, tasks: list[int]) -> str:
    assert line.cycle
    cycle = line.in_unit(line.cycle)
    if len(tasks) == 1:
        task = line.tasks[tasks[0]]
        head = (
            f"task {task.id!r} takes {line.in_unit(task.time)} and fits the cycle time of {cycle} in no way"
        )
    else:
        named = ", ".join(f"{line.tasks[n].id!r} ({line.in_unit(line.tasks[n].time)})" for n in tasks)
        head = f"{len(tasks)} tasks fit the cycle time of {cycle} in no way: {named}"
    ways_out = [
        *_splits(line, tasks),
        "Lengthen the cycle to at least:",
        f"  cycle {line.in_unit(_shortest(line, tasks))}",
    ]
    return "\n".join([f"{head}. There are these ways out.", *ways_out])


def _splits(line: Line, tasks: list[int]) -> list[str]:
    assert line.cycle
    splits = []
    for task in tasks[:MOST_SPLITS_SHOWN]:
        count = -(-line.tasks[task].time // line.cycle)
        if count > MOST_PIECES_SHOWN:
            return []
        size, larger = divmod(line.tasks[task].time, count)
        splits.append(
            "  " + write_split(line, task, Split(tuple(Piece(size + (n < larger)) for n in range(count))))
        )
    more = ["  (and so on)"] * (len(tasks) > MOST_SPLITS_SHOWN)
    return ["Divide the work, with the pieces and the penalty that it really has:", *splits, *more]


def _shortest(line: Line, tasks: list[int]) -> int:
    """The cycle time at which each of the tasks fits in some way."""
    forms = ([(Piece(line.tasks[task].time),), *line.tasks[task].ways] for task in tasks)
    return max(min(max(piece.size for piece in way) for way in ways) for ways in forms)
