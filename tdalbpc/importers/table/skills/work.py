"""Finds the row of a skill matrix whose headers name the line's tasks, or values such as its machines."""

import re
from collections import defaultdict
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import NamedTuple

from tdalbpc.importers.table.references import Ids
from tdalbpc.importers.table.sheet import Cell, Sheet, filled
from tdalbpc.importers.table.words import (
    has_word,
    is_label,
    is_word,
    plain,
    usual_attribute,
    without_unit,
    words,
)
from tdalbpc.syntax.source import Source
from tdalbpc.syntax.statements import Division, ModelTime, NewTask, Statement, Word
from tdalbpc.syntax.times import MILLISECONDS, ONE, TimeReader, is_number

HEADER_WITHIN = 30  # rows that hold anything
_ABOUT_TASKS = (
    *("id", "number", "sequence", "task", "description", "time", "standard", "predecessors", "successors"),
    *("divisions", "penalties", "station", "current", "about_task"),
)


class Work(NamedTuple):
    """Tasks that a header names, perhaps by the name and the value of an `attribute` that they share."""

    tasks: tuple[str, ...]
    attribute: tuple[str, str] | None = None


class Tasks:
    """What a matrix is read against. Those that `vary` by piece or by model take a pace, but no time."""

    def __init__(self, statements: Sequence[Statement], unit: str) -> None:
        self.all = {each.id.text: each for each in statements if isinstance(each, NewTask)}
        self.vary = {each.task.text for each in statements if isinstance(each, Division | ModelTime)}
        self.unit, reader = unit if unit in MILLISECONDS else "", TimeReader(Source(), unit)
        self.times = {
            id: Fraction(reader.read(Word(t.time.text), "") or 0, ONE) for id, t in self.all.items()
        }
        values = ((name.text, value.text) for task in self.all.values() for name, value, _ in task.attributes)
        self.subjects: set[object] = {*self.all, *values}
        self._ids = Ids([Cell(id) for id in self.all], exact=True)
        self._described: dict[str, list[str]] = defaultdict(list)
        self._having: dict[str, dict[str, list[str]]] = defaultdict(lambda: defaultdict(list))
        for id, task in self.all.items():
            about = task.description
            for key in set(map(plain, (id, about, f"{id} {about}", f"{about} {id}"))):
                self._described[key] += [id] * bool(re.search(r"[^\d ]", key))
            for name, value, is_text in task.attributes:
                if is_text or not is_number(value.text):
                    self._having[name.text][value.text].append(id)
        self.lookups = [self._task, *map(self._value_of, self._having)]

    def names(self) -> dict[str, Work]:
        """What headers could say."""
        tasks = {
            name: Work((id,)) for id, task in self.all.items() for name in (id, task.description) if name
        }
        return tasks | {
            value: Work(tuple(ids), (name, value))
            for name, values in self._having.items()
            for value, ids in values.items()
        }

    def _task(self, header: str) -> Work | None:
        if id := self._ids.find(header):
            return Work((id,))
        key = plain(header)
        bare = words("task").sub("", key, count=1).strip()
        found = self._described.get(key) or self._described.get(bare)
        if not found and bare != key and (id := self._ids.find(bare)):  # `Op 10`
            found = [id]
        return Work(tuple(found)) if found else None

    def _value_of(self, name: str) -> Callable[[str], Work | None]:
        values = self._having[name]
        loosely = {plain(value): value for value in values if plain(value)}
        having = {id for ids in values.values() for id in ids}
        by_hand = tuple(id for id in self.all if id not in having) * (name == "machine")

        def find(header: str) -> Work | None:
            bare = words("machine").sub("", plain(header)).strip()  # `Overlock M/C`
            if value := header if header in values else loosely.get(plain(header)) or loosely.get(bare):
                return Work(tuple(values[value]), (name, value))
            return Work(by_hand) if by_hand and is_word(header, "by_hand") else None

        return find


class Header(NamedTuple):
    """`rows` name the work of each column, the surest first. A higher `rank` is likelier to be right."""

    sheet: Sheet
    rows: list[int]
    work: dict[int, Work]
    rank: tuple[int, bool, int]


def find_work(sheet: Sheet, tasks: Tasks) -> Header | None:
    """Ids may stand in one row, and descriptions in the next. If they disagree, the words are right."""
    found = [header for row in sheet.used[:HEADER_WITHIN] if (header := _header(sheet, row, tasks))]
    if not found:
        return None
    best = max(found, key=lambda header: header.rank)
    agreeing = [best, *(header for header in found if header is not best and _agree(header, best))]
    work: dict[int, Work] = {}
    for column, each in sorted(
        (item for header in agreeing for item in header.work.items()),
        key=lambda item: (item[0], bool(item[1].attribute), len(item[1].tasks)),
    ):
        work.setdefault(column, each)
    return best._replace(rows=[header.rows[0] for header in agreeing], work=work)


def _header(sheet: Sheet, row: int, tasks: Tasks) -> Header | None:
    texts = {column: cell.text for column, cell in enumerate(sheet.rows[row]) if cell.text}
    hits = [
        {column: hit for column, text in texts.items() if (hit := find(text) or find(without_unit(text)))}
        for find in tasks.lookups
    ]
    work: dict[int, Work] = {}
    for each in sorted(hits, key=len, reverse=True):  # `Press` may be a task, and a machine too
        work = each | work
    # Levels and counts are some task's number too, but they repeat.
    if not work or len(set(work.values())) * 3 < len(work) * 2:
        return None
    # Numbers, letters and `Op 3` may as well count the operators. Then the corner has to tell.
    worded = sum(bool(re.search(r"[^\W\d]{3}|[^\x00-\u2e7f]", _without_number(texts[k]))) for k in work)
    corner = [text for column, text in texts.items() if column < min(work)]
    kinds = ["task"] if sheet.turned else ["person", "description"]
    is_confirmed = any(is_label(text, kind, "beside_person") for text in corner for kind in kinds)
    # One operator may well be called as a machine or a task is.
    return Header(sheet, [row], work, (worded * (worded > 1 or len(texts) < 4), is_confirmed, len(work)))


def _without_number(header: str) -> str:
    return "" if is_word(re.sub(r"[0-9]", "", header), "task") else header


def _agree(one: Header, other: Header) -> bool:
    """A row of levels below the header may count 1, 2, 3 as the ids do, but it begins with a name."""
    corner = filled(one.sheet.rows[one.rows[0]][: min(one.work)])
    if one.rows > other.rows and not one.rank[0] and not all(is_heading(cell.text) for cell in corner):
        return False
    shared = one.work.keys() & other.work.keys()
    return len(shared) * 2 > len(one.work) and all(
        set(one.work[column].tasks) & set(other.work[column].tasks) for column in shared
    )


def is_heading(text: str) -> bool:
    """Whether a label is one of a task table's, which a matrix may repeat, and not a person's name."""
    is_known = any(is_label(text, kind, *_ABOUT_TASKS, "beside_total") for kind in _ABOUT_TASKS)
    return len(text) > 1 and not is_given_name(text) and (is_known or bool(usual_attribute(text)))


def is_given_name(text: str) -> bool:
    """`Sam` is a person, and `SAM` a time."""
    return text.istitle() and has_word(text, "given_name")
