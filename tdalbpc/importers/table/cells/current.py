"""Reads the column that says where each task is done today."""

import re
import unicodedata
from collections.abc import Collection
from functools import cached_property
from itertools import pairwise

from tdalbpc.errors import SpecError
from tdalbpc.importers.table.doubts import doubt
from tdalbpc.importers.table.layout import Column, Table
from tdalbpc.importers.table.sheet import listed
from tdalbpc.importers.table.words import has_word, is_error, is_none
from tdalbpc.limits import MAX_DECLARED, MAX_STATIONS

_NUMBERED = re.compile(r"(\D*?)[ .#-]*([0-9]{1,9})(?:\.0+)?|([A-Za-z])")
_SEVERAL = re.compile(r" ?(?:[,;/&+–-]| and | or ) ?")
# In a column of precedences these mean none, but they are fair names for a station.
_ENDS = ("start", "end")


def current_columns(table: Table) -> list[Column]:
    """Those that may hold the current stations."""
    found = table.having("station")
    return [column for column in found if has_word(column.header, "current")] or found


def current_stations(table: Table, rows: dict[str, int]) -> "CurrentStations | None":
    """None if the table has no such column, or an empty one. `rows` are the tasks' rows."""
    found = current_columns(table)
    if len(found) > 1:
        raise doubt(table, "current stations", found, "")
    stations = CurrentStations(table, found[0], rows) if found else None
    return stations if stations and stations.labels else None


class CurrentStations:
    """The column, read either as numbers along the line or as the names of stations."""

    def __init__(self, table: Table, column: Column, rows: dict[str, int]) -> None:
        self.table, self.sheet, self.column, self.rows = table, table.sheet, column, rows
        self.sheet.check_calculated((row, column.index) for row in rows.values())
        texts = {task: self.sheet.cell(row, column.index).text for task, row in rows.items()}
        self.labels = {
            task: unicodedata.normalize("NFC", " ".join(text.split()))
            for task, text in texts.items()
            if text == "0" or text.casefold() in _ENDS or not is_none(text)
        }

    @cached_property
    def are_numbers(self) -> bool:
        """As with `3`, `WS3` and `C`, but not with `Press`, or with `Press 1` beside `Oven 2`."""
        labels = set(self._without_ends().values())
        prefixes = {_letters(label) for label in labels if label[-1].isdigit()}
        return bool(labels) and all(map(_NUMBERED.fullmatch, labels)) and len(prefixes - {""}) <= 1

    def numbers(self) -> dict[str, int]:
        """The station of each task that has one, counted from 1."""
        if not self.are_numbers:
            message = f"the stations {listed(dict.fromkeys(self.labels.values()))} are names, not numbers"
            hint = "declare them with --name-stations, or number them along the line"
            raise self.sheet.error("E605", message, hint, self.table.header, self.column.index)
        keys = {task: _number(label) for task, label in self._without_ends().items()}
        self._warn_of_missing(keys)
        numbers = sorted(set(keys.values()))
        if numbers[0] != 1 or numbers[-1] > MAX_STATIONS:
            self._warn(f"the stations {listed(numbers)} were numbered from 1")
            rank = {number: position for position, number in enumerate(numbers, 1)}
            return {task: rank[number] for task, number in keys.items()}
        return keys

    @cached_property
    def ids(self) -> list[str]:
        """The stations' names, in the order of the line."""
        ids = list(dict.fromkeys(self._id_of_task.values()))
        if len(ids) > MAX_DECLARED:
            message = f"the line has more than the limit of {MAX_DECLARED:,} declared stations"
            raise self.sheet.error("E410", message, "balance it in sections", column=self.column.index)
        if self.in_order_of_numbers:
            return sorted(ids, key=_rank)
        for pair in pairwise(id for id in ids if re.search("[0-9]", id)):
            if _share_a_prefix(pair) and _rank(pair[0]) > _rank(pair[1]):
                self._warn(
                    f"not all stations are numbered, so they stand in order of appearance, "
                    f"with '{pair[0]}' before '{pair[1]}'; if that is wrong, reorder the `station` statements"
                )
                break
        return ids

    @cached_property
    def in_order_of_numbers(self) -> bool:
        """Also names such as `10 Press` and `20 Oven` say where they stand."""
        labels = set(self.labels.values())
        return _share_a_prefix(labels) or all(re.fullmatch("[A-Za-z]", label) for label in labels)

    def numbers_of_named(self) -> dict[str, int]:
        """The station of each task that has one, as its place among the `ids`."""
        self._warn_of_missing(self.labels)
        rank = {id: position for position, id in enumerate(self.ids, 1)}
        return {task: rank[id] for task, id in self._id_of_task.items()}

    @cached_property
    def _id_of_task(self) -> dict[str, str]:
        """`Press` and `press` are one station, as are `WS3` and `ws 03`. The first spelling is its id."""
        by_number = self.are_numbers and self.in_order_of_numbers
        known = {label.casefold() for label in self.labels.values()}
        spellings, found = dict[object, str](), {}
        for task, label in self.labels.items():
            kind = self.sheet.cell(self.rows[task], self.column.index).kind
            if kind in ("date", "clock", "error") or is_error(label) or not re.search(r"\w", label):
                raise self._unclear(task, "write its name or number as text, such as Press or WS3")
            if len(parts := _SEVERAL.split(label.casefold())) > 1 and known.issuperset(parts):
                raise self._unclear(task, "give each task one station")
            spelling = re.sub(r"\.0+$", "", label) if by_number else label
            found[task] = spellings.setdefault(_number(label) if by_number else label.casefold(), spelling)
        return found

    def _without_ends(self) -> dict[str, str]:
        return {task: label for task, label in self.labels.items() if label.casefold() not in _ENDS}

    def _unclear(self, task: str, hint: str) -> SpecError:
        message = f"cannot tell which station '{self.labels[task]}' is"
        return self.sheet.error("E605", message, hint, self.rows[task], self.column.index)

    def _warn_of_missing(self, placed: Collection[str]) -> None:
        if missing := [task for task in self.rows if task not in placed]:
            self._warn(f"no current station for {listed(missing)}")

    def _warn(self, message: str) -> None:
        self.sheet.warn(message, column=self.column.index)


def _letters(text: str) -> str:
    return re.sub(r"[\W\d]", "", text.casefold())


def _number(label: str) -> int:
    match = _NUMBERED.fullmatch(label)
    assert match
    return int(match[2]) if match[2] else ord(match[3].upper()) - ord("A") + 1


def _share_a_prefix(labels: Collection[str]) -> bool:
    """Whether each has a number, after the same word or after none."""
    matches = [re.match("([^0-9]*)[0-9]", label) for label in labels]
    return all(matches) and len({_letters(match[1]) for match in matches if match} - {""}) <= 1


def _rank(label: str) -> tuple[list[int], str]:
    """`9`, `10a`, `10b` and `10.1` rise. `10 Press` and `10 Oven` are equal."""
    letter = re.search("(?<![a-z])[a-z]$", label.casefold())
    return list(map(int, re.findall("[0-9]{1,9}", label))), letter[0] if letter else ""
