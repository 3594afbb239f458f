"""The columns that hold each product model's times."""

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

from tdalbpc.importers.table.layout import Column, Table
from tdalbpc.importers.table.sheet import letter
from tdalbpc.importers.table.words import is_unit, names_a_unit, plain, role_of, unit_of
from tdalbpc.syntax.times import Time

_BRACKETED = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_LONE_LETTER = re.compile(r"(?<![(\[\w])\w(?![\w)\]])")


class ModelColumn(NamedTuple):
    name: str
    volume: Time
    column: Column


def model_columns(table: Table, volumes: Mapping[str, Time]) -> list[ModelColumn]:
    """`volumes` has the columns as the options name them."""
    columns = [_with_unit(_column(table, choice), choice) for choice in volumes]
    for position, column in enumerate(columns):
        if any(earlier.index == column.index for earlier in columns[:position]):
            raise table.sheet.error("E602", f"--model names {column} twice", "give each model its own column")
    return list(map(ModelColumn, _names(columns), volumes.values(), columns))


def _column(table: Table, choice: str) -> Column:
    """`Lux` also names the column `Time Lux (s)`. As with a whole header, `B` is a name before a letter."""
    by_name = [column for column in table.columns if plain(_short(column.header)) == plain(choice) != ""]
    is_header = any(plain(column.header) == plain(choice) for column in table.columns)
    return by_name[0] if len(by_name) == 1 and not is_header else table.named(choice, "--model")


def _with_unit(column: Column, choice: str) -> Column:
    """In `Model S` and `Model H`, the letter names the model, and is neither seconds nor hours."""
    if names_a_unit(choice) or names_a_unit(column.header):
        return column
    return replace(column, unit=unit_of(_LONE_LETTER.sub("", column.header)))


def _names(columns: list[Column]) -> list[str]:
    """The headers without their words for time, as far as that tells the models apart."""
    for names in ([_short(column.header) for column in columns], [column.header for column in columns]):
        if all(names) and len(set(names)) == len(names):
            return names
    return [letter(column.index) for column in columns]


def _short(header: str) -> str:
    """`Time for Lux (s)` is `Lux`."""
    bare = _BRACKETED.sub(lambda match: "" if is_unit(match[1]) else match[1], header)
    words = [word for word in re.split(r"[\s_]+", bare) if word != "for" and role_of(word) != "time"]
    return " ".join(words).strip(" -:,")
