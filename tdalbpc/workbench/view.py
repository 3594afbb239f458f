"""What the page is told about the workspace, as JSON values. Numbers with a unit are sent as text."""

import re
from collections.abc import Callable
from decimal import Decimal
from itertools import takewhile
from typing import Any

import tdalbpc
from tdalbpc.editing import PieceAt, impossible_in
from tdalbpc.errors import Diagnostic, InputError
from tdalbpc.limits import MAX_DIAGNOSTICS
from tdalbpc.line import Line
from tdalbpc.plan import Plan, Station
from tdalbpc.reports import conflict, words
from tdalbpc.reports.page import chart_svg
from tdalbpc.reports.station_names import StationNames
from tdalbpc.reports.tables import to_xlsx
from tdalbpc.studies.suggest import Suggestion
from tdalbpc.syntax.document import Document
from tdalbpc.syntax.edits import quick_fixes
from tdalbpc.syntax.pace_and_pins import pace_of, pins_of, span_of, spans_of
from tdalbpc.workbench.draft import Draft
from tdalbpc.workbench.table import table_view
from tdalbpc.workbench.workspace import BackgroundSolve, Workspace

Json = dict[str, Any]

FAULTS_WITH_FIXES = 5  # finding the fixes of a syntax error takes trial parses


def state_since(workspace: Workspace, revision: int) -> Json:
    """What the page polls. While nothing else is new, it gets only the progress of a job."""
    workspace.refresh()
    return state(workspace) if revision != workspace.revision else {"job": _job(workspace.job)}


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
        "canCompare": bool(saved and saved.plan.plan and draft.plan),
        "isUntried": not (draft.arranged or workspace.job or workspace.last_job or workspace.history.past),
        "text": draft.text,
        "faults": _faults(draft) if saved else [],
        "line": _line(draft, draft.sound_line()) if draft.is_sound else None,
        "colourBy": _colour_by(workspace),
        "plan": _plan(draft, _colour_by(workspace)),
        "job": _job(workspace.job),
        "outcome": _outcome(workspace),
        "table": table_view(workspace.table) if workspace.table else None,
    }


def judgement(workspace: Workspace) -> Json:
    """The answer to a drop. It goes ahead of the state, since the chart of a long line takes much longer."""
    return _judgement(workspace.draft, workspace.draft.sound_plan())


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


def comparison(workspace: Workspace) -> Json:
    line, plan = workspace.draft.sound_line(), workspace.draft.sound_plan()
    if not (old := _saved_plan(workspace)):
        raise InputError("there is no saved plan to compare with")
    changes = tdalbpc.diff(old, plan, line)
    # A plan for other times or rules is drawn by its own figures, without the faults that it has now.
    old_line = None if tdalbpc.verify(line, old) else line
    before, now = StationNames(old), StationNames(plan, line)
    listed = (*changes.moved, *changes.changed_leg, *changes.retimed, *changes.added, *changes.removed)
    return {
        "summary": changes.summary(),
        "changes": [
            *(
                [change.id, change.description, before.placed(change.old), now.placed(change.new)]
                for change in {change.id: change for change in listed}.values()
            ),
            *(
                [
                    each.id,
                    "operator",
                    before.called(each.old) if each.old else "",
                    now.called(each.new) if each.new else "",
                ]
                for each in changes.operators
            ),
        ],
        "saved": {"headline": words.headline(old), "chart": chart_svg(old_line, old)},
        "now": {"headline": words.headline(plan), "chart": chart_svg(line, plan)},
    }


def chart_style() -> str:
    """The style sheet that every chart carries within it."""
    line = tdalbpc.loads("cycle 1\ntask a 1")
    plan = Plan("", "unknown", plan=(Station(1, Decimal(0), ()),))
    return re.split("</?style>", chart_svg(line, plan))[1]


def _report(workspace: Workspace) -> tuple[str, bytes]:
    line, plan, old = workspace.draft.sound_line(), workspace.draft.sound_plan(), _saved_plan(workspace)
    before = old if old and old.plan != plan.plan else None
    page = tdalbpc.report(line, plan, colour_by=_colour_by(workspace) or None, before=before).html()
    return f"{_stem(workspace)}.html", page.encode()


def _workbook(workspace: Workspace) -> tuple[str, bytes]:
    line, plan = workspace.draft.sound_line(), workspace.draft.sound_plan()
    if workspace.draft.violations:
        raise InputError("a workbook cannot mark violations: resolve them first, or download the report")
    return f"{_stem(workspace)}-plan.xlsx", to_xlsx(line, plan)


DOWNLOADS: dict[str, Callable[[Workspace], tuple[str, bytes]]] = {"report": _report, "workbook": _workbook}


def _stem(workspace: Workspace) -> str:
    return workspace.saved.spec.path.stem if workspace.saved else "line"


def _saved_plan(workspace: Workspace) -> Plan | None:
    return workspace.saved.plan.plan if workspace.saved else None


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
        "unit": line.unit,
        "isU": line.layout == "u",
        "hasParallel": bool(line.parallels),
        "operators": [operator.id for operator in line.operators] if line.has_operators else None,
        "attributes": _attributes(line),
    }


def _plan(draft: Draft, colour_by: str) -> Json | None:
    line, plan = draft.line, draft.plan
    if not (line and plan):
        return None
    spans, names = spans_of(plan), StationNames(plan, line)
    return {
        **_judgement(draft, plan),
        "chart": chart_svg(line, plan, colour_by or None),
        "cycle": words.number(plan.cycle) if plan.cycle else None,
        "stations": [
            {
                "label": names.short(station.number),
                "name": names.called(station.number),
                "workers": station.workers or 1,
                "operators": station.operators,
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
        "violations": [{"message": fault, "tasks": fault.tasks} for fault in draft.violations],
    }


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
