"""Reads .alb files: `<section>` headers, each with its rows beneath."""

import re

from tdalbpc.importers.numbered import check_count, check_task_limit, field, read_arc, rows, task_number
from tdalbpc.limits import MAX_TASKS
from tdalbpc.syntax.settings import whole_number
from tdalbpc.syntax.source import Source
from tdalbpc.syntax.statements import NewTask, Setting, Statement, Unreadable, Word

_SETTINGS = {"cycle time": "cycle", "number of stations": "stations"}
# The order strength follows from the precedences, so nothing is lost by passing over it.
_KNOWN = {*_SETTINGS, "number of tasks", "task times", "precedence relations", "order strength"}
_TASK = re.compile(r"([0-9]+)(?: *[:;] *| +)(\S+)")


def read_alb(source: Source) -> list[Statement]:
    sections = _sections(source)
    if "task times" not in sections:
        hint = "an .alb file has <number of tasks>, <cycle time>, <task times> and <precedence relations>"
        source.error("E503", "the file has no <task times> section", Word("", 1, 1, 1), hint)
        source.stop_on_faults()
    if "precedence relations" not in sections:
        source.warn("there is no <precedence relations> section, so the tasks may come in any order")
    for row in sections.get("number of tasks", []):
        count = whole_number(source, row, "the number of tasks", MAX_TASKS)
        check_count(source, row, count, len(sections["task times"]))
    statements: list[Statement] = [
        Setting(row._replace(text=keyword), row)
        for title, keyword in _SETTINGS.items()
        for row in sections.get(title, [])
    ]
    statements += [_task(source, row) for row in sections["task times"]]
    for row in sections.get("precedence relations", []):
        statements += read_arc(source, row, "each row is two task numbers")
    return statements


def _sections(source: Source) -> dict[str, list[Word]]:
    sections: dict[str, list[Word]] = {}
    title = None
    remaining = rows(source)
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
                check_task_limit(source, sections[title])
    if "task times" in sections:
        source.warn("there is no <end>: check that the file is not cut short")
    return sections


def _task(source: Source, row: Word) -> Statement:
    if match := _TASK.fullmatch(row.text):
        return NewTask(task_number(field(row, match, 1)), field(row, match, 2))
    message = f"expected a task number and its time, found '{row.text[:40]}'"
    source.error("E501", message, row, "for example: 7 120")
    return Unreadable("task", row.text.split()[0])
