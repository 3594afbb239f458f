"""Runs the Lark grammar over a source, a line at a time."""

import re
import sys
from collections.abc import Iterator, Sequence
from functools import cache, lru_cache
from itertools import pairwise
from typing import Any, cast

from lark import Lark, Token, Transformer, UnexpectedInput

from tdalbpc.resources import resource_folder
from tdalbpc.syntax import fixes
from tdalbpc.syntax.names import OPENING_QUOTES, is_name_character, quote, unquote
from tdalbpc.syntax.source import Source, stretch
from tdalbpc.syntax.statements import (
    Absence,
    Chain,
    Demand,
    Division,
    Group,
    ModelTime,
    NewAttribute,
    NewLimit,
    NewModel,
    NewOperator,
    NewParallel,
    NewSkill,
    NewStation,
    NewTask,
    OperatorTime,
    Pin,
    Setting,
    Statement,
    Unreadable,
    Word,
)
from tdalbpc.syntax.times import decimal_comma, is_number
from tdalbpc.syntax.unexpected import explain, keyword_of

# Between two keystrokes nearly every line stays the same, so an editor remembers the parse of this many.
REMEMBERED_LINES = 2**14


def read_statements(source: Source, remember: bool = False) -> Iterator[tuple[Statement | None, str]]:
    """For each line its statement, if it has one, and its comment. Syntax errors go to the source."""
    parse = _parse_remembered if remember else _parse
    for number, line in enumerate(source.lines, 1):
        if not line or line.lstrip().startswith("#"):
            yield None, line.lstrip()
            continue
        try:
            kind, parts = parse(line)
        except UnexpectedInput as error:
            yield explain(error, source, number), ""
        else:
            yield _LineReader(source, number).statement(kind, parts[:-1]), parts[-1].strip()


def _parse(line: str) -> tuple[str, list[Any]]:
    return cast(tuple[str, list[Any]], parser().parse(line + "\n"))


_parse_remembered = lru_cache(REMEMBERED_LINES)(_parse)


@cache
def parser() -> Lark:
    grammar = (resource_folder("grammar") / "tda.lark").read_text(encoding="utf-8")
    return Lark(grammar, parser="lalr", transformer=_Parts())


class _Parts(Transformer[Token, Any]):
    """Stands in for a parse tree. It holds no state, so threads can share the parser."""

    def __default__(self, data: str, children: list[Any], meta: object) -> Any:
        if data in ("names", "times", "pieces", "piece", "order", "attributes", "attribute"):
            return children
        # Lark's own rules for repetition begin with an underscore, and it unpacks their trees itself.
        return super().__default__(data, children, meta) if data[0] == "_" else (str(data), children)  # type: ignore[no-untyped-call]


class _LineReader:
    """Makes a statement of the tokens of one line."""

    def __init__(self, source: Source, number: int) -> None:
        self.source = source
        self.number = number

    def statement(self, kind: str, parts: list[Any]) -> Statement:
        match kind, parts:
            case "task", [_, task, time, text, after, attributes]:
                description = unquote(text) if text else ""
                before, notes = self.names(after or ()), self.attributes(attributes or ())
                return NewTask(self.name(task), self.word(time), description, before, notes)
            case "chain", groups:
                return Chain(tuple(map(self.names, groups)))
            case "split", _:
                return self.division(parts)
            case "group", [keyword, tasks]:
                return Group(self.keyword(keyword), self.names(tasks))
            case "place", [_, task, first, last]:
                start = self.name(first)
                return Pin(self.name(task), start, self.name(last) if last else start)
            case "station", [_, station, text, attributes]:
                description = unquote(text) if text else ""
                return NewStation(self.name(station), description, self.attributes(attributes or ()))
            case "demand", [keyword, units, period, percentage]:
                share = self.word(percentage) if percentage else None
                return Demand(self.keyword(keyword), self.word(units), self.word(period), share)
            case "model", [_, model, volume]:
                return NewModel(self.name(model), self.word(volume))
            case "model_time", [keyword, task, time, models]:
                return ModelTime(self.keyword(keyword), self.name(task), self.word(time), self.names(models))
            case "limit", [_, attribute, amount, kinds]:
                return NewLimit(self.name(attribute), self.word(amount), bool(kinds))
            case "parallel", [_, workers, tasks]:
                return NewParallel(self.word(workers), self.names(tasks or ()))
            case "operator", [_, operator, *rest]:
                pace = next((self.word(token) for token in rest if token.type != "TEXT"), None)
                description = next((unquote(token) for token in rest if token.type == "TEXT"), "")
                return NewOperator(self.name(operator), pace, description)
            case "skill_on", [_, operator, pace, attribute]:
                return NewSkill(self.name(operator), self.word(pace), (), *self.attributes([attribute]))
            case "skill", [_, operator, pace, tasks]:
                return NewSkill(self.name(operator), self.word(pace), self.names(tasks))
            case "operator_time", [_, task, time, operators]:
                return OperatorTime(self.name(task), self.word(time), self.names(operators))
            case "absent", [_, operators]:
                return Absence(self.names(operators))
        keyword, value = parts
        return Setting(self.keyword(keyword), self.name(value) if value.type == "NAME" else self.word(value))

    def division(self, parts: list[Any]) -> Division | Unreadable:
        _, task, how, pieces, penalties, within, order = parts
        times = [self.word(time) for time, _ in pieces]
        costs = [self.word(time) for time in penalties or ()]
        if self.has_decimal_comma(times, costs):
            return Unreadable("split")
        return Division(
            self.name(task),
            how.type == "FROM",
            times,
            costs,
            names=[unquote(text) if text else "" for _, text in pieces],
            within=self.word(within) if within else None,
            order=self.keyword(order[0]) if order else None,
            until=self.names(order[1] or ()) if order and order[0].type == "DEFER" else (),
        )

    def attributes(self, pairs: Sequence[Sequence[Token]]) -> tuple[NewAttribute, ...]:
        # `weight 2,5 kg` would otherwise be read as a weight of 2 and an attribute named 5.
        for (_, value), (following, _) in pairwise(pairs):
            pair = self.written([self.word(value), self.word(following)])
            if re.fullmatch("-?[0-9]+,[0-9]+[A-Za-z]*", pair.text):
                decimal_comma(self.source, pair)
        return tuple(
            NewAttribute(self.name(key), self.name(value), not is_number(value)) for key, value in pairs
        )

    def word(self, token: Token, text: str | None = None) -> Word:
        # A large spec names each task many times, and one copy of the name is enough.
        text = sys.intern(str(token) if text is None else text)
        return Word(text, self.number, token.column or 1, len(token))

    def keyword(self, token: Token) -> Word:
        return self.word(token, keyword_of(token))

    def names(self, tokens: Sequence[Token]) -> tuple[Word, ...]:
        return tuple(map(self.name, tokens))

    def name(self, token: Token) -> Word:
        if token[0] in OPENING_QUOTES:
            return self.word(token, unquote(token))
        word = self.word(token)
        if not token.isascii() and (odd := next((c for c in token if not is_name_character(c)), None)):
            message = f"a name without quotes cannot hold '{odd}' (U+{ord(odd):04X})"
            fix = fixes.replace(word, quote(token))
            self.source.error("E104", message, word, f"write {fix.text}", fixes=[fix])
        return word

    def has_decimal_comma(self, pieces: Sequence[Word], penalties: Sequence[Word]) -> bool:
        """In a list, `0,5` is two times. Beside commas that have a space, it was surely meant as one."""
        for times, context in ((pieces, pieces), (penalties, [*pieces, *penalties])):
            spaced = ", " in self.written(context).text
            for first, second in pairwise(times):
                pair = self.written([first, second])
                if not re.fullmatch("[0-9]+,[0-9]+[A-Za-z]*", pair.text):
                    continue
                if spaced:
                    decimal_comma(self.source, pair, in_list=True)
                    return True
                if len(penalties) == 2 and times is penalties:
                    message = f"penalty {pair.text} is read as two penalties; a decimal needs a point"
                    self.source.warn(message, self.number)
        return False

    def written(self, words: Sequence[Word]) -> Word:
        whole = stretch(words)
        start = whole.column - 1
        return whole._replace(text=self.source.lines[self.number - 1][start : start + whole.length])
