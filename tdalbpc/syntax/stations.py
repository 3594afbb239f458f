"""Checks the stations that a line declares, and the `place` statements, which name stations."""

import re
from collections.abc import Iterable, Sequence

from tdalbpc.limits import MAX_DECLARED
from tdalbpc.line import DeclaredStation, Place
from tdalbpc.syntax import fixes
from tdalbpc.syntax.attributes import Attributes
from tdalbpc.syntax.lookup import Names
from tdalbpc.syntax.names import quote, station_id
from tdalbpc.syntax.settings import whole_number
from tdalbpc.syntax.source import hint_at, stretch
from tdalbpc.syntax.statements import NewStation, Pin, Setting, Word


class Stations:
    """`any_unreadable` says that a `station` statement has a syntax error, so the line does declare some."""

    def __init__(self, ids: Names, statements: Sequence[NewStation], any_unreadable: bool) -> None:
        self.source, self.ids = ids.source, ids
        words = [station.id for station in statements]
        self.source.stop_above(MAX_DECLARED, "declared stations", words, "balance it in sections")
        self.statements = [station for station in statements if ids.declare(station.id)]
        self.by_id = bool(statements) or any_unreadable

    def declared(self, attributes: Attributes) -> tuple[DeclaredStation, ...]:
        return tuple(
            DeclaredStation(id.text, description, attributes.read_listed(listed))
            for id, description, listed in self.statements
        )

    def most_new(self, setting: Setting | None) -> int | None:
        if not setting:
            return None
        if not self.by_id:
            message = "'new stations' needs declared stations, and the line has none"
            hint = (
                "declare those that exist, such as: station WS10. To limit all stations, write: stations 12"
            )
            self.source.error("E216", message, setting.keyword, hint, fixes=[fixes.remove(setting.keyword)])
        return whole_number(self.source, setting.value, "the number of new stations", least=0)

    def places(self, statements: Iterable[Pin], tasks: Names) -> tuple[Place, ...]:
        places: list[Place] = []
        for pin in statements:
            task, ends = tasks.find(pin.task), self._ends(pin)
            if ends and ends[0] > ends[1]:
                self._report_backwards(pin)
            elif ends and task is not None:
                self.source.mark(("place", len(places)), pin.task)
                places.append(Place(task, *ends))
        return tuple(places)

    def warn_of_a_count(self) -> None:
        """`station 12` is one letter from `stations 12`. For a spec that says no more about stations."""
        match self.statements:
            case [NewStation(id, "", [])] if id.text.isdecimal() and id.line:
                self.source.warn(
                    f"this declares one station, whose id is {id.text}; "
                    f"to allow at most {id.text} stations, write: stations {id.text}",
                    id.line,
                )

    def _ends(self, pin: Pin) -> tuple[int, int] | None:
        """Counted from 1: among the declared stations if there are any, and otherwise along the line."""
        whole = f"{pin.first.text}..{pin.last.text}"
        if whole in self.ids.index and not {pin.first.text, pin.last.text} <= self.ids.index.keys():
            hint = f"an id that holds two dots goes in quotes: {quote(whole)}"
            self._report_unknown(stretch([pin.first, pin.last]), hint, quote(whole))
            return None
        number = self._by_id if self.by_id else self._by_position
        first = number(pin.first)
        last = first if pin.last == pin.first else number(pin.last)
        return (first, last) if first and last else None

    def _by_position(self, word: Word) -> int | None:
        if ends := re.fullmatch("([0-9]+)-([0-9]+)", word.text):
            self._report_dash("E305", word, *ends.groups())
        elif re.fullmatch("[-0-9.]*", word.text):
            return whole_number(self.source, word, "a station")
        else:
            statement = f"station {station_id(word.text[:40])}"
            message = f"'{word.text[:40]}' is no station number, and the line declares no stations"
            hint = f"count from 1, as in 'at 2..4', or declare the line's stations in order: {statement}"
            self.source.error("E215", message, word, hint, fixes=[fixes.add(statement)])
        return None

    def _by_id(self, word: Word) -> int | None:
        text, index = word.text, self.ids.index
        if text not in index and text not in self.ids.unreadable and index:
            if text.isascii() and text.isdigit():
                self._report_number(word)
                return None
            for dash in re.finditer("-", text[:200]):
                if (first := text[: dash.start()]) in index and (last := text[dash.end() :]) in index:
                    self._report_dash("E214", word, first, last)
                    return None
        number = self.ids.find(word)
        return None if number is None else number + 1

    def _report_number(self, word: Word) -> None:
        """The number may be a position along the line, or an id without its letters."""
        ids, digits = list(self.ids.index), word.text.lstrip("0")
        rule = "on a line that declares its stations, 'place' names them by id and not by position"
        if meant := next((id for id in ids if re.sub("[^0-9]", "", id).lstrip("0") == digits != ""), ""):
            self._report_unknown(word, f"{rule}: {hint_at(meant)}", station_id(meant))
        elif meant := next((id for position, id in enumerate(ids, 1) if str(position) == digits), ""):
            self._report_unknown(word, f"{rule}: number {digits} is '{meant}'", station_id(meant))
        else:
            self._report_unknown(word, f"{rule}, such as '{ids[0]}'")

    def _report_unknown(self, word: Word, hint: str, meant: str = "") -> None:
        offers = [fixes.replace(word, meant)] if meant else []
        self.source.error("E214", f"unknown station '{word.text}'", word, hint, fixes=offers)

    def _report_dash(self, code: str, word: Word, first: str, last: str) -> None:
        fix = fixes.replace(word, f"{station_id(first)}..{station_id(last)}")
        message = f"'{word.text}' is no station"
        self.source.error(code, message, word, f"a range has two dots: {fix.text}", fixes=[fix])

    def _report_backwards(self, pin: Pin) -> None:
        first, last = station_id(pin.first.text), station_id(pin.last.text)
        message = f"the range {first}..{last} of '{pin.task.text}' runs backwards"
        fix = fixes.replace(stretch([pin.first, pin.last]), f"{last}..{first}")
        why = ", since the stations stand in the order in which they are declared" if self.by_id else ""
        self.source.error("E322", message, pin.first, f"write {fix.text}{why}", fixes=[fix])
