"""What the editor shows about the name under the pointer. It is plain text, since ids may hold anything."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from tdalbpc.editing import saved_plans
from tdalbpc.plan import Entry, Plan, Station
from tdalbpc.reports.words import counted, piece_time, printable
from tdalbpc.syntax.document import Document, Mention
from tdalbpc.syntax.names import name
from tdalbpc.syntax.statements import Chain, NewLimit, NewTask, Statement, Unreadable
from tdalbpc.syntax.write import write
from tdalbpc.verifier import verify

_MOST_LISTED = 12


def describe(document: Document, mention: Mention, spec: Path | None) -> str:
    """Nothing for an unknown name. `spec` is the document's file, beside which a plan may be saved."""
    text = mention.word.text
    if not (declaration := document.declaration(mention.kind, text)):
        return ""
    statements = document.statements_naming(mention.kind, text)
    if mention.kind == "task":
        lines = list(_task(document, declaration, statements))
        lines += _in_saved_plan(document, text, spec) if spec else ()
    elif mention.kind == "attribute":
        tasks = [name(task.id.text) for task in statements if isinstance(task, NewTask)]
        limits = [write(limit) for limit in statements if isinstance(limit, NewLimit)]
        lines = [f"Attribute {name(text)}", f"Tasks: {_listed(tasks)}", *(limits or ["It has no limit."])]
    else:
        lines = _written(statements)
    return "\n".join(map(printable, lines))


def _task(document: Document, declaration: Mention, statements: Sequence[Statement]) -> Iterator[str]:
    task = document.checked.statements.get(declaration.word.line)
    if isinstance(task, NewTask):
        unit = "" if task.time.text[-1].isalpha() else document.setting("unit").lower()
        yield f"Task {name(task.id.text)}: {task.time.text} {unit}".rstrip()
        if task.description:
            yield task.description
    else:
        yield document.lines[declaration.word.line - 1].strip()
    for title, tasks in zip(("After", "Before"), document.neighbours(declaration.word.text), strict=True):
        yield f"{title}: {_listed(list(map(name, tasks)))}"
    yield from _written([rule for rule in statements if not isinstance(rule, NewTask | Chain)])


def _written(statements: Sequence[Statement]) -> list[str]:
    return _shortened([write(statement) for statement in statements if not isinstance(statement, Unreadable)])


def _listed(items: list[str]) -> str:
    return ", ".join(_shortened(items)) or "none"


def _shortened(items: list[str]) -> list[str]:
    more = len(items) - _MOST_LISTED
    return [*items[:_MOST_LISTED], f"and {more:,} more"] if more > 0 else items


def _in_saved_plan(document: Document, task: str, spec: Path) -> Iterator[str]:
    """The plan is read anew each time, so that a solve in the terminal shows at once."""
    for path, plan in saved_plans(document, spec):
        if isinstance(plan, Plan):
            yield from _in_plan(document, task, plan, path.name)
            return
        yield str(plan).replace(str(path), path.name)


def _in_plan(document: Document, task: str, plan: Plan, file: str) -> Iterator[str]:
    pieces = [(station, entry) for station in plan.plan for entry in station.tasks if entry.id == task]
    places = [_place(station, entry, divided=len(pieces) > 1) for station, entry in pieces]
    yield f"In {file}: {'; '.join(places) or 'at no station'}"
    if (line := document.checked.line) and (faults := verify(line, plan)):
        yield f"That plan does not fit this spec: {faults[0]}"


def _place(station: Station, entry: Entry, divided: bool) -> str:
    text = f"station {station.number}"
    if divided:
        text = f"{entry.name} {piece_time(entry.time, entry.penalty)} at {text}".lstrip()
    if entry.leg:
        text += f", on the way {entry.leg}"
    if station.workers and station.workers > 1:
        text += f", with {counted(station.workers, 'worker')}"
    return text
