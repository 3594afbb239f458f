"""Times as tables write them: `.19`, `0,45`, `1:30`, `12 s`, and a spreadsheet's time cells."""

import re
from collections.abc import Sequence
from copy import copy
from fractions import Fraction

from tdalbpc.importers.table.sheet import Cell, Row, filled
from tdalbpc.importers.table.words import is_none, is_unit, is_word, unit_of
from tdalbpc.syntax.times import MILLISECONDS

# A project planner marks an estimate with a question mark after the unit: `7 mins?`.
_NUMBER = re.compile(
    r"\+?(-?[.,]?[0-9][0-9.,' ’]{0,30}?(?:[eE][-+]?[0-9]{1,2})?) ?([^\W\d_]*)\.?(?:(?<=[^\d])\?)?"
)
# The unit of days, weeks and months, whose length in working time we cannot know.
_CALENDAR = "calendar"
# In a header, these would be "standard" and metres.
_ONLY_IN_CELLS = {"Std": "h", "std": "h", "m": "min"}
_CLOCK = re.compile(r"(?:([0-9]{1,4}):)?([0-9]{1,4}):([0-5][0-9](?:[.,][0-9]{1,9})?)")
_TWO_UNITS = re.compile(r"([0-9]{1,4}) ?([^\W\d_]+) ?([0-9]{1,2}) ?([^\W\d_]+)")
_RATIO = re.compile(r"([0-9]{1,4}) ?(?:/|in) ?([1-9][0-9]{0,3})")
FORMAT_HINT = "give the cells the format General or Number, and save the file"
THOUSANDS = re.compile(r"[1-9][0-9]{0,2}[.,][0-9]{3}")


class CellError(Exception):
    """A cell that cannot be read for sure. Whoever catches it knows the row, and usually the column."""

    def __init__(self, message: str, hint: str, column: int | None = None) -> None:
        super().__init__(message)
        self.hint, self.column = hint, column


def broken_formula(cell: Cell) -> CellError:
    return CellError(f"this formula has no value: {cell.text}", "mend it, recalculate and save")


def is_time(cell: Cell) -> bool:
    if cell.kind != "text":
        return cell.kind in ("number", "clock")
    return bool(_number_and_unit(cell.text) or _CLOCK.fullmatch(cell.text))


def is_formatted_number(cell: Cell) -> bool:
    """A spreadsheet counts days from 1900, so in a cell with the format h:mm:ss, 12 is such a date."""
    return cell.kind == "date" and cell.text < "1910"


def is_record(row: Row) -> bool:
    """Whether a row could be a task: a time and something else."""
    cells = filled(row)
    return len(cells) > 1 and any(map(is_time, cells))


class Durations:
    """Reads the times of one column, whose cells together settle the unit and the decimal mark."""

    def __init__(self, cells: Sequence[Cell], header_unit: str, delimiter: str) -> None:
        self.header_unit = header_unit
        own_units = {own_unit(cell) for cell in cells} - {"", _CALENDAR}
        # Seconds write every clock time exactly, and minutes do not.
        self.unit = header_unit or min(own_units, key=MILLISECONDS.__getitem__, default="")
        if any(map(_is_clock, cells)):
            self.unit = "s"
        self._own_units = own_units
        numbers = [found[0] for c in cells if c.kind == "text" and (found := _number_and_unit(c.text))]
        self._marks = {_decimal_mark(number) for number in numbers} - {""}
        # Semicolons come from the regions that write 1.200 for 1200.
        self._usual_mark = "" if self._marks or delimiter == ";" else "."

    def like(self, header_unit: str) -> "Durations":
        """A reader for another column of times, which may name a unit of its own."""
        other = copy(self)
        other.header_unit = header_unit or self.header_unit or self.unit
        return other

    def read(self, cell: Cell) -> Fraction:
        """The time in `unit`."""
        if cell.kind == "clock":
            return self._convert(Fraction(cell.text), "s")
        if clock := _CLOCK.fullmatch(cell.text):
            hours, minutes, seconds = (Fraction((part or "0").replace(",", ".")) for part in clock.groups())
            in_hours = self.header_unit == "h" and clock[1] is None
            return self._convert((hours * 60 + minutes) * 60 + seconds, "min" if in_hours else "s")
        if is_formatted_number(cell):
            raise CellError(
                "this is a plain number in a cell with a time format such as h:mm:ss", FORMAT_HINT
            )
        if cell.kind == "date":
            hint = "some spreadsheets make a date of 4.5: format the cell as a number and retype it"
            raise CellError(f"the time is a date, {cell.text}", hint)
        if cell.kind == "error":
            raise broken_formula(cell)
        found = (cell.text, "") if cell.kind == "number" else _number_and_unit(cell.text)
        if not found:
            raise CellError(f"'{cell.text}' is not a time", "write it like 12, 4.5 or 1:30")
        value = Fraction(cell.text) if cell.kind == "number" else self._value(found[0])
        unit = found[1] or self.header_unit
        if value < 0:
            raise CellError(f"a time cannot be negative: {cell.text}", "use 0 or more")
        if unit == _CALENDAR:
            if not value:
                return value  # a milestone
            hint = "a working day has no fixed length: give the times in hours, minutes or seconds"
            raise CellError(f"'{cell.text}' is in days, weeks or months", hint)
        if value and not unit and self._own_units:
            hint = 'give it one, or name the unit of plain numbers, as in --time "B (s)"'
            raise CellError(f"{cell.text} has no unit, but other times in this column have", hint)
        return self._convert(value, unit) if unit else value

    def _convert(self, value: Fraction, unit: str) -> Fraction:
        if not self.unit:
            raise CellError("this has a unit, but the task times have none", 'name it, as in --time "B (s)"')
        return value * MILLISECONDS[unit] / MILLISECONDS[self.unit]

    def _value(self, number: str) -> Fraction:
        mark = _decimal_mark(number)
        if THOUSANDS.fullmatch(number):
            sign = number[-4]
            if len(self._marks) != 1 and sign != self._usual_mark:
                whole, decimal = number.replace(sign, ""), number.replace(",", ".")
                hint = f"write {whole} or {decimal}0"
                raise CellError(f"{number} can be read as {whole} or as a decimal", hint)
            mark = next(iter(self._marks), self._usual_mark)
        whole, _, fraction = number.partition(mark) if mark else (number, "", "")
        if re.fullmatch(r"-?[1-9][0-9]{0,2}(?:[.,' ’][0-9]{3})+", whole):
            whole = re.sub(r"[.,' ’]", "", whole)
        digits = f"{whole}.{fraction}" if fraction else whole
        if not re.fullmatch(r"-?[0-9]*\.?[0-9]+(?:[eE][-+]?[0-9]+)?", digits):
            raise CellError(f"'{number}' is not one number", "write it like 12, 4.5 or 1:30")
        return Fraction(digits)


class Numbers:
    """Reads a column for a formula: times, and also `110%`, `-0.05`, `x6`, and `1/5` for one unit in five."""

    def __init__(self, cells: Sequence[Cell], header_unit: str, delimiter: str) -> None:
        self._durations = Durations(list(map(self._bare, cells)), header_unit, delimiter)
        self.unit = self._durations.unit

    def read(self, cell: Cell) -> Fraction | None:
        """None for a blank, or a dash."""
        bare = self._bare(cell)
        if is_none(cell.text) and not is_time(cell):
            return None
        if ratio := _RATIO.fullmatch(cell.text):
            return Fraction(int(ratio[1]), int(ratio[2]))
        if bare.kind == "text" and not is_time(bare):
            raise CellError(f"'{cell.text}' is not a number", "write a number, or clear the cell")
        value = self._durations.read(bare) / (100 if cell.text.endswith(("%", "％")) else 1)
        return -value if cell.text.startswith(("-", "−")) else value

    @staticmethod
    def _bare(cell: Cell) -> Cell:
        return cell._replace(
            text=re.sub(r"^[-−]|^[x×] ?(?=[0-9])|(?<=[0-9]) ?(?:[%％x×]|pcs?)$", "", cell.text)
        )


def _number_and_unit(text: str) -> tuple[str, str] | None:
    if match := _NUMBER.fullmatch(text):
        unit = match[2] and _unit_in_cell(match[2])
        return None if unit is None else (match[1].strip(), unit)
    if match := _TWO_UNITS.fullmatch(text):  # as in `1h 30m`
        units = _unit_in_cell(match[2]), _unit_in_cell(match[4])
        if units in (("h", "min"), ("min", "s")):
            return str(int(match[1]) * 60 + int(match[3])), str(units[1])
    return None


def _unit_in_cell(word: str) -> str | None:
    if is_unit(word):
        return unit_of(word)
    if word in _ONLY_IN_CELLS:
        return _ONLY_IN_CELLS[word]
    # With a capital, one letter makes a code such as 10D.
    is_calendar = is_word(word, "calendar") and not (len(word) == 1 and word.isupper())
    return _CALENDAR if is_calendar else None


def _is_clock(cell: Cell) -> bool:
    return cell.kind == "clock" or bool(_CLOCK.fullmatch(cell.text))


def own_unit(cell: Cell) -> str:
    return "s" if _is_clock(cell) else (_number_and_unit(cell.text) or ("", ""))[1]


def _decimal_mark(number: str) -> str:
    """The mark that this number proves to be the decimal one, if any."""
    marks = re.findall("[.,]", number)
    if not marks or THOUSANDS.fullmatch(number) or marks.count(marks[-1]) > 1:
        return ""
    return str(marks[-1])
