"""Finds a skill matrix, either way round, and tells its operators from titles, totals and legends.

A matrix with a column for each operator is turned, so here operators are always rows.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from difflib import SequenceMatcher
from typing import NamedTuple

from tdalbpc.errors import SpecError
from tdalbpc.importers.table.doubts import Clarification, answer, question
from tdalbpc.importers.table.finding.headers import label_of
from tdalbpc.importers.table.references import Ids
from tdalbpc.importers.table.sheet import Cell, Sheet, filled, listed
from tdalbpc.importers.table.skills.lists import as_matrix
from tdalbpc.importers.table.skills.work import Header, Tasks, Work, find_work, is_given_name, is_heading
from tdalbpc.importers.table.words import (
    has_word,
    is_label,
    is_none,
    is_total,
    is_word,
    plain,
    role_of,
)
from tdalbpc.syntax.source import closest, hint_at

IN_ROWS, IN_COLUMNS = "operators in rows", "operators in columns"
OTHERS = "others"  # the tasks that the matrix lacks
_SLIP = 0.85  # the likeness of a header to a name that it misspells


class Person(NamedTuple):
    """`column` is that of the id."""

    id: str
    name: str
    row: int
    column: int


@dataclass
class Matrix:
    """`header` is the row that names the `work` of each column. `left_out` has the labels of the rest."""

    sheet: Sheet
    header: int
    work: dict[int, Work]
    people: list[Person] = field(default_factory=list)
    left_out: list[str] = field(default_factory=list)


def find_matrix(sheets: Sequence[Sheet], tasks: Tasks, said: Sequence[str], option: str) -> Matrix:
    """`said` are the items of `--skills-are`, and `option` is the value of `--skills`."""
    found = [headers for sheet in sheets if (headers := _headers(sheet, tasks, said))]
    found = [headers for headers in found if any(headers[0].rank[:2])] or found
    if not found:
        if refusal := next((sheet.refusal for sheet in sheets if sheet.refusal), None):
            raise refusal
        hint = f"it needs a row or a column for each operator, and headers like {listed(tasks.names(), 4)}"
        whole = sheets[0] if len(sheets) == 1 else Sheet(option, "", [])
        raise whole.error("E604", "found no skill matrix: no header names a task or a machine", hint)
    if found[1:]:
        answers = [answer("--skills", f'"{option}#{each[0].sheet.name}"') for each in found]
        message = "more than one sheet could hold the skill matrix"
        raise question(Sheet(option, "", []), message, answers)
    best, *other = found[0]
    if other and other[0].rank == best.rank:
        answers = [saying(*said, way) for way in (IN_ROWS, IN_COLUMNS)]
        message = "the rows and the columns could both be the tasks"
        raise question(best.sheet, message, answers)
    return _matrix(best, tasks, any(item.casefold().startswith(OTHERS) for item in said))


def saying(*items: str) -> Clarification:
    return answer("--skills-are", f'"{", ".join(items)}"')


def _headers(sheet: Sheet, tasks: Tasks, said: Sequence[str]) -> list[Header]:
    gathered = as_matrix(sheet, tasks)
    ways = [sheet] * (IN_COLUMNS not in said) + [sheet.transposed()] * (IN_ROWS not in said)
    ways = [gathered] if gathered else ways
    headers = (find_work(way, tasks) for way in ways)
    found = [each for each in headers if each and each.sheet.used[-1] > max(each.rows) and min(each.work)]
    return sorted(found, key=lambda header: header.rank, reverse=True)


def _matrix(header: Header, tasks: Tasks, may_lack: bool) -> Matrix:
    """`may_lack` says that the user knows of tasks that are not in it."""
    sheet = header.sheet
    matrix = Matrix(sheet, header.rows[0], header.work)
    rows = list(_operator_rows(matrix, max(header.rows)))
    marked = [row for row in rows if _marks(matrix, row)]
    if not marked:
        raise _empty(matrix)
    id_, name = _label_columns(matrix, marked, header.rows)
    ids = Ids([Cell(_label(matrix, row, id_)) for row in rows]).names
    names = ["" if name is None else _label(matrix, row, name) for row in rows]
    kept = {row: labels for row, *labels in zip(rows, ids, names, strict=True) if not _is_no_person(*labels)}
    matrix.left_out += [each or id for row, id, each in zip(rows, ids, names, strict=True) if row not in kept]
    named = [row for row in marked if row in kept and kept[row][0]]
    if not named:
        raise _empty(matrix)
    for row, (id, about) in kept.items():
        if row in marked and not id and (about or row < named[-1]):
            raise sheet.error("E605", "these skills have no operator", "give the id, or clear them", row, id_)
        follows = bool(matrix.people) and matrix.people[-1].row == row - 1
        is_listed = (about or (name is None and follows and not has_word(id, "group"))) and not re.search(
            "[:=]", id + about
        )
        if row == named[-1] and _adds_up(matrix, row):
            sheet.warn(f"'{id}' was left out, as it counts or adds up the others", row)
        elif id and (row in marked or (is_listed and not sheet.cell(row, id_ + 1).merged)):
            matrix.people.append(Person(id, about, row, id_))
        else:
            matrix.left_out.append(label_of(sheet.rows[row]))
    if hidden := [person.id for person in matrix.people if person.row in sheet.hidden_rows]:
        sheet.warn(f"hidden rows were read as operators: {listed(hidden)}")
    covered = {id for work in matrix.work.values() for id in work.tasks}
    missing = [
        text for text, work in tasks.names().items() if covered.isdisjoint(work.tasks) and not may_lack
    ]
    _check_other_columns(matrix, missing, (id_, name))
    return matrix


def _label(matrix: Matrix, row: int, column: int) -> str:
    """A first and a last name may stand in two columns."""
    sheet, pair = matrix.sheet, (column, column + 1)
    is_split = all(has_word(sheet.cell(matrix.header, k).text, "part_of_name") for k in pair)
    return " ".join(word for k in pair[: 1 + is_split] for word in sheet.cell(row, k).text.split())


def _empty(matrix: Matrix) -> SpecError:
    hint = "type a pace, a level or a mark into its cells: colours and drawings are not read"
    return matrix.sheet.error("E604", "the skill matrix has no operator with a skill", hint, matrix.header)


def _marks(matrix: Matrix, row: int) -> list[str]:
    """A heading that is merged across the matrix is none."""
    heading = matrix.sheet.cell(row, min(matrix.work))
    texts = (matrix.sheet.cell(row, column).text for column in matrix.work)
    return [text for text in texts if text and not (heading.merged and text == heading.text)]


def _operator_rows(matrix: Matrix, header: int) -> Iterator[int]:
    """Those below the header, but for its repeats, figures about the work, and a legend."""
    sheet, titles, is_apart = matrix.sheet, _marks(matrix, matrix.header), False
    seen: set[str] = set()
    for row in (row for row in sheet.used if row > header):
        labels = [cell.text for cell in filled(sheet.rows[row][: min(matrix.work)])]
        marks = _marks(matrix, row)
        is_apart = is_apart or bool(seen and not filled(sheet.rows[row - 1]))
        explains = all(re.search(r"[^\W\d]{4}", mark) and mark not in seen for mark in marks)
        if seen and is_word(label_of(sheet.rows[row]), "legend"):
            matrix.left_out.append(label_of(sheet.rows[row]))
            return
        if marks == titles and labels[:1] == [label_of(sheet.rows[matrix.header])]:
            continue
        if (is_apart and marks and explains) or _is_no_person(label_of(sheet.rows[row]) * bool(labels), ""):
            matrix.left_out.append(label_of(sheet.rows[row]))
        else:
            seen.update(marks)
            yield row


def _is_no_person(id: str, name: str) -> bool:
    """One who has a code is a person, whatever else the row says."""
    texts = [id] if re.search("[0-9]", id) and name and not is_total(name) else [id, name]
    return any(_is_figure(text) or text.endswith(":") or is_heading(text) for text in texts if text)


def _is_figure(text: str) -> bool:
    return not is_given_name(text) and (is_total(text) or has_word(text, "about_skills"))


def _adds_up(matrix: Matrix, row: int) -> bool:
    above = {
        column: [text for p in matrix.people if not is_none(text := matrix.sheet.cell(p.row, column).text)]
        for column in matrix.work
    }
    own = [matrix.sheet.cell(row, column).text or "0" for column in matrix.work]
    counts = [str(len(texts)) for texts in above.values()]
    sums = [str(sum(int(t) for t in texts if t.isdecimal() and len(t) < 9)) for texts in above.values()]
    return len(matrix.people) > 2 and len(own) > 2 and len(set(own)) > 1 and own in (counts, sums)


def _label_columns(matrix: Matrix, rows: Sequence[int], headers: Sequence[int]) -> tuple[int, int | None]:
    """Those of the ids and of the names. A name will do for an id, and is better than a serial number."""
    sheet, codes, names, serials = matrix.sheet, [], [], []
    for column in range(min(matrix.work)):
        texts = [cell.text for row in rows if (cell := sheet.cell(row, column)).text and not cell.merged]
        above = (
            sheet.cell(row, column).text for row in range(max(headers), min(headers) - 2, -1) if row >= 0
        )
        title = next(filter(None, above), "")
        is_titled = has_word(title, "person", "description", "id")
        if len(texts) * 2 <= len(rows) or (len(set(texts)) * 3 < len(texts) * 2 and not is_titled):
            continue
        if sum(bool(re.search("[0-9]", text)) for text in texts) * 2 <= len(texts):
            is_name = is_label(title, "description", "person") or has_word(title, "part_of_name")
            names.append((not is_name, not is_titled, column))
        elif texts[:2] == ["1", "2"][: len(texts)] and not has_word(title, "id"):
            serials.append(column)
        elif all(re.search(r"[^\W\d]", text) for text in texts) and not _is_figure(title):
            codes.append((not is_titled, column))
        elif (
            is_label(title, "person", "beside_person")
            or role_of(title) in ("id", "number")
            or (is_titled and has_word(title, "id", "number"))
        ):
            codes.append((False, column))
        elif not title or sheet.turned:
            serials.append(column)
    name = min(names)[-1] if names else None
    if codes and (name is None or not min(codes)[0] or min(codes)[1] < name):
        return min(codes)[1], name
    if name is None and not serials:
        message, hint = "nothing names the operators", "give each an id or a name, before the skills"
        raise sheet.error("E604", message, hint, matrix.header)
    return serials[0] if name is None else name, None


def _check_other_columns(matrix: Matrix, missing: Sequence[str], labels: Sequence[int | None]) -> None:
    """A plant's matrix also has the work of other lines. But a slip must not lose the skills for a task."""
    sheet = matrix.sheet
    for column, cell in enumerate(sheet.rows[matrix.header]):
        if column in matrix.work or column in labels or not cell.text:
            continue
        message, meant = f"'{cell.text}' is no task or machine of this line", closest(cell.text, missing)
        is_close = SequenceMatcher(None, plain(meant), plain(cell.text)).ratio() >= _SLIP
        if meant and is_close and re.findall("[0-9]+", meant) == re.findall("[0-9]+", cell.text):
            hint = f'{hint_at(meant)} If not, add "{OTHERS}=none" or "{OTHERS}=100%" to --skills-are'
            raise sheet.error("E605", message, hint, matrix.header, column)
        matrix.left_out.append(cell.text)
        is_filled = any(sheet.cell(person.row, column).text for person in matrix.people)
        is_work = column > min(matrix.work) and not _is_figure(cell.text)
        if is_filled and (is_work or has_word(cell.text, "efficiency")):
            sheet.warn(f"{message}, and was not read", matrix.header, column)
