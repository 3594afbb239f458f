"""The checker knows only words in lines of text. Here the "line" of a word is the name of its cell."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from tdalbpc.errors import Diagnostic, SpecError
from tdalbpc.importers.table.durations import CellError
from tdalbpc.importers.table.sheet import Cell, Sheet
from tdalbpc.line import Line
from tdalbpc.syntax.check import check
from tdalbpc.syntax.reader import read_statements
from tdalbpc.syntax.size import spec_source
from tdalbpc.syntax.source import Source
from tdalbpc.syntax.statements import Demand, Setting, Statement, Word

_HINTS = {
    "declare it, with its time": "no row has this id",
    "separate them with commas: into 6, 2": "write it like 6+2",
}


class Places:
    """Makes the words of statements, and collects the faults in cells, so that all are reported at once."""

    def __init__(self, file: str) -> None:
        self._places: list[str] = []
        self._source = Source(file, self._places)

    def word(self, text: str, place: str) -> Word:
        self._places.append(place)
        return Word(text, len(self._places), 1, 1)

    def fault(self, message: str, place: str | Word, hint: str, code: str = "E605") -> None:
        self._source.error(code, message, self.word("", place) if isinstance(place, str) else place, hint)

    @contextmanager
    def reading(self, sheet: Sheet, row: int, column: int) -> Iterator[Cell]:
        """A fault in the cell is noted, and reading goes on."""
        try:
            yield sheet.cell(row, column)
        except CellError as error:
            self.fault(
                str(error), sheet.place(row, column if error.column is None else error.column), error.hint
            )

    def statements(self, text: str, place: str) -> list[Statement]:
        """Those of a cell that is written in the language of specs."""
        source = spec_source(text, place)
        found = [statement for statement, _ in read_statements(source) if statement]
        for fault in source.faults:
            self.fault(fault.message, place, fault.hint, fault.code)
        return [self._placed(statement, place) for statement in found]

    def stop_on_faults(self) -> None:
        with _at_cells():
            self._source.stop_on_faults()

    def line(self, statements: Iterable[Statement], pace: Sequence[Setting | Demand]) -> Line:
        with _at_cells():
            return check(self._source, list(statements), pace)

    def _placed(self, part: Any, place: str) -> Any:
        if isinstance(part, Word):
            return self.word(part.text, place)
        if not isinstance(part, tuple | list):
            return part
        parts = [self._placed(each, place) for each in part]
        return type(part)(*parts) if hasattr(part, "_fields") else parts


@contextmanager
def _at_cells() -> Iterator[None]:
    try:
        yield
    except SpecError as error:
        raise SpecError(*map(_at_cell, error.diagnostics)) from None


def _at_cell(fault: Diagnostic) -> Diagnostic:
    if not fault.spans:
        return fault
    first, *others = fault.spans
    also = "".join(f"; {span.label}: {span.source.removeprefix(span.file + ', ')}" for span in others)
    hint = _HINTS.get(fault.hint, fault.hint) + also
    return replace(fault, spans=(), place=first.source, hint=hint, fixes=())
