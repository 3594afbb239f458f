"""Task tables: CSV, TSV, text columns and workbooks."""

from __future__ import annotations

import os
from typing import TYPE_CHECKING, Any

from tdalbpc.importers.table.options import TableOptions
from tdalbpc.syntax.settings import overrides
from tdalbpc.syntax.text import read_bytes

if TYPE_CHECKING:
    from tdalbpc.importers.table.read import TableImport

__all__ = ["TableOptions", "read_table"]


def read_table(
    path: str | os.PathLike[str], options: TableOptions, *, for_plan: bool = False, **pace: Any
) -> TableImport:
    """`pace` is as in `loads`. A SpecError names the cells at fault, or the readings to choose from.

    `for_plan` says that today's plan is wanted, so stations that are names and not numbers get declared.
    """
    # Every command imports the options, and few of them read a table.
    from tdalbpc.importers.table.book import open_sheets
    from tdalbpc.importers.table.read import read

    file, statements = os.fspath(path), overrides(**pace)
    return read(file, open_sheets(file, read_bytes(file), options), options, statements, for_plan)
