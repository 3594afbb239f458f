"""What the user can say about a table, where the table itself leaves room for doubt."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path


@dataclass(frozen=True)
class TableOptions:
    """A sheet is given by name or number, a column by header, letter or number.

    `after="none"` says that the tasks have no precedences. `precedences` is a sheet or a file.
    `id="row"` numbers the tasks from 1, and `in_order` makes each task follow the one above it.
    `models` gives each column of a product model's times its volume, as in `{"Base": 3, "Lux": 1}`.
    `attributes` lists the columns to keep, or maps each to its name, as in `{"Ergo score": "strain"}`.
    """

    sheet: str | None = None
    id: str | None = None
    time: str | None = None
    after: str | None = None
    precedences: str | Path | None = None
    encoding: str | None = None
    in_order: bool = False
    models: Mapping[str, str | int | float | Decimal] | None = None
    attributes: Mapping[str, str] | Sequence[str] | None = None
