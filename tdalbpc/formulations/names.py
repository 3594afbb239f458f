"""The names by which a solution is read back, the same in every formulation and for every horizon.

Tasks count from 1 in the order of the spec. Piece 0 is the whole task; see `pieces` for the others.

    spec_<fingerprint>   always 1: says which spec the model was compiled from
    x_t7_p2_s5           1 if piece 2 of task 7 is at station 5 (true, in SMT)
    at_t7_p2             the station of piece 2 of task 7, or the value of `unused` (MiniZinc)

A variable that is left out counts as 0, and all other names are ignored.
"""

import re
from collections import Counter
from collections.abc import Mapping
from hashlib import sha256

from tdalbpc.errors import InputError, InvalidPlanError
from tdalbpc.line import Line, Piece, Task
from tdalbpc.problem import Balance, Placement, Problem

UNUSED = "unused"
_SPEC = re.compile(r"spec_[0-9a-f]{12}")
_PLACEMENT = re.compile(r"x_t([1-9]\d{0,8})_p(\d{1,9})_s([1-9]\d{0,8})|at_t([1-9]\d{0,8})_p(\d{1,9})")


def pieces(task: Task) -> tuple[Piece, ...]:
    """The whole task, then its pieces, longest first: each as often as any one way needs it."""
    needed: Counter[Piece] = Counter()
    for way in task.ways:
        needed |= Counter(way)
    return (Piece(task.time), *sorted(needed.elements(), reverse=True))


def placed(task: int, piece: int, station: int) -> str:
    return f"x_t{task + 1}_p{piece}_s{station}"


def station_of(task: int, piece: int) -> str:
    return f"at_t{task + 1}_p{piece}"


def fingerprint(line: Line) -> str:
    """The name of the variable that marks this spec. Comments, descriptions and the title do not count."""
    meaning = (
        [(task.id, task.time, sorted(list(map(tuple, way)) for way in task.ways)) for task in line.tasks],
        sorted(set(line.precedences)),
        (line.cycle, line.stations, line.decimals),
        [sorted(map(sorted, groups)) for groups in (line.together, line.apart)],
        sorted(map(tuple, line.places)),
    )
    return "spec_" + sha256(ascii(meaning).encode()).hexdigest()[:12]


def read_balance(problem: Problem, values: Mapping[str, int]) -> Balance:
    """The balance that a solution describes, not yet verified. A solution of another spec is refused."""
    line = problem.line
    _check_fingerprint(line, values)
    catalogue = [pieces(task) for task in line.tasks]
    balance = []
    for name, value in values.items():
        if not value or not (match := _PLACEMENT.fullmatch(name)):
            continue
        task, piece, *station = (int(number) for number in match.groups() if number)
        if task > len(catalogue) or piece >= len(catalogue[task - 1]):
            raise InvalidPlanError(f"the solution sets {name}, which is no task or piece of this spec")
        if station and value != 1:
            raise InvalidPlanError(f"the solution gives {name} the value {value}, but it must be 0 or 1")
        if station or value != values.get(UNUSED):
            where = station[0] if station else int(value)
            balance.append(Placement(task - 1, where, *catalogue[task - 1][piece]))
    return tuple(sorted(balance))


def _check_fingerprint(line: Line, values: Mapping[str, int]) -> None:
    found = [name for name in values if _SPEC.fullmatch(name)]
    if not found:
        raise InputError("this is no solution of a model compiled by tdalbpc: it has no spec_... variable")
    if found != [fingerprint(line)]:
        raise InputError(
            f"the solution belongs to another spec: it is marked {found[0]}, and this spec is "
            f"{fingerprint(line)} (give the same file, --cycle, --stations and --no-split as to compile)"
        )
