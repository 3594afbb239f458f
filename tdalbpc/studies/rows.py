"""The results of a study as rows of plain values."""

import csv
import io
from decimal import Decimal
from typing import Any

Row = dict[str, Any]


def plain(value: Any) -> Any:
    """pandas neither plots nor describes a column of Decimals. A float holds all 13 digits of a time."""
    if not isinstance(value, Decimal):
        return value
    return int(value) if value == int(value) else float(value)


def as_csv(rows: list[Row]) -> str:
    writer = csv.DictWriter(text := io.StringIO(), list(rows[0]) if rows else [])
    writer.writeheader()
    writer.writerows(rows)
    return text.getvalue()
