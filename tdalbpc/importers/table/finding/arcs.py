"""Precedences that are kept apart from the tasks: a row for each pair, or for each task with its list."""

import re
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

from tdalbpc.importers.table.finding.table import table_of
from tdalbpc.importers.table.layout import Column, Table
from tdalbpc.importers.table.opening.graphviz import graphviz_arcs, is_graphviz
from tdalbpc.importers.table.opening.text import text_sheet
from tdalbpc.importers.table.sheet import BLANK, Cell, Sheet, filled, letter, listed, text_cell
from tdalbpc.importers.table.words import ARROW, is_none, is_total, plain, role_of, words
from tdalbpc.syntax.text import clean_lines

_HEADER_WITHIN = 30
# The first of these that cuts a cell in two separates its pair, so `OP-1;OP-2` is not cut at a dash.
_PAIR_SEPARATORS = tuple(map(re.compile, (r"[;|]", ",", "[>/]", r"\s[-–]\s", r"\s+", "[-–]")))


class End(NamedTuple):
    """A cell that names the tasks at one end of a precedence."""

    row: int
    column: int | None
    cell: Cell


@dataclass(frozen=True)
class Arcs:
    """Each of `pairs` is two ends, the earlier first, or one number that stands for both (4.6 for `4,6`).

    `directed` says that a header or an arrow gives the direction, and `titled` that the cells are marked as
    precedences at all.
    """

    sheet: Sheet
    pairs: list[tuple[End, ...]]
    before: str
    after: str
    directed: bool
    titled: bool

    def names(self) -> list[str]:
        found = (
            name.strip()
            for pair in self.pairs
            for end in pair
            for name in re.split("[,;]" if pair[1:] else r"\.", end.cell.text)
        )
        return list(filter(None, found))


def titled_arcs(sheet: Sheet) -> Arcs | None:
    """The precedences under headers that give their direction."""
    used = sheet.used
    for position, header in enumerate(used[:_HEADER_WITHIN]):
        titles = [cell.text for cell in sheet.rows[header]]
        if ends := _ends(table_of(sheet, header, titles, [], [])):
            body = [row for row in used[position + 1 :] if not is_total(filled(sheet.rows[row])[0].text)]
            return _between(sheet, body, *ends, header)
    return None


def read_arcs(sheet: Sheet) -> Arcs:
    """With no header that says otherwise, the rows are pairs, the earlier task first."""
    if arcs := titled_arcs(sheet):
        _check_widths(sheet, [pair[0].row for pair in arcs.pairs])
        return arcs
    rows = [row for row in sheet.used if len(filled(sheet.rows[row])) > 1]
    table = table_of(sheet, None, [], sheet.used, rows)
    columns = [c for c in table.columns if any(text and not ARROW.fullmatch(text) for text in c.texts)]
    if len(table.columns) == 1 and (arcs := _pairs_in(sheet, sheet.used, table.columns[0].index)):
        return arcs
    if len(columns) != 2:
        message = f"cannot tell which columns hold the precedences: {listed(columns) or 'there are none'}"
        raise sheet.error("E604", message, "head two columns 'from' and 'to', or 'task' and 'predecessors'")
    arcs = _between(sheet, rows, columns[0], columns[1], None)
    lone = [(row, filled(sheet.rows[row])[0]) for row in sorted(set(sheet.used) - set(rows))]
    arcs.pairs.extend(pair for row, cell in lone if row > rows[0] for pair in _pairs(End(row, None, cell)))
    return arcs


def arcs_in_text(file: str, text: str) -> Arcs:
    if is_graphviz(text):
        return _read_graphviz(file, text)
    lines = clean_lines(text)
    # In `A, B -> C` the comma is no delimiter, as it is in `A,->,B`.
    arrows = [line for line in lines if ARROW.search(line) and not re.search(f"[,;|]{ARROW.pattern}", line)]
    if len(arrows) * 2 > sum(map(bool, lines)):
        return read_arcs(Sheet(file, "", [[text_cell(line.strip('"'))] for line in lines]))
    return read_arcs(text_sheet(file, text))


def _read_graphviz(file: str, text: str) -> Arcs:
    sheet = Sheet(file, "", [])
    pairs: list[tuple[End, ...]] = [
        (End(line, None, text_cell(before)), End(line, None, text_cell(after)))
        for line, before, after in graphviz_arcs(sheet, text)
    ]
    return Arcs(sheet, pairs, "an arrow's tail", "its head", True, True)


def pairs_beside(table: Table) -> tuple[Arcs, Sheet] | None:
    """A column of pairs in the task table, unrelated to its rows, and the sheet without it."""
    sheet = table.sheet
    for column in table.having("predecessors", "unknown"):
        rows = [row for row in table.body if not is_none(sheet.cell(row, column.index).text)]
        if rows and _holds_pairs(table, column, rows) and (arcs := _pairs_in(sheet, rows, column.index)):
            rest = [[BLANK if k == column.index else c for k, c in enumerate(row)] for row in sheet.rows]
            return arcs, replace(sheet, rows=rest)
    return None


def _holds_pairs(table: Table, column: Column, rows: list[int]) -> bool:
    ends = [End(row, column.index, table.sheet.cell(row, column.index)) for row in rows]
    if not all(map(_pairs, ends)):
        return False
    names = {end.row: {side.cell.text for pair in _pairs(end) for side in pair} for end in ends}
    if all(map(_is_arrow, ends)):
        # `Move A -> B` may be a description, but then its ends do not stand in other cells.
        others = {text for other in table.columns if other is not column for text in other.texts}
        return column.role == "predecessors" or all(found <= others for found in names.values())
    # These cannot be each row's own predecessors: the first task has some, and a task would follow itself.
    ids = table.having("id", "task", "number")
    names_itself = any(table.sheet.cell(row, id_.index).text in names[row] for id_ in ids for row in rows)
    return column.role == "predecessors" and len(rows) > 1 and rows[0] == table.sample[0] and names_itself


def _ends(table: Table) -> tuple[Column, Column] | None:
    starts = table.having("predecessors") or [c for c in table.columns if _says("arc_start", c.header)]
    ends = table.having("successors") or [c for c in table.columns if _says("arc_end", c.header)]
    if starts and starts[0].role != "predecessors":  # beside `Before`, `After` is the later task
        ends = ends or table.having("predecessors")
    if [plain(column.header) for column in starts] == ["after"]:
        earlier = [column for column in table.columns if plain(column.header) == "before"]
        starts, ends = (earlier, starts) if earlier else (starts, ends)
    tasks = [column for column in table.having("id", "task", "number") if column not in starts + ends]
    if starts and tasks and starts[0].role == "predecessors":
        ends = tasks
    before, after = starts or tasks, ends or tasks
    if (starts or ends) and len(before) == len(after) == 1 and before != after:
        return before[0], after[0]
    return None


def _between(sheet: Sheet, rows: list[int], before: Column, after: Column, header: int | None) -> Arcs:
    pairs = [tuple(End(row, c.index, sheet.cell(row, c.index)) for c in (before, after)) for row in rows]
    return Arcs(sheet, pairs, str(before), str(after), header is not None, header is not None)


def _check_widths(sheet: Sheet, rows: list[int]) -> None:
    """In a text file, the rest of an unquoted list would be lost."""
    if sheet.name or not rows:
        return
    header = sheet.used[sheet.used.index(rows[0]) - 1]
    for row in rows:
        if extra := filled(sheet.rows[row][len(sheet.rows[header]) :]):
            message = f"this row has more cells than the header: '{extra[0].text}'"
            raise sheet.error("E605", message, "put quotes round a list, or give each pair a row", row)


def _pairs_in(sheet: Sheet, rows: list[int], column: int) -> Arcs | None:
    """One column whose cells are pairs, such as `1;2` or `A -> B`, below any titles."""
    ends = [End(row, column, sheet.cell(row, column)) for row in rows]
    titles = [end for end in ends[:2] if role_of(end.cell.text) == "predecessors" and not _is_arrow(end)]
    first = next((k for k, end in enumerate(ends) if end not in titles and _pairs(end)), len(ends))
    ends = ends[first:]
    if sum(bool(_pairs(end)) for end in ends) * 2 <= len(ends):
        return None
    directed = all(map(_is_arrow, ends))
    # A cell that is no pair is kept whole, so that it is reported.
    pairs = [pair for end in ends for pair in _pairs(end) or [(end,)]]
    before = f"the first task of each pair in column {letter(column)}"
    return Arcs(sheet, pairs, before, "the second", directed, directed or bool(titles))


def _is_arrow(end: End) -> bool:
    return bool(ARROW.search(end.cell.text))


def _pairs(end: End) -> list[tuple[End, ...]]:
    """The pairs in one cell: several for `A -> B -> C` or `A -> B; A -> C`, and none if it holds no pair."""
    text = end.cell.text.strip(" ()[]{},;")
    if _is_arrow(end):
        chains = [ARROW.split(part) for part in re.split(r"[,;\n]", text) if part.strip()]
        chains = chains if all(chain[1:] for chain in chains) else [ARROW.split(text)]
    elif re.fullmatch(r"[0-9]+\.[0-9]+", text):
        return [(end,)]
    else:
        chains = [parts for separator in _PAIR_SEPARATORS if len(parts := separator.split(text)) > 1][:1]
        chains = [chain for chain in chains if len(chain) == 2]
    return [
        tuple(end._replace(cell=text_cell(name)) for name in pair)
        for chain in chains
        for pair in pairwise(chain)
    ]


def _says(kind: str, header: str) -> bool:
    """A single letter is a header only in lower case: `A` and `J` are tasks."""
    match = words(kind).search(plain(header))
    if match and len(match[0]) == 1:
        return header in ("i", "j", "a", "à")
    return bool(match) and role_of(header) in ("unknown", "task", "id", "other")
