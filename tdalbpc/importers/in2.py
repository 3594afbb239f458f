"""Reads .IN2 files: the task count, a time per line, then `a,b` arcs up to `-1,-1`."""

import re
from itertools import islice, takewhile

from tdalbpc.importers.numbered import check_count, check_task_limit, read_arc, rows
from tdalbpc.limits import MAX_TASKS
from tdalbpc.syntax.settings import whole_number
from tdalbpc.syntax.source import Source
from tdalbpc.syntax.statements import NewTask, Statement

_END_MARK = re.compile(r"-1[ ,;]+-1\b")


def read_in2(source: Source) -> list[Statement]:
    remaining = rows(source)
    declared = next(remaining)
    # Enough rows to tell whether there are too many tasks, before the rest is looked at.
    body = list(islice(remaining, MAX_TASKS + 1))
    times = list(takewhile(lambda row: not re.search("[ ,;]", row.text), body))
    check_task_limit(source, times)
    count = whole_number(source, declared, "the number of tasks", MAX_TASKS)
    check_count(source, declared, count, len(times))
    source.stop_on_faults()
    rest = [*body[len(times) :], *remaining]
    # What follows the end mark is a remark, even where it looks like more arcs.
    arcs = list(takewhile(lambda row: not _END_MARK.match(row.text), rest))
    if len(arcs) == len(rest):
        source.warn("there is no end mark -1,-1: check that the file is not cut short")
    statements: list[Statement] = [
        NewTask(row._replace(text=str(number)), row) for number, row in enumerate(times, 1)
    ]
    for row in arcs:
        statements += read_arc(source, row, "a remark goes after the end mark -1,-1")
    return statements
