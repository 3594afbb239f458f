"""Columns of numbers, and what can be computed from them, for telling how one follows from others.

Floats will do here, as these only select the formulas to offer.
"""

from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from itertools import islice
from math import isclose

from tdalbpc.importers.table.durations import CellError, Numbers
from tdalbpc.importers.table.layout import Column
from tdalbpc.importers.table.sheet import Cell, letter
from tdalbpc.importers.table.words import has_word

Values = Sequence[float | None]

_PROBED = 20  # cells, which show whether a column holds numbers
_SLACK = 0.002  # of a value, for rounding in the columns that it was computed from


class Series:
    """A number for each row of the table's sample. `text` is how a formula writes it."""

    def __init__(
        self, text: str, values: Callable[[], Values], unit: str, column: Column | None = None
    ) -> None:
        self.text, self._values, self.unit, self.column = text, values, unit, column
        self.label = column.label if column else ""
        self.role = column.role if column else None

    @cached_property
    def values(self) -> Values:
        return self._values()

    @cached_property
    def numbers(self) -> list[float]:
        return [value for value in self.values if value is not None]

    def says(self, *kinds: str) -> bool:
        return has_word(self.label, *kinds)

    def lies_in(self, low: float, high: float) -> bool:
        return all(low <= number <= high for number in self.numbers)

    @property
    def is_whole(self) -> bool:
        return all(number.is_integer() for number in self.numbers)

    def equals(self, other: "Series") -> bool:
        pairs = zip(self.values, other.values, strict=True)
        return all(a is not None and isclose(a, b) for a, b in pairs if b is not None)

    def shows(self, values: Iterable[float | None]) -> bool:
        """Whether it is these values, but for rounding, wherever both are given, which is in most rows."""
        both = either = 0
        for own, other in zip(self.values, values, strict=True):
            if own is not None and other is not None:
                if abs(own - other) > self._rounding + abs(own) * _SLACK:
                    return False
                both += 1
            either += own is not None or other is not None
        return both * 2 > either

    @cached_property
    def _rounding(self) -> float:
        """Half of the last place. Finer decimals have often been rounded twice."""
        decimals = next((d for d in range(3) if all(isclose(n, round(n, d)) for n in self.numbers)), 3)
        return 10.0**-decimals / (1 if decimals > 1 else 2)


def series_of(column: Column, delimiter: str) -> Series:
    def values() -> Values:
        return numbers_in(column.cells, column.unit_of_cells, delimiter)

    return Series(letter(column.index), values, column.unit_of_cells, column)


def holds_numbers(column: Column) -> bool:
    cells = list(islice((cell for cell in column.cells if cell.text.strip("-–—")), _PROBED))
    return sum(value is not None for value in numbers_in(cells, "", "")) * 2 > len(cells)


def numbers_in(cells: Sequence[Cell], unit: str, delimiter: str) -> Values:
    numbers = Numbers(list(set(cells)), unit, delimiter)

    def number(cell: Cell) -> float | None:
        try:
            return None if (value := numbers.read(cell)) is None else float(value)
        except (CellError, OverflowError):
            return None

    known = {cell: number(cell) for cell in set(cells)}
    return [known[cell] for cell in cells]


def combined(function: str, members: Sequence[Series]) -> Series:
    """The SUM or the AVERAGE of each row."""
    indices = [member.column.index for member in members if member.column]
    texts = [member.text for member in members]
    if function == "SUM" and len(members) == 2:
        text = "+".join(texts)
    elif indices == list(range(indices[0], indices[-1] + 1)):
        text = f"{function}({texts[0]}:{texts[-1]})"
    else:
        text = f"{function}({','.join(texts)})"

    def values() -> Values:
        rows = ([v for v in row if v is not None] for row in zip(*(m.values for m in members), strict=True))
        return [sum(row) / (1 if function == "SUM" else len(row)) if row else None for row in rows]

    return Series(text, values, members[0].unit)
