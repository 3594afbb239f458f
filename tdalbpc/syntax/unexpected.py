"""Says in the user's words why the grammar refused a line."""

import re

from lark import Token, UnexpectedInput

from tdalbpc.errors import Fix
from tdalbpc.syntax import fixes
from tdalbpc.syntax.names import OPENING_QUOTES, unquote
from tdalbpc.syntax.source import Source, closest, hint_at
from tdalbpc.syntax.statements import Unreadable, Word
from tdalbpc.syntax.times import UNITS_HINT, decimal_comma, is_number

# Every keyword that begins a statement.
EXAMPLES = {
    "line": 'line "Rear axle"',
    "unit": "unit s",
    "cycle": "cycle 60",
    "stations": "stations 12",
    "demand": "demand 480 per 7.5h",
    "task": 'task bolts 8 "Tighten the bolts" after housing, cover',
    "split": "split bolts into 6, 2 penalty 1",
    "together": "together cover, seal",
    "apart": "apart weld, paint",
    "place": "place bolts at 2..4",
    "model": "model base 3",
    "time": "time roof 50 for lux",
    "peak": "peak 120%",
    "limit": "limit strain 12",
    "parallel": "parallel 3 for test, weld",
    "workers": "workers 25",
    "layout": "layout u",
    "station": 'station WS10 "Tub loading" with machine hoist',
    "new stations": "new stations 1",
    "operator": "operator w15 85%",
    "skill": "skill w15 110% on machine overlock",
    "absent": "absent w12, w15",
}
# Every other keyword, by its terminal in the grammar.
INNER_KEYWORDS = {
    terminal: terminal.strip("_").lower().replace("_", " ")
    for terminal in (
        *("_AFTER", "_WITH", "_AT", "_PER", "_FOR", "_ON", "_BY", "INTO", "FROM", "KINDS", "NONE"),
        *("_PENALTY", "_WITHIN", "IN_ORDER", "DEFER", "_UNTIL"),
    )
}
# The statements that declare a name, which other statements may then use.
_DECLARATIONS = ("task", "model", "station", "operator")
# A terminal's colour code, or any control character.
_CONTROL = re.compile(r"\x1b\[[0-9;]*m|[\x00-\x1f\x7f-\x9f]")
_WITH = re.compile(r"\swith(?![\w.-])", re.IGNORECASE)
_CLAUSE = re.compile(r"\s(?:within|in|order|defer|until)\b", re.IGNORECASE)
_TERMINALS = {
    "NAME": "a name",
    "STATION_ID": "a station",
    "TIME": "a time",
    "COUNT": "a whole number",
    "NUMBER": "a number",
    "PERCENT": "a percentage",
    "TEXT": "a description in quotes",
    "_COMMA": "','",
    "_ARROW": "'->'",
    "_DOTS": "'..'",
    **{terminal: f"'{keyword}'" for terminal, keyword in INNER_KEYWORDS.items()},
    "END": "the end of the line",
}


def keyword_of(token: Token) -> str:
    """A keyword in its tidy spelling."""
    return " ".join(token.lower().split())


def explain(error: UnexpectedInput, source: Source, number: int) -> Unreadable:
    """Report the syntax error, and return what can be told of the statement."""
    line = source.lines[number - 1]
    read = error.state.value_stack
    keyword = keyword_of(read[0]) if read and isinstance(read[0], Token) and read[0].type != "NAME" else ""
    if control := _CONTROL.search(line):
        message = f"the control character U+{ord(line[control.start()]):04X} stands in this line"
        hint = "delete it; it may have come with text copied from a terminal"
        fix = Fix("Delete the control characters", _CONTROL.sub("", line), number, 1, len(line))
        source.error("E104", message, Word("", number, control.start() + 1, 1), hint, fixes=[fix])
        return Unreadable(keyword)
    if keyword not in EXAMPLES and (misspelt := _unknown_statement(source, number)):
        return misspelt
    rest = line[error.column - 1 :]
    found = re.match(r'"[^"]*"|->|,|[^ ,#]*', rest)
    assert found
    at = Word(found[0], number, error.column, max(1, len(found[0])))
    if comma := _decimal_comma(line, error, keyword):
        decimal_comma(source, Word(comma[0], number, comma.start() + 1, len(comma[0])))
    elif rest and rest[0] in OPENING_QUOTES and not re.search(r'(?<!\\)["“”]', rest[1:]):
        hint = 'end the text with " on the same line'
        fix = Fix("Close the quote at the end of the line", '"', number, len(line) + 1)
        source.error("E103", "this quote is never closed", at._replace(length=len(rest)), hint, fixes=[fix])
    else:
        what = f"'{at.text[:40]}'" if at.text else "the end of the line"
        hint = _hint(keyword, at.text, line[: error.column - 1])
        source.error("E101", f"expected {_expected(error)}, found {what}", at, hint)
    name = read[1] if keyword in _DECLARATIONS and len(read) > 1 else ""
    return Unreadable(keyword, unquote(name) if name and name[0] in OPENING_QUOTES else str(name))


def _decimal_comma(line: str, error: UnexpectedInput, keyword: str) -> re.Match[str] | None:
    """The number with a decimal comma at which the parser stopped, if that is the fault."""
    stop, read = error.column - 1, error.state.value_stack
    if read and getattr(read[-1], "type", "") in ("TIME", "NUMBER"):
        stopped_at_comma = line.startswith(",", read[-1].column - 1 + len(read[-1]))
        return re.compile("[^,]+,[0-9]+").match(line, read[-1].column - 1) if stopped_at_comma else None
    if keyword in ("task", "station") and (clause := _WITH.search(line, 0, stop)):
        return re.compile("(?<= )-?[0-9]+,[0-9]+(?= *$)").search(line, clause.end(), stop)
    return re.compile("[0-9]+,[0-9]+ *%").match(line, stop)


def _unknown_statement(source: Source, number: int) -> Unreadable | None:
    """A line with no keyword is a precedence if it has anything like an arrow, and otherwise a mistake."""
    line = source.whole_line(number)
    if line.text.startswith(("<<<<<<<", "=======", ">>>>>>>")):
        source.error("E105", "a merge conflict is left here", line, "keep one side and delete the markers")
        return Unreadable("")
    if re.search("[>→]", line.text):
        return None
    first, *others = line.text.split(maxsplit=2)
    at, meant = line._replace(length=len(first)), closest(first, EXAMPLES)
    if (two := re.match(r"new[ _-]*[^\W\d]*", line.text, re.IGNORECASE)) and closest(
        two[0], ["new stations"]
    ):
        first, at, meant = two[0], line._replace(length=two.end()), "new stations"
    hint, offers = hint_at(meant), [fixes.replace(at, meant)] if meant else []
    if meant == first:  # a comma follows, which makes it a task's id
        hint, offers = f"for example: {EXAMPLES[meant]}", []
    if marker := re.match(r"//+|;+|%+|--+|/\*", first):
        hint, offers = "a comment begins with #", [fixes.replace(at._replace(length=marker.end()), "#")]
    hint = hint or f"a statement is 'a -> b', or begins with {', '.join(EXAMPLES)}"
    source.error("E105", f"unknown statement '{first[:40]}'", at, hint, fixes=offers)
    return Unreadable(meant, others[0] if others and meant in _DECLARATIONS else "")


def _expected(error: UnexpectedInput) -> str:
    # The parser's own list is of the next state only, which can hold terminals that then fail.
    accepted = error.interactive_parser.accepts()  # type: ignore[no-untyped-call]
    *others, last = [words for terminal, words in _TERMINALS.items() if terminal in accepted]
    return f"{', '.join(others)} or {last}" if others else last


def _hint(keyword: str, found: str, before: str) -> str:
    if found.startswith(("'", "‘", "«")):
        return 'text goes in double quotes: "like this"'
    if keyword == "task" and _WITH.search(before):
        return 'attributes come last, each a name and one value: with strain 3, tool "T 20"'
    if keyword == "station" and _WITH.search(before):
        return 'attributes come last, each a name and one value: with machine press, machine "band saw"'
    if keyword == "station" and found == ",":
        return "each station has a statement of its own, in the order of the line"
    if keyword == "operator" and found == ",":
        return "each operator has a statement of their own"
    if keyword in ("operator", "skill") and len(before.split()) == 2 and is_number(found):
        return f"a pace is a percentage of the standard one, such as {found if float(found) > 9 else 85}%"
    if keyword == "skill":
        return f"for example: {EXAMPLES[keyword]}, or: skill w15 none for collar, cuff"
    if keyword == "time":
        return f"for a product model: {EXAMPLES[keyword]}. For an operator: time seam 0.52 by w12"
    if keyword == "operator" and found.isalpha():
        return 'text with spaces goes in quotes, for example: operator w15 85% "Night shift"'
    if keyword == "stations" and found[:1].isalpha():
        return f"for example: {EXAMPLES[keyword]}. To declare one that exists, write: station {found[:40]}"
    if keyword == "place" and len(before.split()) > 3:
        return 'a range has two dots, and an id with spaces goes in quotes: 2..4, or WS10.."Line end"'
    if keyword == "split" and _CLAUSE.search(f"{before} {found}"):
        return "the clauses come in this order: penalty 1 within 2, then 'in order' or 'defer until inspect'"
    if keyword == "demand" and before.lower().split()[-1] == "at":
        return "for example: demand 480 per 7.5h at 85%"
    if keyword in ("task", "line", "station") and found.isalpha():
        return f"text with spaces goes in quotes, for example: {EXAMPLES[keyword]}"
    if keyword == "unit":
        return UNITS_HINT
    return f"for example: {EXAMPLES.get(keyword, 'cover, bolts -> seal')}"
