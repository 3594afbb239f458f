"""Reads .IN2 files: the task count, a time per line, then `a,b` arcs up to `-1,-1`."""

import re
from itertools import takewhile

from tdalbpc.importers.numbered import check_count, read_arc, rows
from tdalbpc.limits import MAX_TASKS
from tdalbpc.syntax.settings import whole_number
from tdalbpc.syntax.source import Source
from tdalbpc.syntax.statements import NewTask, Statement

_END_MARK = re.compile(r"-1[ ,;]+-1\b")


def read_in2(source: Source) -> list[Statement]:
    everything = rows(source)
    # What follows the end mark is a remark, even where it looks like more arcs.
    body = list(takewhile(lambda row: not _END_MARK.match(row.text), everything))
    declared, body = everything[0], body[1:]
    count = whole_number(source, declared, "the number of tasks", MAX_TASKS)
    times = list(takewhile(lambda row: not re.search("[ ,;]", row.text), body))
    check_count(source, declared, count, len(times))
    source.stop_on_faults()
    if len(body) + 1 == len(everything):
        source.warn("there is no end mark -1,-1: check that the file is not cut short")
    statements: list[Statement] = [
        NewTask(row._replace(text=str(number)), row) for number, row in enumerate(times, 1)
    ]
    for row in body[len(times) :]:
        statements += read_arc(source, row, "a remark goes after the end mark -1,-1")
    return statements
