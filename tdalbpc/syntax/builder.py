"""Builds a line in code, with the checks that a spec gets."""

import unicodedata
from collections.abc import Iterable
from typing import Self

from tdalbpc.line import Line
from tdalbpc.syntax.check import check
from tdalbpc.syntax.settings import overrides
from tdalbpc.syntax.source import Source
from tdalbpc.syntax.statements import Chain, Division, Group, NewTask, Pin, Setting, Statement, Word
from tdalbpc.syntax.times import Time, time_word

Id = str | int


class LineBuilder:
    """Each method is a statement of the language, and they may come in any order.

    LineBuilder(cycle=10).task("a", 6).task("b", 8, after="a").split("b", [6, 2], penalty=1).build()
    """

    def __init__(
        self,
        name: str = "",
        *,
        cycle: Time | None = None,
        unit: str = "",
        stations: int | None = None,
        demand: str | None = None,
    ) -> None:
        self._statements: list[Statement] = [Setting(Word("line"), _word(name))]
        self._statements += overrides(cycle, stations, demand)
        if unit:
            self._add(Setting(Word("unit"), Word(unit)))

    def task(self, id: Id, time: Time, description: str = "", *, after: Id | Iterable[Id] = ()) -> Self:
        return self._add(NewTask(_word(id), time_word(time), _word(description).text, _words(after)))

    def split(self, id: Id, pieces: Iterable[Time], *, penalty: Time | Iterable[Time] = 0) -> Self:
        """One way to divide a task, with one penalty for all pieces or one for each."""
        return self._add(Division(_word(id), False, _times(pieces), _times(penalty)))

    def pool(self, id: Id, pieces: Iterable[Time], *, penalty: Time | Iterable[Time] = 0) -> Self:
        """Pieces of which any subset that adds up to the task's time is a way to divide it."""
        return self._add(Division(_word(id), True, _times(pieces), _times(penalty)))

    def precede(self, before: Id | Iterable[Id], after: Id | Iterable[Id], *later: Id | Iterable[Id]) -> Self:
        """`precede("a", ["b", "c"], "d")` is `a -> b, c -> d`."""
        return self._add(Chain([_words(group) for group in (before, after, *later)]))

    def together(self, *ids: Id) -> Self:
        return self._add(Group(Word("together"), _words(ids)))

    def apart(self, *ids: Id) -> Self:
        return self._add(Group(Word("apart"), _words(ids)))

    def place(self, id: Id, first: int, last: int | None = None) -> Self:
        return self._add(Pin(_word(id), _word(first), _word(first if last is None else last)))

    def build(self) -> Line:
        """The checked line, or a SpecError with all of its faults."""
        return check(Source(), self._statements)

    def _add(self, statement: Statement) -> Self:
        self._statements.append(statement)
        return self


def _word(text: Id) -> Word:
    return Word(unicodedata.normalize("NFC", str(text)))


def _words(ids: Id | Iterable[Id]) -> list[Word]:
    return list(map(_word, ids)) if isinstance(ids, Iterable) and not isinstance(ids, str) else [_word(ids)]


def _times(times: Time | Iterable[Time]) -> list[Word]:
    if isinstance(times, Iterable) and not isinstance(times, str):
        return list(map(time_word, times))
    return [time_word(times)]
