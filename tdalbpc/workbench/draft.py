"""The spec's text and its plan at one moment, and the history of such moments."""

from collections import deque
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

from tdalbpc.editing import PlanEditor, violations_of
from tdalbpc.errors import InputError
from tdalbpc.line import Line
from tdalbpc.plan import Plan, Station
from tdalbpc.reports.restate import with_bound
from tdalbpc.syntax.document import Document
from tdalbpc.syntax.edits import edited, rename
from tdalbpc.syntax.names import quote
from tdalbpc.syntax.tokens import Kind
from tdalbpc.verifier.violation import Violation

UNDO_STEPS = 200


@dataclass(frozen=True, eq=False)
class Draft:
    """While the text has faults, `line` is that of the last text that had none.

    `arranged` is the plan as it was last solved, read or changed by hand. Typing leaves it alone, so a task
    that is cut from the text and pasted back returns to its station.
    """

    document: Document
    line: Line | None = None
    arranged: Plan | None = None
    solved: Plan | None = None  # the last result for this very line, whose bound holds for any plan of it
    imported: Plan | None = None  # the stations that the line's spreadsheet gave

    @property
    def text(self) -> str:
        return self.document.text

    @property
    def is_sound(self) -> bool:
        return self.document.checked.line is not None

    def with_text(self, text: str) -> "Draft":
        if text == self.text:
            return self
        document = Document(text, self.document.file)
        line = document.checked.line or self.line
        return Draft(document, line, self.arranged, self.solved if line == self.line else None, self.imported)

    def with_sound_text(self, text: str) -> "Draft":
        """For a change by one who may never look at the text, and so could not correct it there."""
        draft = self.with_text(text)
        for fault in draft.document.checked.faults:
            hint = f" ({fault.hint})" if fault.hint else ""
            statement = f", in: {fault.spans[0].source.strip()}" if fault.spans else ""
            raise InputError(f"{fault.message}{hint}{statement}")
        return draft

    def renamed(self, kind: Kind, names: Mapping[str, str]) -> "Draft":
        """With new ids for tasks, stations, models or operators, in the text and in the plans."""

        def station(old: Station) -> Station:
            if kind == "station":
                return replace(old, id=old.id and names.get(old.id, old.id))
            if kind == "operator":
                return replace(old, operators=tuple(names.get(id, id) for id in old.operators))
            return replace(old, tasks=tuple(replace(e, id=names.get(e.id, e.id)) for e in old.tasks))

        def plan(old: Plan | None) -> Plan | None:
            return replace(old, plan=tuple(map(station, old.plan))) if old and kind != "model" else old

        if not names:
            return self
        edits = [edit for old, new in names.items() for edit in rename(self.document, kind, old, quote(new))]
        draft = self.with_sound_text(edited(self.document, edits))
        return replace(draft, arranged=plan(self.plan), imported=plan(self.imported))

    def with_plan(self, plan: Plan) -> "Draft":
        return replace(self, arranged=plan)

    def with_result(self, line: Line, plan: Plan) -> "Draft":
        """What a solve proved of one line says nothing about another."""
        return replace(self, arranged=plan, solved=plan if line == self.line else self.solved)

    def sound_line(self) -> Line:
        if not (line := self.document.checked.line):
            raise InputError("correct the errors in the spec first")
        return line

    def sound_plan(self) -> Plan:
        self.sound_line()
        if not self.plan:
            raise InputError("there is no plan yet: solve the line first")
        return self.plan

    @cached_property
    def editor(self) -> PlanEditor:
        assert self.line
        return PlanEditor(self.line)

    @cached_property
    def plan(self) -> Plan | None:
        """The arrangement with the line's present tasks and times. One with violations is `unknown`."""
        if not self._fitted:
            return None
        if self.violations:
            return replace(self._fitted, status="unknown")
        if self.solved and self.solved is not self.arranged:
            return with_bound(self._fitted, self.solved)
        return self._fitted

    @cached_property
    def violations(self) -> list[Violation]:
        return violations_of(self.line, self._fitted) if self.line and self._fitted else []

    @cached_property
    def _fitted(self) -> Plan | None:
        if not (self.line and self.arranged):
            return None
        return self.solved if self.solved is self.arranged else self.editor.fitted(self.arranged)


class History:
    def __init__(self, draft: Draft) -> None:
        self.draft = draft
        self.past: deque[Draft] = deque(maxlen=UNDO_STEPS)
        self.future: list[Draft] = []

    def add(self, draft: Draft, merge: bool = False) -> None:
        """With `merge`, one undo takes back this change and the last together."""
        if draft is not self.draft:
            if not merge:
                self.past.append(self.draft)
            self.draft, self.future = draft, []

    def undo(self) -> None:
        if self.past:
            self.future.append(self.draft)
            self.draft = self.past.pop()

    def redo(self) -> None:
        if self.future:
            self.past.append(self.draft)
            self.draft = self.future.pop()
