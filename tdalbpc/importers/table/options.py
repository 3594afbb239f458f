"""What the user can say about a table, where the table itself leaves room for doubt."""

from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class TableOptions:
    """A sheet is given by name or number, a column by header, letter or number.

    `after="none"` says that the tasks have no precedences. `precedences` is a sheet or a file.
    `id="row"` numbers the tasks from 1, and `in_order` makes each task follow the one above it.
    """

    sheet: str | None = None
    id: str | None = None
    time: str | None = None
    after: str | None = None
    precedences: str | Path | None = None
    encoding: str | None = None
    in_order: bool = False
