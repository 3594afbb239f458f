"""Opens a file or a DataFrame as sheets, within the limits on size."""

import os
from collections.abc import Iterator
from contextlib import contextmanager

from tdalbpc.importers.table.limits import MAX_ROWS, TooLarge
from tdalbpc.importers.table.opening.frames import IN_MEMORY, frame_sheet
from tdalbpc.importers.table.opening.text import decode, text_sheet
from tdalbpc.importers.table.options import TableOptions
from tdalbpc.importers.table.sheet import Sheet
from tdalbpc.syntax.text import read_bytes

_WORKBOOK_MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


def open_sheets(file: str, data: bytes, options: TableOptions) -> list[Sheet]:
    opened = open_file(file, data, options.encoding, MAX_ROWS)
    with within_limits(file):
        return [text_sheet(file, opened, options.numbers_rows)] if isinstance(opened, str) else opened


def open_table(source: object, options: TableOptions) -> tuple[str, list[Sheet]]:
    """The name and the sheets of a file, a DataFrame, or rows as dicts."""
    if isinstance(source, str | os.PathLike):
        file = os.fspath(source)
        return file, open_sheets(file, read_bytes(file), options)
    with within_limits(IN_MEMORY):
        return IN_MEMORY, [frame_sheet(source)]


def open_file(file: str, data: bytes, encoding: str | None, most_rows: int) -> list[Sheet] | str:
    """A workbook's sheets, or a text. The content decides, since many an export named .xls is text."""
    with within_limits(file):
        if not data.startswith(_WORKBOOK_MARKS):
            return decode(file, data, encoding, most_rows)
        from tdalbpc.importers.table.opening.workbook import read_workbook

        return read_workbook(file, data, most_rows)


@contextmanager
def within_limits(file: str) -> Iterator[None]:
    try:
        yield
    except TooLarge as refusal:
        raise Sheet(file, "", []).error("E601", str(refusal), refusal.hint) from None
