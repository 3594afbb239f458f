"""What one person is editing: a draft with its history, its files, and any solve that is under way.

Nothing here knows HTTP. Callers in several threads hold `lock`. A refusal is an InputError.
"""

import threading
import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import tdalbpc
from tdalbpc.editing import PieceAt, ways_of
from tdalbpc.errors import InputError
from tdalbpc.files import check_output
from tdalbpc.importers import kind_of
from tdalbpc.importers.update import SpecUpdate
from tdalbpc.line import Line
from tdalbpc.plan import Plan
from tdalbpc.rebalanced import Rebalancing
from tdalbpc.reports import words
from tdalbpc.reports.colouring import check_attribute
from tdalbpc.studies.suggest import Suggestion
from tdalbpc.syntax import pace_and_pins
from tdalbpc.syntax.document import Document
from tdalbpc.syntax.task_revision import TaskRevision
from tdalbpc.syntax.text import read_bytes, text_of
from tdalbpc.workbench.chart import Pane
from tdalbpc.workbench.draft import Draft, History
from tdalbpc.workbench.folder import Folder, is_unused
from tdalbpc.workbench.grids import grid_of
from tdalbpc.workbench.grids.base import Changed, changes_in, clean
from tdalbpc.workbench.jobs import BackgroundSolve
from tdalbpc.workbench.recovery import Recovery, digest
from tdalbpc.workbench.saved import Saved, SavedPlan, SavedSpec, with_plain_newlines
from tdalbpc.workbench.table import TableReading, first_reading

MOST_REMARKS = 3  # in one notice
TYPING_PAUSE = 2.0  # seconds; a longer one starts a new step of undo
NEVER = float("-inf")
FIRST_PLAN, BEFORE_SOLVE = "The first plan", "Before the last solve"


class Workspace:
    def __init__(self, folder: Path) -> None:
        self.folder = Folder(folder)
        self.lock = threading.Lock()
        self.revision = 0  # grows whenever the page has something new to show
        self.notice = ""
        self.saved: Saved | None = None  # None until a spec is open
        self.history = History(Draft(Document("", "")))
        self.table: TableReading | None = None
        self.job: BackgroundSolve[Any] | None = None  # the one that is running
        self.last_job: BackgroundSolve[Any] | None = None
        self.colour_by = ""
        self.conflicts: dict[str, str] = {}  # why a file that changed on disk was not followed, by its name
        self.pane = Pane()  # that of the chart
        self.recovery = Recovery(self.folder.path)
        self._earlier: dict[str, Plan] = {}  # plans that this line has had, by a title for each
        self._table_choices: dict[str, Any] = {}  # with which this line's spreadsheet was read
        self._typed_at = NEVER

    @property
    def draft(self) -> Draft:
        return self.history.draft

    @property
    def unsaved(self) -> bool:
        return bool(self.saved and self.saved.behind(self.draft))

    @property
    def outcome(self) -> Plan | Suggestion | Rebalancing | None:
        """The result of the last job, for as long as the line is the one that it was given."""
        return self.last_job.result if self.last_job and self.last_job.line == self.draft.line else None

    def refresh(self) -> None:
        """Take in what has happened outside: the end of a job, or a change on disk."""
        if self.job and self.job.is_done:
            self._finish(self.job)
        before, self.conflicts = self.conflicts, {}
        for file in self.saved.both if self.saved else ():
            self._follow(file)
        self.revision += self.conflicts != before
        self.keep_copy()

    def keep_copy(self) -> None:
        """Of whatever is unsaved. The plan that a line gets on being opened is nobody's work."""
        past, draft = self.history.past, self.draft
        is_first_plan = len(past) == 1 and not past[0].arranged and draft.solved is draft.arranged is not None
        if self.saved and self.unsaved and not (is_first_plan and draft.text == self.saved.spec.text):
            self.recovery.keep(self.saved, draft)
        else:
            self.recovery.clear()

    def befores(self) -> dict[str, Plan]:
        """The plans that the present one may be compared with, by title. There always is one."""
        on_file = {
            "The saved plan": self._saved().plan.plan,
            "The spreadsheet's stations": self.draft.imported,
        }
        found: dict[str, Plan] = {}
        for title, plan in (*on_file.items(), *reversed(self._earlier.items())):
            if plan and all(_work_of(plan) != _work_of(other) for other in found.values()):
                found[title] = plan
        return found or {FIRST_PLAN: self.draft.sound_plan()}

    def usual_before(self) -> str:
        """The title of the first that differs from the present plan, if any does."""
        befores, now = self.befores(), _work_of(self.draft.sound_plan())
        return max(befores, key=lambda title: _work_of(befores[title]) != now)

    def rebalancing(self) -> Rebalancing:
        if not (isinstance(found := self.outcome, Rebalancing) and found.choices):
            raise InputError("there are no choices for the spec as it is now: press Rebalance")
        return found

    def close(self) -> None:
        if self.job:
            self.job.stop.set()
            self.job.wait()
        self.job = self.last_job = None

    # Opening. The page asks before it lets unsaved edits go, and then says `discard`.

    def open(self, name: str, discard: bool = False) -> None:
        self.open_path(self.folder.file(name), None, discard)

    def open_path(self, path: Path, plan: Path | None, discard: bool = False) -> None:
        if not path.is_file():
            raise InputError(f"cannot read {path}: there is no such file")
        kind = kind_of(path)
        if plan and kind != "tda":
            raise InputError(f"--plan goes with a spec, and {path.name} is none")
        if kind == "table":
            self.table = first_reading(path.name, read_bytes(str(path)), self._open_spec, self._table_choices)
        elif kind == "tda":
            saved = Saved(self.folder, path, plan)
            self._begin(saved, saved.load(), discard)
        else:
            self._begin_unsaved(path.name, tdalbpc.dumps(tdalbpc.load(path)), None, discard)

    def receive(self, name: str, data: bytes, discard: bool = False) -> None:
        """A file that was dropped on the page. Nothing is written until the user saves."""
        suffix = self.folder.file(name).suffix.lower()
        if suffix in (".alb", ".in2", ".json"):
            raise InputError(f"{name} cannot be dropped, as it is neither a spreadsheet nor a .tda spec")
        if suffix == ".tda":
            self._begin_unsaved(name, with_plain_newlines(text_of(name, data)), None, discard)
        else:
            self.table = first_reading(name, data, self._open_spec, self._table_choices)

    def read_table(self, choices: dict[str, Any]) -> None:
        if self.table:
            self.table = TableReading(self.table.name, self.table.data, choices, self._open_spec)

    def accept_table(self, discard: bool = False) -> None:
        if not (self.table and self.table.found and self.table.has_pace):
            raise InputError("answer the questions about the table first, and give a takt or a head count")
        choices = self.table.choices
        self._begin_unsaved(self.table.name, self.table.found.spec, self.table.current, discard)
        self._table_choices = choices

    def update_line(self, with_stations: bool = False) -> None:
        """Take the table's tasks into the open spec. The plan stays, unless its stations are wanted."""
        self.read_table(self.table.choices if self.table else {})  # the spec may have changed on disk
        if not (self.table and isinstance(update := self.table.update, SpecUpdate)):
            raise InputError("this table cannot update the open line")
        draft = self.draft.with_text(with_plain_newlines(update.text))
        if with_stations and (current := self.table.current):
            crews = {
                each.id or each.number: each.operators for each in (draft.plan.plan if draft.plan else ())
            }
            stations = (
                replace(each, operators=crews.get(each.id or each.number, ())) for each in current.plan
            )
            draft = draft.with_plan(replace(current, plan=tuple(stations)))
            draft = replace(draft, imported=draft.plan)
        self._change(draft)
        self.notice = f"Made {words.counted(len(update.changes), 'change')} from {self.table.name}."
        self._table_choices, self.table = self.table.choices, None

    @property
    def _open_spec(self) -> Document | None:
        return self.draft.document if self.saved else None

    def cancel_table(self) -> None:
        self.table = None

    def restore(self, copy: str, discard: bool = False) -> None:
        """Take up the work of an earlier workbench. If a file has changed since, the user is asked."""
        left = self.recovery.offer(copy)
        path, now = self.folder.file(left.name), self.saved
        named = now.plan.path if now and now.spec.path == path and not now.plan.folder else None  # by --plan
        saved = Saved(self.folder, path, named)
        self._begin(saved, saved.load(), discard)
        draft = self.draft.with_text(left.text)
        self._change(replace(draft, arranged=left.plan or draft.arranged, imported=left.imported))
        for file, seen in zip(saved.both, left.digests, strict=False):
            if digest(file.known) != seen:
                file.known = None
        self.notice = "Your work is back. It is not saved yet."
        self.refresh()
        if not self.recovery.fault:
            self.recovery.discard(copy)

    def discard_copy(self, copy: str) -> None:
        self.recovery.discard(copy)

    def _begin_unsaved(self, source: str, text: str, plan: Plan | None, discard: bool) -> None:
        path = self.folder.unused(Path(source).stem)
        draft = Draft(Document("", path.name)).with_text(text)
        draft = draft.with_plan(plan) if plan else draft
        self._begin(Saved(self.folder, path), replace(draft, imported=draft.plan), discard)

    def _begin(self, saved: Saved, draft: Draft, discard: bool) -> None:
        if self.unsaved and not discard:
            raise InputError("save your edits first, or discard them")
        self.close()
        self.saved, self.history, self.table = saved, History(draft), None
        self.colour_by, self.conflicts, self._typed_at = "", {}, NEVER
        self._earlier, self._table_choices = {FIRST_PLAN: draft.plan} if draft.plan else {}, {}
        if saved.plan.plan and saved.plan.is_behind(draft):
            self.notice = f"{saved.plan.path.name} does not fit the spec. It is shown with the spec's times."

    # Saving

    def save(self) -> None:
        saved = self._saved()
        self.refresh()
        if self.conflicts:
            raise InputError(f"nothing was saved, because {' and '.join(self.conflicts)} changed on disk")
        self._save_to(saved)

    def save_as(self, name: str) -> None:
        self._saved()
        path = self.folder.file(name)
        if path.suffix.lower() != ".tda":
            path = self.folder.file(f"{name}.tda")
        if not is_unused(path):
            raise InputError(f"{path.name}, or a plan of that name, exists already: choose another name")
        self._save_to(Saved(self.folder, path))

    def _save_to(self, saved: Saved) -> None:
        names = saved.save(self.draft)
        self.saved, self.conflicts = saved, {}
        self.notice = f"Saved {words.joined(names)}." if names else "There is nothing new to save."
        if saved.plan.path.name in names and self.draft.violations:
            self.notice += " The plan has violations, so `tdalbpc verify` will refuse it."

    def settle(self, keep_mine: bool) -> None:
        """Answer the question about the files that changed on disk. Undo brings back the user's version."""
        for file in (file for file in self._saved().both if file.path.name in self.conflicts):
            if keep_mine:
                file.disown()
            else:
                self._change(file.load_into(self.draft))
        self.refresh()

    def _follow(self, file: SavedSpec | SavedPlan) -> None:
        name = file.path.name
        try:
            if not file.has_changed():
                return
            if file.content() is not None and file.has_edits(self.draft):
                self.conflicts[name] = f"{name} changed on disk, and you have unsaved edits."
                return
            self._change(file.load_into(self.draft))
        except InputError as error:
            self.conflicts[name] = f"{name} on disk cannot be used: {error}"
            return
        self.notice = (
            f"{name} was deleted." if file.known is None else f"{name} changed on disk and was read."
        )
        self.revision += 1

    def _saved(self) -> Saved:
        if not self.saved:
            raise InputError("open a spec first")
        return self.saved

    # Editing

    def write(self, text: str, base: str) -> None:
        """The user typed `text`, starting from `base`."""
        saved, now = self._saved(), time.monotonic()
        text = with_plain_newlines(text).encode(errors="replace").decode()
        if self.draft.text not in (base, text):
            self._typed_at = NEVER
            self.notice = "The spec changed while you typed. Undo shows that version."
            if self.draft.text == saved.spec.text:
                saved.spec.known = None  # the user has not seen what is on disk, so we must ask
        self.history.add(self.draft.with_text(text), merge=now - self._typed_at < TYPING_PAUSE)
        self._typed_at = now

    def edit(self, grid: str, changes: list[Any], after: str = "") -> list[str]:
        """`changes` are pairs of a row, or None for a new one, and its cells. Returns the rows' keys."""
        return self._take(grid_of(self.draft, grid).changed(changes_in(changes), after or None))

    def delete_rows(self, grid: str, rows: list[str]) -> None:
        self._take(grid_of(self.draft, grid).without(rows))

    def _take(self, changed: Changed) -> list[str]:
        self._change(changed.draft)
        more = len(changed.remarks) - MOST_REMARKS
        self.notice = " ".join(changed.remarks[:MOST_REMARKS]) + f" And {more} more." * (more > 0)
        return changed.rows

    def set_pace(self, kind: str, value: str) -> None:
        pace = pace_and_pins.Pace(kind, value)
        self._rewrite(pace_and_pins.with_pace(self.draft.document, self.draft.sound_line(), pace))

    def pin(self, task: str) -> None:
        self._rewrite(pace_and_pins.with_pin(self.draft.document, self.draft.sound_plan(), task))

    def unpin(self, task: str) -> None:
        self._rewrite(pace_and_pins.without_pin(self.draft.document, self.draft.sound_plan(), task))

    def move(self, task: str, station: int, step: int, to: int, leg: str = "in") -> None:
        plan = self.draft.sound_plan()
        self._arrange(self.draft.editor.moved(plan, PieceAt(task, station, step), to, leg))

    def reorder(self, task: str, station: int, step: int, to: int) -> None:
        plan = self.draft.sound_plan()
        self._arrange(self.draft.editor.reordered(plan, PieceAt(task, station, step), to))

    def divide(self, task: str, way: int) -> None:
        """Do the task in this one of its `ways_of`."""
        plan, ways = self.draft.sound_plan(), ways_of(self.draft.sound_line(), task)
        if not 0 <= way < len(ways):
            raise InputError(f"'{task}' has no such way")
        self._arrange(self.draft.editor.divided(plan, task, ways[way]))

    def cut(self, task: str, names: list[str], times: list[str], penalty: str, in_order: bool) -> None:
        """Give the task a new way, and use that at once if the task is at a station."""
        ways_of(self.draft.sound_line(), task)
        if len(names) != len(times) or not all(isinstance(text, str) for text in (*names, *times)):
            raise InputError("each piece needs a time, and may have a name")
        revision = TaskRevision(self.draft.document)
        revision.add_way(task, list(map(clean, names)), list(map(clean, times)), clean(penalty), in_order)
        draft = self.draft.with_sound_text(revision.text())
        if draft.plan and any(entry.id == task for station in draft.plan.plan for entry in station.tasks):
            draft = draft.with_plan(
                draft.editor.divided(draft.plan, task, ways_of(draft.sound_line(), task)[-1])
            )
        self._change(draft)

    def staff(self, station: int, workers: int) -> None:
        plan = self.draft.sound_plan()
        self._arrange(self.draft.editor.staffed(plan, station, workers))

    def assign(self, station: int, operators: list[str]) -> None:
        plan = self.draft.sound_plan()
        self._arrange(self.draft.editor.assigned(plan, station, operators))

    def close_empty_stations(self) -> None:
        plan = self.draft.sound_plan()
        self._arrange(self.draft.editor.without_empty_stations(plan))

    def undo(self) -> None:
        self.history.undo()
        self._typed_at = NEVER

    def redo(self) -> None:
        self.history.redo()
        self._typed_at = NEVER

    def colour(self, attribute: str) -> None:
        if attribute:
            check_attribute(self.draft.sound_line(), attribute)
        self.colour_by = attribute

    def _rewrite(self, text: str) -> None:
        self._change(self.draft.with_text(text))

    def _arrange(self, plan: Plan) -> None:
        self._change(self.draft.with_plan(plan))

    def _change(self, draft: Draft) -> None:
        self.history.add(draft)
        if not self._earlier and draft.plan:
            self._earlier[FIRST_PLAN] = draft.plan
        self._typed_at = NEVER

    # Solving

    def solve(self, seconds: int | float) -> None:
        self._start("Solving", partial(tdalbpc.solve, time_limit=seconds, hint=self.draft.plan))

    def rebalance(self, seconds: int | float) -> None:
        """The plan stays as it is until one of the choices is taken."""
        self._start(
            "Rebalancing", partial(tdalbpc.rebalance, plan=self.draft.sound_plan(), time_limit=seconds)
        )

    def choose(self, option: int) -> None:
        choices = self.rebalancing().choices
        if not 0 <= option < len(choices):
            raise InputError("there is no such choice")
        self._take_result(self.draft, self.draft.sound_line(), choices[option].plan)

    def suggest(self, seconds: int | float, penalty: str) -> None:
        self._start("Looking for divisions", partial(tdalbpc.suggest, penalty=penalty, time_limit=seconds))

    def stop(self) -> None:
        if self.job:
            self.job.stop.set()

    def accept_suggestion(self) -> None:
        self.draft.sound_line()
        found = self.outcome
        if not (isinstance(found, Suggestion) and found.after):
            raise InputError("there is no suggestion for the spec as it is now")
        draft = self.draft.with_text(pace_and_pins.with_statements(self.draft.document, found.splits))
        self._take_result(draft, found.line, found.after)

    def _take_result(self, draft: Draft, line: Line, plan: Plan) -> None:
        if self.draft.plan:
            self._earlier[BEFORE_SOLVE] = self.draft.plan
        self._change(draft.with_result(line, plan))

    def _start(self, title: str, work: Callable[..., Any]) -> None:
        if self.job:
            raise InputError("a solve is running: stop it first")
        self.job, self.last_job = BackgroundSolve(title, self.draft.sound_line(), work), None

    def _finish(self, job: BackgroundSolve[Any]) -> None:
        self.job, self.last_job = None, job
        self.revision += 1
        if job.line != self.draft.line:
            self.notice = "The spec changed during the solve, so its result was set aside."
        elif isinstance(job.result, Plan) and job.result.plan:
            self._take_result(self.draft, job.line, job.result)


def _work_of(plan: Plan) -> list[object]:
    """Who does what, and in which order."""
    return [(each.tasks, each.operators, each.workers or 1) for each in plan.plan]


def start_workspace(file: Path | None, plan: Path | None) -> Workspace:
    """For the arguments of the command. The folder is that of the file, or else the current one."""
    if plan and not file:
        raise InputError("--plan needs the spec too: tdalbpc serve FILE --plan PLAN.json")
    if not file:
        return Workspace(Path.cwd())
    if plan:
        check_output(plan, [file])
    workspace = Workspace(file.resolve().parent)
    workspace.open_path(file.resolve(), plan and plan.resolve())
    return workspace
