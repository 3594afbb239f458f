"""A spec's text as its author wrote it, for the tools that show and change it.

The grammar reads clean lines (see text.py), so words and faults have lines and columns in those. A Document
turns them into offsets in the written text, which may have tabs, a byte-order mark or decomposed letters.
"""

from bisect import bisect_right
from collections.abc import Iterable, Iterator
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

from tdalbpc.errors import Diagnostic, SpecError
from tdalbpc.line import Line
from tdalbpc.syntax.check import check
from tdalbpc.syntax.reader import read_statements
from tdalbpc.syntax.size import spec_source
from tdalbpc.syntax.statements import Setting, Statement, Word, chain_of
from tdalbpc.syntax.text import character_extents, clean_lines, line_extents, usual_newline
from tdalbpc.syntax.tokens import Kind, roles_of, tokens_of


class Extent(NamedTuple):
    """A part of the written text, as the offsets of a slice."""

    start: int
    end: int


class Mention(NamedTuple):
    """A place that names a task, a model, a station, an operator or an attribute."""

    kind: Kind
    word: Word
    declares: bool


class Checked(NamedTuple):
    line: Line | None  # None if there are faults
    faults: tuple[Diagnostic, ...]
    warnings: list[Diagnostic]
    statements: dict[int, Statement]  # by the number of their line


class Document:
    """It never changes, and works out each answer when it is first asked. The text may have any faults."""

    def __init__(self, text: str, file: str = "<string>") -> None:
        self.text = text
        self.file = file
        self._characters: dict[int, list[tuple[int, int]]] = {}

    @cached_property
    def lines(self) -> list[str]:
        """The clean lines."""
        return clean_lines(self.text)

    @cached_property
    def newline(self) -> str:
        return usual_newline(self.text)

    @cached_property
    def checked(self) -> Checked:
        statements: dict[int, Statement] = {}
        warnings: list[Diagnostic] = []
        try:
            source = spec_source(self.text, self.file)
            source.warnings = warnings
            for number, (statement, _) in enumerate(read_statements(source, remember=True), 1):
                if statement:
                    statements[number] = statement
            return Checked(check(source, statements.values()), (), warnings, statements)
        except SpecError as error:
            return Checked(None, error.diagnostics, warnings, statements)

    @cached_property
    def declares_stations(self) -> bool:
        return any(token.terminal == "STATION" for line in self.lines for token in tokens_of(line)[:1])

    def line_extent(self, line: int) -> Extent:
        """A written line, without its line end."""
        return Extent(*self._line_extents[line - 1])

    def extent(self, line: int, column: int, length: int) -> Extent:
        """Where a part of a clean line was written. What lies past the line is at its end."""
        start, end = self.line_extent(line)
        characters = self._characters_of(line)
        if column > len(characters):
            return Extent(end, end)
        first = characters[column - 1][0]
        last = characters[min(column - 1 + length, len(characters)) - 1][1] if length else first
        return Extent(start + first, start + last)

    def extent_of(self, word: Word) -> Extent:
        return self.extent(word.line, word.column, word.length)

    def line_and_column(self, offset: int) -> tuple[int, int]:
        """The place of a cursor in the clean lines."""
        line = bisect_right(self._line_extents, offset, key=lambda extent: extent[0])
        within = offset - self.line_extent(line).start
        return line, 1 + bisect_right(self._characters_of(line), within, key=lambda extent: extent[1])

    def mention_at(self, offset: int) -> Mention | None:
        """The name that a cursor is in, or directly after."""
        line, column = self.line_and_column(offset)
        started = [mention for mention in self._mentions_in(line) if mention.word.column <= column]
        return (
            started[-1] if started and column <= started[-1].word.column + started[-1].word.length else None
        )

    def mentions(self, kind: Kind) -> dict[str, list[Mention]]:
        """Each name of a kind, declared or not, with its places in the order of the text."""
        return self._mentions.get(kind, {})

    def declaration(self, kind: Kind, name: str) -> Mention | None:
        """Where a name is first declared. Every `with` declares its attributes."""
        return next((mention for mention in self.mentions(kind).get(name, ()) if mention.declares), None)

    def setting(self, keyword: str) -> str:
        """The value of a statement such as `unit`, or nothing."""
        settings = (setting for setting in self.checked.statements.values() if isinstance(setting, Setting))
        return next((setting.value.text for setting in settings if setting.keyword.text == keyword), "")

    def neighbours(self, task: str) -> tuple[list[str], list[str]]:
        """The direct predecessors and successors of a task, from the statements that can be read."""
        predecessors: list[Word] = []
        successors: list[Word] = []
        for statement in self.statements_naming("task", task):
            for befores, afters in pairwise(chain_of(statement)):
                if task in _distinct(afters):
                    predecessors += befores
                if task in _distinct(befores):
                    successors += afters
        return _distinct(predecessors), _distinct(successors)

    def statements_naming(self, kind: Kind, name: str) -> list[Statement]:
        lines = dict.fromkeys(mention.word.line for mention in self.mentions(kind).get(name, ()))
        return [self.checked.statements[line] for line in lines if line in self.checked.statements]

    @cached_property
    def _line_extents(self) -> list[tuple[int, int]]:
        return line_extents(self.text)

    def _characters_of(self, line: int) -> list[tuple[int, int]]:
        if line not in self._characters:
            self._characters[line] = character_extents(self.text[slice(*self.line_extent(line))])
        return self._characters[line]

    @cached_property
    def _mentions(self) -> dict[Kind, dict[str, list[Mention]]]:
        found: dict[Kind, dict[str, list[Mention]]] = {}
        for line in range(1, len(self.lines) + 1):
            for mention in self._mentions_in(line):
                found.setdefault(mention.kind, {}).setdefault(mention.word.text, []).append(mention)
        return found

    def _mentions_in(self, line: int) -> Iterator[Mention]:
        tokens = tokens_of(self.lines[line - 1])
        for token, role in zip(tokens, roles_of(tokens), strict=False):
            if token.terminal != "NAME" or not role or role.kind in ("value", "unit", "layout"):
                continue
            # Unless the spec declares its stations, a number in `place` is a position and names nothing.
            if role.kind != "station" or not token.name.isdigit() or self.declares_stations:
                yield Mention(role.kind, Word(token.name, line, token.column, len(token.text)), role.declares)


def _distinct(words: Iterable[Word]) -> list[str]:
    return list(dict.fromkeys(word.text for word in words))
