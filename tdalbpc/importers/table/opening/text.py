"""Reads a text file as a sheet: delimited, in aligned columns, or separated by spaces."""

import csv
import io
import re
import warnings
from bisect import bisect
from itertools import islice
from pathlib import Path

from tdalbpc.errors import Diagnostic, SpecError, TdalbpcWarning
from tdalbpc.importers.table.durations import is_record
from tdalbpc.importers.table.limits import MAX_CELLS, MAX_LINES, TooLarge, check_columns, check_rows
from tdalbpc.importers.table.opening.graphviz import is_graphviz
from tdalbpc.importers.table.sheet import Row, Sheet, filled, text_cell
from tdalbpc.syntax.text import clean_lines, text_of

_DELIMITERS = "\t;|,"
_CODE_PAGES = ["cp1252", "cp1254", "cp1250", "cp1251", "gb18030", "cp932"]
_SAMPLE_LINES, _SAMPLE_WIDTH = 200, 2000
_FILLED_LINE = re.compile(rb"[^\s,;|\0][^\r\n]*")
_LONE_TIME = re.compile(r'\s*"?[0-9.:]+(?:,[0-9]+)? ?[^\W\d_]*"?\s*')
_OTHER_FORMATS = {
    "JSON": re.compile(r'\s*(?:\{\s*(?:"[^"\n]*"\s*:|\})|\[\s*(?:[\[{]|\]\s*\Z))'),
    "XML or HTML": re.compile(r"\s*<(?:\?xml|!doctype|html|table)", re.IGNORECASE),
    "YAML": re.compile(r"(?:---\s+)?(?:\w+:\s+)?- +\w+: .*\n +\w+: "),
}
_EMPHASIS = re.compile(r"^(\*{1,3}|_{1,3}|`)([^*_`](?:.*[^*_`])?)\1$")  # of Markdown
_RULE = re.compile(r"(?=.*[-=_─]{3})[-=_─\s|+:]*")
# Quoted text, or a word with what plainly belongs to it: `[4, 5]`, `A, B`, `Time (min)`.
_FIELD = re.compile(r'"([^"]*)"|((?:\[[^][]*\]|[,;] (?=\S)| ?(?:--?>|=>|[→⇒⟶]) ?| \([^()]*\)|\S)+)')


def decode(file: str, data: bytes, encoding: str | None, most_rows: int) -> str:
    """The text, without the blank rows at its end, of which a spreadsheet may export a million."""
    check_rows(sum(1 for _ in islice(_FILLED_LINE.finditer(data), most_rows + 1)), most_rows)
    text = text_of(file, data, encoding or _code_page(file, data))
    end = len(text.rstrip(" \r\n" + _DELIMITERS))
    text = text[:end] + re.split("[\r\n]", text[end:], maxsplit=1)[0]
    if max(text.count("\n"), text.count("\r") // 2) > MAX_LINES:
        raise TooLarge(f"the file has more than the limit of {MAX_LINES:,} lines", "remove the blank ones")
    return text


def text_sheet(file: str, text: str, numbered: bool = False) -> Sheet:
    """A table that is to be `numbered` by its rows may be a single column of times."""
    _refuse_other_formats(file, text)
    lines = ["" if _RULE.fullmatch(line) else line for line in re.split(r"\r{0,2}\n|\r", text)]
    if numbered and _is_one_column(file, lines):
        return Sheet(file, "", [[text_cell(line.strip().strip('"'))] for line in lines])
    if declared := re.fullmatch(r'"?sep=([^"])"?\s*', lines[0], re.IGNORECASE):
        lines[0], delimiter = "", declared[1]
    else:
        sample = [line[:_SAMPLE_WIDTH] for line in islice(filter(None, lines), _SAMPLE_LINES)]
        delimiter = _delimiter(sample, Path(file).suffix.lower() in (".csv", ".tsv"))
    if (text.count(delimiter) if delimiter else len(text.split(None, MAX_CELLS))) > MAX_CELLS:
        raise TooLarge(f"the table has more than the limit of {MAX_CELLS:,} cells")
    widest = max(lines, key=len)
    check_columns(len([cell for cell in widest.split(delimiter or None) if cell.strip()]))
    rows = _delimited(lines, delimiter, file) if delimiter else _spaced(lines)
    if delimiter == "|":
        rows = [[cell._replace(text=_EMPHASIS.sub(r"\2", cell.text)) for cell in row] for row in rows]
    if delimiter == "\t" and _widths(rows) > 1 and _widths(packed := list(map(filled, rows))) == 1:
        rows = packed  # the tabs only line the columns up
    return Sheet(file, "", rows, delimiter=delimiter)


def _refuse_other_formats(file: str, text: str) -> None:
    whole = Sheet(file, "", [])
    if is_graphviz(text):
        hint = "give it with --precedences, beside a table of the tasks and their times"
        raise whole.error("E601", "a Graphviz file is not a task table", hint)
    for name, start in _OTHER_FORMATS.items():
        if start.match(text):
            hint = "save the tasks as CSV or xlsx, with a row for each task"
            raise whole.error("E601", f"this is {name}, which is not a task table or a spec", hint)


def _is_one_column(file: str, lines: list[str]) -> bool:
    """Whether the lines are single times, below a header with no delimiter or below none."""
    first, *others = [line for line in lines if line.strip()] or [""]
    if not all(map(_LONE_TIME.fullmatch, others)):
        return False
    if not _LONE_TIME.fullmatch(first):
        return not set(first) & set(_DELIMITERS) and bool(others)
    pairs = [line.strip() for line in (first, *others) if "," in line and '"' not in line]
    if len(pairs) > len(others) and any(pair.partition(",")[0] not in ("0", "1") for pair in pairs):
        return False  # two columns of numbers, about which we shall ask
    if pairs:
        hint = "add a first line that names the columns, such as 'Time' or 'Time,Predecessors'"
        raise Sheet(file, "", []).error("E603", f"'{pairs[0]}' can be one time or two cells", hint)
    return True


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
    # Spaces before a cell are kept if they can be, because they may indent it under a summary row.
    padded = delimiter == " " or bool(re.search(rf'(?m)(?:^|{mark}) +"', text))
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=padded, strict=bool(file))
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
