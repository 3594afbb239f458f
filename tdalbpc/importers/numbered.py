"""What the .alb and .IN2 formats share: numbered tasks, a count of them, and `a,b` arcs."""

import re

from tdalbpc.syntax.source import Source
from tdalbpc.syntax.statements import Chain, Word

_ARC = re.compile(r"([0-9]+)(?: *[,;] *| +)([0-9]+)[,;]?")


def rows(source: Source) -> list[Word]:
    """The lines that are not blank, of which there is at least one."""
    if not any(source.lines):
        source.error("E210", "the file is empty", Word("", 1, 1, 1), "it should begin with the task count")
        source.stop_on_faults()
    return [source.whole_line(number) for number, line in enumerate(source.lines, 1) if line]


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


def check_count(source: Source, declared: Word, count: int | None, found: int) -> None:
    if count is not None and count != found:
        hint = "the file may be cut short" if found < count else "correct the count"
        source.error("E502", f"the file declares {count} tasks, but gives {found} times", declared, hint)
