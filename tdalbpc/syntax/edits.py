"""Changes to a spec's text that leave its comments and its order as they are."""

import re
import unicodedata
from collections.abc import Iterable
from typing import NamedTuple

from tdalbpc.errors import Diagnostic, Fix, InputError
from tdalbpc.syntax.document import Document, Extent
from tdalbpc.syntax.names import OPENING_QUOTES, is_name_character, name, station_id
from tdalbpc.syntax.reader import read_statements
from tdalbpc.syntax.repairs import repairs
from tdalbpc.syntax.size import spec_source
from tdalbpc.syntax.statements import Word
from tdalbpc.syntax.text import usual_newline
from tdalbpc.syntax.tokens import Kind, comment_column, tokens_of
from tdalbpc.syntax.write import write

# The statements that a spec has once, by their terminals, with what each of them sets.
_SETTINGS = {
    **{terminal: terminal for terminal in ("LINE", "UNIT", "CYCLE", "STATIONS", "WORKERS", "LAYOUT", "PEAK")},
    "DEMAND": "CYCLE",
    "NEW_STATIONS": "NEW_STATIONS",
}


class Edit(NamedTuple):
    """The text that takes the place of a part of the written text."""

    extent: Extent
    text: str


def edited(document: Document, edits: Iterable[Edit]) -> str:
    """The text after edits that do not overlap."""
    parts, done = [], 0
    for (start, end), text in sorted(edits, key=lambda edit: edit.extent):
        parts += [document.text[done:start], text]
        done = end
    return "".join(parts) + document.text[done:]


def line_before_edits(document: Document, edits: Iterable[Edit], after: Document, line: int) -> int:
    """The number that a line of the edited text had. An added line gets that of the place where it went."""
    offset, shift = after.line_extent(line).start, 0
    for (start, end), text in sorted(edits, key=lambda edit: edit.extent):
        if offset < start + shift + len(text):
            return document.line_and_column(min(start, offset - shift))[0]
        shift += len(text) - (end - start)
    return document.line_and_column(offset - shift)[0]


def set_statement(document: Document, statement: str) -> Edit:
    """Add a statement, or replace the same setting: `cycle 55` takes the place of `cycle` or `demand`."""
    slot = _SETTINGS.get(_first_terminal(statement))
    for number, line in enumerate(document.lines if slot else (), 1):
        if _SETTINGS.get(_first_terminal(line)) == slot:
            return replace_statement(document, number, statement)
    return add_statement(document, statement)


def add_statement(document: Document, statement: str) -> Edit:
    """Add a line after the last of its kind. The first setting goes at the head, and others at the end."""
    kind = _kind_of(statement)
    kinds = {number: _kind_of(line) for number, line in enumerate(document.lines, 1) if line}
    alike = [number for number in kinds if kinds[number] == kind]
    if not kinds or (not alike and kind == "setting"):
        first = next((number for number in kinds if kinds[number]), 1)
        return Edit(document.extent(first, 1, 0), statement + document.newline)
    end = document.line_extent(max(alike or kinds)).end
    return Edit(Extent(end, end), document.newline + statement)


def insert_statements(document: Document, line: int, statements: Iterable[str]) -> Edit:
    """Add lines after a line, which another edit may replace or remove. Line 0 is the top."""
    if line < len(document.lines):
        start = document.extent(line + 1, 1, 0).start
        return Edit(Extent(start, start), "".join(text + document.newline for text in statements))
    end = len(document.text)
    return Edit(Extent(end, end), "".join(document.newline + text for text in statements))


def replace_statement(document: Document, line: int, statement: str) -> Edit:
    """Replace the statement of a line, keeping its indentation and its comment."""
    clean = document.lines[line - 1]
    written = clean[: comment_column(clean) - 1].rstrip()
    length = len(written.lstrip())
    return Edit(document.extent(line, len(written) - length + 1, length), statement)


def remove_statement(document: Document, line: int) -> Edit:
    """Remove a line. If it has a comment, that stays."""
    clean = document.lines[line - 1]
    if (comment := comment_column(clean)) <= len(clean):
        indent = len(clean) - len(clean.lstrip())
        return Edit(document.extent(line, indent + 1, comment - indent - 1), "")
    return remove_line(document, line)


def remove_line(document: Document, line: int) -> Edit:
    end = document.line_extent(line + 1).start if line < len(document.lines) else len(document.text)
    return Edit(Extent(document.extent(line, 1, 0).start, end), "")


def rename(document: Document, kind: Kind, old: str, new: str) -> list[Edit]:
    """Change a name everywhere. `new` may be in quotes, and gets them if need be."""
    new = _read_name(new)
    if not new.strip():
        raise InputError(f"the new name of the {kind} '{old}' cannot be blank")
    if new != old and (clash := document.declaration(kind, new)):
        raise InputError(f"the {kind} '{new}' already exists, on line {clash.word.line}")
    spelling = station_id(new) if kind == "station" else name(new)
    return [
        Edit(document.extent_of(word), _spaced(document, word, spelling))
        for _, word, _ in document.mentions(kind).get(old, ())
    ]


def quick_fixes(document: Document, fault: Diagnostic) -> dict[str, Edit]:
    """The edits that follow a fault's hint, by their titles, the likeliest first."""
    fixes = list(fault.fixes)
    if fault.code == "E101":  # these need trial parses, which a plain check should not pay for
        line = fault.spans[0].line
        fixes += repairs(document.lines[line - 1], line, fault.spans[0].column)
    return {fix.title: _edit_of(document, fix) for fix in fixes}


def _edit_of(document: Document, fix: Fix) -> Edit:
    if not fix.line:
        return add_statement(document, fix.text)
    if fix.column:
        text = _spaced(document, Word("", fix.line, fix.column, fix.length), fix.text)
        return Edit(document.extent(fix.line, fix.column, fix.length), text)
    return (
        replace_statement(document, fix.line, fix.text) if fix.text else remove_statement(document, fix.line)
    )


def _first_terminal(line: str) -> str:
    """That of the statement's keyword, or NAME for a chain. A comment has none."""
    return next((token.terminal for token in tokens_of(line)), "")


def _kind_of(line: str) -> str:
    first = _first_terminal(line)
    return "setting" if first in _SETTINGS else first


def _read_name(typed: str) -> str:
    typed = unicodedata.normalize("NFC", typed.strip())
    match tokens_of(typed):
        case [token] if token.terminal == "NAME" and token.text == typed:
            return token.name
    return typed


def _spaced(document: Document, word: Word, text: str) -> str:
    """Quotes need no space around them, as in `task"a"3`, but a bare name that replaces them does."""
    line, start = document.lines[word.line - 1], word.column - 1
    if not (word.length and text and line[start] in OPENING_QUOTES and text[0] not in OPENING_QUOTES):
        return text
    before, after = line[:start][-1:], line[start + word.length :].partition("->")[0][:1]
    if _first_terminal(line) == "PLACE":  # the dots of a range are no part of a name
        before, after = before.strip("."), after.strip(".")
    left, right = (" " if side and is_name_character(side) else "" for side in (before, after))
    return left + text + right


def tidy(text: str, *, file: str = "<string>") -> str:
    """The spec with every statement in its tidy spelling. Order, comments, paragraphs and CRLF stay.

    Only the syntax has to be right, so a spec that is still being written can be formatted.
    """
    source = spec_source(text, file)
    read = list(read_statements(source))
    source.stop_on_faults()
    # Comments are not aligned: one longer statement would change all of its neighbours in a diff.
    lines = (
        f"{write(statement)}  {comment}".rstrip() if statement else comment for statement, comment in read
    )
    body = re.sub(r"\n{3,}", "\n\n", "\n".join(lines)).strip("\n")
    # Git on Windows checks files out with CRLF, and would undo a change to LF at once.
    return f"{body}\n".replace("\n", usual_newline(text)) if body else ""
