"""Task tables: CSV, TSV, text columns and workbooks."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from tdalbpc.importers.table.options import TableOptions
from tdalbpc.syntax.settings import overrides

if TYPE_CHECKING:
    from tdalbpc.importers.table.read import TableImport

__all__ = ["TableOptions", "read_table"]


def read_table(source: object, options: TableOptions, *, for_plan: bool = False, **pace: Any) -> TableImport:
    """`source` and `pace` are as in `load`. A SpecError names the cells at fault, or asks a question.

    `for_plan` says that today's plan is wanted, so stations that are names and not numbers get declared.
    """
    # Every command imports the options, and few of them read a table.
    from tdalbpc.importers.table.opening.files import open_table
    from tdalbpc.importers.table.read import read

    statements = overrides(**pace)
    return read(*open_table(source, options), options, statements, for_plan)
