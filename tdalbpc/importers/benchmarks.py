"""Reads the benchmark formats .alb and .IN2. Both have numbered tasks, a count of them, and `a,b` arcs."""

import re
from collections.abc import Iterator
from itertools import islice, takewhile

from tdalbpc.errors import Diagnostic, SpecError
from tdalbpc.limits import MAX_PRECEDENCES, MAX_TASKS
from tdalbpc.syntax.settings import whole_number
from tdalbpc.syntax.size import check_counts
from tdalbpc.syntax.source import Source
from tdalbpc.syntax.statements import Chain, NewTask, Setting, Statement, Unreadable, Word
from tdalbpc.syntax.text import clean_lines, read_text

_SETTINGS = {"cycle time": "cycle", "number of stations": "stations"}
# The order strength follows from the precedences, so nothing is lost by passing over it.
_KNOWN = {*_SETTINGS, "number of tasks", "task times", "precedence relations", "order strength"}
_TASK = re.compile(r"([0-9]+)(?: *[:;] *| +)(\S+)")
_END_MARK = re.compile(r"-1[ ,;]+-1\b")
_ARC = re.compile(r"([0-9]+)(?: *[,;] *| +)([0-9]+)[,;]?")
# A line for each task and each precedence, and room for headers and remarks.
_MAX_LINES = MAX_TASKS + MAX_PRECEDENCES + 1000


def read_alb(source: Source) -> list[Statement]:
    """`<section>` headers, each with its rows beneath."""
    sections = _sections(source)
    if "task times" not in sections:
        hint = "an .alb file has <number of tasks>, <cycle time>, <task times> and <precedence relations>"
        source.error("E503", "the file has no <task times> section", Word("", 1, 1, 1), hint)
        source.stop_on_faults()
    if "precedence relations" not in sections:
        source.warn("there is no <precedence relations> section, so the tasks may come in any order")
    for row in sections.get("number of tasks", []):
        count = whole_number(source, row, "the number of tasks", MAX_TASKS)
        _check_count(source, row, count, len(sections["task times"]))
    statements: list[Statement] = [
        Setting(row._replace(text=keyword), row)
        for title, keyword in _SETTINGS.items()
        for row in sections.get(title, [])
    ]
    statements += [_task(source, row) for row in sections["task times"]]
    for row in sections.get("precedence relations", []):
        statements += _read_arc(source, row, "each row is two task numbers")
    return statements


def _sections(source: Source) -> dict[str, list[Word]]:
    sections: dict[str, list[Word]] = {}
    title = None
    remaining = _rows(source)
    for row in remaining:
        if header := re.fullmatch(r"<([^<>]*)>", row.text):
            title = " ".join(header[1].lower().split())
            if title == "end":
                if extra := next(remaining, None):
                    source.warn("ignoring what follows <end>", extra.line)
                return sections
            if title not in _KNOWN:
                source.warn(f"ignoring the section <{title}>", row.line)
            sections.setdefault(title, [])
        elif title is None:
            source.warn("ignoring this text before the first section", row.line)
            title = ""
        else:
            sections.setdefault(title, []).append(row)
            if title == "task times":
                _check_task_limit(source, sections[title])
    if "task times" in sections:
        source.warn("there is no <end>: check that the file is not cut short")
    return sections


def _task(source: Source, row: Word) -> Statement:
    if match := _TASK.fullmatch(row.text):
        return NewTask(_task_number(_field(row, match, 1)), _field(row, match, 2))
    message = f"expected a task number and its time, found '{row.text[:40]}'"
    source.error("E501", message, row, "for example: 7 120")
    return Unreadable("task", row.text.split()[0])


def read_in2(source: Source) -> list[Statement]:
    """The task count, a time per line, then arcs up to `-1,-1`."""
    remaining = _rows(source)
    declared = next(remaining)
    # Enough rows to tell whether there are too many tasks, before the rest is looked at.
    body = list(islice(remaining, MAX_TASKS + 1))
    times = list(takewhile(lambda row: not re.search("[ ,;]", row.text), body))
    _check_task_limit(source, times)
    count = whole_number(source, declared, "the number of tasks", MAX_TASKS)
    _check_count(source, declared, count, len(times))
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
        statements += _read_arc(source, row, "a remark goes after the end mark -1,-1")
    return statements


def numbered_lines(file: str) -> list[str]:
    # Only numbers are read from these files, so the code page of a remark does not matter.
    text = read_text(file, warn=False)
    might_be_long = max(text.count("\n"), text.count("\r")) > _MAX_LINES
    if might_be_long and next(islice(re.finditer(r"\S[^\r\n]*", text), _MAX_LINES, None), None):
        limits = f"{MAX_TASKS:,} tasks and {MAX_PRECEDENCES:,} precedences"
        message = f"the file has more lines than the limit of {limits} allows"
        raise SpecError(Diagnostic("E402", message, hint="balance it in sections", place=file))
    return clean_lines(text)


def _rows(source: Source) -> Iterator[Word]:
    """The lines that are not blank, of which there is at least one."""
    if not any(source.lines):
        source.error("E210", "the file is empty", Word("", 1, 1, 1), "it should begin with the task count")
        source.stop_on_faults()
    return (source.whole_line(number) for number, line in enumerate(source.lines, 1) if line)


def _field(row: Word, match: re.Match[str], group: int) -> Word:
    return Word(match[group], row.line, row.column + match.start(group), len(match[group]))


def _task_number(word: Word) -> Word:
    """07 and 7 are the same task."""
    return word._replace(text=word.text.lstrip("0") or "0")


def _read_arc(source: Source, row: Word, hint: str) -> list[Chain]:
    """The precedence on this row, or none after a fault."""
    match = _ARC.fullmatch(row.text)
    if not match:
        source.error("E501", f"expected a precedence such as 3,7, found '{row.text[:40]}'", row, hint)
        return []
    return [Chain([[_task_number(_field(row, match, group))] for group in (1, 2)])]


def _check_task_limit(source: Source, times: list[Word]) -> None:
    if len(times) > MAX_TASKS:
        check_counts(source, times[MAX_TASKS], len(times), 0)


def _check_count(source: Source, declared: Word, count: int | None, found: int) -> None:
    if count is not None and count != found:
        hint = "the file may be cut short" if found < count else "correct the count"
        source.error("E502", f"the file declares {count} tasks, but gives {found} times", declared, hint)
