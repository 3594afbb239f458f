"""The spec's text and its plan at one moment, and the history of such moments."""

from collections import deque
from dataclasses import dataclass, replace
from functools import cached_property

from tdalbpc.editing import PlanEditor, violations_of
from tdalbpc.errors import InputError
from tdalbpc.line import Line
from tdalbpc.plan import Plan
from tdalbpc.reports.restate import with_bound
from tdalbpc.syntax.document import Document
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
        return Draft(document, line, self.arranged, self.solved if line == self.line else None)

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
