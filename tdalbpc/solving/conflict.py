"""Names a minimal set of statements that no plan can meet at once."""

import threading
import time
from collections import defaultdict
from dataclasses import replace

from tdalbpc.line import Line, OriginKey
from tdalbpc.lowering import lower
from tdalbpc.plan import Conflict
from tdalbpc.problem import Problem
from tdalbpc.problem.job import Ledger, Settings
from tdalbpc.solving.stage import Runner

Statement = tuple[Conflict, list[OriginKey]]


def find_conflict(line: Line, deadline: float, stop: threading.Event) -> tuple[tuple[Conflict, ...], bool]:
    """The conflicting statements of an infeasible line, and whether each was shown to be needed.

    Statements are dropped in ever smaller runs, and only when the rest is proved infeasible, so the set is
    a true conflict whenever time runs out. Dropping a task's statement makes it take no time.
    """
    kept = _statements(line)
    size, minimal = len(kept), True
    while size > 1:
        size, position, minimal = (size + 1) // 2, 0, True
        while position < len(kept):
            if stop.is_set() or (left := deadline - time.monotonic()) <= 0:
                return _in_file_order(kept), False
            rest = kept[:position] + kept[position + size :]
            feasible = _has_plan(_only(line, {key for _, keys in rest for key in keys}), left / 8)
            if feasible is False:
                kept = rest
            else:
                position += size
                minimal = minimal and feasible is True
    return _in_file_order(kept), minimal


def statements_of(line: Line, keys: set[OriginKey]) -> tuple[Conflict, ...]:
    return _in_file_order([statement for statement in _statements(line) if keys.intersection(statement[1])])


def _in_file_order(statements: list[Statement]) -> tuple[Conflict, ...]:
    return tuple(sorted((conflict for conflict, _ in statements), key=lambda conflict: conflict.line or 0))


def _has_plan(line: Line, seconds: float) -> bool | None:
    ledger = seek_any_plan(lower(line), seconds)
    return True if ledger.balance else False if ledger.infeasible else None


def seek_any_plan(problem: Problem, seconds: float) -> Ledger:
    """Search, in exact arithmetic, until there is a plan or a proof that there is none."""
    found = threading.Event()

    def stop_at_a_plan(ledger: Ledger) -> None:
        if ledger.balance:
            found.set()

    runner = Runner("search", Settings(), found, stop_at_a_plan)
    return runner.minimise(problem, time.monotonic() + seconds).ledger


def _statements(line: Line) -> list[Statement]:
    """The line's constraints, grouped by the statement that makes them: one may hold several arcs."""

    def names(tasks: tuple[int, ...]) -> str:
        return ", ".join(line.tasks[task].id for task in tasks)

    texts: dict[OriginKey, str] = {}
    for number, task in enumerate(line.tasks):
        texts["task", number] = f"task {task.id} {line.in_unit(task.time)}"
    for before, after in line.precedences:
        texts["precedence", before, after] = f"{line.tasks[before].id} -> {line.tasks[after].id}"
    if line.cycle:
        texts["cycle",] = f"cycle {line.in_unit(line.cycle)}"
    if line.stations:
        texts["stations",] = f"stations {line.stations}"
    for kind, groups in (("together", line.together), ("apart", line.apart)):
        texts.update({(kind, number): f"{kind} {names(group)}" for number, group in enumerate(groups)})
    for number, place in enumerate(line.places):
        texts["place", number] = f"place {line.tasks[place.task].id} at {place.first}..{place.last}"
    grouped: dict[Conflict, list[OriginKey]] = defaultdict(list)
    for key, text in texts.items():
        origin = line.origins.get(key)
        grouped[Conflict(origin.text.strip(), origin.file, origin.line) if origin else Conflict(text)].append(
            key
        )
    return list(grouped.items())


def _only(line: Line, keys: set[OriginKey]) -> Line:
    # Without a cycle time, one station has room for all the work.
    return replace(
        line,
        tasks=tuple(
            task if ("task", number) in keys else replace(task, time=0, splits=())
            for number, task in enumerate(line.tasks)
        ),
        precedences=tuple(arc for arc in line.precedences if ("precedence", *arc) in keys),
        cycle=line.cycle if ("cycle",) in keys else max(1, line.work),
        stations=line.stations if ("stations",) in keys else None,
        together=tuple(group for number, group in enumerate(line.together) if ("together", number) in keys),
        apart=tuple(group for number, group in enumerate(line.apart) if ("apart", number) in keys),
        places=tuple(place for number, place in enumerate(line.places) if ("place", number) in keys),
    )
