"""Reads a batch's manifest: a table with a row for each file, and a column for each option."""

import csv
import io
import warnings
from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from tdalbpc.errors import InputError, TdalbpcWarning
from tdalbpc.importers.table.options import TableOptions, attribute_names, model_volumes
from tdalbpc.studies.run_options import FILE_OPTIONS, Options, check_options, combinations
from tdalbpc.syntax.source import did_you_mean
from tdalbpc.syntax.text import read_text

_PACE = ("cycle", "demand")
_RUN_COLUMNS = (
    *_PACE,
    "stations",
    "workers",
    "parallel",
    "backend",
    "delta",
    "absent",
    "seed",
    "formulation",
    "optimise",
    "time_limit",
)
# A column that is only like one of these is a note, such as `best` or `optimum`, and no mistyped option.
_NEAR_NOTES = ("absent", "optimise", "skills", "skills_are")
_TABLE_COLUMNS = ("sheet", "id", "time", "after", "precedences", "encoding", "skills", "skills_are")
_COLUMNS = (
    "file",
    *_RUN_COLUMNS,
    "no_split",
    "no_presolve",
    *_TABLE_COLUMNS,
    "in_order",
    "model",
    "attribute",
)
_ANSWERS = {"yes": True, "true": True, "1": True, "no": False, "false": False, "0": False}


class ManifestRow(NamedTuple):
    path: Path
    choices: list[Options]


def read_manifest(manifest: Path, given: Mapping[str, Any]) -> list[ManifestRow]:
    """A filled cell replaces the option that is `given` for the whole batch."""
    entries = []
    for number, cells in _rows(manifest):
        try:
            if "file" not in cells:
                raise InputError("this row names no file")
            choices = combinations(_options(cells, given, manifest.parent))
            for options in choices:
                check_options(options)
        except InputError as error:
            raise InputError(f"{manifest}:{number}: {error}") from None
        entries.append(ManifestRow(manifest.parent / cells["file"], choices))
    if not entries:
        raise InputError(f"{manifest} names no file")
    return entries


def _rows(manifest: Path) -> Iterator[tuple[int, dict[str, str]]]:
    """The number of each row's line, and its filled cells by column."""
    text = read_text(manifest).lstrip("\ufeff")
    reader = csv.reader(
        io.StringIO(text, newline=""), delimiter=max(",;\t", key=text.partition("\n")[0].count)
    )
    try:
        columns = _columns(manifest, next(reader, []))
        for row in reader:
            cells = [cell.strip() for cell in row]
            if any(cells[len(columns) :]):
                raise InputError(f"{manifest}:{reader.line_num}: this row has more cells than the header")
            if any(cells):
                yield (
                    reader.line_num,
                    {name: cell for name, cell in zip(columns, cells, strict=False) if cell},
                )
    except csv.Error as error:
        raise InputError(f"{manifest}:{reader.line_num}: {error}") from None


def _columns(manifest: Path, header: list[str]) -> list[str]:
    """`--time-limit`, `time_limit` and `Time limit` are one column."""
    columns = ["_".join(title.casefold().replace("-", " ").split()) for title in header]
    if "file" not in columns:
        raise InputError(f"{manifest}:1: a manifest needs a header with the column `file`")
    for title, name in zip(header, columns, strict=True):
        if name in _COLUMNS and columns.count(name) > 1:
            raise InputError(f"{manifest}:1: the column '{title}' is given twice")
    others = [name for name in columns if name not in (*_COLUMNS, "") and not name.startswith("#")]
    for name in others:
        if hint := did_you_mean(name, [column for column in _COLUMNS if column not in _NEAR_NOTES]):
            advice = "If it is only a note, begin its header with #"
            raise InputError(f"{manifest}:1: the column '{name}' is no option: {hint} {advice}")
    if others:
        message = f"{manifest}: these columns are no options, and were not used: {', '.join(others)}"
        warnings.warn(message, TdalbpcWarning, stacklevel=2)
    return columns


def _options(cells: dict[str, str], given: Mapping[str, Any], folder: Path) -> dict[str, Any]:
    has_pace = any(name in cells for name in _PACE)
    options = {name: value for name, value in given.items() if not (has_pace and name in _PACE)}
    if "optimise" in cells or "no_presolve" in cells:  # either replaces the batch's level, however spelt
        options |= {"optimise": None, "presolve": None}
    options |= {name: cells[name] for name in _RUN_COLUMNS if name in cells}
    options |= {
        name: not _is_yes(cells, f"no_{name}") for name in ("split", "presolve") if f"no_{name}" in cells
    }
    return options | {"table": replace(given.get("table") or TableOptions(), **_table_options(cells, folder))}


def _table_options(cells: dict[str, str], folder: Path) -> dict[str, Any]:
    options: dict[str, Any] = {name: cells[name] for name in _TABLE_COLUMNS if name in cells}
    for name in cells.keys() & FILE_OPTIONS:
        if (folder / cells[name]).is_file() or (folder / cells[name].rpartition("#")[0]).is_file():
            options[name] = str(folder / cells[name])
    if "in_order" in cells:
        options["in_order"] = _is_yes(cells, "in_order")
    if "model" in cells:
        options["models"] = model_volumes(cells["model"].split(";"))
    if "attribute" in cells:
        options["attributes"] = attribute_names(cells["attribute"].split(";"))
    return options


def _is_yes(cells: dict[str, str], column: str) -> bool:
    if (answer := _ANSWERS.get(cells[column].casefold())) is None:
        raise InputError(f"{column} must be yes or no, not '{cells[column]}'")
    return answer
