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
    """A statement that a line has once, such as `cycle` or `new stations`, or the option `parallel`."""

    keyword: Word
    value: Word


class Demand(NamedTuple):
    keyword: Word
    units: Word
    period: Word
    percentage: Word | None = None


class NewAttribute(NamedTuple):
    name: Word
    value: Word
    is_text: bool  # or else a number


class NewTask(NamedTuple):
    id: Word
    time: Word
    description: str = ""
    after: Sequence[Word] = ()
    attributes: Sequence[NewAttribute] = ()


class Division(NamedTuple):
    task: Word
    pool: bool
    pieces: Sequence[Word]
    penalties: Sequence[Word] = ()
    names: Sequence[str] = ()  # one for each piece, or none at all
    within: Word | None = None
    order: Word | None = None  # `in order` or `defer`
    until: Sequence[Word] = ()


class Chain(NamedTuple):
    """Every task of a group comes before every task of the next."""

    groups: Sequence[Sequence[Word]]


class Group(NamedTuple):
    """`together` or `apart`."""

    keyword: Word
    tasks: Sequence[Word]


class NewStation(NamedTuple):
    """`station`, which declares one that exists."""

    id: Word
    description: str = ""
    attributes: Sequence[NewAttribute] = ()


class Pin(NamedTuple):
    """`place`. Its ends are ids on a line that declares its stations, and otherwise numbers."""

    task: Word
    first: Word
    last: Word


class NewModel(NamedTuple):
    name: Word
    volume: Word


class ModelTime(NamedTuple):
    keyword: Word
    task: Word
    time: Word
    models: Sequence[Word]


class NewLimit(NamedTuple):
    attribute: Word
    amount: Word
    kinds: bool = False


class NewParallel(NamedTuple):
    workers: Word
    tasks: Sequence[Word] = ()


class NewOperator(NamedTuple):
    id: Word
    pace: Word | None = None  # a percentage, with or without its sign, or `none`
    description: str = ""


class NewSkill(NamedTuple):
    """`skill`, either `for` tasks or `on` an attribute's value."""

    operator: Word
    pace: Word
    tasks: Sequence[Word] = ()
    attribute: NewAttribute | None = None


class OperatorTime(NamedTuple):
    """`time ... by`."""

    task: Word
    time: Word
    operators: Sequence[Word]


class Absence(NamedTuple):
    operators: Sequence[Word]


class Unreadable(NamedTuple):
    """The start of a statement with a syntax error: enough not to report its task or cycle as missing too."""

    keyword: str
    name: str = ""


Statement = (
    Setting
    | Demand
    | NewTask
    | Division
    | Chain
    | Group
    | NewStation
    | Pin
    | NewModel
    | ModelTime
    | NewLimit
    | NewParallel
    | NewOperator
    | NewSkill
    | OperatorTime
    | Absence
    | Unreadable
)


def chain_of(statement: Statement) -> Sequence[Sequence[Word]]:
    """The precedences that a statement gives, as groups of which each comes before the next."""
    if isinstance(statement, NewTask):
        return [statement.after, [statement.id]] if statement.after else []
    return statement.groups if isinstance(statement, Chain) else []
