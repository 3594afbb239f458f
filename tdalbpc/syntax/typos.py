"""Warns where a station and a task spell what seems to be one value in two ways.

Such a slip breaks no rule: a task whose value no station lists may simply go anywhere.
"""

import re
import unicodedata
from collections.abc import Iterator, Mapping
from decimal import Decimal

from tdalbpc.line import Attribute
from tdalbpc.syntax.source import Source
from tdalbpc.syntax.statements import Word
from tdalbpc.syntax.write import write_attribute

_LONGEST_COMPARED = 80  # characters, of a name with its value
_MOST_WARNINGS = 20
# One letter makes another word of a shorter one, as with `fold` and `mold`.
_SHORTEST_MISTYPED = 5
_ACCENTS = re.compile("[\u0300-\u036f]")
_PARTS = re.compile(r"[0-9]+(?:\.[0-9]+)?|[^0-9\s_.-]+")


def warn_of_typos(source: Source, listed: Mapping[Attribute, Word], had: Mapping[Attribute, Word]) -> None:
    """The values that stations list and those that tasks have, each with the place where it first stands."""
    pairs = [pair for pair in _alike(listed, had) if pair[0] not in had or pair[1] not in listed]
    for of_station, of_task in pairs[:_MOST_WARNINGS]:
        at_station, at_task = listed[of_station].line, had[of_task].line
        station, task = write_attribute(of_station), write_attribute(of_task)
        if of_task not in listed:
            message = f"no station lists '{task}', so a task with it may go anywhere; "
            source.warn(f"{message}is it the '{station}' of {_place('station', at_station)}?", at_task)
        else:
            message = f"no task has '{station}', so listing it has no effect; "
            source.warn(f"{message}is it the '{task}' of {_place('task', at_task)}?", at_station)


def _place(kind: str, line: int) -> str:
    return f"the {kind} on line {line}" if line else f"a {kind}"


def _alike(listed: Mapping[Attribute, Word], had: Mapping[Attribute, Word]) -> Iterator[list[Attribute]]:
    """Pairs of a listed value and a task's that differ by a slip."""
    by_form: dict[str, list[Attribute]] = {}
    for attribute in listed:
        for form in _forms(attribute):
            by_form.setdefault(form, []).append(attribute)
    for own in had if listed else ():
        # Two are enough, since only one of them can be the value itself.
        for other in dict.fromkeys(other for form in _forms(own) for other in by_form.get(form, [])[:2]):
            are_numbers = isinstance(own.value, Decimal) and isinstance(other.value, Decimal)
            if other != own and not (are_numbers and own.value != other.value):
                yield [other, own]


def _forms(attribute: Attribute) -> Iterator[str]:
    """Two spellings share a form if they differ in case, accents, spacing or quotes, or in a letter.

    Digits and single letters must agree: `T20` and `T25` are two tools, and `press A` is not `press B`.
    """
    name, value = attribute
    text = f"{name} {value if isinstance(value, str) else format(value.normalize(), 'f')}"
    if len(text) > _LONGEST_COMPARED:
        return
    plain = _ACCENTS.sub("", unicodedata.normalize("NFKD", text.casefold()))
    parts = [f"<{part}>" if part[0].isdigit() else part for part in _PARTS.findall(plain)]
    yield "".join(parts)
    for at, part in enumerate(parts):
        for slip in () if part[0] == "<" else _slips(part):
            yield "".join([*parts[:at], slip, *parts[at + 1 :]])


def _slips(word: str) -> list[str]:
    """After a missing, extra, wrong or swapped letter, two words agree if each may lose one."""
    if len(word) >= _SHORTEST_MISTYPED:
        return [word[:at] + word[at + 1 :] for at in range(len(word))]
    return ["".join(sorted(word))] if len(word) == _SHORTEST_MISTYPED - 1 else []
