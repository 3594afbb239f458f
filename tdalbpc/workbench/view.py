"""What the page is told about the workspace, as JSON values. Numbers with a unit are sent as text."""

import tempfile
import warnings
from collections.abc import Callable
from itertools import takewhile
from pathlib import Path
from typing import Any

import tdalbpc
from tdalbpc.editing import PieceAt, described, impossible_in, ways_of
from tdalbpc.errors import Diagnostic, InputError, TdalbpcWarning
from tdalbpc.exporting import export
from tdalbpc.limits import MAX_DIAGNOSTICS
from tdalbpc.line import Line
from tdalbpc.plan import Plan
from tdalbpc.rebalanced import Rebalancing
from tdalbpc.reports import conflict, words
from tdalbpc.reports.station_names import StationNames
from tdalbpc.reports.steps import pieces_by_task
from tdalbpc.reports.tables import to_xlsx
from tdalbpc.reports.view import PlanView
from tdalbpc.studies.suggest import Suggestion
from tdalbpc.syntax.document import Document
from tdalbpc.syntax.edits import quick_fixes
from tdalbpc.syntax.pace_and_pins import pace_of, pins_of, span_of, spans_of, takt_set_aside
from tdalbpc.workbench.chart import Pane, charts
from tdalbpc.workbench.draft import Draft
from tdalbpc.workbench.grids import grid_of
from tdalbpc.workbench.jobs import BackgroundSolve
from tdalbpc.workbench.table import table_view
from tdalbpc.workbench.workspace import Workspace

Json = dict[str, Any]

FAULTS_WITH_FIXES = 5  # finding the fixes of a syntax error takes trial parses
MOST_WAYS = 40  # that are offered for one task; a pool may have hundreds


def state_since(workspace: Workspace, revision: int, width: int = 0, height: int = 0) -> Json:
    """What the page polls, with the size of its chart. While nothing is new, it gets a job's progress."""
    workspace.refresh()
    before, workspace.pane = workspace.pane, Pane.of(width, height) if width else workspace.pane
    is_new = revision != workspace.revision or before != workspace.pane
    return state(workspace) if is_new else {"job": _job(workspace.job)}


def state(workspace: Workspace) -> Json:
    draft, saved = workspace.draft, workspace.saved
    return {
        "revision": workspace.revision,
        "notice": workspace.notice,
        "file": saved.spec.path.name if saved else None,
        "unsaved": workspace.unsaved,
        "conflicts": list(workspace.conflicts.values()),
        "canUndo": bool(workspace.history.past),
        "canRedo": bool(workspace.history.future),
        "copies": [
            {"key": key, "name": copy.name, "written": copy.written.isoformat()}
            for key, copy in workspace.recovery.offers.items()
        ],
        "hasCopy": workspace.recovery.has_copy,
        "copyFault": workspace.recovery.fault,
        "isUntried": not (draft.arranged or workspace.job or workspace.last_job or workspace.history.past),
        "text": draft.text,
        "faults": _faults(draft) if saved else [],
        "line": _line(draft, draft.sound_line()) if draft.is_sound else None,
        "colourBy": _colour_by(workspace),
        "plan": _plan(draft, workspace.pane, _colour_by(workspace)),
        "job": _job(workspace.job),
        "outcome": _outcome(workspace),
        "table": table_view(workspace.table) if workspace.table else None,
    }


def judgement(workspace: Workspace) -> Json | None:
    """The answer to a drop or an edit. It goes ahead of the state, since a long chart takes much longer."""
    draft = workspace.draft
    return _judgement(draft, draft.plan) if draft.plan else None


def grid(workspace: Workspace, name: str) -> Json:
    found = grid_of(workspace.draft, name)
    return {
        "kind": found.kind,
        "takesAttributes": found.takes_attributes,
        "columns": [column._asdict() for column in found.columns()],
        "rows": [row._asdict() for row in found.rows()],
    }


def ways(workspace: Workspace, task: str) -> Json:
    """How a task can be done, for choosing one way or writing another."""
    line, plan = workspace.draft.sound_line(), workspace.draft.plan
    offered, own = ways_of(line, task), line.tasks[line.index[task]]
    entries = [entry for _, entry in pieces_by_task(plan).get(task, ())] if plan else []
    used = sorted((entry.time, entry.penalty, entry.name) for entry in entries)
    pieces = [[(line.in_unit(p.time), line.in_unit(p.penalty), name) for p, name in way] for way in offered]
    return {
        "description": own.description,
        "time": words.number(line.in_unit(own.time)),
        "decimals": line.decimals,
        "isPlaced": bool(entries),
        "ways": [
            {
                "pieces": [[name, words.piece_time(time, penalty, line.unit)] for time, penalty, name in way],
                "isUsed": sorted(way) == used,
            }
            for way in pieces[:MOST_WAYS]
        ],
    }


def order(workspace: Workspace, task: str, station: int, step: int, to: int) -> str:
    """Why the piece cannot become this step of its station, or nothing."""
    try:
        workspace.draft.editor.reordered(workspace.draft.sound_plan(), PieceAt(task, station, step), to)
    except InputError as error:
        return str(error)
    return ""


def files(workspace: Workspace) -> Json:
    return {"folder": str(workspace.folder.path), "names": workspace.folder.names()}


def targets(workspace: Workspace, task: str, station: int, step: int, stations: list[int]) -> list[Json]:
    """Takes the lock only to begin, and ends early at any change, so that a drop never waits behind this."""
    if not all(isinstance(number, int) for number in stations):
        raise InputError("the stations must be whole numbers")
    with workspace.lock:
        draft, revision = workspace.draft, workspace.revision
    plan = draft.sound_plan()
    judged = draft.editor.targets(plan, PieceAt(task, station, step), stations)
    return [target._asdict() for target in takewhile(lambda _: workspace.revision == revision, judged)]


def _report(workspace: Workspace) -> tuple[str, bytes]:
    line, plan = workspace.draft.sound_line(), workspace.draft.sound_plan()
    old, colour_by = workspace.befores()[workspace.usual_before()], _colour_by(workspace) or None
    before = old if old.plan != plan.plan else None
    page = tdalbpc.report(line, plan, colour_by=colour_by, before=before, folder=workspace.folder.path).html()
    return f"{_stem(workspace)}.html", page.encode()


def _line_to_edit(workspace: Workspace) -> tuple[str, bytes]:
    with tempfile.TemporaryDirectory() as folder:
        export(workspace.draft.sound_line(), path := Path(folder, "line.xlsx"), workspace.draft.plan)
        return f"{_stem(workspace)}-line.xlsx", path.read_bytes()


def _workbook(workspace: Workspace) -> tuple[str, bytes]:
    line, plan = workspace.draft.sound_line(), workspace.draft.sound_plan()
    if workspace.draft.violations:
        raise InputError("a workbook cannot mark violations: resolve them first, or download the report")
    return f"{_stem(workspace)}-plan.xlsx", to_xlsx(line, plan)


DOWNLOADS: dict[str, Callable[[Workspace], tuple[str, bytes]]] = {
    "report": _report,
    "workbook": _workbook,
    "export": _line_to_edit,
}


def download(workspace: Workspace, what: str) -> tuple[str, bytes]:
    """The file's name and content. A warning, such as that a picture is left out, becomes the notice."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", TdalbpcWarning)
        file = DOWNLOADS[what](workspace)
    workspace.notice = " ".join(f"{each.message}." for each in caught if each.category is TdalbpcWarning)
    workspace.revision += 1
    return file


def _stem(workspace: Workspace) -> str:
    return workspace.saved.spec.path.stem if workspace.saved else "line"


def _attributes(line: Line | None) -> list[str]:
    return list(dict.fromkeys(name for task in (line.tasks if line else ()) for name, _ in task.attributes))


def _colour_by(workspace: Workspace) -> str:
    """The attribute may have been deleted from the text since it was chosen."""
    return workspace.colour_by if workspace.colour_by in _attributes(workspace.draft.line) else ""


def _faults(draft: Draft) -> list[Json]:
    document, checked = draft.document, draft.document.checked
    errors = enumerate([*checked.faults, *impossible_in(document).values()][:MAX_DIAGNOSTICS])
    return [
        *(_fault(document, fault, "error", count < FAULTS_WITH_FIXES) for count, fault in errors),
        *(_fault(document, warning, "warning", False) for warning in checked.warnings),
    ]


def _fault(document: Document, fault: Diagnostic, severity: str, with_fixes: bool) -> Json:
    """Extents count code points. A fault of the whole file has line 0."""
    span = fault.spans[0] if fault.spans else None
    fixes = quick_fixes(document, fault) if with_fixes else {}
    return {
        "severity": severity,
        "message": fault.message,
        "hint": fault.hint,
        "line": span.line if span else 0,
        "extent": document.extent(span.line, span.column, span.length) if span else (0, 0),
        "fixes": [{"title": title, **edit._asdict()} for title, edit in fixes.items()],
    }


def _line(draft: Draft, line: Line) -> Json:
    return {
        "pace": pace_of(draft.document, line)._asdict(),
        "taktSetAside": takt_set_aside(draft.document),
        "unit": line.unit,
        "isU": line.layout == "u",
        "hasParallel": bool(line.parallels),
        "operators": [operator.id for operator in line.operators] if line.has_operators else None,
        "attributes": _attributes(line),
    }


def _plan(draft: Draft, pane: Pane, colour_by: str) -> Json | None:
    line, plan = draft.line, draft.plan
    if not (line and plan):
        return None
    spans, names = spans_of(plan), StationNames(plan, line)
    key, [chart] = charts([PlanView(line, plan, draft.violations)], pane, colour_by)
    flagged = {number for violation in draft.violations for number in violation.stations}
    return {
        **_judgement(draft, plan),
        "key": key,
        "chart": chart,
        "cycle": words.number(plan.cycle) if plan.cycle else None,
        "stations": [
            {
                "label": names.short(station.number),
                "name": names.called(station.number),
                "workers": station.workers or 1,
                "operators": station.operators,
                "fill": float(station.load / (station.workers or 1) / (plan.cycle or 1)),
                "isFlagged": station.number in flagged,
                "tasks": [entry.id for entry in station.tasks],
            }
            for station in plan.plan
        ],
        "nextStation": names.called(len(plan.plan) + 1),
        "tasks": _tasks(draft, line, spans),
    }


def _judgement(draft: Draft, plan: Plan) -> Json:
    return {
        "headline": words.headline(plan),
        "status": plan.status,
        "verdict": [] if draft.violations else [words.verdict(plan), *words.further_results(plan)],
        "figures": words.figures(plan),
        "violations": _by_station(draft, plan),
    }


def _by_station(draft: Draft, plan: Plan) -> list[Json]:
    """One entry for each station. A violation that concerns several is told at the first, and 0 is none."""
    assert draft.line
    found: dict[int, list[Json]] = {}
    for fault in draft.violations:
        told = {"message": described(draft.line, fault), "tasks": fault.tasks}
        found.setdefault(min(fault.stations, default=0), []).append(told)
    names = StationNames(plan, draft.line)
    return [
        {
            "station": at,
            "title": " · ".join(filter(None, [names.title(at), names.description(at)])) if at else "The line",
            "faults": found[at],
        }
        for at in sorted(found)
    ]


def _tasks(draft: Draft, line: Line, spans: dict[str, tuple[str, str]]) -> list[Json]:
    pins = pins_of(draft.document, spans) if draft.is_sound else {}
    return [
        {
            "id": task.id,
            "description": task.description,
            "time": words.amount(line.in_unit(task.time), line.unit),
            "after": [line.tasks[other].id for other in line.predecessors[number]],
            "before": [line.tasks[other].id for other in line.successors[number]],
            "isPlaced": task.id in spans,
            "hasPin": task.id in pins,
            "isPinnedHere": task.id in pins and span_of(pins[task.id]) == spans.get(task.id),
        }
        for number, task in enumerate(line.tasks)
    ]


def _job(job: BackgroundSolve[Any] | None) -> Json | None:
    if not job:
        return None
    progress = job.progress
    return {
        "title": "Stopping" if job.stop.is_set() else job.title,
        "seconds": int(job.seconds),
        "remark": job.remark,
        "choice": progress.choice if progress else "",
        "objective": progress.objective if progress else None,
        "best": words.number(progress.best) if progress and progress.best is not None else None,
        "bound": words.number(progress.bound) if progress else None,
    }


def _outcome(workspace: Workspace) -> Json | None:
    """What the last job has to say beyond the plan in the chart."""
    job, result = workspace.last_job, workspace.outcome
    if job and job.result is None:
        return {"title": f"{job.title} failed", "text": job.error, "statements": [], "canAccept": False}
    if isinstance(result, Suggestion):
        return _suggestion(result)
    if isinstance(result, Rebalancing):
        if result.choices:
            return {"hasChoices": True}
        result = result.plan
    if not result or result.plan:
        return None
    return {
        "title": "This line has no plan" if result.status == "infeasible" else "No plan was found in time",
        "text": words.verdict(result),
        "statements": _conflict(result),
        "canAccept": False,
    }


def _conflict(plan: Plan) -> list[str]:
    listed, rest = conflict.shown(plan)
    lines = [f"line {rule.line}: {rule.text}" if rule.line else rule.text for rule in listed]
    return ["These statements cannot all hold:", *lines, rest] if plan.conflict else []


def _suggestion(found: Suggestion) -> Json:
    as_it_is = f"As it is: {words.headline(found.before)}."
    if found.after:
        title = f"Dividing gives {words.headline(found.after)}"
    elif found.ruled_out:
        title = f"Proved: at this penalty there is no saving from {found.ruled_out}"
    else:
        title = "No saving was found, which does not prove that there is none"
    if found.before.status == "feasible":
        as_it_is += " That is not proved to be the best."
    return {"title": title, "text": as_it_is, "statements": found.splits, "canAccept": bool(found.after)}
