"""What the .alb and .IN2 formats share: numbered tasks, a count of them, and `a,b` arcs."""

import re
from collections.abc import Iterator
from itertools import islice

from tdalbpc.errors import Diagnostic, SpecError
from tdalbpc.limits import MAX_PRECEDENCES, MAX_TASKS
from tdalbpc.syntax.source import Source
from tdalbpc.syntax.statements import Chain, Word
from tdalbpc.syntax.text import clean_lines, read_text

_ARC = re.compile(r"([0-9]+)(?: *[,;] *| +)([0-9]+)[,;]?")
# A line for each task and each precedence, and room for headers and remarks.
_MAX_LINES = MAX_TASKS + MAX_PRECEDENCES + 1000


def numbered_lines(file: str) -> list[str]:
    # Only numbers are read from these files, so the code page of a remark does not matter.
    text = read_text(file, warn=False)
    might_be_long = max(text.count("\n"), text.count("\r")) > _MAX_LINES
    if might_be_long and next(islice(re.finditer(r"\S[^\r\n]*", text), _MAX_LINES, None), None):
        limits = f"{MAX_TASKS:,} tasks and {MAX_PRECEDENCES:,} precedences"
        message = f"the file has more lines than the limit of {limits} allows"
        raise SpecError(Diagnostic("E402", message, hint="balance it in sections", place=file))
    return clean_lines(text)


def rows(source: Source) -> Iterator[Word]:
    """The lines that are not blank, of which there is at least one."""
    if not any(source.lines):
        source.error("E210", "the file is empty", Word("", 1, 1, 1), "it should begin with the task count")
        source.stop_on_faults()
    return (source.whole_line(number) for number, line in enumerate(source.lines, 1) if line)


def field(row: Word, match: re.Match[str], group: int) -> Word:
    return Word(match[group], row.line, row.column + match.start(group), len(match[group]))


def task_number(word: Word) -> Word:
    """07 and 7 are the same task."""
    return word._replace(text=word.text.lstrip("0") or "0")


def read_arc(source: Source, row: Word, hint: str) -> list[Chain]:
    """The precedence on this row, or none after a fault."""
    match = _ARC.fullmatch(row.text)
    if not match:
        source.error("E501", f"expected a precedence such as 3,7, found '{row.text[:40]}'", row, hint)
        return []
    return [Chain([[task_number(field(row, match, group))] for group in (1, 2)])]


def check_task_limit(source: Source, times: list[Word]) -> None:
    if len(times) > MAX_TASKS:
        message = f"the line has more than the limit of {MAX_TASKS:,} tasks"
        source.error("E402", message, times[MAX_TASKS], "balance it in sections")
        source.stop_on_faults()


def check_count(source: Source, declared: Word, count: int | None, found: int) -> None:
    if count is not None and count != found:
        hint = "the file may be cut short" if found < count else "correct the count"
        source.error("E502", f"the file declares {count} tasks, but gives {found} times", declared, hint)
