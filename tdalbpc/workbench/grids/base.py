"""What the grids share: their rows and columns, and how a block of typed or pasted cells is applied."""

import re
import unicodedata
from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import cached_property
from itertools import count
from typing import Any, ClassVar, Literal, NamedTuple

from tdalbpc.errors import InputError
from tdalbpc.syntax.revision import Revision
from tdalbpc.syntax.tokens import Kind
from tdalbpc.workbench.draft import Draft

ID = "id"
ATTRIBUTE = "with:"  # begins the key of an attribute's column
Cells = dict[str, str]  # by the column's key


class Column(NamedTuple):
    key: str
    title: str
    kind: Literal["text", "number", "tick"] = "text"
    hint: str = ""
    is_editable: bool = True


class Row(NamedTuple):
    key: str
    cells: Cells
    implied: Collection[str] = ()  # the cells whose values follow from others
    is_flagged: bool = False


class Change(NamedTuple):
    row: str | None  # None for a new one
    cells: Cells


class Changed(NamedTuple):
    draft: Draft
    rows: list[str]  # the key that each change's row has now
    remarks: list[str]


class Grid(ABC):
    """An object serves for one change. That is made in full or, with an InputError, not at all."""

    kind: ClassVar[Kind | None] = None  # of the ids in its first column; None if its rows are given
    takes_attributes: ClassVar[bool] = False

    def __init__(self, draft: Draft) -> None:
        self.draft, self.line = draft, draft.sound_line()

    @abstractmethod
    def columns(self) -> Iterator[Column]: ...

    @abstractmethod
    def rows(self) -> Iterator[Row]: ...

    @cached_property
    @abstractmethod
    def revision(self) -> Revision: ...

    @abstractmethod
    def set(self, row: str, column: str, text: str) -> None: ...

    def add(self, id: str, after: str | None) -> None:
        raise InputError("this grid takes no new rows")

    def remove(self, row: str) -> None:
        raise InputError("the rows of this grid cannot be deleted")

    def is_new_value(self, row: Row, column: str, cells: Cells) -> bool:
        return cells[column] != row.cells.get(column, "")

    def arranged(self, draft: Draft) -> Draft:
        """The draft with the new text, and now also with what the cells changed in its plan."""
        return draft

    def changed(self, changes: Sequence[Change], after: str | None = None) -> Changed:
        """New rows go `after` this one, or at the end.

        A pasted row whose id exists changes the row of that id, wherever it lands. So rules and stations
        stay with their tasks when a sheet comes back in another order.
        """
        self._check_rows([change.row for change in changes if change.row is not None])
        ids = [self._id_for(change) for change in changes]
        taken = {*self._rows, *ids}
        for at in (at for at, id in enumerate(ids) if not id):
            ids[at] = _next_id(taken, self.kind or "")
            taken.add(ids[at])
        if twice := [id for id, times in Counter(ids).items() if times > 1]:
            raise InputError(f"two rows would be the {self.kind} '{twice[0]}'")
        is_typed = len(changes) == 1 and list(changes[0].cells) == [ID]
        if is_typed and ids[0] != changes[0].row and ids[0] in self._rows:
            raise InputError(f"the {self.kind} '{ids[0]}' already exists")
        kept = set(ids)
        names = {
            row: id
            for (row, _), id in zip(changes, ids, strict=True)
            if row is not None and row not in kept and id not in self._rows
        }
        grid = type(self)(self.renamed(names)) if names else self
        return grid._filled(
            [Change(id, change.cells) for id, change in zip(ids, changes, strict=True)], after
        )

    def without(self, rows: Sequence[str]) -> Changed:
        self._check_rows(rows)
        for row in dict.fromkeys(rows):
            self.remove(row)
        return self._result([])

    def renamed(self, names: Mapping[str, str]) -> Draft:
        assert self.kind
        return self.draft.renamed(self.kind, names)

    @cached_property
    def _rows(self) -> dict[str, Row]:
        return {row.key: row for row in self.rows()}

    def _check_rows(self, rows: Sequence[str]) -> None:
        if not all(isinstance(row, str) and row in self._rows for row in rows):
            raise InputError("the line has changed, and no longer has this row")

    def _id_for(self, change: Change) -> str:
        """Empty for a new row that is given none."""
        if change.row is None:
            return change.cells.get(ID, "")
        if not self.kind or change.cells.get(ID) in (None, self._rows[change.row].cells.get(ID, "")):
            return change.row
        if not change.cells[ID]:
            raise InputError(f"the {self.kind} '{change.row}' needs its id: to remove it, press Delete rows")
        return change.cells[ID]

    def _filled(self, changes: Sequence[Change], after: str | None) -> Changed:
        columns, ids = {column.key: column for column in self.columns()}, [row or "" for row, _ in changes]
        old = self._rows
        for id in (id for id in ids if id not in old):
            self.add(id, after)
            after = id
        for id, (_, cells) in zip(ids, changes, strict=True):
            row = old.get(id, Row(id, {}))
            for key, text in cells.items():
                column = columns.get(key) or self._new_column(key)
                if key != ID and column.is_editable and self.is_new_value(row, key, cells):
                    with _in_cell(f"{self.kind or 'row'} {row.cells.get(ID) or id.strip()}", column.title):
                        self.set(id, key, text)
        return self._result(ids)

    def _new_column(self, key: str) -> Column:
        if not (self.takes_attributes and key.startswith(ATTRIBUTE)):
            raise InputError("the line has changed, and no longer has this column")
        return Column(key, key.removeprefix(ATTRIBUTE))

    def _result(self, ids: list[str]) -> Changed:
        draft = self.draft.with_sound_text(self.revision.text())
        return Changed(self.arranged(draft), ids, self.revision.remarks)


def changes_in(request: Sequence[Any]) -> list[Change]:
    """From the page's pairs of a row and its cells."""
    changes = []
    for pair in request:
        match pair:
            case [str() | None as row, dict(cells)] if all(isinstance(text, str) for text in cells.values()):
                changes.append(Change(row, {clean(key): clean(text) for key, text in cells.items()}))
            case _:
                raise InputError("the cells cannot be read")
    return changes


def clean(text: str) -> str:
    return unicodedata.normalize("NFC", text.encode(errors="replace").decode().strip())


@contextmanager
def _in_cell(row: str, column: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{row}, column {column}: {error}") from None


def _next_id(ids: Collection[str], kind: str) -> str:
    """The next of a series such as 10, 20, 30 or w1, w2. Without one, it begins with the kind's initial."""
    numbered = [match for id in ids if (match := re.fullmatch("([^0-9]*)([0-9]{1,9})", id))]
    prefix = Counter(match[1] for match in numbered).most_common(1)[0][0] if numbered else kind[:1]
    numbers = [int(match[2]) for match in numbered if match[1] == prefix]
    step = 10 if numbers and not any(number % 10 for number in numbers) else 1
    return next(
        id for at in count(max(numbers, default=0) + step, step) if (id := f"{prefix}{at}") not in ids
    )
