"""The columns by which an observed time becomes a standard time: rating, allowance and quantity."""

import re
from collections.abc import Callable, Iterator, Sequence
from itertools import islice, pairwise, product
from operator import add, mul
from typing import NamedTuple

from tdalbpc.importers.table.columns.series import Series, combined, numbers_in
from tdalbpc.importers.table.layout import Table
from tdalbpc.importers.table.sheet import Cell, letter
from tdalbpc.importers.table.words import is_label, is_word, unit_of

KINDS = ("rating", "allowance", "quantity")  # in the order in which they apply
_MOST_REPEATS = 100  # of one element in a unit; a larger quantity is that of an order
_MOST_ALIKE = 12  # and so is a larger one that every row has
_CORRECTIONS = (-0.22, 0.15)  # the ends of the Westinghouse scales

Step = Callable[[float, float], float]


class Factor(NamedTuple):
    """`text` follows the time in a formula, and the first of `steps` computes that. Others are in use too."""

    kind: str
    text: str
    numbers: Series
    steps: Sequence[Step]
    is_fact: bool = False  # it is stated once, outside the table


def kind_of(label: str) -> str:
    """`Skill rating`, `Machine qty` and `Qty per hour` have no bearing on the time."""
    words = re.sub(r"[0-9.,]+ ?%", "", label)
    kind = next((kind for kind in KINDS if is_label(words, kind, "beside_factor", "time")), "")
    bare = re.sub(r"[(\[].*", "", words)  # a bracket names the scale, as in `Rating (BS)`
    kind = kind or next(
        (kind for kind in ("rating", "allowance") if is_label(bare, kind, "beside_factor")), ""
    )
    return "" if kind != "allowance" and unit_of(label) else kind


def find_factors(table: Table, numbers: Sequence[Series]) -> list[Factor]:
    """At most one of each kind. Several allowances add up, unless one column has their total."""
    found = []
    for kind in KINDS:
        named = [series for series in numbers if kind_of(series.label) == kind]
        if not named and kind == "rating":
            named = _westinghouse(numbers)
        facts = [] if named else list(islice(_facts(table, kind), 1))
        named = [series for series in named if series.says("total")] or named or facts
        if named and (factor := as_factor(kind, named if kind == "allowance" else named[:1])):
            found.append(factor._replace(is_fact=bool(facts)))
    return found


def _westinghouse(numbers: Sequence[Series]) -> list[Series]:
    """A rating as the sum of small corrections for skill, effort, conditions and consistency."""
    parts = [s for s in numbers if is_word(s.label, "westinghouse") and s.lies_in(*_CORRECTIONS)]
    return [combined("SUM", parts)] if parts[1:] else []


def as_factor(kind: str, columns: Sequence[Series]) -> Factor | None:
    """None if the numbers cannot be such a factor. They also show whether 110% is written 1.1, 110 or 0.1."""
    series = combined("SUM", columns) if columns[1:] else columns[0]
    text, low = series.text, min(series.numbers, default=0)
    in_percent = f"({text})/100" if "+" in text else f"{text}/100"
    has_sign = any("%" in "".join((c.column.header, *c.column.texts)) for c in columns if c.column)
    forms: list[tuple[bool, str, list[Step]]]
    if kind == "rating":
        forms = [
            (series.lies_in(0.4, 2) and not series.is_whole, f"*{text}", [mul]),
            (series.lies_in(40, 200), f"*{in_percent}", [_percent]),
            (series.lies_in(-0.5, 0.4), f"*(1+{text})", _allowing(1)),
        ]
    elif kind == "allowance":
        # Under `Allowance 15%` stands the time that this comes to.
        is_time = bool(re.search("[0-9] ?%", columns[0].label)) and not series.lies_in(low, low)
        is_time |= not has_sign and bool(series.unit or columns[0].says("time"))
        forms = [
            (is_time, f"+{text}", [add]),
            (series.lies_in(0, 0.6), f"*(1+{text})", _allowing(1)),
            (series.lies_in(1, 1.6) and not series.is_whole, f"*{text}", [mul]),
            (series.lies_in(0, 60), f"*(1+{in_percent})", _allowing(100)),
        ]
    else:
        fits = series.lies_in(0, _MOST_REPEATS if len(set(series.numbers)) > 1 else _MOST_ALIKE)
        has_blanks = None in series.values and low >= 1
        forms = [
            (fits and "%" in series.label and not series.lies_in(0, 1), f"*{in_percent}", [_percent]),
            (fits, f"*MAX({text},1)" if has_blanks else f"*{text}", [mul]),
        ]
    return next((Factor(kind, text, series, steps) for fits, text, steps in forms if fits), None)


def applied(time: Series, factors: Sequence[Factor]) -> Series:
    text = time.text
    for factor in factors:
        is_sum = re.search("[-+]", re.sub(r"\([^()]*\)", "", text))
        text = (f"({text})" if is_sum and factor.text[0] == "*" else text) + factor.text
    return Series(text, lambda: list(_values(time, [(f, f.steps[0]) for f in factors])), time.unit)


def factors_between(source: Series, result: Series, factors: Sequence[Factor]) -> list[Factor]:
    """The fewest factors that turn one series into the other, which may be in minutes for seconds."""
    if result is source or result.shows(source.values):
        return []
    scales = [1] if result.is_whole else [1, 60]
    ways = product(*([*factor.steps, None] for factor in factors))
    for steps in sorted(ways, key=lambda steps: -steps.count(None)):
        used = [(factor, step) for factor, step in zip(factors, steps, strict=True) if step]
        for scale in scales if used else ():
            if result.shows(value and value / scale for value in _values(source, used)):
                return [factor for factor, _ in used]
    return []


def _percent(time: float, percent: float) -> float:
    return time * percent / 100


def _allowing(whole: int) -> list[Step]:
    """An allowance may be a share of the work or of the working day, or a time."""
    return [
        lambda time, share: time * (1 + share / whole),
        lambda time, share: time / (1 - share / whole),
        add,
    ]


def _values(time: Series, steps: Sequence[tuple[Factor, Step]]) -> Iterator[float | None]:
    for row, value in enumerate(time.values):
        for factor, step in steps:
            if value is not None and (number := factor.numbers.values[row]) is not None:
                value = step(value, number)
        yield value


def _facts(table: Table, kind: str) -> Iterator[Series]:
    """A rating or an allowance for all rows, stated above or below the tasks as a label and a number."""
    below = [row for row in table.body if table.sample and row > table.sample[-1]]
    for row in (*range(table.header or 0), *below) if kind != "quantity" else ():
        cells = [(k, cell) for k, cell in enumerate(table.sheet.rows[row]) if cell.text and not cell.merged]
        stated = [(label.text, f"${letter(k)}${row + 1}", cell) for (_, label), (k, cell) in pairwise(cells)]
        in_one_cell = (re.match(r"(\D+)([0-9]+(?:\.[0-9]+)?) ?%", cell.text) for _, cell in cells)
        stated += [(found[1], f"{found[2]}%", Cell(f"{found[2]}%")) for found in in_one_cell if found]
        for label, text, cell in stated:
            values = list(numbers_in([cell], "", "")) if is_label(label, kind, "beside_factor") else []
            if any(values):
                yield Series(text, (values * len(table.sample)).copy, "")
