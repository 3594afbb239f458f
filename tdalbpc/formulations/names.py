"""The names by which a solution is read back, the same in every formulation and for every horizon.

Tasks count from 1 in the order of the spec. Tasks that were fused into one item go by the number of the
first. Piece 0 is the whole task; see `pieces` for the others.

    spec_<fingerprint>   always 1: says which spec the model was compiled from
    x_t7_p2_s5           1 if piece 2 of task 7 is at station 5 (true, in SMT)
    at_t7_p2             the station of piece 2 of task 7, or the value of `unused` (MiniZinc)

A variable that is left out counts as 0, and all other names are ignored.
"""

import re
from collections import Counter
from collections.abc import Mapping

from tdalbpc.errors import InputError, InvalidPlanError
from tdalbpc.problem import Balance, Placement, Problem
from tdalbpc.problem.primitives import Item, Piece

UNUSED = "unused"
_SPEC = re.compile(r"spec_[0-9a-f]{12}")
_PLACEMENT = re.compile(r"x_t([1-9]\d{0,8})_p(\d{1,9})_s([1-9]\d{0,8})|at_t([1-9]\d{0,8})_p(\d{1,9})")


def pieces(item: Item) -> tuple[Piece, ...]:
    """The whole item, then its pieces, longest first: each as often as any one way needs it."""
    needed: Counter[Piece] = Counter()
    for way in item.ways:
        needed |= Counter(way.pieces)
    return (Piece(item.time), *sorted(needed.elements(), reverse=True))


def item_label(item: Item) -> str:
    return f"t{item.tasks[0] + 1}"


def placed(item: Item, piece: int, station: int) -> str:
    return f"x_{item_label(item)}_p{piece}_s{station}"


def station_of(item: Item, piece: int) -> str:
    return f"at_{item_label(item)}_p{piece}"


def spec_mark(problem: Problem) -> str:
    return f"spec_{problem.source.fingerprint}"


def placed_tasks(values: Mapping[str, int]) -> set[int]:
    """The tasks for which a solution sets a variable."""
    matches = (_PLACEMENT.fullmatch(name) for name, value in values.items() if value)
    return {int(match[1] or match[4]) - 1 for match in matches if match}


def read_balance(problem: Problem, values: Mapping[str, int]) -> Balance:
    """The balance that a solution describes, not yet checked. A solution of another spec is refused."""
    _check_fingerprint(problem, values)
    catalogue = {item.tasks[0] + 1: (number, pieces(item)) for number, item in enumerate(problem.items)}
    balance = []
    for name, value in values.items():
        if not value or not (match := _PLACEMENT.fullmatch(name)):
            continue
        task, piece, *station = (int(number) for number in match.groups() if number)
        item, offered = catalogue.get(task, (0, ()))
        if piece >= len(offered):
            raise InvalidPlanError(f"the solution sets {name}, which is no task or piece of this spec")
        if station and value != 1:
            raise InvalidPlanError(f"the solution gives {name} the value {value}, but it must be 0 or 1")
        if station or value != values.get(UNUSED):
            balance.append(Placement(item, station[0] if station else int(value), *offered[piece]))
    return tuple(sorted(balance))


def _check_fingerprint(problem: Problem, values: Mapping[str, int]) -> None:
    found = [name for name in values if _SPEC.fullmatch(name)]
    if not found:
        raise InputError("this is no solution of a model compiled by tdalbpc: it has no spec_... variable")
    if found != [spec_mark(problem)]:
        raise InputError(
            f"the solution belongs to another spec: it is marked {found[0]}, and this spec is "
            f"{spec_mark(problem)} (give the same file, --cycle, --stations and --no-split as to compile)"
        )
