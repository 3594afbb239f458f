"""What a spec says, before it is checked. The parser, the importers and the builder all make these."""

from collections.abc import Sequence
from typing import NamedTuple


class Word(NamedTuple):
    """A name, a number or a keyword, and where it stands. One that comes from no file has line 0."""

    text: str
    line: int = 0
    column: int = 0
    length: int = 0


class Setting(NamedTuple):
    """`line`, `unit`, `cycle` or `stations`."""

    keyword: Word
    value: Word


class Demand(NamedTuple):
    keyword: Word
    units: Word
    period: Word


class NewTask(NamedTuple):
    id: Word
    time: Word
    description: str = ""
    after: Sequence[Word] = ()


class Division(NamedTuple):
    task: Word
    pool: bool
    pieces: Sequence[Word]
    penalties: Sequence[Word] = ()


class Chain(NamedTuple):
    """Every task of a group comes before every task of the next."""

    groups: Sequence[Sequence[Word]]


class Group(NamedTuple):
    """`together` or `apart`."""

    keyword: Word
    tasks: Sequence[Word]


class Pin(NamedTuple):
    task: Word
    first: Word
    last: Word


class Unreadable(NamedTuple):
    """The start of a statement with a syntax error: enough not to report its task or cycle as missing too."""

    keyword: str
    name: str = ""


Statement = Setting | Demand | NewTask | Division | Chain | Group | Pin | Unreadable
