"""Sets a work sheet in the largest type that fits a page, and cuts one that is too long into pages.

The page has no script that could measure its text, so heights are estimated, for a wide typeface. A browser
spreads what is left over among the rows, and would go on to another page if an estimate were too low.
Lengths are in millimetres, and those of the fixed parts follow `sheet.css`.
"""

import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property, lru_cache
from math import ceil
from typing import NamedTuple

from tdalbpc.reports.drawing import fitted
from tdalbpc.reports.sheets import Column, Row, Sheet
from tdalbpc.reports.view import PlanView
from tdalbpc.reports.words import printable

WIDTH, HEIGHT = 182, 250  # inside the margins: A4 is the narrower, and Letter the shorter
POINT = 25.4 / 72
# Of a step's text. Capitals of 16 points are 4 mm high, which is 14 minutes of arc from a metre away.
SIZES = tuple(points * POINT for points in (36, 32, 29, 26, 24, 22, 20, 18, 17, 16))
LEADING, PADDING = 1.2, 1.2  # the height of a line over its type's size; on each side of a cell
TITLE, SUBTITLE, MODEL_NAME, SMALL, SMALLEST = 13.0, 6.0, 5.0, 3.6, 3.0  # sizes of type
TITLE_WIDTH, OPERATOR_WIDTH = 98, 42
FOOT, LEG, GAP = 17, 9, 3  # the boxes to sign; the heading of a leg; between two parts
BARS, TALLEST_BAR, LOWEST_BAR, BAR_HEAD = 22, 13, 5.5, 6  # all bars together; one; the takt's label
BAR_TITLE, BAR_TOTAL = 34, 22  # the widths before and after a bar
TIMES_SHARE, PICTURE_SHARE = 0.58, 0.48  # the most of the page for times, and of the rest for a picture
WIDEST_MODEL = 26  # a column is widened up to this for its model's name
ROOM_FOR_REMARKS = 55


class Segment(NamedTuple):
    number: int
    left: float
    width: float


class Page(NamedTuple):
    rows: list[Row]
    has_remarks: bool  # a box to write in takes up what the steps leave


@dataclass(frozen=True)
class Layout:
    """A sheet with its steps' text in one size, from which the other sizes follow."""

    view: PlanView
    sheet: Sheet
    size: float

    @property
    def detail_size(self) -> float:
        return max(SMALL, self.size * 0.42)

    @property
    def note_size(self) -> float:
        return max(SIZES[-1] * 0.9, self.size * 0.68)

    @cached_property
    def title_size(self) -> float:
        return max(SUBTITLE, min(TITLE, TITLE_WIDTH / _ems(self.sheet.title)))

    @cached_property
    def operator_size(self) -> float:
        return max(SMALL, min(TITLE * 0.7, OPERATOR_WIDTH / (_ems(self.sheet.operator) or 1)))

    @property
    def number_width(self) -> float:
        return self.size * 1.5 + PADDING

    @cached_property
    def time_width(self) -> float:
        columns = self.sheet.columns
        heading = [word for column in columns for word in _words(column.title)]
        name = min(WIDEST_MODEL, max(map(_ems, [*heading, "done at"])) * max(SMALL, self.size * 0.55))
        wanted = max(name, self._time_ems * self.size * 0.85) + 2 * PADDING
        return min(wanted, WIDTH * TIMES_SHARE / len(columns))

    @property
    def time_size(self) -> float:
        return min(self.size * 0.85, (self.time_width - 2 * PADDING) / self._time_ems)

    @cached_property
    def heading_size(self) -> float:
        widest = max(_ems(column.title or "Time") for column in self.sheet.columns)
        return max(SMALL, min(SUBTITLE, (self.time_width - 2 * PADDING) / widest))

    @property
    def end_size(self) -> float:
        return min(self.detail_size, self.time_size * 0.75)

    @property
    def picture_width(self) -> float:
        return min(self.size * 7, self._step_width * PICTURE_SHARE)

    def picture_height(self, row: Row) -> float:
        return self.picture_width / max(row.picture.aspect, 1) if row.picture else 0

    @property
    def bar_height(self) -> float:
        return max(LOWEST_BAR, min(TALLEST_BAR, BARS / len(self.sheet.columns)))

    @property
    def bars_height(self) -> float:
        return BAR_HEAD + self.bar_height * len(self.sheet.columns) + 1

    @property
    def bar_left(self) -> float:
        widest = max(_ems(column.title) for column in self.sheet.columns)
        return min(BAR_TITLE, widest * MODEL_NAME + 2) if widest else 0.5

    def bar_title(self, column: Column) -> tuple[str, float]:
        """Its text and size. A long name is set smaller, and then shortened."""
        size = max(SMALLEST, min(MODEL_NAME, self.bar_height * 0.62, (BAR_TITLE - 2) / _ems(column.title)))
        fits = _ems(column.title) * size < BAR_TITLE
        return column.title if fits else fitted(column.title, BAR_TITLE - 1, size, keep_end=True), size

    def x(self, time: Decimal) -> float:
        longest = max(self.sheet.available, *(column.total for column in self.sheet.columns))
        return self.bar_left + (WIDTH - BAR_TOTAL - self.bar_left) * float(time / longest)

    def segments(self, column: Column) -> Iterator[Segment]:
        for number, (time, end, _) in enumerate(column.timings, 1):
            if time:
                yield Segment(number, self.x(end - time), self.x(end) - self.x(end - time))

    @cached_property
    def pages(self) -> list[Page]:
        pages: list[list[Row]] = [[]]
        spare = [self._room]
        for row in self.sheet.rows:
            height = self._height(row)
            if pages[-1] and height > spare[-1]:
                pages.append([])
                spare.append(self._room - (LEG if self.view.is_u and not row.new_leg else 0))
            pages[-1].append(row)
            spare[-1] -= height
        return [Page(rows, left > ROOM_FOR_REMARKS) for rows, left in zip(pages, spare, strict=True)]

    @property
    def fits(self) -> bool:
        """Whether no step is taller than a page, and no word has to be broken."""
        return all(
            self._height(row) <= self._room
            and max(map(_ems, _words(row.title)), default=0) * self.size <= self._text_width(row)
            for row in self.sheet.rows
        )

    @cached_property
    def _time_ems(self) -> float:
        times = (time for column in self.sheet.columns for timing in column.timings for time in timing[:2])
        return max(map(_ems, ["0.0", *map(self.view.number, set(times))]))

    @property
    def _step_width(self) -> float:
        return WIDTH - self.number_width - self.time_width * len(self.sheet.columns)

    def _text_width(self, row: Row) -> float:
        picture = self.picture_width + 2 * PADDING if row.picture else 0
        return self._step_width - picture - 2 * PADDING

    @cached_property
    def _room(self) -> float:
        """For the steps, on each page."""
        sheet = self.sheet
        station = (
            _text_height(f"{self.view.name} · 00 of 00 · page 0 of 0", SMALL, TITLE_WIDTH)
            + _text_height(sheet.title, self.title_size, TITLE_WIDTH + 1)
            + _text_height(sheet.description, SUBTITLE, TITLE_WIDTH)
        )
        operator = (
            SMALL * LEADING
            + _text_height(sheet.operator, self.operator_size, OPERATOR_WIDTH + 1)
            + _text_height(sheet.operator_description, SMALL, OPERATOR_WIDTH)
        )
        titles = (column.title or "Time" for column in sheet.columns)
        width = self.time_width - 2 * PADDING + 0.1
        heading = max(_text_height(title, self.heading_size, width) for title in titles)
        heading += _text_height("done at", SMALL, width)
        parts = (
            max(station, operator) + 4 * PADDING,
            self.bars_height,
            _text_height(" ".join(sheet.facts), SMALL, WIDTH),
            heading + self.time_size * LEADING + 5 * PADDING,  # and the row of totals
        )
        return HEIGHT - FOOT - sum(part + GAP for part in parts)

    def _height(self, row: Row) -> float:
        width = self._text_width(row)
        text = (
            _text_height(row.title, self.size, width)
            + _text_height(row.scope, self.note_size, width)
            + _text_height(" · ".join(row.details), self.detail_size, width, bold=False)
        )
        times = (self.time_size + self.end_size * (2 if self.sheet.operator else 1)) * LEADING
        note_width = WIDTH - self.number_width - 6 * PADDING
        notes = sum(
            _text_height(f"MM {kind.upper()} {note}", self.note_size, note_width) + 3.5 * PADDING
            for kind, note in row.notes
        )
        cell = max(text, times, self.picture_height(row), self.size * 1.3) + 2.3 * PADDING
        return cell + notes + (LEG if row.new_leg else 0)


def layout(view: PlanView, sheet: Sheet) -> Layout:
    """The largest type that needs no more pages than the smallest does."""
    *larger, smallest = (Layout(view, sheet, size) for size in SIZES)
    return next((each for each in larger if len(each.pages) <= len(smallest.pages) and each.fits), smallest)


def _text_height(text: str, size: float, width: float, bold: bool = True) -> float:
    room, lines, used = width / size * (1 if bold else 1.12), 0, float("inf")
    for word in _words(text):
        ems = _ems(word)
        if used + ems <= room:
            used += ems
        else:
            lines, used = lines + max(1, ceil(ems / room)), ems % room
        used += 0 if _is_wide(word[0]) else _ems(" ")
    return lines * size * LEADING


@lru_cache(maxsize=256)
def _words(text: str) -> list[str]:
    """The parts between which a line may break. In Chinese and Japanese, these are single characters."""
    return "".join(f" {letter} " if _is_wide(letter) else letter for letter in printable(text)).split()


@lru_cache(maxsize=4096)
def _ems(text: str) -> float:
    """The width of bold text over the size of its type, as in DejaVu Sans, which is wider than most."""
    return sum(map(_letter_ems, printable(text)))


def _letter_ems(letter: str) -> float:
    if _is_wide(letter) or letter in "mwMW%@жмфшщыюЖМФШЩЫЮ":
        return 1.02
    if letter in " .,:;'!|()-/fijlrtI":
        return 0.42
    return 0.78 if letter.isupper() else 0.7


def _is_wide(letter: str) -> bool:
    return unicodedata.east_asian_width(letter) in "WF"
