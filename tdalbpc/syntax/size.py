"""Refuses a spec that is too large before any of it is parsed. Counting is far quicker than parsing."""

import re
from itertools import pairwise

from tdalbpc.limits import MAX_ITEMS, MAX_PRECEDENCES, MAX_STATEMENT_LENGTH, MAX_TASKS
from tdalbpc.syntax.source import Source
from tdalbpc.syntax.statements import Word
from tdalbpc.syntax.text import check_size, each_clean_line

# An open quote runs to the end of its line, so that no part of a line is scanned twice.
_TEXT_OR_COMMENT = re.compile(r'"(?:[^"\\]++|\\.)*+"?|[“”„](?:[^"“”\\]++|\\.)*+["“”]?|#.*')
_TASK = re.compile(r" *task +(?!->)[^ ,]", re.IGNORECASE)
_AFTER = re.compile(r" *task +\S+ +\S+(?: +\S+){0,2}? +after ")


def spec_source(text: str, file: str) -> Source:
    """The source of a spec, or a SpecError at the first line that passes a limit."""
    check_size(len(text), file)
    lines: list[str] = []
    source = Source(file, lines)
    tasks = precedences = items = 0
    for line in each_clean_line(text):
        lines.append(line)
        if len(line) > MAX_STATEMENT_LENGTH:
            message = f"this statement is longer than the limit of {MAX_STATEMENT_LENGTH:,} characters"
            source.error("E409", message, source.whole_line(len(lines)), "write it as several statements")
            source.stop_on_faults()
        if '"' in line or "#" in line or not line.isascii():
            line = _TEXT_OR_COMMENT.sub(" _ ", line).replace("→", "->")
        commas = line.count(",")
        items += 1 + commas
        if "->" in line:
            precedences += _chain_arcs(line) if commas else line.count("->")
        elif line and _TASK.match(line):
            tasks += 1
            precedences += _after_arcs(line)
        if tasks > MAX_TASKS or precedences > MAX_PRECEDENCES or items > MAX_ITEMS:
            at = source.whole_line(len(lines))
            check_counts(source, at, tasks, precedences)
            message = f"the spec has more than the limit of {MAX_ITEMS:,} lines and list items"
            source.error("E409", message, at, "balance the line in sections")
            source.stop_on_faults()
    return source


def check_counts(source: Source, at: Word, tasks: int, precedences: int) -> None:
    """Stop if there are too many tasks or precedences."""
    if tasks > MAX_TASKS:
        message = f"the line has more than the limit of {MAX_TASKS:,} tasks"
        source.error("E402", message, at, "balance it in sections")
        source.stop_on_faults()
    if precedences > MAX_PRECEDENCES:
        message = f"the line has more than the limit of {MAX_PRECEDENCES:,} precedences"
        source.error("E403", message, at, "join two large groups through one task of time 0")
        source.stop_on_faults()


def _chain_arcs(line: str) -> int:
    sizes = [group.count(",") + 1 for group in line.split("->")]
    return sum(before * after for before, after in pairwise(sizes))


def _after_arcs(line: str) -> int:
    """The length of a task's `after` list."""
    line = line.lower().partition(" with ")[0]
    after = _AFTER.match(line)
    return line.count(",", after.end()) + 1 if after else 0
