"""The columns that are kept as attributes of the tasks, such as the machine."""

import re
from collections.abc import Mapping
from decimal import Decimal
from typing import NamedTuple

from tdalbpc.importers.table.durations import THOUSANDS
from tdalbpc.importers.table.layout import Column, Table
from tdalbpc.importers.table.sheet import Cell, letter
from tdalbpc.importers.table.words import is_word, usual_attribute
from tdalbpc.limits import MAX_DECIMALS
from tdalbpc.line import Line
from tdalbpc.syntax.statements import NewLimit, Word
from tdalbpc.syntax.write import write

# With a leading zero or many digits, it is a code, which must keep its spelling.
_AMOUNT = re.compile(r"-?(?:(?:0|[1-9][0-9]{0,11})(?:\.[0-9]{1,20})?|\.[0-9]{1,20})")
_NO_VALUE = re.compile(r"[-–—−\s]*|none|n/a", re.IGNORECASE)
_ONE_AT_A_STATION = ("side", "zone")


class AttributeColumn(NamedTuple):
    name: str
    column: Column
    asked: bool  # an option names it


def asked_attributes(table: Table, choices: Mapping[str, str]) -> list[AttributeColumn]:
    found: dict[str, AttributeColumn] = {}
    for choice, given in choices.items():
        column = table.named(choice, "--attribute")
        name = given or usual_attribute(column.header) or _name_of(column)
        if name in found:
            message = f"{found[name].column} and {column} would both be the attribute '{name}'"
            raise table.sheet.error("E602", message, "give one another name with --attribute COLUMN=NAME")
        found[name] = AttributeColumn(name, column, True)
    return list(found.values())


def with_usual_attributes(table: Table, asked: list[AttributeColumn]) -> list[AttributeColumn]:
    """`table` has only the unused columns. After `Machine`, a `Machine code` is called `machine_code`."""
    found = {attribute.name: attribute for attribute in asked}
    for column in table.columns:
        if (name := usual_attribute(column.header)) and not all(map(_NO_VALUE.fullmatch, column.texts)):
            name = _name_of(column) if name in found else name
            found.setdefault(name, AttributeColumn(name, column, False))
    return list(found.values())


def means_either_side(column: Column) -> bool:
    """Beside `L` and `R`, `E` is no third side. Beside `N` and `W` it is."""
    values = set(column.texts)
    return all(is_word(text, "left_or_right", "either") or _NO_VALUE.fullmatch(text) for text in values)


def value_of(cell: Cell, asked: bool) -> Decimal | str | None:
    """`1,5` is a number only in a column that was asked for: among tools, it is more likely a list."""
    text = " ".join(cell.text.split())
    if _NO_VALUE.fullmatch(text):
        return None
    number = text.replace(",", ".") if asked and not THOUSANDS.fullmatch(text) else text
    return round(Decimal(number), MAX_DECIMALS).normalize() if _AMOUNT.fullmatch(number) else text


def example_limit(line: Line, attribute: AttributeColumn) -> str:
    """A `limit` statement that would use the attribute, and that every single task meets."""
    name = attribute.name
    values = [value for task in line.tasks for key, value in task.attributes if key == name]
    amounts = [value for value in values if isinstance(value, Decimal) and value >= 0]
    if not values:
        return ""
    if len(amounts) == len(values) and not usual_attribute(name):
        return write(NewLimit(Word(name), Word(f"{(2 * max(amounts)).normalize():f}")))
    return write(NewLimit(Word(name), Word("1" if name in _ONE_AT_A_STATION else "2"), kinds=True))


def _name_of(column: Column) -> str:
    """`Lifted mass (kg)` is `lifted_mass`."""
    words = re.findall(r"\w+", re.sub(r"[(\[].*", "", column.header.casefold()))
    return "_".join(words) or letter(column.index)
