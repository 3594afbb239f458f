"""What the editor shows about the name under the pointer. It is plain text, since ids may hold anything."""

from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

from tdalbpc.editing import saved_plans
from tdalbpc.explaining.unable import able_among
from tdalbpc.plan import Entry, Plan, Station
from tdalbpc.reports.words import counted, piece_time, printable
from tdalbpc.syntax.document import Document, Mention
from tdalbpc.syntax.names import name, station_id
from tdalbpc.syntax.statements import Chain, NewLimit, NewSkill, NewStation, NewTask, Statement, Unreadable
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
        lines += _in_saved_plan(document, spec, lambda plan: _stations_of(text, plan, document))
    elif mention.kind == "station":
        lines = list(_station(document, text, statements))
        lines += _in_saved_plan(document, spec, lambda plan: _work_at(text, plan))
    elif mention.kind == "operator":
        lines = [*_written(statements), *_abilities(document, text)]
        lines += _in_saved_plan(document, spec, lambda plan: _post_of(text, plan, document))
    elif mention.kind == "attribute":
        tasks = [name(task.id.text) for task in statements if isinstance(task, NewTask)]
        limits = [write(limit) for limit in statements if isinstance(limit, NewLimit)]
        stations = [station_id(each.id.text) for each in statements if isinstance(each, NewStation)]
        lines = [f"Attribute {name(text)}", f"Tasks: {_listed(tasks)}"]
        lines += [f"Stations: {_listed(stations)}"] if stations else []
        lines += limits or ["It has no limit."]
        lines += _written([skill for skill in statements if isinstance(skill, NewSkill)])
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
    if (line := document.checked.line) and line.has_operators:
        able = able_among(line.operators, line, line.index[declaration.word.text])
        yield f"Operators who can do it: {_listed(list(map(name, able)))}"


def _abilities(document: Document, id: str) -> Iterator[str]:
    if line := document.checked.line:
        [operator] = (each for each in (*line.operators, *line.absent) if each.id == id)
        able = [
            name(task.id) for at, task in enumerate(line.tasks) if operator.time_for(at, task, 0) is not None
        ]
        listed = f": {_listed(able)}" if 0 < len(able) < len(line.tasks) else ""
        yield f"Can do {len(able)} of {counted(len(line.tasks), 'task')}{listed}"


def _station(document: Document, id: str, statements: Sequence[Statement]) -> Iterator[str]:
    declarations = filter(
        None, (document.declaration("station", each) for each in document.mentions("station"))
    )
    ids = [each.word.text for each in sorted(declarations, key=lambda each: each.word.line)]
    yield f"Station {station_id(id)}: number {ids.index(id) + 1} of {len(ids)}"
    yield from _written(statements)
    if line := document.checked.line:
        listed = set(line.declared[ids.index(id)].attributes)
        if tasks := [name(task.id) for task in line.tasks if not listed.isdisjoint(task.attributes)]:
            yield f"Tasks that need what it lists: {_listed(tasks)}"


def _written(statements: Sequence[Statement]) -> list[str]:
    return _shortened([write(statement) for statement in statements if not isinstance(statement, Unreadable)])


def _listed(items: list[str]) -> str:
    return ", ".join(_shortened(items)) or "none"


def _shortened(items: list[str]) -> list[str]:
    more = len(items) - _MOST_LISTED
    return [*items[:_MOST_LISTED], f"and {more:,} more"] if more > 0 else items


def _in_saved_plan(document: Document, spec: Path | None, said: Callable[[Plan], str]) -> Iterator[str]:
    """The plan is read anew each time, so that a solve in the terminal shows at once."""
    for path, plan in saved_plans(document, spec) if spec else ():
        if isinstance(plan, Plan):
            yield f"In {path.name}: {said(plan)}"
            if (line := document.checked.line) and (faults := verify(line, plan)):
                yield f"That plan does not fit this spec: {faults[0]}"
            return
        yield str(plan).replace(str(path), path.name)


def _work_at(id: str, plan: Plan) -> str:
    for station in plan.plan:
        if station.id == id:
            return f"{_listed([name(entry.id) for entry in station.tasks])}, with a load of {station.load:f}"
    return "not used"


def _post_of(id: str, plan: Plan, document: Document) -> str:
    for station in plan.plan:
        if id in station.operators:
            tasks = _listed([name(entry.id) for entry in station.tasks])
            return f"{_called(station, document.declares_stations)}, with {tasks}"
    return "at no station"


def _stations_of(task: str, plan: Plan, document: Document) -> str:
    pieces = [(station, entry) for station in plan.plan for entry in station.tasks if entry.id == task]
    places = [_place(*piece, len(pieces) > 1, document.declares_stations) for piece in pieces]
    return "; ".join(places) or "at no station"


def _called(station: Station, declared: bool) -> str:
    if station.id is not None:
        return f"station {station_id(station.id)}"
    return f"a new station, number {station.number}" if declared else f"station {station.number}"


def _place(station: Station, entry: Entry, divided: bool, declared: bool) -> str:
    text = _called(station, declared)
    if divided:
        text = f"{entry.name} {piece_time(entry.time, entry.penalty)} at {text}".lstrip()
    if entry.leg:
        text += f", on the way {entry.leg}"
    if station.operators:
        text += f", by {_listed(list(map(name, station.operators)))}"
    elif station.workers and station.workers > 1:
        text += f", with {counted(station.workers, 'worker')}"
    return text
