"""Reads a text file as a sheet: delimited, in aligned columns, or separated by spaces."""

import csv
import io
import re
import warnings
from bisect import bisect
from pathlib import Path

from tdalbpc.errors import Diagnostic, SpecError, TdalbpcWarning
from tdalbpc.importers.table.durations import is_record
from tdalbpc.importers.table.sheet import Row, Sheet, filled, text_cell
from tdalbpc.syntax.text import clean_lines, read_text

_DELIMITERS = "\t;|,"
_CODE_PAGES = ["cp1252", "cp1254", "cp1250", "cp1251", "gb18030", "cp932"]
_SAMPLE_LINES = 200
_RULE = re.compile(r"(?=.*[-=_─]{3})[-=_─\s|+:]*")
# Quoted text, or a word with what plainly belongs to it: `[4, 5]`, `A, B`, `Time (min)`.
_FIELD = re.compile(r'"([^"]*)"|((?:\[[^\]]*\]|[,;] (?=\S)| ?(?:->|→) ?| \([^)]*\)|\S)+)')


def read_text_sheet(file: str, data: bytes, encoding: str | None) -> Sheet:
    text = read_text(file, encoding or _code_page(file, data))
    lines = ["" if _RULE.fullmatch(line) else line for line in re.split(r"\r*\n|\r", text)]
    if declared := re.fullmatch(r'"?sep=(.)"?\s*', lines[0], re.IGNORECASE):
        lines[0], delimiter = "", declared[1]
    else:
        delimiter = _delimiter(lines[:_SAMPLE_LINES], Path(file).suffix.lower() in (".csv", ".tsv"))
    rows = _delimited(lines, delimiter, file) if delimiter else _spaced(lines)
    if delimiter == "\t" and _widths(rows) > 1 and _widths(packed := list(map(filled, rows))) == 1:
        rows = packed  # the tabs only line the columns up
    return Sheet(file, "", rows, delimiter=delimiter)


def _widths(rows: list[Row]) -> int:
    return len({len(row) for row in rows if len(filled(row)) > 1})


def _code_page(file: str, data: bytes) -> str | None:
    """None for Unicode. A code page cannot be known for sure, so the choice is announced."""
    if b"\0" in data or data.decode("utf-8", "ignore").encode() == data or data.startswith(b"\xef\xbb\xbf"):
        return None
    as_utf8 = data.decode("utf-8", "replace")
    if len(re.findall(r"[^\x00-\x7f\ufffd]", as_utf8)) > 2 * as_utf8.count("\ufffd"):
        return "utf-8"  # but for a stray byte, which the reader will name
    from charset_normalizer import from_bytes

    matches = from_bytes(data, cp_isolation=_CODE_PAGES)
    likely = [page for match in matches for page in match.could_be_from_charset]
    page = likely[0] if likely and "cp1252" not in likely else "cp1252"
    if word := re.search(r"\w*[^\W\x00-\x7f]\w*", data.decode(page, "ignore")):
        advice = f"if '{word[0]}' is wrong, name the code page with --encoding"
        warnings.warn(f"{file} is not UTF-8 and was read as {page}; {advice}", TdalbpcWarning, stacklevel=2)
    return page


def _delimiter(lines: list[str], expected: bool) -> str:
    """The delimiter that gives the most rows like tasks, or none where spaces do better."""
    scores = {mark: _score(_delimited(lines, mark)) for mark in _DELIMITERS}
    best = max(scores, key=scores.__getitem__)
    by_spaces = _score(_spaced(lines))
    if expected:  # titles and descriptions have spaces too
        return best if scores[best] * 3 >= by_spaces else ""
    only_decimal_commas = best == "," and not re.search(r"\D,|,\D|,\d+,", "\n".join(lines))
    return "" if by_spaces + only_decimal_commas > scores[best] else best


def _score(rows: list[Row]) -> int:
    return sum(2 * is_record(row) + (len(filled(row)) > 1) for row in rows)


def _delimited(lines: list[str], delimiter: str, file: str = "") -> list[Row]:
    """Faults are raised only for a named file: a sample may end in the middle of a cell."""
    # A closing quote may be padded, and an unquoted list keeps its brackets' commas.
    mark = re.escape(delimiter)
    text = re.sub(rf'(?m)" +(?={mark}|$)', '"', "\n".join(lines))
    text = re.sub(rf'(?m)("[^"]*")|(?<={mark}) *(\[[^]["\n]*\])(?= *(?:{mark}|$))', _quote_list, text)
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True, strict=bool(file))
    rows: list[Row] = []
    try:
        rows.extend([text_cell(field) for field in fields] for fields in reader)
    except csv.Error as error:
        if file:
            hint = 'close each quoted cell, and write a quote inside one as ""'
            place = f"{file}, row {len(rows) + 1}"
            raise SpecError(Diagnostic("E601", f"unreadable row: {error}", hint=hint, place=place)) from None
    return rows


def _quote_list(match: re.Match[str]) -> str:
    return match[1] or f'"{match[2]}"'


def _spaced(lines: list[str]) -> list[Row]:
    lines = [" ".join(clean_lines(line.expandtabs())) for line in lines]
    loose = [[text_cell(quoted or bare) for quoted, bare in _FIELD.findall(line)] for line in lines]
    starts = _column_starts([line for line in lines if "  " in line.strip()])
    aligned = [_cut(line, starts) or row for line, row in zip(lines, loose, strict=True)]
    records = [sum(map(is_record, rows)) for rows in (aligned, loose)]
    return aligned if starts[1:] and records[0] * 2 >= records[1] else loose


def _column_starts(lines: list[str]) -> list[int]:
    """Aligned columns start after a gutter: two or more positions that are blank in every line."""
    used = {position for line in lines for position, character in enumerate(line) if character != " "}
    return sorted(position for position in used if not {position - 1, position - 2} & used)


def _cut(line: str, starts: list[int]) -> Row | None:
    """None for a line that runs across a gutter."""
    fields = [""] * len(starts)
    for match in re.finditer(r"\S+(?: \S+)*", line):
        column = bisect(starts, match.start()) - 1
        if column < 0 or fields[column] or bisect(starts, match.end() - 1) - 1 != column:
            return None
        fields[column] = match[0].strip('"')
    return list(map(text_cell, fields))
