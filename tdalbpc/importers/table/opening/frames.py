"""Reads a pandas DataFrame, or rows as dicts, as a sheet whose first row has the columns' names."""

import re
from collections.abc import Iterable, Mapping, Sequence
from numbers import Real
from typing import Any

from tdalbpc.arguments import is_blank
from tdalbpc.errors import InputError
from tdalbpc.importers.table.limits import MAX_ROWS, check_columns, check_rows
from tdalbpc.importers.table.sheet import BLANK, Cell, Sheet, cell_of, text_cell

IN_MEMORY = "<table>"  # in place of a file's name


def frame_sheet(table: Any) -> Sheet:
    rows = _of_frame(table) if hasattr(table, "iloc") and hasattr(table, "columns") else _of_dicts(table)
    check_columns(max(map(len, rows), default=0))
    return Sheet(IN_MEMORY, "", [list(map(_cell, row)) for row in rows])


def _of_frame(frame: Any) -> list[Sequence[object]]:
    """An index is a column too, unless it only counts the rows. Nested names give a header of two rows."""
    check_rows(len(frame), MAX_ROWS)
    if any(name is not None for name in frame.index.names):
        frame = frame.reset_index(allow_duplicates=True)
    elif frame.index.dtype.kind not in "iu":
        frame = frame.reset_index(names=["id"] * frame.index.nlevels, allow_duplicates=True)
    # pandas makes up these names for columns that have none.
    names = [
        ["" if re.match(r"Unnamed: \d", str(part)) else part for part in (n if type(n) is tuple else [n])]
        for n in frame.columns
    ]
    is_counted = list(frame.columns) == list(range(len(names)))
    header = [] if is_counted else zip(*names, strict=True)
    return [*header, *zip(*(frame.iloc[:, k].array for k in range(len(names))), strict=True)]


def _of_dicts(records: Iterable[object]) -> list[Sequence[object]]:
    rows = []
    for record in records:
        if not isinstance(record, Mapping):
            example = '{"Task": "weld", "Time": 25}'
            raise InputError(f"each row must be a dict such as {example}, not a {type(record).__name__}")
        rows.append(record)
        check_rows(len(rows), MAX_ROWS)
    names = list(dict.fromkeys(name for row in rows for name in row))
    check_columns(len(names))
    return [names, *([row.get(name) for name in names] for row in rows)]


def _cell(value: object) -> Cell:
    if isinstance(value, Iterable) and not isinstance(value, str | bytes):  # a list of predecessors
        items = sorted(value, key=str) if isinstance(value, set | frozenset) else value
        return text_cell(", ".join(_cell(item).text for item in items))
    if is_blank(value):
        return BLANK
    # A NumPy float of 32 bits means the decimal that it prints.
    return cell_of(float(str(value)) if isinstance(value, Real) and hasattr(value, "dtype") else value)
