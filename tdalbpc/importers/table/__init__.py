"""Task tables: CSV, TSV, text columns and workbooks."""

from tdalbpc.importers.table.options import TableOptions

__all__ = ["TableOptions"]
