"""What the drawings share: a long line is cut into strips as wide as a printed page, and text is fitted."""

import textwrap
import unicodedata
from collections.abc import Iterator, Sequence
from math import ceil
from typing import TypeVar

from tdalbpc.reports.words import printable

WIDTH = 880
LETTER = 0.6  # the width of a letter over its font size, generous for a sans-serif face

Column = TypeVar("Column")


def strip_length(columns: int, most: int) -> int:
    """Strips are of about equal length, so that the last is no lone straggler."""
    return ceil(columns / ceil(columns / most))


def strips(columns: Sequence[Column], length: int) -> Iterator[Sequence[Column]]:
    return (columns[first : first + length] for first in range(0, len(columns), length))


def text_width(text: str, font_size: float) -> float:
    return len(text) * _letter_width(text, font_size)


def fitted(text: str, width: float, font_size: float, keep_end: bool = False) -> str:
    """The text, shortened to fit. Ids often differ only at their end, which `keep_end` spares."""
    text = printable(text)
    room = _room(text, width, font_size)
    if len(text) <= room:
        return text
    tail = (room - 1) // 2 if keep_end else 0
    return text[: room - 1 - tail].rstrip() + "…" + text[len(text) - tail :]


def wrapped(text: str, width: float, font_size: float, most_rows: int) -> list[str]:
    """The text in rows, of which the last is shortened if they do not hold it all."""
    text = printable(text)
    rows = textwrap.wrap(text, _room(text, width, font_size), break_long_words=not text.isascii())
    if len(rows) > most_rows:
        rows = [*rows[: most_rows - 1], " ".join(rows[most_rows - 1 :])] if most_rows > 0 else []
    return [fitted(row, width, font_size) for row in rows]


def _room(text: str, width: float, font_size: float) -> int:
    return max(3, int(width / _letter_width(text, font_size)))


def _letter_width(text: str, font_size: float) -> float:
    wide = any(unicodedata.east_asian_width(letter) in "WF" for letter in text)
    return font_size * (1 if wide else LETTER)
