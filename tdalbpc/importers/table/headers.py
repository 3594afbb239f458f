"""Tells header rows from titles and tasks, and finds where a second table begins."""

from collections.abc import Callable

from tdalbpc.importers.table.durations import is_record, is_time
from tdalbpc.importers.table.sheet import Cell, Row, Sheet, filled
from tdalbpc.importers.table.words import (
    ARC_END,
    ARC_START,
    Role,
    is_none,
    is_pace,
    is_total,
    is_unit,
    plain,
    role_of,
)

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
    words = plain(text)
    return role_of(text) != "unknown" or bool(ARC_START.fullmatch(words) or ARC_END.fullmatch(words))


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
        if not sure and any(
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


def _is_likelier(roles: set[Role], above: set[Role]) -> bool:
    """Whether the words of a header show tasks more surely than those of a table above it."""
    if "predecessors" in roles or (len(roles) > 1 and not above):
        return True
    return "time" in roles and len(roles) > 1 and not ("time" in above and len(above) > 2)


def _are_counts(cells: list[Cell]) -> bool:
    """A time study heads its observations 1, 2, 3."""
    numbers = [cell.text for cell in cells if is_time(cell)]
    return len(numbers) > 1 and numbers == [str(count) for count in range(1, len(numbers) + 1)]


def header_titles(sheet: Sheet, header: int) -> tuple[int, list[str]]:
    """The header's last row, and its texts, which may stand in two rows."""
    rows = [header]
    if header and any(
        cell.merged and cell.text == sheet.cell(header - 1, k).text != ""
        for k, cell in enumerate(sheet.rows[header])
    ):
        rows.insert(0, header - 1)
    elif _continues(sheet, header):
        rows.append(header + 1)
    titles = []
    for index in range(max(len(sheet.rows[row]) for row in rows)):
        texts = dict.fromkeys(sheet.cell(row, index).text for row in rows)
        titles.append(" ".join(" ".join(texts).split()))
    return rows[-1], titles


def _continues(sheet: Sheet, header: int) -> bool:
    cells = [cell for cell in filled(sheet.rows[header + 1]) if not is_none(cell.text)]
    if not cells or any(map(is_time, cells)):
        return False
    first = next(index for index, cell in enumerate(sheet.rows[header]) if cell.text)
    below_first = sheet.cell(header + 1, first)
    has_unit = any(is_unit(cell.text) for cell in cells if len(cell.text) > 1 or cell.text.islower())
    return (
        below_first.merged
        or (has_unit and len(cells) == 1)
        or (is_none(below_first.text) and (has_unit or len(cells) > 1))
    )
