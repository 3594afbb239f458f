"""The spec and the plan as they are on disk."""

import codecs
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from tdalbpc.editing import plan_path
from tdalbpc.errors import InputError
from tdalbpc.files import check_output
from tdalbpc.plan import Plan
from tdalbpc.planfile import plan_to_json, read_plan
from tdalbpc.syntax.document import Document
from tdalbpc.syntax.text import read_text, usual_newline
from tdalbpc.verifier import verify
from tdalbpc.workbench.draft import Draft
from tdalbpc.workbench.folder import Folder, WatchedFile, imported_path


class SavedSpec(WatchedFile):
    text: str | None = None

    def is_behind(self, draft: Draft) -> bool:
        return draft.text != self.text

    has_edits = is_behind

    def disown(self) -> None:
        """Let the next save replace what is on disk now."""
        self.known, self.text = self.content(), None

    def load_into(self, draft: Draft) -> Draft:
        """If the file is gone, the draft's text is all that is left of it, and stays."""
        content = self.content()
        self.text = None if content is None else with_plain_newlines(read_text(self.path))
        self.known = content
        return draft if self.text is None else draft.with_text(self.text)

    def save(self, draft: Draft) -> None:
        """In UTF-8, with the line ends and the byte-order mark that the file had."""
        old = self.known or b""
        mark = codecs.BOM_UTF8 if old.startswith(codecs.BOM_UTF8) else b""
        newline = usual_newline(old.replace(b"\0", b"").decode("latin-1"))
        self.write(mark + draft.text.replace("\n", newline).encode())
        self.text = draft.text


class SavedPlan(WatchedFile):
    plan: Plan | None = None
    _shown: Plan | None = None  # the same as a draft shows it, unless the draft had to correct it
    _arranged: Plan | None = None  # what the draft made it from

    def is_behind(self, draft: Draft) -> bool:
        return draft.plan is not None and draft.plan != self._shown

    def has_edits(self, draft: Draft) -> bool:
        """A plan that has only followed the spec's times is not the user's work."""
        return self.is_behind(draft) and draft.arranged is not self._arranged

    def disown(self) -> None:
        self.known, self._shown, self._arranged = self.content(), None, None

    def load_into(self, draft: Draft) -> Draft:
        content = self.content()
        plan = None if content is None else read_plan(self.path)
        self.known, self.plan = content, plan if plan and plan.plan else None
        self._shown = self._arranged = self.plan
        if not self.plan:
            return draft
        draft = draft.with_plan(self.plan)
        if draft.line and not verify(draft.line, self.plan):
            self._shown = draft.plan
        return draft

    def save(self, draft: Draft) -> None:
        assert draft.plan
        self.write(plan_to_json(draft.plan).encode())
        self.plan, self._shown, self._arranged = draft.plan, draft.plan, draft.arranged


class SavedImport(WatchedFile):
    """The spreadsheet's own stations, which stay as a "before" however often the plan is saved."""

    plan: Plan | None = None

    def is_behind(self, draft: Draft) -> bool:
        return draft.imported not in (None, self.plan)

    def load_into(self, draft: Draft) -> Draft:
        """The line is of use without them, so a file that cannot be read is passed over."""
        with suppress(InputError):
            self.known = self.content()
            self.plan = None if self.known is None else read_plan(self.path)
        return replace(draft, imported=self.plan) if self.plan and self.plan.plan else draft

    def save(self, draft: Draft) -> None:
        assert draft.imported
        self.known = self.content()
        self.write(plan_to_json(draft.imported).encode())
        self.plan = draft.imported


class Saved:
    """`plan` is a path from the command line. Without it, the plan lies beside the spec."""

    def __init__(self, folder: Folder, spec: Path, plan: Path | None = None) -> None:
        self.spec = SavedSpec(spec, folder)
        self.plan = SavedPlan(plan, None) if plan else SavedPlan(plan_path(spec), folder)
        self.imported = SavedImport(imported_path(spec), folder)
        self.both: tuple[SavedSpec, SavedPlan] = (self.spec, self.plan)  # those that are followed on disk

    def load(self) -> Draft:
        draft = self.imported.load_into(self.spec.load_into(Draft(Document("", self.spec.path.name))))
        try:
            return self.plan.load_into(draft)
        except InputError:
            if not self.plan.folder:  # a file that only happens to lie beside the spec is asked about later
                raise
        return draft

    def behind(self, draft: Draft) -> list[SavedSpec | SavedPlan | SavedImport]:
        """The files that do not hold what the draft does."""
        return [file for file in (*self.both, self.imported) if file.is_behind(draft)]

    def save(self, draft: Draft) -> list[str]:
        """Write what has changed, and return the files' names."""
        files = self.behind(draft)
        for file in files:
            check_output(file.path)
        for file in files:
            file.save(draft)
        return [file.path.name for file in files]


def with_plain_newlines(text: str) -> str:
    """As a browser's text area has them."""
    return text.replace("\r\n", "\n").replace("\r", "\n")
