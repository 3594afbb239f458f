"""Settles whether the cells of a skill matrix are paces, times, rates or levels. If in doubt, it asks."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from tdalbpc.errors import InputError, SpecError
from tdalbpc.importers.table.doubts import question
from tdalbpc.importers.table.durations import CellError, Durations, Numbers, broken_formula, is_time, own_unit
from tdalbpc.importers.table.sheet import Cell, listed
from tdalbpc.importers.table.skills.matrix import IN_COLUMNS, IN_ROWS, Matrix, saying
from tdalbpc.importers.table.skills.work import Tasks
from tdalbpc.importers.table.words import is_error, is_none, is_unit, is_word, unit_of
from tdalbpc.syntax.times import MILLISECONDS

PACES, TIMES, RATES = "paces", "times", "pieces per hour"
BLANK = "blank"  # in place of a mark, an empty cell
STANDARD = Fraction(100)

_HIGHEST_LEVEL = 10
_HIGHEST_SHARE = 5  # a plain pace of 1.1 is 110%, and one of 85 is 85%
_LIKELY = (30, 250)  # paces, in percent
_QUARTERS = {25, 50, 75, 100}  # as a level, they say how far the training has come
# Usual marks, the lowest first.
_SCALES = (
    *("i l u o", "○ ◔ ◑ ◐ ◒ ◓ ◕ ● ⬤", "× x △ ○ 〇 ◎", "✗ ✘ ❌ × x n ✓ ✔ ✅ √ ☑ y yes", "e d c b a"),
    "trainee training beginner basic low intermediate medium competent skilled advanced high expert trainer",
)
_NEGATIVE = "✗✘❌×xn"
_STEP, _SPAN = 15, 60  # percent between the paces that are offered for two levels, and for all of them


class Ability(NamedTuple):
    """A pace in percent, or a time in the line's unit."""

    value: Fraction
    is_time: bool = False


@dataclass
class Meaning:
    """What `--skills-are` says. `marks` has the pace of each level or mark, or None for `none`."""

    items: list[str]
    kind: str = ""
    unit: str = ""
    marks: dict[str, Fraction | None] = field(default_factory=dict)


def read_meaning(text: str) -> Meaning:
    meaning = Meaning([" ".join(item.split()) for item in re.split("[,;]", text) if item.strip()])
    for position, item in enumerate(meaning.items):
        mark, _, pace = map(str.strip, item.casefold().rpartition("="))
        times = re.fullmatch(r"times(?: ?\((\w+)\))?", pace)
        if mark and _key(mark) in meaning.marks:
            raise InputError(f"--skills-are says twice what {mark} means")
        if mark and (pace == "none" or re.fullmatch(r"[0-9]{1,5}(?:\.[0-9]{1,4})? ?%", pace)):
            meaning.marks[_key(mark)] = None if pace == "none" else Fraction(pace.rstrip("% ")) or None
        elif not mark and pace in (IN_ROWS, IN_COLUMNS):
            meaning.items[position] = pace
        elif not (mark or meaning.kind) and (pace in (PACES, RATES) or (times and is_unit(times[1] or "s"))):
            meaning.kind, meaning.unit = (TIMES, unit_of(times[1] or "")) if times else (pace, "")
        else:
            raise InputError(
                f"--skills-are cannot read '{item}': write one of {PACES}, {TIMES}, \"times (s)\" and "
                f'"{RATES}", or a pace for each mark, as in "1=none, 2=75%, 3=100%"'
            )
    return meaning


def _key(text: str) -> str:
    """One spelling for `x` and `X`, for `2` and `2.0`, and for a symbol as text and as an emoji."""
    text = " ".join(re.sub("[\ufe0e\ufe0f]", "", text).casefold().split())
    return re.sub(r"\.?0*$", "", text.replace(",", ".")) if re.fullmatch(r"\d+[.,]\d+", text) else text


def _is_unable(cell: Cell) -> bool:
    """A stroke is a tick in some plants, and a dot a mark."""
    is_nothing = is_none(cell.text) and not re.fullmatch(r"[/.]+", cell.text)
    return is_nothing or is_word(cell.text, "unable") or cell.text in ("∞", "0%")


class Cells:
    """Reads the cells of a matrix. Making it raises the question of what they mean, if there is one."""

    def __init__(self, matrix: Matrix, tasks: Tasks, meaning: Meaning) -> None:
        self._matrix, self._tasks, self._said, sheet = matrix, tasks, meaning, matrix.sheet
        places = [(person.row, column) for person in matrix.people for column in matrix.work]
        sheet.check_calculated(places)
        self._has_blanks = any(not sheet.cell(*at).text for at in places)
        self._cells = {
            at: cell
            for at in places
            if not (_is_unable(cell := _as_shown(sheet.cell(*at))) or _key(cell.text) in meaning.marks)
        }
        distinct = list(set(self._cells.values()))
        self._numbers = Numbers([c for c in distinct if not own_unit(c)], "", sheet.delimiter)
        self._values: dict[Cell, Fraction] = {}
        for cell in distinct:
            with suppress(CellError):
                if own_unit(cell) or (is_time(cell._replace(text=cell.text.rstrip("%％ ")))):
                    self._values[cell] = (
                        Fraction(0) if own_unit(cell) else self._numbers.read(cell) or Fraction(0)
                    )
        self._plain = {c: v for c, v in self._values.items() if not (own_unit(c) or _is_percent(c))}
        self._in_shares = max(self._plain.values(), default=0) <= _HIGHEST_SHARE
        self.kind, self.unit = (meaning.kind, meaning.unit) if meaning.kind else self._settle()
        if self.kind in (TIMES, RATES) and any(work.attribute for work in matrix.work.values()):
            message = f"{self.kind} are those of one task, but this matrix names kinds of work"
            raise sheet.error("E602", message, "give paces, or list the tasks", matrix.header)
        if not tasks.unit and (self.unit or self.kind == RATES):
            message = f"{self.kind} need to know the unit of the task times, which have none"
            raise sheet.error("E602", message, 'name it, as in --time "B (s)"')
        if not meaning.marks and (marks := self._marks(levels=False)):
            raise self._question(
                marks, [self._spelled(self.kind, self.unit)] * (not meaning.kind and bool(self.kind))
            )
        self._durations = Durations(distinct, self.unit or tasks.unit, sheet.delimiter)

    def __str__(self) -> str:
        marks = {BLANK: None} | self._said.marks if self._has_blanks else self._said.marks
        kind = self._spelled(self.kind, self.unit or self._tasks.unit * (self.kind == TIMES))
        kind += ", where 1 is 100%" * bool(self.kind == PACES and self._plain and self._in_shares)
        paces = (f"{mark}={f'{float(pace):g}%' if pace else 'none'}" for mark, pace in marks.items())
        return ", ".join(filter(None, [kind, *paces]))

    def read(self, cell: Cell, task: str) -> Ability | None:
        """None if they cannot do the work."""
        cell = _as_shown(cell)
        key, standard = _key(cell.text) or BLANK, self._tasks.times[task]
        if key in self._said.marks or _is_unable(cell):
            return Ability(pace) if (pace := self._said.marks.get(key)) else None
        if cell.kind == "error" or is_error(cell.text):
            raise broken_formula(cell)
        if _is_percent(cell):
            return Ability((self._numbers.read(cell) or Fraction(0)) * 100)
        if not self.kind or not is_time(cell):
            hint = f'mend it, or say in --skills-are what it means, as in "{cell.text}=85%"'
            raise CellError(f"cannot tell what '{cell.text}' means", hint)
        if self.kind == TIMES:
            time = self._durations.read(cell)
            if own := self._durations.unit:
                if not self._tasks.unit:
                    raise CellError(
                        "this has a unit, but the task times have none", 'name it: --time "B (s)"'
                    )
                time *= Fraction(MILLISECONDS[own], MILLISECONDS[self._tasks.unit])
            return Ability(time, is_time=True)
        if own_unit(cell):
            raise CellError(f"{cell.text} is a time, among {self.kind}", "write them all in one way")
        value = self._numbers.read(cell) or Fraction(0)
        if self.kind == PACES and not self._in_shares and 0 < value <= _HIGHEST_SHARE:
            raise CellError(f"{cell.text} is unlike the other paces", "write it with its sign, as in 85%")
        pace = self._pace(value, standard, self.kind, "")
        return Ability(round(pace, 1) if self.kind == RATES else pace)

    def _pace(self, value: Fraction, standard: Fraction, kind: str, unit: str) -> Fraction:
        """That a plain number stands for. Times with no unit are compared as if they were minutes."""
        if kind == PACES:
            return value * 100 if self._in_shares else value
        own = MILLISECONDS[self._tasks.unit or "min"]
        if not (standard and value):
            return STANDARD
        if kind == RATES:
            return STANDARD * value * standard * own / MILLISECONDS["h"]
        return STANDARD * standard * own / (value * MILLISECONDS.get(unit, own))

    def _settle(self) -> tuple[str, str]:
        """Plain numbers are taken without a question only if just one reading gives likely paces."""
        if not self._plain:
            return TIMES if any(map(own_unit, self._values)) else PACES * bool(self._values), ""
        if any(re.fullmatch("[0-9.]+", mark) and mark != "0" for mark in self._said.marks):
            return "", ""  # levels, of which one was not explained
        readings = [(PACES, "")]
        if not any(work.attribute for work in self._matrix.work.values()):
            own = self._tasks.unit or "min"
            readings += [(TIMES, ""), *((TIMES, unit) for unit in ("s", "min") if unit != own), (RATES, "")]
        likely = [reading for reading in readings if self._is_likely(*reading)]
        values = set(self._plain.values())
        are_levels = all(value <= _HIGHEST_LEVEL and (value * 2).denominator == 1 for value in values)
        are_levels = (are_levels or values <= _QUARTERS) and len(self._plain) == len(self._values)
        if len(likely) == 1 and not are_levels and (self._tasks.unit or likely[0] in readings[:2]):
            return likely[0]
        offered = likely or ([] if are_levels else readings[:2])
        offered = [each for each in offered if not (each[0] == PACES and are_levels and values == {1})]
        raise self._question(self._marks(are_levels), [self._spelled(*each) for each in offered], are_levels)

    def _is_likely(self, kind: str, unit: str) -> bool:
        paces = [
            self._pace(self._plain[cell], self._tasks.times[self._matrix.work[column].tasks[0]], kind, unit)
            for (_, column), cell in self._cells.items()
            if cell in self._plain
        ]
        return sum(_LIKELY[0] <= pace <= _LIKELY[1] for pace in paces) * 4 >= len(paces) * 3

    @staticmethod
    def _spelled(kind: str, unit: str) -> str:
        return f"{kind} ({unit})" if unit else kind

    def _marks(self, levels: bool) -> list[str]:
        """As they are first written. Among numbers, a text with a digit is a slip and no mark."""
        found: dict[str, str] = {}
        for cell in self._cells.values():
            is_slip = bool(self._values) and not levels and re.search("[0-9]", cell.text)
            is_broken = (
                cell.kind in ("error", "date") or is_error(cell.text) or re.search('[,;"]', _key(cell.text))
            )
            if (levels if cell in self._values else not is_slip) and not is_broken:
                found.setdefault(_key(cell.text), _key(cell.text) if cell in self._values else cell.text)
        return list(found.values())

    def _question(self, marks: list[str], kinds: Sequence[str], are_levels: bool = False) -> SpecError:
        """`kinds` are the likely readings of the numbers, beside that as levels."""
        words = [mark for mark in marks if not is_time(Cell(mark))]
        if are_levels or not self._values:
            ways = _scales(marks, self._has_blanks)
        else:
            ways = [] if kinds else [[f"{mark}={pace}" for mark in words] for pace in ("none", "100%")]
        paces = ("none", "100%") if words else ("",)
        ways += [[kind, *(f"{mark}={pace}" for mark in words)] for kind in kinds for pace in paces]
        answers = [saying(*self._said.items, *way) for way in ways]
        keys = set(map(_key, marks))
        at, cell = next((at, c) for at, c in self._cells.items() if _key(c.text) in keys or not marks)
        message = f"cannot tell whether numbers such as {cell.text} are {' or '.join(kinds)}"
        if marks:
            message = (
                f"the skill matrix has {listed(_in_order(marks) or marks, 12)}, which can mean several things"
            )
        remark = "; or write your own paces in that form" * bool(marks)
        return question(self._matrix.sheet, message, answers, *at, remark=remark)


def _as_shown(cell: Cell) -> Cell:
    return Cell(f"{(Decimal(cell.text) * 100).normalize():f}%") if cell.percent else cell


def _is_percent(cell: Cell) -> bool:
    return cell.text.endswith(("%", "％"))


def _in_order(marks: Sequence[str]) -> list[str]:
    """From the lowest level to the highest, if that is known."""
    numbers = {mark: re.findall(r"[0-9]{1,9}(?:\.[0-9]{1,9})?", mark) for mark in marks}
    if all(len(found) == 1 for found in numbers.values()):
        return sorted(marks, key=lambda mark: Fraction(numbers[mark][0]))
    for scale in map(str.split, _SCALES):
        if all(_key(mark) in scale for mark in marks):
            return sorted(marks, key=lambda mark: scale.index(_key(mark)))
    return sorted(marks, key=len) if len(set("".join(marks))) == 1 else []  # as with stars


def _scales(marks: Sequence[str], has_blanks: bool) -> list[list[str]]:
    """The usual meanings of levels or marks, the likeliest first."""
    ordered = _in_order(marks)
    able = [f"{mark}=100%" for mark in ordered or marks]
    if len(marks) == 1:
        return [able, *[[f"{marks[0]}=none", f"{BLANK}=100%"]] * has_blanks]
    if not ordered:
        return [able]
    step = min(_STEP, _SPAN // (len(ordered) - 1))
    paces = [100 - step * below for below in range(len(ordered))]
    rising, falling = (
        [f"{m}={p}%" for m, p in zip(ordered, each, strict=True)] for each in (paces[::-1], paces)
    )
    but_lowest = [f"{ordered[0]}=none", *able[1:]]
    if _key(ordered[0]) in set(_NEGATIVE):
        return [but_lowest, [but_lowest[0], *rising[1:]] if ordered[2:] else able]
    return [rising, but_lowest, able, *[falling] * ordered[0][-1].isdigit()]  # grade 1 may be the best
