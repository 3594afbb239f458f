"""The tokens of one clean line, and what each name among them stands for, even if the line is faulty."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cache, lru_cache
from typing import Literal, NamedTuple

from lark import UnexpectedInput
from lark.parsers.lalr_interactive_parser import InteractiveParser

from tdalbpc.syntax.names import OPENING_QUOTES, unquote
from tdalbpc.syntax.reader import REMEMBERED_LINES, parser
from tdalbpc.syntax.source import closest
from tdalbpc.syntax.unexpected import EXAMPLES, INNER_KEYWORDS

Kind = Literal["task", "model", "station", "operator", "attribute", "value", "unit", "layout"]


class Token(NamedTuple):
    terminal: str  # as the grammar names it, but NAME for any name, and OPEN_TEXT for an unclosed quote
    text: str
    column: int  # counted from 1

    @property
    def end(self) -> int:
        """The column after the token."""
        return self.column + len(self.text)

    @property
    def name(self) -> str:
        return unquote(self.text) if self.text[0] in OPENING_QUOTES else self.text


class Role(NamedTuple):
    """What a name stands for. A `value` is that of an attribute."""

    kind: Kind
    declares: bool = False


_TASK, _MODEL, _OPERATOR = Role("task"), Role("model"), Role("operator")
# The role of the one name after a keyword.
_SINGLE = {
    "TASK": Role("task", declares=True),
    "MODEL": Role("model", declares=True),
    "STATION": Role("station", declares=True),
    "OPERATOR": Role("operator", declares=True),
    "SKILL": _OPERATOR,
    "_ON": Role("attribute"),
    "SPLIT": _TASK,
    "PLACE": _TASK,
    "TIME_OF": _TASK,
    "LIMIT": Role("attribute"),
    "UNIT": Role("unit"),
    "LAYOUT": Role("layout"),
}
# The role of each name in the list after a keyword. A line that begins with a name is a chain of tasks.
_LISTED = {
    **dict.fromkeys(("NAME", "TOGETHER", "APART", "_AFTER", "_UNTIL", "_FOR"), _TASK),
    **dict.fromkeys(("ABSENT", "_BY"), _OPERATOR),
    "_WITH": Role("attribute", declares=True),
}
_SEPARATORS = ("_COMMA", "_ARROW")
# The keywords at which a statement can be understood again after a syntax error.
_CLAUSES = {
    "TASK": ("_AFTER", "_WITH"),
    "STATION": ("_WITH",),
    "SPLIT": ("_UNTIL",),
    "TIME_OF": ("_FOR", "_BY"),
    "SKILL": ("_FOR", "_ON"),
    "PARALLEL": ("_FOR",),
}


@lru_cache(REMEMBERED_LINES)
def tokens_of(line: str) -> tuple[Token, ...]:
    """The grammar's tokens as far as it accepts the line, and after a syntax error the likeliest ones."""
    tokens, _ = _accepted(line)
    rest = list(_loose_tokens(line, tokens[-1].end if tokens else 1))
    if len(tokens) == 1 and tokens[0].terminal == "NAME" and rest and rest[0].terminal == "NAME":
        meant = _accepted(closest(tokens[0].text, EXAMPLES))[0]  # as in `taks weld 25`
        tokens = [tokens[0]._replace(terminal=meant[0].terminal)] if meant else tokens
    first = tokens[0].terminal if tokens else ""
    clauses = {INNER_KEYWORDS[clause]: clause for clause in _CLAUSES.get(first, ())}
    rest = [token._replace(terminal=clauses.get(token.text.lower(), token.terminal)) for token in rest]
    return (*tokens, *rest)


def roles_of(tokens: Sequence[Token]) -> list[Role | None]:
    """The role that a name has in the place of each token, and lastly the role of one that would follow."""
    roles: list[Role | None] = [_TASK]
    listed = None
    for position, (terminal, _, _) in enumerate(tokens):
        if terminal in _LISTED and (terminal != "NAME" or position == 0):
            listed = _MODEL if terminal == "_FOR" and tokens[0].terminal == "TIME_OF" else _LISTED[terminal]
        if terminal == "NAME":
            has_value = roles[-1] == _LISTED["_WITH"] or (position and tokens[position - 1].terminal == "_ON")
            roles.append(Role("value") if has_value else None)
        elif terminal in ("_AT", "_DOTS") and tokens[0].terminal == "PLACE":
            roles.append(Role("station"))
        else:
            roles.append(listed if terminal in _LISTED or terminal in _SEPARATORS else _SINGLE.get(terminal))
    return roles


def next_terminals(start: str) -> set[str]:
    """What the grammar allows after the start of a line. After a syntax error it allows nothing."""
    tokens, state = _accepted(start)
    unread = start[tokens[-1].end - 1 :] if tokens else start
    return set() if unread.strip() else state.accepts()  # type: ignore[no-untyped-call]


def comment_column(line: str) -> int:
    """The column of the line's comment, or the one after the line."""
    return next((match.start() + 1 for match in _loose().finditer(line) if match["END"]), len(line) + 1)


def _accepted(line: str) -> tuple[list[Token], InteractiveParser]:
    """The tokens before the line's end or its first syntax error, and the parser that has read them."""
    tokens, state = [], parser().parse_interactive(line + "\n")
    with suppress(UnexpectedInput):
        for token in state.lexer_thread.lex(state.parser_state):  # type: ignore[no-untyped-call]
            if token.type == "END":
                break
            state.feed_token(token)
            tokens.append(
                Token("NAME" if token.type == "STATION_ID" else token.type, str(token), token.column)
            )
    return tokens, state


def _loose_tokens(line: str, column: int) -> Iterator[Token]:
    for match in _loose().finditer(line, column - 1):
        if match.lastgroup and not match["END"]:
            yield Token(match.lastgroup, match[0], match.start() + 1)


@cache
def _loose() -> re.Pattern[str]:
    """Cuts a line into words with no regard to their order. Keywords and numbers come out as names."""
    patterns = {name: parser().get_terminal(name).pattern.to_regexp() for name in ("NAME", "_COMMA")}
    patterns |= {"_ARROW": "[-=]*>|→", "OPEN_TEXT": f"[{OPENING_QUOTES}].*", "END": "#.*", "OTHER": "[^ ]"}
    return re.compile("|".join(f"(?P<{name}>{pattern})" for name, pattern in patterns.items()))
