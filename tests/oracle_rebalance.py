"""The choices of `rebalance` by brute force: one optimum for each head count, or each number of moves."""

from dataclasses import replace
from typing import NamedTuple

from tests.cases import Case, case_from
from tests.oracle import optimum


class Choice(NamedTuple):
    value: int  # the heads or, on a line with no cycle time, the cycle time in ticks
    moves: int


class Choices(NamedTuple):
    choices: list
    chosen: Choice | None


def rebalancing(line, old, heads=None, max_moves=None):
    """With `heads`, the fewest moves within them are chosen, unless those are more than `max_moves`."""
    if line.cycle is None:
        choices = _by_moves(within_heads(line, heads) if heads else line, old)
        allowed = [each for each in choices if max_moves is None or each.moves <= max_moves]
        return Choices(choices, _last(allowed[:1] if heads else allowed))
    choices, chosen = _by_heads(line, old, heads, max_moves)
    return Choices(choices, None if chosen and max_moves is not None and chosen.moves > max_moves else chosen)


def within_heads(line, heads):
    cap = "workers" if line.parallels else "stations"
    return replace(line, **{cap: min(heads, getattr(line, cap) or heads)})


def _by_heads(line, old, heads, max_moves):
    """The list goes beyond its usual end only as far as `heads` or `max_moves` leads."""
    objective = "workers" if line.parallels or line.has_operators else "stations"
    least = optimum(Case(line, objective))
    if least is None:
        return Choices([], None)
    usual = max(least, sum(station.workers or 1 for station in old.plan))
    asked = heads or usual
    if max_moves is not None and not heads:
        asked = optimum(case_from(line, old, objective, max_moves))
    choices = []
    for count in range(least, max(usual + 1, asked or 0) + 1):
        fewer = choices[-1].moves - 1 if choices else None
        if fewer == -1:
            break
        if (moves := optimum(case_from(within_heads(line, count), old, "moves", fewer))) is not None:
            choices.append(Choice(count, moves))
    return Choices(choices, _last([each for each in choices if asked and each.value <= asked]))


def _by_moves(line, old):
    choices, case = [], case_from(line, old, "cycle")
    shortest = optimum(Case(line, "cycle"))
    for moves in range(len(case.home) + len(case.operator_home) + 1):
        if shortest is None or (choices and choices[-1].value == shortest):
            break
        cycle = optimum(replace(case, max_moves=moves))
        if cycle is not None and (not choices or cycle < choices[-1].value):
            choices.append(Choice(cycle, moves))
    return choices


def _last(choices):
    return choices[-1] if choices else None
