"""Exact numbers that are not times: volumes, amounts and percentages."""

import re
from decimal import Decimal

from tdalbpc.limits import MAX_DECIMALS
from tdalbpc.syntax.source import Source
from tdalbpc.syntax.statements import Word
from tdalbpc.syntax.times import LONGEST_NUMBER, not_a_number

_NUMBER = re.compile(r"-?(?:[0-9]++\.?[0-9]*+|\.[0-9]++)")


def is_number(text: str) -> bool:
    return bool(_NUMBER.fullmatch(text))


def read_number(source: Source, word: Word, what: str) -> Decimal | None:
    """The number, or None after a fault."""
    if len(word.text) <= LONGEST_NUMBER and is_number(word.text):
        return Decimal(word.text)
    not_a_number(source, word, what)
    return None


def read_percentage(source: Source, word: Word, what: str) -> Decimal | None:
    number = read_number(source, word._replace(text=word.text.removesuffix("%").rstrip()), what)
    return number if number is not None and check_decimals(source, number, word) else None


def decimals_in(number: Decimal) -> int:
    return len(f"{number:f}".partition(".")[2].rstrip("0"))


def check_decimals(source: Source, number: Decimal, word: Word) -> bool:
    if decimals_in(number) <= MAX_DECIMALS:
        return True
    source.error(
        "E405", f"{word.text} needs more than the limit of {MAX_DECIMALS} decimals", word, "round it"
    )
    return False
