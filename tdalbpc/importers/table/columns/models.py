"""The columns that hold each product model's times."""

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

from tdalbpc.importers.table.layout import Column, Table
from tdalbpc.importers.table.sheet import letter
from tdalbpc.importers.table.words import (
    is_unit,
    names_a_unit,
    plain,
    role_of,
    unit_of,
)
from tdalbpc.syntax.times import Time

_BRACKETED = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_LONE_LETTER = re.compile(r"(?<![(\[\w])\w(?![\w)\]])")


class ModelColumn(NamedTuple):
    name: str
    volume: Time
    column: Column


def model_columns(table: Table, volumes: Mapping[str, Time]) -> list[ModelColumn]:
    """`volumes` has the columns as the options name them. A formula may follow a name, as in `Lux=C*E`."""
    given = [_name_and_column(table, choice) for choice in volumes]
    columns = [column for _, column in given]
    for position, column in enumerate(columns):
        if not column.formula and str(column) in map(str, columns[:position]):
            raise table.sheet.error("E602", f"--model names {column} twice", "give each model its own column")
    names = [name or found for (name, _), found in zip(given, _names(table, columns), strict=True)]
    return list(map(ModelColumn, names, volumes.values(), columns))


def _name_and_column(table: Table, choice: str) -> tuple[str, Column]:
    """`Lux` also names the column `Time Lux (s)`. As with a whole header, `B` is a name before a letter."""
    name, equals, formula = choice.partition("=")
    if equals and all(column.header != choice for column in table.columns):
        return name.strip(), table.computed(equals + formula, "--model")
    by_name = [column for column in table.columns if plain(_short(column.header)) == plain(choice) != ""]
    is_header = any(plain(column.header) == plain(choice) for column in table.columns)
    column = by_name[0] if len(by_name) == 1 and not is_header else table.named(choice, "--model")
    return "", _with_unit(column, choice)


def _with_unit(column: Column, choice: str) -> Column:
    """In `Model S` and `Model H`, the letter names the model, and is neither seconds nor hours."""
    if names_a_unit(choice) or names_a_unit(column.header):
        return column
    return replace(column, unit=unit_of(_LONE_LETTER.sub("", column.header)))


def _names(table: Table, columns: list[Column]) -> list[str]:
    """The headers without their words for time, as far as that tells the models apart."""
    sources = [_own_header(table, column, columns) for column in columns]
    for names in ([_short(header) for header in sources], sources, [letter(c.index) for c in columns]):
        if all(names) and len(set(names)) == len(names):
            return names
    return [f"model {number}" for number, _ in enumerate(columns, 1)]


def _own_header(table: Table, column: Column, models: list[Column]) -> str:
    """For a formula, the words that all those columns have in their headers which only it reads."""
    if not column.formula:
        return column.header
    own = set(column.indices).difference(*(other.indices for other in models if other is not column))
    headers = [source.header.split() for source in table.columns if source.index in own]
    return " ".join(word for word in next(iter(headers), ()) if all(word in other for other in headers))


def _short(header: str) -> str:
    """`Time for Lux (s)` is `Lux`."""
    bare = _BRACKETED.sub(lambda match: "" if is_unit(match[1]) else match[1], header)
    words = [word for word in re.split(r"[\s_]+", bare) if word != "for" and role_of(word) != "time"]
    return " ".join(words).strip(" -:,")
