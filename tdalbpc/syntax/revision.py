"""Many changes to a spec's statements at once. Only the lines that end up different are rewritten."""

from collections import defaultdict
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from tdalbpc.syntax.document import Document
from tdalbpc.syntax.edits import edited, insert_statements, remove_statement, replace_statement
from tdalbpc.syntax.statements import Statement
from tdalbpc.syntax.write import write

Kind = TypeVar("Kind", bound=Statement)


@dataclass(eq=False)
class Slot(Generic[Kind]):
    """The place of a statement, which may be given another of its kind."""

    statement: Kind
    line: int  # that it stands on or, if it is new, that it follows
    is_new: bool = False
    is_removed: bool = False


class Revision:
    def __init__(self, document: Document) -> None:
        self.document = document
        self.remarks: list[str] = []  # on what had to change beyond what was asked
        self._written = {line: Slot(each, line) for line, each in document.checked.statements.items()}
        self._added: dict[int, list[Slot[Any]]] = defaultdict(list)
        self._by_kind: dict[type, list[Slot[Any]]] = defaultdict(list)
        for slot in self._written.values():
            self._by_kind[type(slot.statement)].append(slot)

    def all(self, kind: type[Kind]) -> list[Slot[Kind]]:
        return [slot for slot in self._by_kind[kind] if not slot.is_removed]

    def among(self, *kinds: type[Statement]) -> list[Slot[Any]]:
        return [slot for kind in kinds for slot in self.all(kind)]

    def add(self, statement: Kind, after: Slot[Any] | None = None) -> Slot[Kind]:
        """By default it follows the last of its kind, or else the last statement."""
        alike = self._by_kind[type(statement)]
        after = after or (alike[-1] if alike else None)
        slot = Slot(statement, after.line if after else max(self._written), is_new=True)
        run = self._added[slot.line]
        run.insert(len(run) if not after else run.index(after) + 1 if after.is_new else 0, slot)
        alike.append(slot)
        return slot

    def add_first(self, statement: Kind) -> Slot[Kind]:
        """Before all others of its kind."""
        if not (alike := self._by_kind[type(statement)]):
            return self.add(statement)
        slot = Slot(statement, min(each.line - (not each.is_new) for each in alike), is_new=True)
        self._added[slot.line].insert(0, slot)
        alike.insert(0, slot)
        return slot

    def strike(self, slot: Slot[Any], field: str, name: str, fewest: int = 1) -> None:
        """Take a name out of a statement's list. With fewer than `fewest` left, the statement goes."""
        words = getattr(slot.statement, field)
        if len(kept := [word for word in words if word.text != name]) < len(words):
            slot.statement, slot.is_removed = slot.statement._replace(**{field: kept}), len(kept) < fewest

    def text(self) -> str:
        document, edits = self.document, []
        for line, old in document.checked.statements.items():
            slot = self._written[line]
            if slot.is_removed:
                edits.append(remove_statement(document, line))
            elif slot.statement is not old and write(slot.statement) != write(old):
                edits.append(replace_statement(document, line, write(slot.statement)))
        for line, slots in self._added.items():
            texts = [write(slot.statement) for slot in slots if not slot.is_removed]
            edits.append(insert_statements(document, line, texts))
        return edited(document, edits)
