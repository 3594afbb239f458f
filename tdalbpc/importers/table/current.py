"""Reads the column that says where each task is done today."""

import re

from tdalbpc.importers.table.doubts import doubt
from tdalbpc.importers.table.layout import Column, Table
from tdalbpc.importers.table.sheet import listed
from tdalbpc.importers.table.words import CURRENT, is_none, plain
from tdalbpc.limits import MAX_STATIONS


def current_columns(table: Table) -> list[Column]:
    """Those that may hold the current stations."""
    found = table.having("station")
    return [column for column in found if CURRENT.search(plain(column.header))] or found


def current_stations(table: Table, rows: dict[str, int]) -> dict[str, int]:
    """The station of each task that has one, counted from 1. `rows` are the tasks' rows."""
    found = current_columns(table)
    if len(found) > 1:
        raise doubt(table, "current stations", found, "")
    if not found:
        return {}
    sheet, index = table.sheet, found[0].index
    sheet.check_calculated((row, index) for row in rows.values())
    labels = {name: sheet.cell(row, index).text for name, row in rows.items()}
    labels = {name: label for name, label in labels.items() if label == "0" or not is_none(label)}
    keys = {}
    for name, label in labels.items():
        match = re.fullmatch(r"(\D*?)[ .#-]*([0-9]{1,9})(?:\.0+)?|([A-Za-z])", label)
        if not match:
            hint = "write one number or letter, such as 3, WS3 or C"
            raise sheet.error("E605", f"cannot tell which station '{label}' is", hint, rows[name], index)
        keys[name] = int(match[2]) if match[2] else ord(match[3].upper()) - ord("A") + 1
    if (
        len(
            {re.sub(r"[\W\d]", "", label.casefold()) for label in labels.values() if label[-1].isdigit()}
            - {""}
        )
        > 1
    ):
        message = f"cannot tell the order of the stations {listed(dict.fromkeys(labels.values()))}"
        raise sheet.error("E605", message, "number them along the line", table.header, index)
    if missing := [name for name in rows if name not in keys]:
        sheet.warn(f"no current station for {listed(missing)}", column=index)
    numbers = sorted(set(keys.values()))
    if numbers and (numbers[0] != 1 or numbers[-1] > MAX_STATIONS):
        sheet.warn(f"the stations {listed(numbers)} were numbered from 1", column=index)
        rank = {number: position for position, number in enumerate(numbers, 1)}
        return {name: rank[number] for name, number in keys.items()}
    return keys
