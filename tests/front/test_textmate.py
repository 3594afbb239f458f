"""The TextMate grammar against the Lark one. Its patterns mean the same to Python as to Oniguruma."""

import json
import re

import pytest

from tdalbpc.syntax.reader import parser
from tdalbpc.syntax.times import MILLISECONDS
from tdalbpc.syntax.tokens import tokens_of
from tdalbpc.syntax.unexpected import EXAMPLES, INNER_KEYWORDS
from tests.front.samples import SPEC
from tests.support import ROOT

RULES = json.loads((ROOT / "grammar/tda.tmLanguage.json").read_text("utf-8"))["patterns"]
KEYWORDS = {
    terminal.name
    for terminal in parser().terminals
    if re.match("[a-z]{2}", terminal.pattern.value) and "i" in terminal.pattern.flags
}
LINES = [
    *EXAMPLES.values(),
    *SPEC.splitlines(),
    "DEMAND 480 Per 7.5 h at 85 %",
    "peak none",
    "place oil at WS20..WS-3.1",
    'place at at "Line end" .. with',
    'place oil at 10.."Pack out"',
    "station with with machine press, machine driver",
    "station -> new, stations",
    "limit tool 2 kinds",
    "time seam 0.52 by on, by",
    "skill skill none for collar, cuff",
    'operator none none "Trainee"',
    "split seal from 4, 3.5s, .5",
    "split paint into 30, 20 in  order",
    "place -> task, after → öncül -> 𠮷田",
    "task after 3 after with, at, from-1, atölye with for x",
    'task a 1 “curly # after” after "say \\"at\\"" # task b',
    *(f"cycle 3{unit}" for unit in MILLISECONDS),
]


def scopes(line):
    """The scope of each character. As in TextMate, the earliest match wins, and then the first rule."""
    found, position = [""] * len(line), 0
    while matches := [
        (match, rule) for rule in RULES if (match := re.compile(rule["match"]).search(line, position))
    ]:
        match, rule = min(matches, key=lambda pair: pair[0].start())
        for group, capture in rule.get("captures", {0: rule}).items():
            start, end = match.span(int(group))
            found[start:end] = [capture["name"]] * (end - start)
        position = match.end()
    return found


def expected(token):
    if token.terminal in KEYWORDS or token.terminal in ("_ARROW", "_DOTS"):
        return "keyword"
    if token.text[0] in '"“':
        return "string"
    if token.terminal == "NAME":
        return ("variable", "entity", "constant") if token.text.isdigit() else ("variable", "entity")
    return "" if token.terminal == "_COMMA" else "constant"


@pytest.mark.parametrize("line", [line for line in LINES if line])
def test_each_token_gets_the_scope_of_its_terminal(line):
    found = scopes(line)
    for token in tokens_of(line):
        [scope] = set(found[token.column - 1 : token.end - 1])
        assert scope.startswith(expected(token)), token
    assert found[-1].startswith("comment") == line.endswith("# task b")


def test_the_lines_and_the_completions_have_every_keyword():
    assert {token.terminal for line in LINES for token in tokens_of(line)} >= KEYWORDS
    assert {tokens_of(keyword)[0].terminal for keyword in EXAMPLES} | set(INNER_KEYWORDS) == KEYWORDS
