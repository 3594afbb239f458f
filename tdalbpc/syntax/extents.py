"""Finds the lines and characters that `clean_lines` gives in the text from which it made them."""

import re
import unicodedata
from collections.abc import Iterator

from tdalbpc.syntax.text import INVISIBLE, LINE_END

# A line end before cleaning, when what cannot be seen may still stand inside it.
_WRITTEN_LINE_END = re.compile(f"(?:\r{INVISIBLE.pattern}*){{0,2}}\n|{LINE_END.pattern}")


def line_extents(text: str) -> list[tuple[int, int]]:
    """Where each of the clean lines starts and ends in the text, without its line end."""
    ends = list(_WRITTEN_LINE_END.finditer(text))
    starts, stops = [0, *(end.end() for end in ends)], [*(end.start() for end in ends), len(text)]
    return list(zip(starts, stops, strict=True))


def character_extents(line: str) -> list[tuple[int, int]]:
    """Where each character of a clean line starts and ends in the line as written."""
    extents = []
    for indices in _clusters(line):
        count = len(unicodedata.normalize("NFC", "".join(line[index] for index in indices)))
        starts = [indices[min(position, len(indices) - 1)] for position in range(count)]
        extents += [(start, start + 1) for start in starts[:-1]] + [(starts[-1], indices[-1] + 1)]
    return extents


def _clusters(line: str) -> Iterator[list[int]]:
    """The indices of the visible characters, in runs that NFC changes each by itself."""
    indices: list[int] = []
    for index, character in enumerate(line):
        if INVISIBLE.match(character):
            continue
        if indices and not _joins("".join(line[at] for at in indices[-3:]), character):
            yield indices
            indices = []
        indices.append(index)
    if indices:
        yield indices


def _joins(before: str, character: str) -> bool:
    """Whether a character is a combining mark, or composes with the few before it, as in Hangul."""
    if character.isascii():
        return False
    if unicodedata.combining(unicodedata.normalize("NFD", character)[0]):
        return True
    apart = unicodedata.normalize("NFC", before) + unicodedata.normalize("NFC", character)
    return unicodedata.normalize("NFC", before + character) != apart
