"""Tells header rows from titles and tasks, and finds where a second table begins."""

import re
from collections.abc import Callable

from tdalbpc.importers.table.durations import is_record, is_time
from tdalbpc.importers.table.sheet import Cell, Row, Sheet, filled
from tdalbpc.importers.table.words import (
    Role,
    has_maximum,
    has_word,
    is_none,
    is_pace,
    is_total,
    is_unit,
    is_word,
    role_of,
    unit_of,
)

_BRACKETS = str.maketrans({"（": " (", "）": ")", "［": " [", "］": "]", "【": " [", "】": "]"})
_MOST_HEADER_ROWS = 3  # names, units, and the numbers of readings
_HEADER_WITHIN = 100  # rows that hold anything


def label_of(row: Row) -> str:
    return filled(row)[0].text


def has_time(row: Row) -> bool:
    return any(map(is_time, filled(row)))


def starts_table(row: Row, is_task: Callable[[Row], bool] = is_record) -> bool:
    return is_task(row) and not is_pace(label_of(row)) and not label_of(row).endswith(":")


def plain_texts(row: Row) -> list[str]:
    return [cell.text.casefold() for cell in filled(row)]


def repeats_header(row: Row, header: list[str]) -> bool:
    """A header that is repeated for each section may have the section's name in its first cell."""
    texts = plain_texts(row)
    return texts == header or (len(header) > 2 and texts[1:] == header[1:])


def second_header(sheet: Sheet, body: list[int], is_task: Callable[[Row], bool]) -> int | None:
    """The first row below some tasks that heads another table, such as a planner's list of resources."""
    seen: set[str] = set()
    for position, number in enumerate(body[:-1]):
        row = sheet.rows[number]
        texts = [cell.text for cell in filled(row)]
        if seen and len(texts) > 1 and not any(map(_could_be_data, texts)) and seen.isdisjoint(texts):
            known = sum(map(_is_title, texts))
            # Between the tables stands a blank row, and perhaps a title.
            apart = any(not filled(sheet.rows[k]) for k in (number - 1, max(number - 2, 0)))
            below = sheet.rows[body[position + 1]]
            heads_numbers = has_time(below) and all(
                sheet.cell(number, k).text for k, c in enumerate(below) if c.text
            )
            if known == len(texts) or (apart and (known > 1 or heads_numbers)):
                return number
        if is_task(row):
            seen.update(texts)
    return None


def _could_be_data(text: str) -> bool:
    return len(text) == 1 or text[-1].isdigit() or text[0].isdigit() or is_unit(text) or is_total(text)


def _is_title(text: str) -> bool:
    return role_of(text) != "unknown" or is_word(text, "arc_start", "arc_end")


def find_header(sheet: Sheet, used: list[int], is_task: Callable[[Row], bool]) -> int | None:
    """The row of text above a record that has the most known words, or failing that the most cells."""
    best, best_score = None, (0, 0)
    best_roles: set[Role] = set()
    for position, number in enumerate(used[:_HEADER_WITHIN]):
        cells = filled(sheet.rows[number])
        roles = {role_of(cell.text) for cell in cells if not is_time(cell)} - {"unknown", "other"}
        # A task's own words can be those of a header: `Task 2`, `Fit the split pin`, `Station 1`.
        known, sure = len(roles), len(roles) > 2 and "time" in roles
        below = (sheet.rows[row] for row in used[position + 1 : position + 5])
        if (
            len(cells) < 2
            or (any(map(is_time, cells)) and not ("time" in roles and known > 1 and _are_counts(cells)))
            or not any(map(is_task, below))
        ):
            continue
        above = [sheet.rows[row] for row in used[:position][-1:]]
        if best is not None and known > 1 and "time" in roles and _heads_facts(sheet, used, best, position):
            best, best_score = None, (0, 0)
        elif not sure and any(
            starts_table(row) and len(filled(row)) >= len(cells) + known // 2 for row in above
        ):
            continue  # a task that lacks its time
        if best is not None and _heads_a_table(sheet, best) and not _is_likelier(roles, best_roles):
            continue  # the header of a second table
        if (score := (known if known > 1 and "time" in roles else 0, len(cells))) > best_score:
            best, best_score, best_roles = number, score, roles
    return best


def _heads_a_table(sheet: Sheet, header: int) -> bool:
    """Whether two records and three columns follow a row directly, which a block of titles seldom has."""
    below = sheet.rows[header + 1 : header + 3]
    return len(filled(sheet.rows[header])) > 2 and len(below) == 2 and all(map(is_record, below))


def _heads_facts(sheet: Sheet, used: list[int], header: int, position: int) -> bool:
    """Whether a header has just one row of values before the next, at `position`, which has several."""
    records = [is_record(sheet.rows[row]) for row in used[used.index(header) + 1 : position + 3]]
    return len(records) > 3 and records[0] and sum(records) == 3 and all(records[-2:])


def _is_likelier(roles: set[Role], above: set[Role]) -> bool:
    """Whether the words of a header show tasks more surely than those of a table above it."""
    if "predecessors" in roles or (len(roles) > 1 and not above):
        return True
    return "time" in roles and len(roles) > 1 and not ("time" in above and len(above) > 2)


def _are_counts(cells: list[Cell]) -> bool:
    """A time study heads its observations 1, 2, 3."""
    return _counts_from_one([cell.text for cell in cells if is_time(cell)], 2)


def _counts_from_one(numbers: list[str], fewest: int) -> bool:
    return len(numbers) >= fewest and numbers == [str(count) for count in range(1, len(numbers) + 1)]


def header_titles(sheet: Sheet, header: int) -> tuple[int, list[str], list[str]]:
    """The header's last row, each column's whole title, and the part of it that it shares with others."""
    rows = [header - 1] * _begins_above(sheet, header) + [header]
    while len(rows) < _MOST_HEADER_ROWS and _continues(sheet, header, rows[-1] + 1):
        rows.append(rows[-1] + 1)
    titles, groups, spanning = [], [], ""
    is_spread = has_maximum(cell.text for cell in sheet.rows[rows[-1]])
    for index in range(max(len(sheet.rows[row]) for row in rows)):
        top, *lower = (" ".join(sheet.cell(row, index).text.translate(_BRACKETS).split()) for row in rows)
        lower = [text for text in dict.fromkeys(lower) if text.strip("-–—") and text != top]
        units = [text for text in lower if _is_unit_label(text) and not is_spread]
        label = re.sub(r"^([0-9]+)\.0$", r"\1", " ".join(text for text in lower if text not in units))
        # Where cells cannot be merged, as in a CSV file, a header spans the blanks to its right.
        if top:
            spanning = top if label else ""
        elif label and _belongs_to_group(sheet, rows[-1], index, label):
            top = spanning
        title = f"{top} {label}".strip()
        if units and unit_of(title) != unit_of(units[0]):
            title = f"{title} ({units[0].strip('()[]')})".strip()
        titles.append(title)
        groups.append(top if label else "")
    return rows[-1] + _numbers_the_columns(sheet, rows[-1] + 1), titles, groups


def _is_unit_label(text: str) -> bool:
    """`S` and `H` may be sizes or models."""
    return is_unit(text) and (len(text) > 1 or text.islower())


def _belongs_to_group(sheet: Sheet, header: int, index: int, label: str) -> bool:
    """`Waste` and `2` stand under `Time (s)`. `Station` and `Max` are columns of their own."""
    has_no_role = role_of(label) in ("unknown", "time") or has_word(label, "automatic", "work")
    below = (sheet.cell(row, index) for row in range(header + 1, len(sheet.rows)))
    return label.isdigit() or (has_no_role and not has_word(label, "spread") and any(map(is_time, below)))


def _begins_above(sheet: Sheet, header: int) -> bool:
    if not header or not filled(above := sheet.rows[header - 1]):
        return False
    if any(
        c.merged and c.text == sheet.cell(header - 1, k).text != "" for k, c in enumerate(sheet.rows[header])
    ):
        return True
    first = next(index for index, cell in enumerate(above) if cell.text)
    names_tasks = role_of(label_of(above)) in ("id", "task", "number", "sequence", "description")
    is_header = names_tasks and len(filled(above)) > 1 and not has_time(above)
    return is_header and not sheet.cell(header, first).text and _continues(sheet, header - 1, header)


def _continues(sheet: Sheet, header: int, row: int) -> bool:
    """Whether a row below the header has units, or the headers of parts, or the numbers of readings."""
    if row >= sheet.used[-1]:
        return False
    below = sheet.rows[row]
    cells = [cell for cell in filled(below) if not is_none(cell.text)]
    first = next(index for index, cell in enumerate(sheet.rows[header]) if cell.text)
    below_first = sheet.cell(row, first)
    if numbers := {k: c.text.removesuffix(".0") for k, c in enumerate(below) if c in cells and is_time(c)}:
        # Each count begins with 1, and goes on where the header above does.
        counts = all(
            text == "1"
            or (text.isdigit() and numbers.get(k - 1) == str(int(text) - 1) and _spans(sheet, header, k))
            for k, text in numbers.items()
        )
        return counts and "2" in numbers.values() and (below_first.merged or not below_first.text)
    has_unit = any(_is_unit_label(cell.text) for cell in cells)
    return bool(cells) and (
        below_first.merged
        or (has_unit and (len(cells) == 1 or is_word(below_first.text, "unit")))
        or (is_none(below_first.text) and (has_unit or len(cells) > 1))
    )


def _spans(sheet: Sheet, row: int, index: int) -> bool:
    return sheet.cell(row, index).text in ("", sheet.cell(row, index - 1).text)


def _numbers_the_columns(sheet: Sheet, row: int) -> bool:
    """Printed forms have (1), (2), (3) under their headers, also above the names of the tasks."""
    if row + 1 >= len(sheet.rows):
        return False
    numbers = [cell.text.strip("()") for cell in filled(sheet.rows[row])]
    has_name = any(re.search(r"[^\W\d_]{4}", c.text) and not is_none(c.text) for c in sheet.rows[row + 1])
    return _counts_from_one(numbers, 3) and has_name
