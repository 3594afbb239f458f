"""A database keeps skills as a list, with a row for each operator and task. This makes a matrix of it."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from tdalbpc.importers.table.doubts import question
from tdalbpc.importers.table.sheet import Sheet, listed, put
from tdalbpc.importers.table.skills.work import HEADER_WITHIN, Tasks
from tdalbpc.importers.table.words import has_word, is_label, role_of, usual_attribute

Place = tuple[int, int]


@dataclass(frozen=True, eq=False)
class _Gathered(Sheet):
    """Its faults name the cells of the list, which `origins` has for each of its own."""

    origins: Mapping[Place, Place] = field(default_factory=dict)

    def place(self, row: int | None = None, column: int | None = None) -> str:
        return super().place(*self.origins.get((row or 0, column or 0), ()))


def as_matrix(sheet: Sheet, tasks: Tasks) -> Sheet | None:
    """None if the sheet is no such list: its headers do not say so, or no operator has two rows."""
    for position, header in enumerate(sheet.used[:HEADER_WITHIN]):
        titles = dict(enumerate(cell.text for cell in sheet.rows[header]))
        who = [k for k, text in titles.items() if is_label(text, "person", "beside_person")]
        who = who or [k for k, text in titles.items() if is_label(text, "description", "beside_person")][:1]
        values = [k for k, text in titles.items() if _heads_values(text)]
        work = [k for k, text in titles.items() if is_label(text, "task", "beside_person")]
        work += [k for k, text in titles.items() if usual_attribute(text) and k not in values]
        if not (who and values and work):
            continue
        rows = [row for row in sheet.used[position + 1 :] if sheet.cell(row, who[0]).text]
        texts = {k: {sheet.cell(row, k).text for row in rows} for k in (who[0], *work)}
        work = [k for k in work if any(find(text) for text in texts[k] for find in tasks.lookups)]
        if not work or len(texts[who[0]]) == len(rows):
            return None
        if values[1:]:
            message = f"more than one column could hold the skills: {listed(titles[k] for k in values)}"
            raise question(sheet, message, [], header)
        return _gathered(sheet, header, rows, who, work[0], values[0])
    return None


def _heads_values(title: str) -> bool:
    return role_of(title) == "time" or has_word(title, "efficiency", "level", "rating")


def _gathered(sheet: Sheet, header: int, rows: list[int], who: list[int], work: int, value: int) -> Sheet:
    sheet.check_calculated((row, column) for row in rows for column in (*who, work, value))
    origins = {(0, k): (header, column) for k, column in enumerate(who)}
    people: dict[tuple[str, ...], int] = {}
    columns: dict[str, int] = {}
    for row in rows:
        own = people.setdefault(tuple(sheet.cell(row, k).text for k in who), len(people) + 1)
        column = columns.setdefault(sheet.cell(row, work).text, len(who) + len(columns))
        first = origins.setdefault((own, column), (row, value))
        if sheet.cell(*first).text != sheet.cell(row, value).text:
            message = f"row {first[0] + 1} gives this operator another skill for the same work"
            raise sheet.error("E219", message, "keep one of them", row, value)
        origins.setdefault((0, column), (row, work))
        for k, source in enumerate(who):
            origins.setdefault((own, k), (row, source))
    matrix = _Gathered(sheet.file, sheet.name, [], delimiter=sheet.delimiter, origins=origins)
    for place, origin in origins.items():
        put(matrix, *place, sheet.cell(*origin))
    return matrix
