"""The statements that a line has once, and the options that override them."""

import re
from collections.abc import Iterable

from tdalbpc.errors import InputError
from tdalbpc.limits import MAX_STATIONS
from tdalbpc.syntax.source import Source
from tdalbpc.syntax.statements import Demand, Setting, Word
from tdalbpc.syntax.times import MILLISECONDS, UNITS_HINT, Time, TimeReader, show, tick_size, time_word

_MAX_DEMAND = 10**12


def overrides(
    cycle: Time | None = None, stations: int | None = None, demand: str | None = None
) -> list[Setting | Demand]:
    """Options, as the statements that they stand for."""
    if cycle is not None and demand is not None:
        raise InputError("give a cycle time or a demand, not both")
    found: list[Setting | Demand] = []
    if cycle is not None:
        found.append(Setting(Word("cycle"), time_word(cycle)))
    if demand is not None:
        match = re.fullmatch(r"\s*(\S+?)\s*(?:per|/)\s*(\S.*)", demand, re.IGNORECASE)
        if not match:
            raise InputError(f"cannot read the demand '{demand}': write it like \"480 per 7.5h\"")
        found.append(Demand(Word("demand"), Word(match[1]), time_word(match[2])))
    if stations is not None:
        found.append(Setting(Word("stations"), Word(str(stations))))
    return found


def whole_number(source: Source, word: Word, what: str, limit: int = MAX_STATIONS) -> int | None:
    digits = word.text.lstrip("0")
    if not (digits.isascii() and digits.isdigit()):
        source.error("E305", f"{what} must be a whole number from 1, not {word.text}", word, "count from 1")
    elif len(digits) > len(str(limit)) or int(digits) > limit:
        source.error("E408", f"{what} is above the limit of {limit:,}", word, "check it for a slip")
    else:
        return int(digits)
    return None


class Settings:
    """`line`, `unit`, `stations`, and the pace: `cycle` or `demand`, which exclude each other."""

    def __init__(
        self, source: Source, written: Iterable[Setting | Demand], options: Iterable[Setting | Demand]
    ) -> None:
        self.source = source
        self.given: dict[str, Setting | Demand] = {}
        for statement in written:
            self._add(statement)
        for statement in (options := list(options)):
            self.given[_slot(statement)] = statement
        if [_slot(statement) for statement in options] == ["stations"]:
            self.given.pop("cycle", None)

    def name(self) -> str:
        word = self._value("line")
        return word.text if word else ""

    def unit(self) -> str:
        word = self._value("unit")
        if word and word.text.lower() not in MILLISECONDS:
            self.source.error("E302", f"unknown unit '{word.text}'", word, UNITS_HINT)
        return word.text.lower() if word else ""

    def stations(self) -> int | None:
        word = self._value("stations")
        return whole_number(self.source, word, "the number of stations") if word else None

    def cycle(self, times: TimeReader, decimals: int) -> int | None:
        """In millionths. A takt is rounded down to `decimals`."""
        pace = self.given.get("cycle")
        if isinstance(pace, Demand):
            return self._takt(pace, times, decimals)
        cycle = times.read(pace.value, "the cycle time") if pace else None
        if pace and cycle == 0:
            hint = "it is the most time that a station may take"
            self.source.error("E306", "the cycle time must be above 0", pace.value, hint)
        return cycle

    def _takt(self, demand: Demand, times: TimeReader, decimals: int) -> int | None:
        units = whole_number(self.source, demand.units, "the demand", _MAX_DEMAND)
        period = times.exact(demand.period, "the period of the demand")
        if units is None or period is None:
            return None
        tick = tick_size(decimals)
        takt = period // (units * tick) * tick
        if not takt:
            message = f"{units} per {demand.period.text} leaves less than {show(tick)} for each"
            self.source.error("E306", message, demand.period, "give the period its unit, such as 7.5h")
        return times.note(takt, demand.period)

    def _value(self, slot: str) -> Word | None:
        statement = self.given.get(slot)
        return statement.value if isinstance(statement, Setting) else None

    def _add(self, statement: Setting | Demand) -> None:
        first = self.given.setdefault(_slot(statement), statement)
        if first is not statement:
            old, new = first.keyword, statement.keyword
            same = old.text == new.text
            message = f"'{new.text}' is given twice" if same else "both 'cycle' and 'demand' are given"
            self.source.error("E203", message, new, "keep one of them", [(old, "first given here")])


def _slot(statement: Setting | Demand) -> str:
    return "cycle" if isinstance(statement, Demand) else statement.keyword.text
