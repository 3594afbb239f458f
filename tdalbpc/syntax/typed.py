"""Reads what is typed into a cell as words of a statement. No text can become more than its own words."""

import re
from collections.abc import Container, Iterable
from decimal import Decimal

from tdalbpc.errors import InputError
from tdalbpc.syntax.names import quote, unquote
from tdalbpc.syntax.source import Source
from tdalbpc.syntax.statements import NewAttribute, Word
from tdalbpc.syntax.times import TimeReader, is_number

# As in `4,5`. In `1,250` the comma may mark thousands, so that is left to be refused.
_DECIMAL_COMMA = re.compile(r"(?![1-9][0-9]{0,2},[0-9]{3}(?![0-9]))([0-9]+),([0-9]+ *[A-Za-z%]*)")
_ITEM = re.compile(r'\s*("(?:[^"\\]|\\.)*")\s*(?:[,;]|$)|([^,;]+)')


def millionths(word: Word, unit: str, what: str = "a time") -> int:
    source = Source()
    time = TimeReader(source, unit).read(word, what)
    if time is None:
        raise InputError(f"{source.faults[0].message} ({source.faults[0].hint})")
    return time


def time_in(text: str, unit: str, what: str = "a time") -> Word:
    millionths(word := Word(_with_point(text)), unit, what)
    return word


def number_in(text: str) -> Word | None:
    return Word(number) if is_number(number := _with_point(text)) else None


def pace_in(text: str) -> Word:
    if text.lower() == "none":
        return Word("none")
    number = _with_point(text).removesuffix("%").rstrip()
    if not is_number(number):
        raise InputError(f"'{text}' is no pace: write a percentage such as 85%, or none")
    if not text.endswith("%") and Decimal(number) < 10:  # Excel holds 85% as 0.85
        raise InputError(f"write the pace {text} with its sign, as in {Decimal(number).scaleb(2):f}%")
    return Word(f"{number}%")


def attribute_in(name: str, text: str, among_numbers: bool = False) -> NewAttribute:
    """Leading zeros make a text, such as a part number. `among_numbers`, a decimal comma is a point."""
    if among_numbers and (number := number_in(text)):
        text = number.text
    return NewAttribute(Word(name), Word(text), not is_number(text) or bool(re.match("0[0-9]", text)))


def items_in(text: str, known: Container[str] = ()) -> list[str]:
    """Commas or semicolons separate them, and so do spaces between `known` ones."""
    items = []
    for quoted, bare in [("", text)] if text in known else _ITEM.findall(text):
        parts = bare.split()
        if quoted:
            items.append(unquote(quoted))
        else:
            items += parts if bare.strip() not in known and all(p in known for p in parts) else [bare.strip()]
    return list(dict.fromkeys(items))


def as_items(items: Iterable[str]) -> str:
    """As `items_in` reads them."""
    return ", ".join(quote(item) if re.search(r'[,;"]|^\s|\s$', item) else item for item in items)


def _with_point(text: str) -> str:
    return match.expand(r"\1.\2") if (match := _DECIMAL_COMMA.fullmatch(text)) else text
