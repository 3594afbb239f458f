"""A spec that is open in the editor, and the protocol's way of counting places in it."""

import re
from bisect import bisect_right
from functools import cached_property
from itertools import accumulate

from lsprotocol import types
from pygls.workspace import PositionCodec

from tdalbpc.syntax.document import Document, Extent
from tdalbpc.syntax.edits import Edit
from tdalbpc.syntax.statements import Word

# The protocol knows fewer line ends than a spec may have. pygls's own positions break at yet others.
_LINE_END = re.compile("\r\n?|\n")


class Buffer:
    """One version of the text. `codec` counts in the units agreed with the editor, by default UTF-16."""

    def __init__(self, uri: str, text: str, version: int | None, codec: PositionCodec) -> None:
        self.uri = uri
        self.version = version
        self.document = Document(text)
        self._units = codec.client_num_units

    def offset(self, position: types.Position) -> int:
        """A position past the end of its line, or of the text, stands for that end."""
        text = self.document.text
        if position.line >= len(self._line_starts):
            return len(text)
        start = self._line_starts[position.line]
        end = _LINE_END.search(text, start)
        units = accumulate(map(self._units, text[start : end.start() if end else None]))
        return start + bisect_right(list(units), position.character)

    def position(self, offset: int) -> types.Position:
        line = bisect_right(self._line_starts, offset) - 1
        return types.Position(line, self._units(self.document.text[self._line_starts[line] : offset]))

    def range(self, extent: Extent) -> types.Range:
        return types.Range(self.position(extent.start), self.position(extent.end))

    def location(self, word: Word) -> types.Location:
        return types.Location(self.uri, self.range(self.document.extent_of(word)))

    def text_edit(self, edit: Edit) -> types.TextEdit:
        return types.TextEdit(self.range(edit.extent), edit.text)

    def workspace_edit(self, *edits: Edit) -> types.WorkspaceEdit:
        return types.WorkspaceEdit(changes={self.uri: list(map(self.text_edit, edits))})

    @cached_property
    def _line_starts(self) -> list[int]:
        return [0, *(end.end() for end in _LINE_END.finditer(self.document.text))]
