"""What the two drawings share: a long line is cut into strips, each as wide as a printed page."""

import unicodedata
from collections.abc import Iterator
from math import ceil

from tdalbpc.reports.words import printable

WIDTH = 880
LETTER = 0.6  # the width of a letter over its font size, generous for a sans-serif face


def strips(stations: int, most: int) -> Iterator[range]:
    """The station numbers in runs of about equal length, so that the last is no lone straggler."""
    length = ceil(stations / ceil(stations / most))
    for first in range(1, stations + 1, length):
        yield range(first, min(first + length, stations + 1))


def fitted(text: str, width: float, font_size: float, keep_end: bool = False) -> str:
    """The text, shortened to fit. Ids often differ only at their end, which `keep_end` spares."""
    text = printable(text)
    wide = any(unicodedata.east_asian_width(letter) in "WF" for letter in text)
    room = max(3, int(width / (font_size * (1 if wide else LETTER))))
    if len(text) <= room:
        return text
    tail = (room - 1) // 2 if keep_end else 0
    return text[: room - 1 - tail].rstrip() + "…" + text[len(text) - tail :]
