"""Reads lists of task ids, such as `A, B`, `[4, 5]` and the number 4.6 that a spreadsheet made of `4,6`."""

import re
from collections.abc import Sequence

from tdalbpc.importers.table.durations import CellError, broken_formula
from tdalbpc.importers.table.sheet import Cell
from tdalbpc.importers.table.words import is_none, is_word

# A list is cut at the first of these, and a part that is no id at the next. Chinese has no spaces.
_SEPARATORS = (r"[,;|\n、，；]", r"[/+&]", r"((?<= )[^\W\d_]{1,3}(?= ))", r"\s+", r"([^\x00-\u2e7f])")
# How project planners abbreviate the types of link: in English, German, French, Spanish, Portuguese,
# Italian and Russian.
_LINK_TYPES = {
    abbreviation: kind
    for kind, abbreviations in {
        "finish-to-start": "FS EA FD FC TI FI ОН",
        "start-to-start": "SS AA DD CC II НН",
        "finish-to-finish": "FF EE TT ОО",
        "start-to-finish": "SF AE DF CF IT IF НО",
    }.items()
    for abbreviation in abbreviations.split()
}
_TYPE = "|".join(_LINK_TYPES)
_LAG = r" ?[-+=] ?P?-?[0-9][0-9.]* ?(?:%|[^\W\d_]*)[.?]*"
_LINK = re.compile(rf"(.{{1,200}}?)(?:: |[ :-])?\(?({_TYPE}|(?<=[0-9])fs)({_LAG})?\)?")
_LAG_AMOUNT = re.compile(rf"(?:{_TYPE}|fs) ?[-+=] ?P?-?([0-9][0-9.,]*)")
_DECIMAL_LAG = re.compile(rf"((?:{_TYPE}) ?[-+] ?[0-9]+),(?=[0-9]+ ?(?!{_TYPE})[^\W\d_])")
_WRAPPING = " []{}()'\"‘’“”"


def _names(cells: Sequence[Cell]) -> list[str]:
    names = [" ".join(cell.text.split()) for cell in cells]
    whole = [re.sub(r"^([0-9]+)\.0$", r"\1", name) for name in names]
    # An export may write the id 4 as 4.0. Beside 4.1, it is meant so.
    return names if any("." in name for name in whole) else whole


class Ids:
    """The ids of a table, in the order of its rows."""

    def __init__(self, cells: Sequence[Cell], exact: bool = False) -> None:
        self.names = [cell.text for cell in cells] if exact else _names(cells)
        self.position = {name: position for position, name in enumerate(self.names) if name}
        self._all_letters = all(len(name) == 1 and name.isalpha() for name in self.position)
        self._loosely: dict[str, list[str]] = {}
        for name in self.position:
            self._loosely.setdefault(_loose(name), []).append(name)

    def find(self, text: str) -> str | None:
        """Case, leading zeros and a final .0 may differ, as long as only one id fits."""
        text = " ".join(text.split())
        if text in self.position:
            return text
        close = self._loosely.get(_loose(text), [])
        return close[0] if len(close) == 1 else None

    def split(self, cell: Cell, limit: int | None = None) -> list[str]:
        """The ids in a cell, unknown ones as written. All are expected above the position `limit`."""
        if cell.kind in ("date", "clock"):
            hint = "a spreadsheet does that to 4-6 or 4/6: format the cell as text and retype it"
            raise CellError("this list of tasks was turned into a date or a time", hint)
        if cell.kind == "error":
            raise broken_formula(cell)
        if cell.text in self.position:
            return [cell.text]
        if not self.find(cell.text) and re.fullmatch(r"[0-9]+\.[0-9]*[1-9][0-9]*", cell.text):
            return self._pair(cell.text, limit)
        letters = self._letters(cell.text) if cell.text.isupper() else []
        if letters and is_none(cell.text) and all(self.position[name] < (limit or 0) for name in letters):
            hint = f"write {', '.join(letters)}, or leave the cell blank"
            raise CellError(f"'{cell.text}' can be several tasks or none", hint)
        return self._parts(_DECIMAL_LAG.sub(r"\1.", cell.text), 0)

    def has_lag(self, cell: Cell) -> bool:
        """Whether a link in the cell has a waiting time or an overlap, as `2FS+3 min` has."""
        if not any(amount.strip("0.,") for amount in _LAG_AMOUNT.findall(cell.text)):
            return False
        return not any(map(_LAG_AMOUNT.search, self.split(cell)))  # an id may look so, as `FS-10` does

    def _parts(self, text: str, level: int) -> list[str]:
        if text in self.position:
            return [text]
        bare = text.strip(_WRAPPING)
        if "\n" not in text and (found := self.find(text) or self.find(bare)):
            return [found]
        if is_none(bare):
            return []
        if linked := self._typed_link(text.strip()):
            return [linked]
        if level == len(_SEPARATORS):
            return self._letters(bare) or self._dashed(bare)
        parts = [name for part in _cut(text, _SEPARATORS[level]) for name in self._parts(part, level + 1)]
        # An unknown name of several words is one fault.
        return parts if level == 0 or any(name in self.position for name in parts) else [bare]

    def _typed_link(self, text: str) -> str | None:
        """The task of a planner's link, such as `2FS`. Only finish-to-start is a precedence."""
        link = _LINK.fullmatch(text)
        name = self.find(link[1]) if link and not self._letters(text) else None
        if link and name and (kind := _LINK_TYPES[link[2].upper()]) != "finish-to-start":
            hint = (
                f"a precedence is finish-to-start: write {name} if that task must be done first, or remove it"
            )
            raise CellError(f"'{text}' is a {kind} link", hint)
        return name

    def _letters(self, text: str) -> list[str]:
        """Where every id is one letter, `PQ` is P and Q."""
        if not self._all_letters or not 1 < len(text) == len(set(text)):
            return []
        return next((list(t) for t in (text, text.swapcase()) if set(t) <= self.position.keys()), [])

    def _dashed(self, text: str) -> list[str]:
        names = [self.find(part) or "" for part in re.split("[-–]", text)]
        if not all(names):
            return [text]
        if len(names) == 2 and self.position[names[1]] - self.position[names[0]] > 1:
            raise CellError(f"'{text}' can be two tasks or a range of them", "list each task, with commas")
        return names

    def _pair(self, number: str, limit: int | None) -> list[str]:
        """As a number, 4,10 has lost its zero and looks like 4,1."""
        whole, fraction = number.split(".")
        first = self.find(whole)
        seconds = [name for zeros in range(4) if (name := self.find(fraction + "0" * zeros))]
        seconds = [name for name in seconds if name != first]
        if limit is not None:
            seconds = [name for name in seconds if self.position[name] < limit] or seconds
        if not first or not seconds:
            return [number]
        if len(seconds) > 1:
            readings = " or ".join(f"'{first}, {second}'" for second in seconds)
            raise CellError(
                f"the number {number} can stand for {readings}",
                f"retype it as {first};{seconds[0]} or {first};{seconds[1]}",
            )
        return [first, seconds[0]]


def _cut(text: str, separator: str) -> list[str]:
    """A separator that captures a word cuts only where that word is "and"."""
    parts, start = [], 0
    for match in re.finditer(separator, text):
        if not match.groups() or is_word(match[1], "and"):
            parts.append(text[start : match.start()])
            start = match.end()
    return [*parts, text[start:]]


def _loose(text: str) -> str:
    number = re.fullmatch(r"0*([0-9]+?)(?:\.0+)?", text)
    return number[1] if number else text.casefold()
