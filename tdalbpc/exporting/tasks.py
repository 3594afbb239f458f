"""The two sheets that hold the line: its tasks, and its other statements."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from decimal import Decimal
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise

from tdalbpc.exporting.sheets import RULE, TEXT, Book, Column, Value
from tdalbpc.importers.table import exported
from tdalbpc.importers.table.exported import attribute_header, spelled, spelled_id, spelled_in_list
from tdalbpc.line import Line, Split, Task
from tdalbpc.syntax.names import name
from tdalbpc.syntax.write import dumps, write_split


def task_columns(line: Line) -> list[Column]:
    tasks = line.tasks
    after = (", ".join(spelled_in_list(tasks[k].id) for k in before) for before in line.predecessors)
    divisions = [_divisions(line, number) for number in range(len(tasks))]
    return [
        Column(exported.TASK, [spelled_id(task.id) for task in tasks], TEXT),
        Column(
            exported.DESCRIPTION, [spelled(t.description) if t.description else None for t in tasks], TEXT
        ),
        Column(exported.TIME + f" ({line.unit})" * bool(line.unit), [line.in_unit(t.time) for t in tasks]),
        *(
            Column(
                exported.TIME_FOR + spelled(model.name),
                [_own_time(line, task, number) for task in tasks],
                note="Blank if this model takes the task's usual time, and 0 if it skips the task.",
            )
            for number, model in enumerate(line.models)
        ),
        Column(exported.AFTER, [text or None for text in after], TEXT, "Their ids, with commas between."),
        *(_attribute(tasks, attribute) for attribute in _attribute_names(tasks)),
        Column(
            exported.DIVISIONS,
            [ways or None for ways, _ in divisions],
            TEXT,
            "The times of the pieces, such as 6+2, or 6+2; 4+4 for two ways to divide the task.",
        ),
        Column(
            exported.PENALTY,
            [penalties or None for _, penalties in divisions],
            TEXT,
            "The extra time of a piece: 1 for every piece, 1+0.5 for each of two, or 1; 2 for two ways.",
        ),
    ]


def add_tasks(book: Book, columns: Sequence[Column]) -> None:
    book.add_sheet(exported.TASKS, columns).autofilter(0, 0, len(columns[0].values), len(columns) - 1)


def add_line(book: Book, line: Line) -> str | None:
    """Whatever a spec says beside its tasks, a statement a row. Returns the address of any cycle time."""
    bare = tuple(replace(task, splits=(), model_times=()) for task in line.tasks)
    texts = [text for text in dumps(replace(line, tasks=bare)).split("\n") if text and text[:5] != "task "]
    rows = [re.findall(r"(new stations|\S+) (.*)", text)[0] for text in texts]
    values: list[Value] = [Decimal(value) if keyword == "cycle" else value for keyword, value in rows]
    note = "Each row is one statement, as in a spec. Add rows for more, such as: apart | weld, paint"
    keywords = [keyword for keyword, _ in rows]
    columns = [
        Column(exported.LINE_HEADER[0], keywords, TEXT, note),
        Column(exported.LINE_HEADER[1], values, TEXT),
    ]
    sheet = book.add_sheet(exported.LINE, columns)
    if "cycle" not in keywords:
        return None
    row = keywords.index("cycle")
    book.write(sheet, row + 1, 1, values[row], book.format({"align": "left", "valign": "top"}, RULE))
    return f"{exported.LINE}!$B${row + 2}"


def _own_time(line: Line, task: Task, model: int) -> Decimal | None:
    time = task.model_times[model] if task.model_times else task.time
    return None if time == task.time else line.in_unit(time)


def _attribute_names(tasks: Iterable[Task]) -> list[str]:
    """In an order that every task's own agrees with, if there is one."""
    orders = dict.fromkeys(tuple(key for key, _ in task.attributes) for task in tasks)
    names = list(dict.fromkeys(key for order in orders for key in order))
    sorter = TopologicalSorter[str](dict.fromkeys(names, ()))
    for before, after in (pair for order in orders for pair in pairwise(order)):
        sorter.add(after, before)
    try:
        return list(sorter.static_order())
    except CycleError:
        return names


def _attribute(tasks: Iterable[Task], attribute: str) -> Column:
    values = [dict(task.attributes).get(attribute) for task in tasks]
    cells = [spelled(value) if isinstance(value, str) else value for value in values]
    has_numbers = any(isinstance(value, Decimal) for value in values)
    return Column(attribute_header(attribute), cells, {} if has_numbers else TEXT)


def _divisions(line: Line, number: int) -> tuple[str, str]:
    """The cells for a task's ways and their penalties. Names and clauses need the words of a spec."""
    task = line.tasks[number]
    if any(split != Split(split.pieces) for split in task.splits):
        start = f"split {name(task.id)} "
        return "\n".join(write_split(line, number, split).removeprefix(start) for split in task.splits), ""

    def added(times: Iterable[int]) -> str:
        return "+".join(f"{line.in_unit(time):f}" for time in times)

    penalties = [[piece.penalty for piece in split.pieces] for split in task.splits]
    costs = [added(each if len(set(each)) > 1 else each[:1]) for each in penalties]
    ways = "; ".join(added(piece.time for piece in split.pieces) for split in task.splits)
    return ways, "; ".join(costs if len(set(costs)) > 1 else costs[:1]) * any(map(any, penalties))
