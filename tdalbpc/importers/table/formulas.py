"""Formulas for a row's time, such as `=AVERAGE(C:G)*H*(1+I)`. They are computed exactly, in fractions."""

import re
import statistics
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, cached_property
from math import floor
from typing import Any, NamedTuple

from lark import Lark, Tree, UnexpectedInput

from tdalbpc.importers.table.durations import CellError
from tdalbpc.importers.table.sheet import column_number, letter
from tdalbpc.importers.table.words import is_unit, unit_of
from tdalbpc.limits import MAX_DECIMALS
from tdalbpc.resources import resource_folder
from tdalbpc.syntax.times import MILLISECONDS, UNITS_HINT

_LONGEST = 400  # characters, which also bounds how deeply a formula can nest
_OF_LISTS: dict[str, Callable[[list[Fraction]], Fraction]] = {
    "SUM": lambda values: sum(values, Fraction(0)),
    "AVERAGE": statistics.mean,
    "MEDIAN": statistics.median,
    "MIN": min,
    "MAX": max,
}
# A formula with one of these numbers converts between units. 100 is left out, as it makes percentages.
_CONVERSIONS = {
    Fraction(a, b) for a in MILLISECONDS.values() for b in MILLISECONDS.values() if a != b
} - {Fraction(100), Fraction(1, 100)} | {Fraction(24 * 3600), Fraction(24 * 60)}  # fmt: skip
_EXAMPLE = 'write it like "=AVERAGE(C:G)*H*(1+I)", with letters for the columns'

Node = Tree[Any]


class Reference(NamedTuple):
    """Counted from 0. With no `row`, it is the cell of whichever row is being computed."""

    column: int
    row: int | None = None


class Blank(NamedTuple):
    """The value of an empty cell. It may be left out of a sum, unless it is a `factor` of something else."""

    at: Reference
    factor: bool = False


Lookup = Callable[[Reference], Fraction | None]


@dataclass(frozen=True)
class Formula:
    """`unit` is that of the result, if it is stated, as in `=C/60 (min)`."""

    tree: Node
    unit: str

    @cached_property
    def references(self) -> list[Reference]:
        nodes = self.tree.find_pred(lambda node: node.data in ("cell", "range"))
        return sorted({at for node in nodes for at in _cells(node)}, key=lambda at: (at.column, at.row or 0))

    @property
    def ends(self) -> list[int]:
        """The columns that it spells out, apart from those of fixed cells."""
        tokens = self.tree.scan_values(lambda token: getattr(token, "type", "") == "CELL")
        found = (_reference(str(token)) for token in tokens)
        return [at.column for at in found if at.row is None]

    @property
    def converts(self) -> bool:
        return any(Fraction(str(node.children[0])) in _CONVERSIONS for node in self.tree.find_data("number"))

    def value(self, lookup: Lookup) -> Fraction | Blank:
        return _value(self.tree, lookup)


def parse(text: str) -> Formula:
    """A CellError says what is wrong with it."""
    if len(text) > _LONGEST:
        raise CellError(f"it is longer than the limit of {_LONGEST} characters", "use ranges such as C:G")
    try:
        start: Any = _parser().parse(text)
    except UnexpectedInput as error:
        has_ended = getattr(getattr(error, "token", None), "type", "") == "$END"
        rest = text[error.pos_in_stream :]
        raise CellError("it ends too soon" if has_ended else f"cannot read '{rest}'", _EXAMPLE) from None
    tree, unit = start.children
    if unit and not is_unit(unit):
        raise CellError(f"'{unit}' is not a unit", f"{UNITS_HINT}; to multiply, write *")
    for call in tree.find_data("call"):
        _check_call(call.children[0].upper(), call.children[1:])
    formula = Formula(tree, unit_of(unit or ""))
    if len(set(re.findall(r"[A-Za-z]([0-9]+)", text))) > 1:
        raise CellError("it reads several rows", "write C for each row's own cell, or $C$2 for a fixed one")
    if all(at.row is not None for at in formula.references):
        raise CellError("it names no column", _EXAMPLE)
    return formula


@cache
def _parser() -> Lark:
    return Lark((resource_folder("grammar") / "formula.lark").read_text("utf-8"), parser="lalr")


def _check_call(name: str, arguments: list[Node]) -> None:
    if name == "ROUND":
        digits = str(arguments[-1].children[0]) if arguments[-1].data == "number" else ""
        is_fit = len(arguments) == 2 and arguments[0].data != "range" and digits.isdigit()
        if not is_fit or int(digits) > MAX_DECIMALS:
            raise CellError(f"ROUND takes a value, and 0 to {MAX_DECIMALS} decimals", "write ROUND(C*D, 2)")
    elif name not in _OF_LISTS:
        raise CellError(f"there is no function {name}", f"the functions are {', '.join(_OF_LISTS)} and ROUND")


def _cells(node: Node) -> Iterator[Reference]:
    """Of a cell or a range."""
    ends = sorted((_reference(str(token)) for token in node.children), key=lambda at: at.column)
    if ends[0].row != ends[-1].row:
        raise CellError("a range must lie in one row", "write it like C:G")
    return (Reference(column, ends[0].row) for column in range(ends[0].column, ends[-1].column + 1))


def _reference(text: str) -> Reference:
    letters, row = re.findall(r"([A-Za-z]+)(?:\$([0-9]+))?", text)[0]
    return Reference(column_number(letters), int(row) - 1 if row else None)


def _value(node: Node, lookup: Lookup) -> Fraction | Blank:
    parts: list[Any] = node.children
    match node.data:
        case "number":
            return Fraction(str(parts[0]))
        case "cell":
            return next(_values(node, lookup))
        case "signed":
            return _scaled(_value(parts[1], lookup), Fraction(f"{parts[0]}1"))
        case "percentage":
            return _scaled(_value(parts[0], lookup), Fraction(1, 100))
        case "sum":
            terms = zip(["+", *parts[1::2]], parts[::2], strict=True)
            return _of_list("SUM", [_scaled(_value(t, lookup), Fraction(f"{sign}1")) for sign, t in terms])
        case "product":
            return _product(["*", *parts[1::2]], parts[::2], lookup)
    values = [value for argument in parts[1:] for value in _values(argument, lookup)]
    if parts[0].upper() != "ROUND":
        return _of_list(parts[0].upper(), values)
    value, digits = values
    if isinstance(value, Blank) or isinstance(digits, Blank):
        return value
    step = Fraction(-1 if value < 0 else 1, 10 ** int(digits))
    return floor(value / step + Fraction(1, 2)) * step  # a spreadsheet rounds a half away from 0


def _values(node: Node, lookup: Lookup) -> Iterator[Fraction | Blank]:
    if node.data in ("cell", "range"):
        return (Blank(at) if (value := lookup(at)) is None else value for at in _cells(node))
    return iter([_value(node, lookup)])


def _scaled(value: Fraction | Blank, factor: Fraction) -> Fraction | Blank:
    return value if isinstance(value, Blank) else value * factor


def _of_list(name: str, values: list[Fraction | Blank]) -> Fraction | Blank:
    numbers = [value for value in values if not isinstance(value, Blank)]
    factors = [value for value in values if isinstance(value, Blank) and value.factor]
    return _OF_LISTS[name](numbers) if numbers and not factors else (factors or values)[0]


def _product(operators: list[str], factors: list[Node], lookup: Lookup) -> Fraction | Blank:
    """A spreadsheet takes a blank factor for 0. That would lose a task's time, so here it gives a blank."""
    values = [_value(factor, lookup) for factor in factors]
    if blanks := [value for value in values if isinstance(value, Blank)]:
        of_cells = sum(factor.data != "number" for factor in factors)
        return blanks[0]._replace(factor=of_cells > len(blanks) or any(blank.factor for blank in blanks))
    result = Fraction(1)
    for operator, factor, value in zip(operators, factors, values, strict=True):
        assert not isinstance(value, Blank)
        if operator == "/" and not value:
            column = next((at.column for at in Formula(factor, "").references), None)
            what = "0" if column is None else f"the 0 that it gets from column {letter(column)}"
            raise CellError(f"the formula divides by {what}", "mend the cell, or the formula", column)
        result = result * value if operator == "*" else result / value
    return result
