"""Builds a line in code, with the checks that a spec gets."""

import unicodedata
from collections.abc import Iterable, Mapping
from decimal import Decimal
from typing import Any, Literal, Self

from tdalbpc.arguments import Blank, Id, checked, is_blank
from tdalbpc.errors import InputError
from tdalbpc.line import Line
from tdalbpc.syntax.check import check
from tdalbpc.syntax.settings import overrides
from tdalbpc.syntax.source import Source
from tdalbpc.syntax.statements import (
    Absence,
    Chain,
    Division,
    Group,
    ModelTime,
    NewAttribute,
    NewLimit,
    NewModel,
    NewOperator,
    NewParallel,
    NewSkill,
    NewStation,
    NewTask,
    OperatorTime,
    Pin,
    Setting,
    Statement,
    Word,
)
from tdalbpc.syntax.times import Time, time_word

Ids = Id | Iterable[Id | Blank] | Blank
Number = str | int | float | Decimal


@checked
class LineBuilder:
    """Each method is a statement of the language, and they may come in any order but that of the stations.

    LineBuilder(cycle=10).task("a", 6).task("b", 8, after="a").split("b", [6, 2], penalty=1).build()

    An empty cell of a DataFrame, None or NaN, is no description, no predecessor and no attribute.
    """

    def __init__(
        self,
        name: Id | Blank = "",
        *,
        cycle: Time | None = None,
        unit: str | None = "",
        stations: int | None = None,
        demand: str | None = None,
        workers: int | None = None,
        parallel: int | None = None,
    ) -> None:
        self._statements: list[Statement] = [Setting(Word("line"), _word(name))]
        self._statements += overrides(cycle, stations, demand, workers, parallel)
        if unit:
            self._add(Setting(Word("unit"), Word(unit)))

    def task(
        self,
        id: Id,
        time: Time,
        description: Id | Blank = "",
        *,
        after: Ids = (),
        attributes: Mapping[Any, Number | None] | Blank = None,
    ) -> Self:
        """An attribute whose value is a `str` is text, even if it looks like a number."""
        notes = _attributes(attributes.items() if isinstance(attributes, Mapping) else ())
        return self._add(NewTask(_word(id), time_word(time), _word(description).text, _words(after), notes))

    def split(
        self,
        id: Id,
        pieces: Time | Iterable[Time],
        *,
        penalty: Time | Iterable[Time] = 0,
        names: Id | Iterable[Id] = (),
        within: int | Blank = None,
        order: Literal["any", "in order", "defer"] = "any",
        until: Ids = (),
    ) -> Self:
        """One way to divide a task, with one penalty for all pieces or one for each."""
        if order not in ("any", "in order", "defer"):
            raise InputError(f"unknown order {order!r}: choose 'any', 'in order' or 'defer'")
        if (waiting := _words(until)) and order != "defer":
            raise InputError(f"the split of '{id}' has `until`, which needs order='defer'")
        division = _division(id, pieces, penalty, names, within)
        return self._add(division._replace(order=None if order == "any" else Word(order), until=waiting))

    def pool(
        self,
        id: Id,
        pieces: Time | Iterable[Time],
        *,
        penalty: Time | Iterable[Time] = 0,
        names: Id | Iterable[Id] = (),
        within: int | Blank = None,
    ) -> Self:
        """Pieces of which any subset that adds up to the task's time is a way to divide it."""
        return self._add(_division(id, pieces, penalty, names, within)._replace(pool=True))

    def precede(self, before: Id | Iterable[Id], after: Id | Iterable[Id], *later: Id | Iterable[Id]) -> Self:
        """`precede("a", ["b", "c"], "d")` is `a -> b, c -> d`."""
        return self._add(Chain([_words(group) for group in (before, after, *later)]))

    def together(self, *ids: Id) -> Self:
        return self._add(Group(Word("together"), _words(ids)))

    def apart(self, *ids: Id) -> Self:
        return self._add(Group(Word("apart"), _words(ids)))

    def station(
        self,
        id: Id,
        description: Id | Blank = "",
        *,
        attributes: Mapping[Any, Number | Iterable[Number] | None] | Blank = None,
    ) -> Self:
        """The next station of the line. A name may have a list of values: `{"machine": ["press", "saw"]}`."""
        listed = _attributes(
            (name, value)
            for name, values in (attributes.items() if isinstance(attributes, Mapping) else ())
            for value in (
                values if isinstance(values, Iterable) and not isinstance(values, str) else [values]
            )
        )
        return self._add(NewStation(_word(id), _word(description).text, listed))

    def new_stations(self, n: int) -> Self:
        """The most stations that a plan may open beside the declared ones."""
        return self._add(Setting(Word("new stations"), _word(n)))

    def place(self, id: Id, first: int | str, last: int | str | Blank = None) -> Self:
        """`first` and `last` are ids if the line declares its stations, and otherwise count from 1."""
        return self._add(Pin(_word(id), _word(first), _word(first if last is None else last)))

    def model(self, name: Id, volume: Number) -> Self:
        return self._add(NewModel(_word(name), time_word(volume)))

    def time(self, id: Id, time: Time, models: Ids = (), *, by: Ids = ()) -> Self:
        """`time("roof", 50, "lux")` is `time roof 50 for lux`, and `by="w12"` names operators instead."""
        named, operators = _words(models), _words(by)
        if named and operators:
            raise InputError(f"the time of '{id}' is either for models or by operators, and not both")
        if operators:
            return self._add(OperatorTime(_word(id), time_word(time), operators))
        if not named:
            raise InputError(f"the time of '{id}' names no model or operator")
        return self._add(ModelTime(Word("time"), _word(id), time_word(time), named))

    def operator(self, id: Id, pace: Number | None = "", description: Id | Blank = "") -> Self:
        """`operator("w15", 85)` is `operator w15 85%`, and a pace of None is `none`."""
        return self._add(
            NewOperator(_word(id), None if pace == "" else _percentage(pace), _word(description).text)
        )

    def skill(
        self, operator: Id, pace: Number | None, tasks: Ids = (), *, on: Mapping[Any, Number] | None = None
    ) -> Self:
        """A pace in percent, or None, for some `tasks` or on values such as `{"machine": "overlock"}`."""
        named, values = _words(tasks), _attributes((on or {}).items())
        if bool(named) == bool(values):
            raise InputError(f"a skill of '{operator}' needs either tasks or `on`")
        skill = NewSkill(_word(operator), _percentage(pace), named)
        self._statements += [skill._replace(attribute=value) for value in values] or [skill]
        return self

    def absent(self, *ids: Id) -> Self:
        return self._add(Absence(_words(ids)))

    def peak(self, percent: Number | None) -> Self:
        """`peak(120)` is `peak 120%`, and `peak(None)` is `peak none`."""
        return self._add(Setting(Word("peak"), _percentage(percent)))

    def limit(self, attribute: Id, amount: Number, *, kinds: bool = False) -> Self:
        return self._add(NewLimit(_word(attribute), time_word(amount), kinds))

    def parallel(self, workers: int, *ids: Id) -> Self:
        """`parallel(4, "test", "weld")` is `parallel 4 for test, weld`."""
        return self._add(NewParallel(_word(workers), _words(ids)))

    def layout(self, shape: Literal["straight", "u"]) -> Self:
        return self._add(Setting(Word("layout"), _word(shape)))

    def build(self) -> Line:
        """The checked line, or a SpecError with all of its faults."""
        ids = {each.id.text for each in self._statements if isinstance(each, NewTask)}
        # Once a column has an empty cell, pandas makes 1.0 of the id 1.
        whole = {Word(f"{id}.0"): Word(id) for id in ids if id.isdecimal() and f"{id}.0" not in ids}
        statements = [
            each._replace(after=[whole.get(w, w) for w in each.after]) if isinstance(each, NewTask) else each
            for each in self._statements
        ]
        return check(Source(), statements)

    def _add(self, statement: Statement) -> Self:
        self._statements.append(statement)
        return self


def _attributes(pairs: Iterable[tuple[Any, Number | None]]) -> list[NewAttribute]:
    return [
        NewAttribute(
            _word(name), _word(value) if isinstance(value, str) else time_word(value), isinstance(value, str)
        )
        for name, value in pairs
        if value is not None and not is_blank(value)
    ]


def _division(
    id: Id, pieces: Time | Iterable[Time], penalty: Time | Iterable[Time], names: Ids, within: int | Blank
) -> Division:
    reach = None if within is None else _word(within)
    return Division(
        _word(id), False, _times(pieces), _times(penalty), [word.text for word in _words(names)], reach
    )


def _percentage(percent: Number | None) -> Word:
    return time_word("none" if percent is None else percent)


def _word(text: Id | Blank) -> Word:
    return Word("" if text is None else unicodedata.normalize("NFC", str(text)))


def _words(ids: Ids) -> list[Word]:
    listed = ids if isinstance(ids, Iterable) and not isinstance(ids, str) else [ids]
    return [_word(id) for id in listed if id is not None]


def _times(times: Time | Iterable[Time]) -> list[Word]:
    if isinstance(times, Iterable) and not isinstance(times, str):
        return list(map(time_word, times))
    return [time_word(times)]
