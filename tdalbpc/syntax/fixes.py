"""The usual kinds of quick fix, which the checks attach to their faults."""

from tdalbpc.errors import Fix
from tdalbpc.syntax.statements import Word


def replace(word: Word, text: str) -> Fix:
    return Fix(f"Change to {text}", text, word.line, word.column, word.length)


def drop_item(title: str, previous: Word, item: Word) -> Fix:
    """Remove an item of a list, with the comma between it and the one before."""
    start = previous.column + previous.length
    return Fix(title, "", item.line, start, item.column + item.length - start)


def add(statement: str) -> Fix:
    return Fix(f"Add the statement: {statement}", statement)


def restate(word: Word, statement: str) -> Fix:
    """Replace the statement that holds the word."""
    return Fix(f"Change to {statement}", statement, word.line)


def remove(keyword: Word) -> Fix:
    return Fix(f"Remove the '{keyword.text}' on line {keyword.line}", "", keyword.line)
