"""Gives each value of an attribute a fill, whose pattern tells it from the others in grey too."""

from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal
from difflib import get_close_matches
from typing import NamedTuple

from tdalbpc.errors import InputError
from tdalbpc.line import Line
from tdalbpc.reports import words
from tdalbpc.reports.steps import Step


class Fill(NamedTuple):
    name: str
    ground: str
    ink: str
    pattern: str  # an SVG path in a tile of 8 by 8


GREEN = Fill("green", "#cdebc5", "none", "")
YELLOW = Fill("yellow", "#fff4b0", "#6e5c00", "M1 2h2M5 6h2")
RED = Fill("red", "#f6b9b2", "#d9766c", "M0 0l8 8M8 0l-8 8")
FILLS = (
    Fill("blue", "#a9cbee", "none", ""),
    Fill("orange", "#ffe0bd", "#d9954a", "M4 0v8"),
    Fill("violet", "#e9dff7", "#a68bd1", "M0 4h8"),
    Fill("teal", "#d5f2ef", "#62b5ad", "M0 0l8 8"),
    Fill("brown", "#eadfd3", "#b39a80", "M0 4h8M4 0v8"),
    YELLOW,
    GREEN,
    RED,
)
BLANK = Fill("blank", "#fff", "none", "")
OTHER = Fill("other", "#c4c4c4", "#fff", "M0 4l4-3l4 3")
ALL_FILLS = (*FILLS, BLANK, OTHER)
# The colours of a value-added Yamazumi: work that adds value, work that is needed but adds none, and waste.
_CUSTOMARY = {
    **dict.fromkeys(("va", "valueadded"), GREEN),
    **dict.fromkeys(("nnva", "enva", "bva", "rnva", "sva", "necessary", "incidental"), YELLOW),
    **dict.fromkeys(("nva", "nonvalueadded", "waste"), RED),
}


def check_attribute(line: Line, attribute: str) -> None:
    known = list(dict.fromkeys(name for task in line.tasks for name, _ in task.attributes))
    if attribute in known:
        return
    if close := get_close_matches(attribute, known, 1):
        hint = f"did you mean {close[0]!r}?"
    else:
        hint = f"the line has {', '.join(map(repr, known))}" if known else "add one, as in `with class VA`"
    raise InputError(f"cannot colour by {attribute!r}: no task has that attribute ({hint})")


class Colouring:
    """The values with the most work get the fills. If there are more values, the rest share one."""

    def __init__(self, attribute: str, steps: list[Step]) -> None:
        self.attribute = attribute
        self._work: dict[str | None, Decimal] = defaultdict(Decimal)
        for step in steps:
            self._work[self._value(step)] += step.mean_time
        values = sorted((value for value in self._work if value is not None), key=lambda v: -self._work[v])
        self._fills: dict[str | None, Fill] = {}
        free = list(FILLS)
        for value in sorted(values[: len(FILLS)], key=lambda value: not _customary(value)):
            self._fills[value] = fill = wanted if (wanted := _customary(value)) in free else free[0]
            free.remove(fill)
        self._fills |= dict.fromkeys(values[len(FILLS) :], OTHER) | {None: BLANK}

    def fill(self, step: Step) -> Fill:
        return self._fills.get(self._value(step), OTHER)

    def shares(self) -> Iterator[tuple[Fill, str]]:
        """Each fill in use, with its value and that value's share of the work."""
        total = sum(self._work.values()) or 1
        for fill in dict.fromkeys(self._fills.values()):
            if values := [value for value in self._work if self._fills[value] == fill]:
                label = words.counted(len(values), "other value") if fill == OTHER else values[0]
                label = f"no {self.attribute}" if fill == BLANK else f"{self.attribute} {label}"
                yield fill, f"{label}: {sum(self._work[value] for value in values) / total:.0%}"

    def _value(self, step: Step) -> str | None:
        value = dict(step.attributes).get(self.attribute)
        return None if value is None else words.value_text(value)


def _customary(value: str) -> Fill | None:
    return _CUSTOMARY.get("".join(filter(str.isalpha, value.lower())))
