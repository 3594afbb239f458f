"""Exact times, and the other numbers of a spec: volumes, amounts and percentages.

Times are read in millionths of the line's unit, and become ticks once all are known.
"""

import re
from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from math import gcd

from tdalbpc.limits import MAX_DECIMALS, MAX_TICKS
from tdalbpc.syntax import fixes
from tdalbpc.syntax.source import Source
from tdalbpc.syntax.statements import Word

Time = str | int | float | Decimal

MILLISECONDS = {"ms": 1, "s": 1000, "min": 60_000, "h": 3_600_000, "tmu": 36, "cmin": 600}
UNITS_HINT = f"the units are {', '.join(MILLISECONDS)}"
ONE: int = 10**MAX_DECIMALS

_TIME = re.compile(r"(-?)([0-9]+\.?[0-9]*|\.[0-9]+) *([A-Za-z]*)")
LONGEST_NUMBER = 40
_NUMBER = re.compile(r"-?(?:[0-9]++\.?[0-9]*+|\.[0-9]++)")


def time_word(time: Time) -> Word:
    """A time given in code or as an option. A float means the decimal that Python prints for it."""
    if isinstance(time, float):
        time = Decimal(str(time))
    plain = isinstance(time, Decimal) and abs(time.adjusted()) < LONGEST_NUMBER
    return Word(f"{time:f}" if plain else str(time).strip())


def show(millionths: int) -> str:
    whole, fraction = divmod(millionths, ONE)
    return f"{whole}.{fraction:0{MAX_DECIMALS}d}".rstrip("0").rstrip(".")


def units_like(unknown: str) -> list[str]:
    """The units that an unknown one may stand for: `s` for `sec`, and both `ms` and `min` for `m`."""
    return [unit for unit in MILLISECONDS if unit[0] == unknown[:1].lower()]


def tick_size(decimals: int) -> int:
    return int(10 ** (MAX_DECIMALS - decimals))


def decimals_of(millionths: Iterable[int]) -> int:
    """The fewest decimals that write all of these times."""
    common = gcd(ONE, *millionths)
    return next(decimals for decimals in range(MAX_DECIMALS + 1) if common % tick_size(decimals) == 0)


class TimeReader:
    """Reads the times of one line. A faulty time is reported to the source and read as None."""

    def __init__(self, source: Source, unit: str) -> None:
        self.source = source
        self.unit = unit
        self._longest = (0, Word(""))

    def read(self, word: Word, what: str) -> int | None:
        exact = self.exact(word, what)
        if exact is None:
            return None
        if exact.denominator != 1:
            hint = "round it, or declare a smaller unit" if word.text[-1].isalpha() else "round it"
            unit = f" in {self.unit}" if word.text[-1].isalpha() else ""
            message = f"{word.text} needs more than the limit of {MAX_DECIMALS} decimals{unit}"
            self.source.error("E405", message, word, hint)
            return None
        return self.note(int(exact), word)

    def exact(self, word: Word, what: str) -> Fraction | int | None:
        """The time in millionths, which need not be a whole number of them."""
        match = _TIME.fullmatch(word.text) if len(word.text) <= LONGEST_NUMBER else None
        if not match:
            not_a_number(self.source, word, what)
            return None
        sign, digits, unit = match.groups()
        value = int(digits) * ONE if digits.isdigit() else Fraction(digits) * ONE
        if sign and value:
            self.source.error("E301", f"{what} cannot be negative: {word.text}", word, "use 0 or more")
            return None
        return self._convert(value, unit.lower(), word) if unit else value

    def note(self, millionths: int, word: Word) -> int:
        """Count a time towards the limit on size."""
        if millionths > self._longest[0]:
            self._longest = (millionths, word)
        return millionths

    def check_size(self, decimals: int) -> None:
        longest, word = self._longest
        limit = MAX_TICKS * tick_size(decimals)
        if longest > limit:
            message = f"{word.text} is above the limit of {show(limit)} for times with {decimals} decimals"
            self.source.error("E406", message, word, "use a larger unit or fewer decimals")

    def _convert(self, value: Fraction | int, unit: str, word: Word) -> Fraction | None:
        if unit not in MILLISECONDS:
            offers = [fixes.replace(word, word.text[: -len(unit)] + known) for known in units_like(unit)]
            self.source.error("E302", f"unknown unit '{unit}' in {word.text}", word, UNITS_HINT, fixes=offers)
        elif not self.unit:
            message = f"{word.text} has a unit, but the line declares none"
            hint = "say what plain times are in, such as: unit s"
            self.source.error("E303", message, word, hint, fixes=[fixes.add("unit s"), fixes.add("unit min")])
        elif self.unit in MILLISECONDS:
            return Fraction(value * MILLISECONDS[unit], MILLISECONDS[self.unit])
        return None


def not_a_number(source: Source, word: Word, what: str) -> None:
    if len(word.text) > LONGEST_NUMBER:
        message = f"{what} is longer than the limit of {LONGEST_NUMBER} characters"
        source.error("E406", message, word, "round it")
    elif re.fullmatch("[0-9]+,[0-9]+ *[A-Za-z]*", word.text):
        decimal_comma(source, word)
    else:
        message = f"{what} must be a number, not '{word.text}'"
        source.error("E304", message, word, "write it like 12 or 4.5")


def decimal_comma(source: Source, word: Word, in_list: bool = False) -> None:
    readings = [word.text.replace(",", ".")]
    hint = f"write {readings[0]}"
    if in_list:
        readings.append(word.text.replace(",", ", "))
        hint += f" for one time, or {readings[1]} for two"
    elif re.fullmatch("[1-9][0-9]{0,2},[0-9]{3}", word.text):
        readings.append(word.text.replace(",", ""))
        hint += f", or {readings[1]} if the comma marks thousands"
    offers = [fixes.replace(word, reading) for reading in readings]
    source.error("E102", f"decimal comma in {word.text}", word, hint, fixes=offers)


def is_number(text: str) -> bool:
    return bool(_NUMBER.fullmatch(text))


def read_number(source: Source, word: Word, what: str) -> Decimal | None:
    """The number, or None after a fault."""
    if len(word.text) <= LONGEST_NUMBER and is_number(word.text):
        return Decimal(word.text)
    not_a_number(source, word, what)
    return None


def read_percentage(source: Source, word: Word, what: str) -> Decimal | None:
    number = read_number(source, word._replace(text=word.text.removesuffix("%").rstrip()), what)
    return number if number is not None and check_decimals(source, number, word) else None


def decimals_in(number: Decimal) -> int:
    return len(f"{number:f}".partition(".")[2].rstrip("0"))


def check_decimals(source: Source, number: Decimal, word: Word) -> bool:
    if decimals_in(number) <= MAX_DECIMALS:
        return True
    source.error(
        "E405", f"{word.text} needs more than the limit of {MAX_DECIMALS} decimals", word, "round it"
    )
    return False
