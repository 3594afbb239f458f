"""The statements that a line has once, and the options that override them."""

from collections.abc import Iterable
from fractions import Fraction
from typing import Literal

from tdalbpc.errors import InputError
from tdalbpc.limits import MAX_STATIONS
from tdalbpc.line import Takt
from tdalbpc.syntax import fixes
from tdalbpc.syntax.source import Source
from tdalbpc.syntax.statements import Demand, Setting, Word
from tdalbpc.syntax.times import (
    MILLISECONDS,
    ONE,
    UNITS_HINT,
    Time,
    TimeReader,
    read_percentage,
    show,
    tick_size,
    time_word,
    units_like,
)
from tdalbpc.syntax.write import demand_statement, write

LAYOUTS = ("straight", "u")

_MAX_DEMAND = 10**12


def overrides(
    cycle: Time | None = None,
    stations: int | None = None,
    demand: str | None = None,
    workers: int | None = None,
    parallel: int | None = None,
) -> list[Setting | Demand]:
    """Options, as the statements that they stand for."""
    if cycle is not None and demand is not None:
        raise InputError("give a cycle time or a demand, not both")
    found: list[Setting | Demand] = []
    if cycle is not None:
        found.append(Setting(Word("cycle"), time_word(cycle)))
    if demand is not None:
        found.append(demand_statement(demand))
    counts = {"stations": stations, "workers": workers, "parallel": parallel}
    found += [
        Setting(Word(keyword), Word(str(count))) for keyword, count in counts.items() if count is not None
    ]
    return found


def whole_number(
    source: Source, word: Word, what: str, limit: int = MAX_STATIONS, least: Literal[0, 1] = 1
) -> int | None:
    digits = word.text.lstrip("0") or ("" if least else word.text[:1])
    if not (digits.isascii() and digits.isdigit()):
        message = f"{what} must be a whole number from {least}, not {word.text}"
        source.error("E305", message, word, "count from 1" if least else "write 0 to allow none")
    elif len(digits) > len(str(limit)) or int(digits) > limit:
        source.error("E408", f"{what} is above the limit of {limit:,}", word, "check it for a slip")
    else:
        return int(digits)
    return None


class Settings:
    """Each setting has a slot named after its keyword. `demand` shares that of `cycle`."""

    def __init__(
        self, source: Source, written: Iterable[Setting | Demand], options: Iterable[Setting | Demand]
    ) -> None:
        self.source = source
        self.given: dict[str, Setting | Demand] = {}
        for statement in written:
            self._add(statement)
        chosen = {_slot(statement): statement for statement in options}
        self.given.update(chosen)
        self._options = set(chosen)
        self.takt: Takt | None = None  # once `cycle` has read a demand
        if self._options & {"stations", "workers"} and "cycle" not in chosen:
            self.given.pop("cycle", None)

    def get(self, slot: str) -> Setting | None:
        statement = self.given.get(slot)
        return statement if isinstance(statement, Setting) else None

    def mark_origins(self) -> None:
        for slot in ("cycle", "stations", "workers", "peak", "layout", "new stations"):
            if slot in self.given:
                self.source.mark((slot,), self.given[slot].keyword)

    def name(self) -> str:
        word = self._value("line")
        return word.text if word else ""

    def unit(self) -> str:
        word = self._value("unit")
        if word and word.text.lower() not in MILLISECONDS:
            offers = [fixes.replace(word, unit) for unit in units_like(word.text)]
            self.source.error("E302", f"unknown unit '{word.text}'", word, UNITS_HINT, fixes=offers)
        return word.text.lower() if word else ""

    def layout(self) -> Literal["straight", "u"]:
        word = self._value("layout")
        if word and word.text.lower() not in LAYOUTS:
            hint, offers = "the layouts are straight and u", [fixes.replace(word, shape) for shape in LAYOUTS]
            self.source.error("E309", f"unknown layout '{word.text}'", word, hint, fixes=offers)
        return "u" if word and word.text.lower() == "u" else "straight"

    def stations_and_workers(self, parallel: bool) -> tuple[int | None, int | None]:
        """Without `parallel`, both count stations: an option replaces the spec's, else the smaller holds."""
        counts = {
            slot: whole_number(self.source, word, f"the number of {slot}")
            for slot in ("stations", "workers")
            if (word := self._value(slot))
        }
        if parallel or "workers" not in counts:
            return counts.get("stations"), counts.get("workers")
        slot = min(counts, key=lambda slot: (slot not in self._options, counts[slot] or 0))
        self.given["stations"] = self.given[slot]
        del self.given["workers"]
        return counts[slot], None

    def cycle(self, times: TimeReader, decimals: int, shared: bool) -> int | None:
        """In millionths. A takt is rounded down to `decimals`.

        Where loads are `shared` among models or workers, it may be shorter than any task, and gets more.
        """
        pace = self.given.get("cycle")
        if isinstance(pace, Demand):
            return self._takt(pace, times, decimals, shared)
        cycle = times.read(pace.value, "the cycle time") if pace else None
        if pace and cycle == 0:
            hint = "it is the most time that a station may take"
            self.source.error("E306", "the cycle time must be above 0", pace.value, hint)
        return cycle

    def _takt(self, demand: Demand, times: TimeReader, decimals: int, shared: bool) -> int | None:
        units = whole_number(self.source, demand.units, "the demand", _MAX_DEMAND)
        period = times.exact(demand.period, "the period of the demand")
        share = self._share(demand.percentage) if demand.percentage else 1
        if units is None or period is None or share is None:
            return None
        exact, tick = Fraction(period * share, units), tick_size(decimals)
        while shared and exact < tick and tick > 1:
            tick //= 10
        self.takt, takt = Takt(exact / ONE, write(demand).partition(" ")[2]), exact // tick * tick
        if not takt:
            message = f"{units} per {demand.period.text} leaves less than {show(tick)} for each"
            self.source.error("E306", message, demand.period, "give the period its unit, such as 7.5h")
        return times.note(takt, demand.period)

    def _share(self, word: Word) -> Fraction | None:
        what = "the share of the period that is worked"
        percentage = read_percentage(self.source, word, what)
        if percentage is None:
            return None
        if not 0 < percentage <= 100:
            message = f"{what} must be above 0% and at most 100%, not {percentage:f}%"
            self.source.error("E308", message, word, "if 15% of the time is lost, write: at 85%")
            return None
        return Fraction(percentage) / 100

    def _value(self, slot: str) -> Word | None:
        statement = self.get(slot)
        return statement.value if statement else None

    def _add(self, statement: Setting | Demand) -> None:
        first = self.given.setdefault(_slot(statement), statement)
        if first is not statement:
            old, new = first.keyword, statement.keyword
            same = old.text == new.text
            message = f"'{new.text}' is given twice" if same else "both 'cycle' and 'demand' are given"
            offers = [fixes.remove(new), fixes.remove(old)]
            self.source.error("E203", message, new, "keep one of them", [(old, "first given here")], offers)


def _slot(statement: Setting | Demand) -> str:
    return "cycle" if isinstance(statement, Demand) else statement.keyword.text
