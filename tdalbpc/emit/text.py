"""Comments and wrapped lines that every reader accepts."""

from collections.abc import Iterable, Iterator
from textwrap import wrap

# At four bytes a character, this still keeps a line under the 510 bytes that CPLEX reads.
WIDTH = 100


def comment_lines(notes: Iterable[str]) -> Iterator[str]:
    """Short lines of printable characters, so that no text can end its comment."""
    for note in notes:
        safe = "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in note)
        yield from wrap(safe, WIDTH, subsequent_indent="    ", break_on_hyphens=False)


def wrapped(words: Iterable[str], separator: str = " ") -> str:
    """Join the words, going on to an indented line where one gets long."""
    parts: list[str] = []
    length = 0
    for word in words:
        if length > WIDTH - 30:
            parts.append(f"{separator.rstrip()}\n    ")
            length = 0
        elif parts:
            parts.append(separator)
        parts.append(word)
        length += len(word) + len(separator)
    return "".join(parts)
