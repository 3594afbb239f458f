"""Reads a line from any kind of file: a spec, a benchmark file or a task table."""

import os
import re
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any, Literal

from tdalbpc.arguments import checked
from tdalbpc.errors import InputError
from tdalbpc.importers.benchmarks import numbered_lines, read_alb, read_in2
from tdalbpc.importers.table import TableOptions, read_table
from tdalbpc.line import Line
from tdalbpc.syntax.check import check
from tdalbpc.syntax.parse import loads
from tdalbpc.syntax.settings import overrides
from tdalbpc.syntax.source import Source
from tdalbpc.syntax.statements import Setting, Word
from tdalbpc.syntax.text import clean_lines, read_text
from tdalbpc.syntax.times import Time

Kind = Literal["tda", "alb", "in2", "table"]

TABLE_SUFFIXES = (".csv", ".tsv", ".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")

_KINDS: dict[str, Kind] = {
    ".tda": "tda",
    ".alb": "alb",
    ".in2": "in2",
    **dict.fromkeys(TABLE_SUFFIXES, "table"),
}
_READERS = {"alb": read_alb, "in2": read_in2}
# So many characters at each end of a file are enough to tell its kind.
_SNIFFED = 500_000
# A table can have rows like `Task 1 25`, but only a spec has these beside them.
_ONLY_IN_SPECS = re.compile(
    r"""^(?: (?:cycle|(?:new\ +)?stations|demand|workers|parallel) \ +[0-9.]
           | unit \ +\w+$ | line \ +" | layout \ +(?:u|straight)\b | peak \ +(?:[0-9.]+\ *%|none)
           | split \ .*\ (?:into|from)\b | time \ +(?:\S+|"[^"\n]*")\ +[0-9.]+\ *\w*\ +for\b
           | (?-i:station) \ +\S.*\ with\ \S+\ \S
           | (?-i:operator|skill) \ +\S
           | (?-i:model|limit) \ +\S.*\ [0-9.]  # with a capital, it is more likely a table's title
        )""",
    re.IGNORECASE | re.MULTILINE | re.VERBOSE,
)


@checked
def load(
    path: str | os.PathLike[str] | object,
    *,
    cycle: Time | None = None,
    stations: int | None = None,
    demand: str | None = None,
    split: bool = True,
    table: TableOptions | None = None,
    notify: Callable[[str], None] | None = None,
    workers: int | None = None,
    parallel: int | None = None,
) -> Line:
    """Read and check a line. `cycle`, `stations`, `demand`, `workers` and `parallel` are as in `loads`.

    In place of a path, a task table may be a pandas DataFrame, or its rows as dicts.
    `split=False` ignores divisions. `table` settles which sheet and columns of a task table are meant,
    and `notify` is told which were used.
    """
    file = os.fspath(path) if isinstance(path, str | os.PathLike) else ""
    kind = "table" if is_table(path, table, "`path`: load") else kind_of(file)
    options: dict[str, Any] = {
        "cycle": cycle,
        "stations": stations,
        "demand": demand,
        "workers": workers,
        "parallel": parallel,
    }
    if kind == "table":
        found = read_table(Path(file) if file else path, table or TableOptions(), **options)
        if notify:
            notify(found.summary)
        line = found.cited_by_row()
    elif table and table.skills:
        raise InputError(
            f"{file} is not a task table: take the matrix into a spec with import --skills --into"
        )
    elif table not in (None, TableOptions()):
        raise InputError(f"{file} is not a task table, so it has no sheets, rows or columns to choose")
    elif kind == "tda":
        line = loads(read_text(file), file=file, **options)
    else:
        source = Source(file, numbered_lines(file))
        statements = [Setting(Word("line"), Word(Path(file).stem)), *_READERS[kind](source)]
        line = check(source, statements, overrides(**options))
    return line if split else line.undivided()


def is_table(source: object, table: TableOptions | None, argument: str) -> bool:
    """Whether a file is a task table. What is no path must be one."""
    if isinstance(source, str | os.PathLike):
        return kind_of(source, table) == "table"
    if not isinstance(source, Iterable) or isinstance(source, bytes | Mapping) or hasattr(source, "read"):
        found = source if source is None else f"an object of type {type(source).__name__}"
        raise InputError(
            f"bad {argument} needs text or a path, not {found}; or a DataFrame or a list of dicts"
        )
    return True


def kind_of(path: str | os.PathLike[str], table: TableOptions | None = None) -> Kind:
    """What a file is: by its suffix, or by its content where that says nothing (.txt)."""
    if kind := _KINDS.get(Path(path).suffix.lower()):
        return kind
    if not Path(path).is_file() and Path(path).exists():
        return "tda"  # a pipe can be read only once
    text = read_text(path, warn=False)
    if len(text) > 2 * _SNIFFED:
        text = f"{text[:_SNIFFED]}\n{text[-_SNIFFED:]}"
    text = "\n".join(line.strip() for line in clean_lines(text) if line)
    if re.match(r"<(?!html|table)[a-z ]+>", text, re.IGNORECASE):
        return "alb"
    if re.match(r"[0-9]+\n[0-9.]+(\n|$)", text):
        # Without arcs or a count that fits, or with options for a table, these are the times alone.
        count, *rows = text.split("\n")
        has_arcs = re.search(r"(?m)^-?[0-9]+[ ,;]+-?[0-9]+", text)
        is_in2 = has_arcs or count.lstrip("0") == str(len(rows))
        return "in2" if is_in2 and not (table and table.id) else "table"
    is_spec = re.search(r"(?im)^task +\S", text) and _ONLY_IN_SPECS.search(text)
    return "tda" if is_spec or not text else "table"
