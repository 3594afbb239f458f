"""What one person is editing: a draft with its history, its files, and any solve that is under way.

Nothing here knows HTTP. Callers in several threads hold `lock`. A refusal is an InputError.
"""

import threading
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any, Generic, TypeVar

import tdalbpc
from tdalbpc.editing import PieceAt, plan_path
from tdalbpc.errors import InputError, SpecError, TdalbpcError
from tdalbpc.files import check_output
from tdalbpc.importers import kind_of
from tdalbpc.line import Line
from tdalbpc.plan import Plan
from tdalbpc.reports.colouring import check_attribute
from tdalbpc.solving.solve import Progress
from tdalbpc.studies.suggest import Suggestion
from tdalbpc.syntax import pace_and_pins
from tdalbpc.syntax.document import Document
from tdalbpc.syntax.text import read_bytes, text_of
from tdalbpc.workbench.draft import Draft, History
from tdalbpc.workbench.folder import Folder, is_unused
from tdalbpc.workbench.saved import Saved, SavedPlan, SavedSpec, with_plain_newlines
from tdalbpc.workbench.table import TableReading

Result = TypeVar("Result")
TYPING_PAUSE = 2.0  # seconds; a longer one starts a new step of undo
NEVER = float("-inf")


class BackgroundSolve(Generic[Result]):
    """`work` is a function such as `solve`, with its options. A job ends with a result or an error."""

    def __init__(self, title: str, line: Line, work: Callable[..., Result]) -> None:
        self.title, self.line = title, line
        self.progress: Progress | None = None
        self.remark = ""
        self.result: Result | None = None
        self.error = "the solver failed: see the terminal"  # Python prints what we did not expect
        self.stop = threading.Event()
        self._began = time.monotonic()
        self._thread = threading.Thread(target=self._run, args=[work])
        self._thread.start()

    @property
    def is_done(self) -> bool:
        return not self._thread.is_alive()

    @property
    def seconds(self) -> float:
        return time.monotonic() - self._began

    def wait(self) -> None:
        self._thread.join()

    def _run(self, work: Callable[..., Result]) -> None:
        try:
            self.result = work(self.line, progress=self._advance, notify=self._note, stop=self.stop)
        except SpecError as error:
            self.error = error.diagnostics[0].message
        except TdalbpcError as error:
            self.error = str(error)

    def _advance(self, progress: Progress) -> None:
        self.progress = progress

    def _note(self, remark: str) -> None:
        self.remark = remark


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
        self._typed_at = NEVER

    @property
    def draft(self) -> Draft:
        return self.history.draft

    @property
    def unsaved(self) -> bool:
        return bool(self.saved and self.saved.behind(self.draft))

    @property
    def outcome(self) -> Plan | Suggestion | None:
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
            self.table = TableReading(path.name, read_bytes(str(path)), {})
        elif kind == "tda":
            saved = Saved(self.folder, path, plan)
            draft = saved.spec.load_into(Draft(Document("", path.name)))
            try:
                draft = saved.plan.load_into(draft)
            except InputError:
                if plan:  # a file that only happens to lie beside the spec is asked about in the page
                    raise
            self._begin(saved, draft, discard)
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
            self.table = TableReading(name, data, {})

    def read_table(self, choices: dict[str, Any]) -> None:
        if self.table:
            self.table = TableReading(self.table.name, self.table.data, choices)

    def accept_table(self, discard: bool = False) -> None:
        if not (self.table and self.table.found and self.table.has_pace):
            raise InputError("answer the questions about the table first, and give a takt or a head count")
        self._begin_unsaved(self.table.name, self.table.found.spec, self.table.current, discard)

    def cancel_table(self) -> None:
        self.table = None

    def _begin_unsaved(self, source: str, text: str, plan: Plan | None, discard: bool) -> None:
        path = self.folder.unused(Path(source).stem)
        draft = Draft(Document("", path.name)).with_text(text)
        self._begin(Saved(self.folder, path), draft.with_plan(plan) if plan else draft, discard)

    def _begin(self, saved: Saved, draft: Draft, discard: bool) -> None:
        if self.unsaved and not discard:
            raise InputError("save your edits first, or discard them")
        self.close()
        self.saved, self.history, self.table = saved, History(draft), None
        self.colour_by, self.conflicts, self._typed_at = "", {}, NEVER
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
            raise InputError(f"{path.name} or {plan_path(path).name} exists already: choose another name")
        self._save_to(Saved(self.folder, path))

    def _save_to(self, saved: Saved) -> None:
        names = saved.save(self.draft)
        self.saved, self.conflicts = saved, {}
        self.notice = f"Saved {' and '.join(names)}." if names else "There is nothing new to save."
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
        self._typed_at = NEVER

    # Solving

    def solve(self, seconds: int | float, rebalance: bool = False) -> None:
        """To `rebalance` is to take the plan that `tdalbpc.rebalance` chooses, from the present one."""
        if rebalance:
            self._start(
                "Rebalancing", partial(_chosen_plan, plan=self.draft.sound_plan(), time_limit=seconds)
            )
        else:
            self._start("Solving", partial(tdalbpc.solve, time_limit=seconds, hint=self.draft.plan))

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
        self._change(draft.with_result(found.line, found.after))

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
            self._change(self.draft.with_result(job.line, job.result))


def _chosen_plan(line: Line, **options: Any) -> Plan:
    return tdalbpc.rebalance(line, **options).plan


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
