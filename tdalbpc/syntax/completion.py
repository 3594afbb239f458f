"""The words that may be written at a place in a spec."""

from collections.abc import Iterator
from typing import Literal, NamedTuple

from tdalbpc.syntax.document import Document, Extent
from tdalbpc.syntax.names import OPENING_QUOTES, name, quote, station_id
from tdalbpc.syntax.settings import LAYOUTS
from tdalbpc.syntax.statements import NewStation, NewTask
from tdalbpc.syntax.times import MILLISECONDS, is_number
from tdalbpc.syntax.tokens import Kind, Role, comment_column, next_terminals, roles_of, tokens_of
from tdalbpc.syntax.unexpected import EXAMPLES, INNER_KEYWORDS


class Completion(NamedTuple):
    kind: Kind | Literal["keyword"]
    word: str  # without quotes
    spelling: str
    detail: str = ""  # an example of a statement, or the line that declares a name


def completions(document: Document, offset: int) -> tuple[Extent, list[Completion]]:
    """The word that is being typed at a cursor, and all that may take its place."""
    number, column = document.line_and_column(offset)
    line = document.lines[number - 1].ljust(column - 1)
    if comment_column(line) < column:
        return Extent(offset, offset), []
    start, end = _typed(line, column)
    extent = document.extent(number, start, end - start) if start < column else Extent(offset, offset)
    extent = extent._replace(end=max(extent.end, offset))  # a cursor may split a letter from its accent
    found = list(_after(document, line[: start - 1], (number, start)))
    if start < column and line[start - 1] in OPENING_QUOTES:
        found = [completion for completion in found if completion.kind != "keyword"]
    return extent, found


def _typed(line: str, column: int) -> tuple[int, int]:
    """The columns of the word before a cursor, with the closing quote that an editor may have added."""
    tokens = tokens_of(line[: column - 1])
    if not tokens or tokens[-1].end < column or tokens[-1].terminal in ("_COMMA", "_ARROW", "_DOTS"):
        return column, column
    closed = tokens[-1].terminal == "OPEN_TEXT" and line.startswith('"', column - 1)
    return tokens[-1].column, column + closed


def _after(document: Document, start: str, place: tuple[int, int]) -> Iterator[Completion]:
    """What may follow the start of a line, at that line and column of the document."""
    tokens, expected = tokens_of(start), next_terminals(start)
    if not tokens:
        yield from (Completion("keyword", keyword, keyword, example) for keyword, example in EXAMPLES.items())
    for terminal, keyword in INNER_KEYWORDS.items():
        if terminal in expected:
            yield Completion("keyword", keyword, keyword)
    match roles_of(tokens)[-1]:
        case Role("unit"):
            yield from (Completion("unit", unit, unit) for unit in MILLISECONDS)
        case Role("layout"):
            yield from (Completion("layout", layout, layout) for layout in LAYOUTS)
        case Role("value"):
            yield from _values(document, tokens[-1].name)
        case Role() as role:
            yield from _names(document, role, place)


def _names(document: Document, role: Role, place: tuple[int, int]) -> Iterator[Completion]:
    """The declared names. Where one is being declared, those that are used but still unknown."""
    spell = station_id if role.kind == "station" else name
    for word, mentions in document.mentions(role.kind).items():
        # The word that is being typed does not count.
        others = [mention for mention in mentions if (mention.word.line, mention.word.column) != place]
        declaration = next((mention for mention in others if mention.declares), None)
        if declaration and (not role.declares or role.kind == "attribute"):
            yield Completion(role.kind, word, spell(word), document.lines[declaration.word.line - 1].strip())
        elif others and not declaration and role.declares:
            yield Completion(role.kind, word, spell(word))


def _values(document: Document, attribute: str) -> Iterator[Completion]:
    """The texts that other tasks and stations have for an attribute."""
    texts = (
        value.text
        for statement in document.statements_naming("attribute", attribute)
        if isinstance(statement, NewTask | NewStation)
        for key, value, is_text in statement.attributes
        if is_text and key.text == attribute
    )
    for text in dict.fromkeys(texts):
        yield Completion("value", text, quote(text) if is_number(text) else name(text))
