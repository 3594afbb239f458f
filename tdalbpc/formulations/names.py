"""The names by which a solution is read back, the same in every formulation and for every horizon.

Tasks count from 1 in the order of the spec. Tasks that were fused into one item go by the number of the
first. Piece 0 is the whole task; see `pieces` for the others.

    spec_<fingerprint>   always 1: says which spec the model was compiled from
    x_t7_p2_s5           1 if piece 2 of task 7 is at station 5 (true, in SMT)
    x_t7_p2_s5_out       the same on the way out of a U; the name without _out is then the way in
    at_t7_p2             the station of piece 2 of task 7, or the value of `unused` (MiniZinc)
    out_t7_p2            1 if that piece is on the way out of a U (MiniZinc)
    site_d3_s5           1 if station 5 is the third declared station; one with no such 1 is new
    post_op3_s5          1 if the third operator who is present, or one who is alike, works at station 5
    post_op3_s5_n2       1 if a second of those does

A variable that is left out counts as 0, and all other names are ignored.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence

from tdalbpc.errors import InputError, InvalidPlanError
from tdalbpc.limits import MAX_STATIONS
from tdalbpc.problem import IN, OUT, Balance, Placement, Problem
from tdalbpc.problem.balance import NEVER, Site
from tdalbpc.problem.fitting import balance_of
from tdalbpc.problem.primitives import Item, KindLimit, Piece, Way
from tdalbpc.problem.sites import with_fewest_moves

UNUSED = "unused"
LAST_STATION = "last_station"
# Fixed variables that lead a MIP model of level -O2, with the fields of `Presolved` that they state.
FINDINGS = {
    "known_horizon": "horizon",
    "known_cycle": "cycle",
    "known_workers": "workers",
    "known_bound": "lower_bound",
}
DECLARED, OLD = "d", "o"  # the two numbers of a site
_SPEC = re.compile(r"spec_[0-9a-f]{12}")
_PLACEMENT = re.compile(
    r"(?:(?P<binary>x)|at)_t(?P<task>[1-9]\d{0,8})_p(?P<piece>\d{1,9})"
    r"(?(binary)_s(?P<station>[1-9]\d{0,8})(?P<out>_out)?)"
)
_SITE = re.compile(rf"site_{DECLARED}(?P<declared>[1-9]\d{{0,8}})_s(?P<station>[1-9]\d{{0,8}})")
_POST = re.compile(r"post_op(?P<first>[1-9]\d{0,8})_s(?P<station>[1-9]\d{0,8})(?:_n\d{1,9})?")


def pieces(item: Item) -> tuple[Piece, ...]:
    """The whole item, then its pieces, longest first: each as often as any one way needs it."""
    needed: Counter[Piece] = Counter()
    for way in item.ways:
        needed |= Counter(way.pieces)
    return (Piece(item.time), *sorted(needed.elements(), reverse=True))


def form_of(catalogue: Sequence[Piece], way: Way) -> tuple[int, ...]:
    """The numbers of a way's pieces among the item's `pieces`. Of equal pieces, it takes the first ones."""
    if len(way.pieces) == 1:
        return (0,)
    return tuple(
        catalogue.index(piece, 1) + way.pieces[:at].count(piece) for at, piece in enumerate(way.pieces)
    )


def selector_names(item: Item) -> dict[Way, str]:
    """Ways with clauses can have the same pieces, so each of those has its number too."""
    catalogue, names = pieces(item), {}
    for number, way in enumerate(item.forms):
        # The pieces as a set of bits: a list of them could outgrow the longest name that CBC reads.
        name = f"way_{item_label(item)}_{sum(1 << slot for slot in form_of(catalogue, way)):x}"
        names[way] = f"{name}_w{number}" if has_clauses(way) else name
    return names


def has_clauses(way: Way) -> bool:
    return way.ordered or way.within < NEVER


def item_label(item: Item) -> str:
    return f"t{item.tasks[0] + 1}"


def place_label(station: int, leg: int) -> str:
    return f"s{station}_out" if leg == OUT else f"s{station}"


def placed(item: Item, piece: int, station: int, leg: int) -> str:
    return f"x_{item_label(item)}_p{piece}_{place_label(station, leg)}"


def station_of(item: Item, piece: int) -> str:
    return f"at_{item_label(item)}_p{piece}"


def leg_of(item: Item, piece: int) -> str:
    return f"out_{item_label(item)}_p{piece}"


def position_of(item: Item, piece: int) -> str:
    return f"position_{item_label(item)}_p{piece}"


def crew_of(station: int, workers: int) -> str:
    return f"crew_s{station}_w{workers}"


def workers_of(station: int) -> str:
    return f"workers_s{station}"


def ticks_of(station: int) -> str:
    return f"ticks_s{station}"


def kind_of(limit: KindLimit, kind: int, station: int) -> str:
    return f"{limit.label}_k{kind + 1}_s{station}"


def held_at(item: Item, station: int) -> str:
    return f"holds_{item_label(item)}_s{station}"


def piece_held_at(item: Item, piece: int, station: int) -> str:
    return f"piece_{item_label(item)}_p{piece}_s{station}"


def operator_label(operator: int) -> str:
    return f"op{operator + 1}"


def post(first: int, station: int, count: int) -> str:
    return _counted(f"post_{operator_label(first)}_s{station}", count)


def moved_post(first: int, station: int, count: int) -> str:
    return _counted(f"moved_{operator_label(first)}_s{station}", count)


def post_turn(first: int, station: int) -> str:
    return f"turn_{operator_label(first)}_s{station}"


def profile_at(first: int, station: int) -> str:
    return f"profile_{operator_label(first)}_s{station}"


def done_by(item: Item, piece: int, first: int, count: int) -> str:
    return _counted(f"by_{item_label(item)}_p{piece}_{operator_label(first)}", count)


def _counted(name: str, count: int) -> str:
    return f"{name}_n{count}" if count > 1 else name


def site_of(side: str, number: int, station: int) -> str:
    return f"site_{side}{number}_s{station}"


def passed(side: str, number: int, station: int) -> str:
    return f"passed_{side}{number}_s{station}"


def new_station(station: int) -> str:
    return f"new_s{station}"


def kept(old: int) -> str:
    return f"kept_{OLD}{old}"


def spec_mark(problem: Problem) -> str:
    return f"spec_{problem.source.fingerprint}"


def is_telling(name: str, value: float) -> bool:
    """Whether `read_balance` needs the variable."""
    if_set = ("x_", "at_", "out_", "post_", f"site_{DECLARED}", UNUSED)
    return name.startswith("spec_") or (value != 0 and name.startswith(if_set))


def placed_tasks(values: Mapping[str, int]) -> set[int]:
    """The tasks for which a solution sets a variable."""
    matches = (_PLACEMENT.fullmatch(name) for name, value in values.items() if value)
    return {int(match["task"]) - 1 for match in matches if match}


def read_balance(problem: Problem, values: Mapping[str, int]) -> Balance:
    """The balance that a solution describes, not yet checked. A solution of another spec is refused."""
    check_fingerprint(problem, values)
    catalogue = {item.tasks[0] + 1: (number, pieces(item)) for number, item in enumerate(problem.items)}
    placements = []
    for name, value in values.items():
        if not value or not (match := _PLACEMENT.fullmatch(name)):
            continue
        item, offered = catalogue.get(int(match["task"]), (0, ()))
        if (piece := int(match["piece"])) >= len(offered):
            raise InvalidPlanError(f"the solution sets {name}, which is no task or piece of this spec")
        if match["binary"] and value != 1:
            raise InvalidPlanError(f"the solution gives {name} the value {value}, but it must be 0 or 1")
        if match["binary"] or value != values.get(UNUSED):
            out = match["out"] if match["binary"] else values.get(leg_of(problem.items[item], piece))
            station = int(match["station"] or value)
            if not 1 <= station <= MAX_STATIONS:
                raise InvalidPlanError(
                    f"it puts task {problem.items[item].id!r} at station {station:g}, "
                    f"but stations are numbered from 1 to at most {MAX_STATIONS:,}"
                )
            placements.append(Placement(item, station, *offered[piece], OUT if out else IN))
    sites, crews = _read_sites(problem, values), _read_operators(problem, values)
    working = {each.station for each in placements}
    if problem.floor.declared:  # none of its stations is empty
        numbers = {k: number for number, k in enumerate(sorted(working), 1)}
        crews = {numbers[k]: crew for k, crew in crews.items() if k in numbers}
        placements = [each._replace(station=numbers[each.station]) for each in placements]
        sites = {numbers[k]: site for k, site in sites.items() if k in numbers}
    return with_fewest_moves(problem, balance_of(problem, placements, sites, crews))


def _read_operators(problem: Problem, values: Mapping[str, int]) -> dict[int, list[int]]:
    """By station. A group's first operator is taken first, and then others of that profile and old station.

    The model may have been compiled with no old plan, or another one. So any of the profile will do at last.
    """
    posts = []
    for name, value in values.items():
        if not value or not (match := _POST.fullmatch(name)):
            continue
        if int(match["first"]) - 1 not in problem.operators:
            raise InvalidPlanError(f"the solution sets {name}, which is no operator of this spec")
        if value != 1:
            raise InvalidPlanError(f"the solution gives {name} the value {value}, but it must be 0 or 1")
        posts.append((int(match["station"]), int(match["first"]) - 1, name))
    firsts, crews = {first for _, first, _ in posts}, defaultdict(list)
    free = {profile: operators.copy() for profile, operators in problem.profiles.items()}
    for station, first, name in sorted(posts):
        _, profile, home = problem.operators[first]
        if not free[profile]:
            raise InvalidPlanError(f"the solution sets {name}, but all such operators are at work already")
        ranks = ((n != first, n in firsts, problem.operators[n].home != home, n) for n in free[profile])
        *_, chosen = min(ranks)
        free[profile].remove(chosen)
        crews[station].append(chosen)
    return crews


def _read_sites(problem: Problem, values: Mapping[str, int]) -> dict[int, Site]:
    """By station, for the declared ones."""
    sites = {}
    for name, value in values.items():
        if not value or not (match := _SITE.fullmatch(name)):
            continue
        declared, station = int(match["declared"]), int(match["station"])
        if declared > problem.floor.declared:
            raise InvalidPlanError(f"the solution sets {name}, which is no declared station of this spec")
        if value != 1:
            raise InvalidPlanError(f"the solution gives {name} the value {value}, but it must be 0 or 1")
        if station in sites:
            raise InvalidPlanError(f"the solution sets {name}, but makes station {station} another one too")
        sites[station] = Site(declared)
    return sites


def check_fingerprint(problem: Problem, names: Iterable[str]) -> None:
    found = [name for name in names if _SPEC.fullmatch(name)]
    if not found:
        raise InputError("this is no solution of a model compiled by tdalbpc: it has no spec_... variable")
    if found != [spec_mark(problem)]:
        raise InputError(
            f"the solution belongs to another spec: it is marked {found[0]}, and this spec is "
            f"{spec_mark(problem)} (give the same file and options as to compile, such as --cycle, "
            "--stations, --workers, --parallel and --no-split)"
        )
