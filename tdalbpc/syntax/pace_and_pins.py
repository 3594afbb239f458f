"""Reads and changes a spec's pace and its `place` statements. Each change returns the spec's new text."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from tdalbpc.errors import InputError
from tdalbpc.line import Line
from tdalbpc.plan import Plan
from tdalbpc.syntax.document import Document, Extent
from tdalbpc.syntax.edits import Edit, add_statement, edited, remove_statement, replace_statement
from tdalbpc.syntax.statements import Demand, Pin, Setting, Word
from tdalbpc.syntax.write import write

Span = tuple[str, str]  # the first and the last station of a task, as `place` names them

# Begins the comment that holds the takt, and any limit on heads, while the goal is the shortest cycle.
SET_ASIDE = "# set aside: "


class Pace(NamedTuple):
    """What is given: a `takt` such as `60` or `480 per 7.5h`, or a head count, `heads`."""

    kind: str
    value: str

    def keyword(self, has_parallel: bool) -> str:
        if self.kind == "heads":
            return "workers" if has_parallel else "stations"
        return "demand" if re.search(r"\bper\b", self.value, re.IGNORECASE) else "cycle"


def pace_of(document: Document, line: Line) -> Pace:
    statements = (document.checked.statements[number] for number in _pace_lines(document, line))
    return Pace("takt" if line.cycle else "heads", next((write(s).partition(" ")[2] for s in statements), ""))


def takt_set_aside(document: Document) -> str:
    """The value that it had, such as `480 per 7.5h`, or nothing."""
    for number in _lines_set_aside(document):
        statement = Document(document.lines[number - 1].removeprefix(SET_ASIDE)).checked.statements.get(1)
        if isinstance(statement, Setting | Demand) and statement.keyword.text in ("cycle", "demand"):
            return write(statement).partition(" ")[2]
    return ""


def with_pace(document: Document, line: Line, pace: Pace) -> str:
    """A head count sets the takt aside as a comment, and a takt brings that back in its place."""
    if not pace.value.strip() or not pace.value.isprintable() or "#" in pace.value:
        raise InputError("give a takt such as 60 or 480 per 7.5h, or a head count such as 12")
    keyword, old = pace.keyword(bool(line.parallels)), _pace_lines(document, line)
    statement = f"{keyword} {pace.value.strip()}"
    if pace.kind == "heads" and line.cycle:
        # The limit on heads goes too. Without `parallel`, that may be written either way.
        aside = [*_lines_of(document, {"workers", keyword}), *old]
        edits = [Edit(document.extent(number, 1, 0), SET_ASIDE) for number in aside]
        # What an earlier switch left, before the takt was retyped in the text, must not come back too.
        edits += [Edit(document.extent(at, 1, len(SET_ASIDE)), "# ") for at in _lines_set_aside(document)]
        end = document.line_extent(old[0]).end
        edits.append(Edit(Extent(end, end), document.newline + statement))
    elif pace.kind != "heads" and not line.cycle and takt_set_aside(document):
        edits = [Edit(document.extent(at, 1, len(SET_ASIDE)), "") for at in _lines_set_aside(document)]
        restored = Document(edited(document, edits + [remove_statement(document, at) for at in old]))
        if not (before := restored.checked.line):
            raise InputError(f"the statements that were set aside: {restored.checked.faults[0].message}")
        return restored.text if pace_of(restored, before) == pace else with_pace(restored, before, pace)
    else:  # a line with operators may have no pace yet
        edits = [
            replace_statement(document, old[0], statement) if old else add_statement(document, statement)
        ]
        edits += [remove_statement(document, number) for number in old[1:]]
    text = edited(document, edits)
    if faults := Document(text).checked.faults:
        raise InputError(f"{keyword} {pace.value}: {faults[0].message}")
    return text


def spans_of(plan: Plan) -> dict[str, Span]:
    """Beside stations with ids, a new one has no name."""
    spans: dict[str, Span] = {}
    has_ids = any(station.id is not None for station in plan.plan)
    for station in plan.plan:
        name = (station.id or "") if has_ids else str(station.number)
        for entry in station.tasks:
            spans[entry.id] = (spans.get(entry.id, (name,))[0], name)
    return spans


def pins_of(document: Document, spans: dict[str, Span]) -> dict[str, Pin]:
    """The `place` statements that hold a task at one station, or its pieces just where they are.

    A wider range, such as the reach of a hoist, is a rule of the plant, which pinning leaves alone.
    """
    pins = [statement for statement in document.checked.statements.values() if isinstance(statement, Pin)]
    if not document.declares_stations:
        pins = [Pin(task, *(end._replace(text=end.text.lstrip("0")) for end in ends)) for task, *ends in pins]
    return {
        pin.task.text: pin
        for pin in pins
        if span_of(pin)[0] == span_of(pin)[1] or span_of(pin) == spans.get(pin.task.text)
    }


def span_of(pin: Pin) -> Span:
    return pin.first.text, pin.last.text


def with_pin(document: Document, plan: Plan, task: str) -> str:
    spans = spans_of(plan)
    if task not in spans:
        raise InputError(f"'{task}' is at no station, so it cannot be pinned")
    declared = document.declares_stations
    for station in (each for each in plan.plan if any(entry.id == task for entry in each.tasks)):
        if declared and station.id is None:
            raise InputError(
                f"'{task}' is at station {station.number}, which is new, and `place` names only declared "
                "stations: declare that one with a `station` statement, or move the task first"
            )
        if station.id is not None and not document.declaration("station", station.id):
            raise InputError(f"'{task}' is at station '{station.id}', which the spec does not declare")
    statement = write(Pin(Word(task), *map(Word, spans[task])))
    if old := pins_of(document, spans).get(task):
        return edited(document, [replace_statement(document, old.task.line, statement)])
    return with_statements(document, [statement])


def without_pin(document: Document, plan: Plan, task: str) -> str:
    pin = pins_of(document, spans_of(plan)).get(task)
    return edited(document, [remove_statement(document, pin.task.line)] if pin else [])


def with_statements(document: Document, statements: Iterable[str]) -> str:
    return edited(document, [add_statement(document, statement) for statement in statements])


def _pace_lines(document: Document, line: Line) -> list[int]:
    """With no cycle time, `stations` beside `workers` is only a limit on a line with `parallel`."""
    if line.cycle:
        return _lines_of(document, {"cycle", "demand"})
    return _lines_of(document, {"workers"} if line.workers else {"stations", "workers"})


def _lines_set_aside(document: Document) -> list[int]:
    return [number for number, text in enumerate(document.lines, 1) if text.startswith(SET_ASIDE)]


def _lines_of(document: Document, keywords: set[str]) -> list[int]:
    return [
        number
        for number, statement in document.checked.statements.items()
        if isinstance(statement, Setting | Demand) and statement.keyword.text in keywords
    ]
