"""Guesses how to mend a line that the grammar refuses."""

import re
from collections.abc import Iterator

from tdalbpc.errors import Fix
from tdalbpc.syntax import fixes
from tdalbpc.syntax.names import quote
from tdalbpc.syntax.source import closest
from tdalbpc.syntax.statements import Word
from tdalbpc.syntax.tokens import comment_column, next_terminals
from tdalbpc.syntax.unexpected import INNER_KEYWORDS

_OTHER_QUOTES = re.compile("['‘«](.*?)['’»]")
_OTHER_ARROW = re.compile("[-=]*>+")
# Words that may be one name or text which lacks its quotes: a line's name, an id, a description.
_UNQUOTED = (
    re.compile(r' *line +([^"]+)$', re.IGNORECASE),
    re.compile(r' *station +(?:"[^"]*"|\S+) +([^"]+?)(?= +with |$)', re.IGNORECASE),
    re.compile(r' *station +([^"]+?)(?= +with | +"|$)', re.IGNORECASE),
    re.compile(r' *operator +([^"%]+?)(?= +[0-9.]+ *%| +none$| +"|$)(?<![0-9])', re.IGNORECASE),
    re.compile(r' *place +(?:"[^"]*"|\S+) +at +([^",.]+)$', re.IGNORECASE),
    re.compile(r' *task +([^"]+?) +[0-9.]+[a-z]*(?= +after | +with | +"|$)', re.IGNORECASE),
    re.compile(
        r' *task +(?:"[^"]*"|\S+) +[0-9.]+[a-z]*(?: (?:s|min|h)\b)?+ +([^"]+?)(?= +after | +with |$)',
        re.IGNORECASE,
    ),
)


def repairs(line: str, number: int, column: int) -> list[Fix]:
    """The guesses after which the grammar accepts the line. `column` is where it stopped."""
    statement = line[: comment_column(line) - 1].rstrip()

    def mends(fix: Fix) -> bool:
        mended = statement[: fix.column - 1] + fix.text + statement[fix.column - 1 + fix.length :]
        return "END" in next_terminals(mended)

    return [fix for fix in _guesses(statement, number, column - 1) if mends(fix)]


def _guesses(statement: str, number: int, stop: int) -> Iterator[Fix]:
    def replace(span: tuple[int, int], text: str) -> Fix:
        return fixes.replace(Word("", number, span[0] + 1, span[1] - span[0]), text)

    if quoted := _OTHER_QUOTES.search(statement, max(0, stop - 1)):
        yield replace(quoted.span(), quote(quoted[1]))
        return
    if arrow := _OTHER_ARROW.match(statement, stop):
        yield replace(arrow.span(), "->")
    expected = next_terminals(statement[:stop])
    keywords = [keyword for terminal, keyword in INNER_KEYWORDS.items() if terminal in expected]
    found = statement[stop:].partition(" ")[0]
    if meant := closest(found, keywords):
        yield replace((stop, stop + len(found)), meant)
    if "PERCENT" in expected:
        yield replace((stop, stop + len(found)), f"{found}%")
    for pattern in _UNQUOTED:
        if words := pattern.match(statement):
            yield replace(words.span(1), quote(words[1]))
    for keyword in keywords:
        yield Fix(f"Insert '{keyword}'", f"{keyword} ", number, stop + 1)
    yield Fix("Insert a comma", ",", number, len(statement[:stop].rstrip()) + 1)
