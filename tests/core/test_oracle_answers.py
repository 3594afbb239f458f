"""The oracle itself, on lines whose answer is plain, and the reach of its generators."""

from dataclasses import replace
from decimal import Decimal

import pytest

from tdalbpc.line import Attribute, DeclaredStation, Line, Parallel, Piece, Place, Split, Task
from tdalbpc.plan import Entry, Plan, Station
from tests.cases import Case, case_from
from tests.generate import long_real_line, stations_in_order
from tests.generate_stations import declared_case, moved_case, with_declared_stations
from tests.oracle import fewest_new_stations, may_work_at, optimum
from tests.oracle_rebalance import rebalancing

PRESS, HOIST = Attribute("machine", "press"), Attribute("machine", "hoist")
LOW = Attribute("height", "low")


def chain(*times, cycle=10, needs=None, listed=(), **more):
    """Tasks a, b, c... in a row, on stations A, B, C... that have what is `listed`."""
    tasks = tuple(
        Task(id, time, attributes=(needs or {}).get(id, ()))
        for id, time in zip("abcdef", times, strict=False)
    )
    declared = tuple(DeclaredStation(id, attributes=has) for id, has in zip("ABCDEF", listed, strict=False))
    return Line(tasks, tuple((k, k + 1) for k in range(len(times) - 1)), cycle, declared=declared, **more)


def old(*stations):
    """Each station is written as "ab", or with an id as "A:ab"."""
    plan = tuple(
        Station(number, Decimal(0), tuple(Entry(task, Decimal(1)) for task in tasks), id=id or None)
        for number, (id, _, tasks) in enumerate((text.rpartition(":") for text in stations), 1)
    )
    return Plan("", "feasible", stations=len(plan), plan=plan)


def test_a_fixed_value_goes_only_where_it_is_listed():
    needs = {"a": (PRESS,), "b": (HOIST,)}
    assert optimum(Case(chain(1, 1, needs=needs, listed=[(PRESS,), (), (HOIST,)]))) == 2
    assert optimum(Case(chain(1, 1, needs=needs, listed=[(), (PRESS,)]))) == 1
    backwards = chain(1, 1, needs=needs, listed=[(HOIST,), (PRESS,)])
    assert optimum(Case(backwards)) is None
    assert optimum(Case(replace(backwards, layout="u"))) == 2
    assert optimum(Case(chain(1, needs={"a": (PRESS, LOW)}, listed=[(PRESS,), (LOW,)]))) is None


def test_each_piece_needs_a_station_that_lists_the_value():
    task = Task("a", 12, splits=(Split((Piece(6), Piece(6)), within=1),), attributes=(PRESS,))
    assert optimum(Case(replace(chain(listed=[(PRESS,), ()]), tasks=(task,)))) is None
    assert optimum(Case(replace(chain(listed=[(PRESS,), (), (PRESS,)]), tasks=(task,)))) == 2


def test_new_stations_go_anywhere_and_are_counted():
    line = chain(8, 8, 8, needs={"c": (PRESS,)}, listed=[(), (PRESS,), ()])
    assert (optimum(Case(line)), fewest_new_stations(Case(line))) == (3, 1)
    assert optimum(Case(replace(line, new_stations=0))) is None
    assert fewest_new_stations(Case(replace(line, new_stations=0))) is None
    assert optimum(Case(replace(line, new_stations=0, parallels=(Parallel(2),)), "workers")) == 3
    assert optimum(Case(replace(line, new_stations=0, cycle=None, stations=3), "cycle")) == 16


def test_place_means_declared_stations_and_leaves_none_empty():
    assert optimum(Case(chain(1, listed=[(), (), ()], places=(Place(0, 3, 3),)))) == 1
    assert optimum(Case(chain(1, places=(Place(0, 3, 3),)))) == 3
    between = tuple(Place(task, 1, 2) for task in range(3))
    assert optimum(Case(chain(8, 8, 8, listed=[(), ()], places=between))) is None


@pytest.mark.parametrize(
    ("listed", "stations", "moves"),
    [
        ([], ["ab", "c", "d"], 1),  # opening a station moves nobody behind it
        ([], ["a", "", "b", "x", "d"], 0),  # nor does closing one, and a task that the plan lacks is free
        ([], ["b", "a", "c", "d"], 1),
        ([], ["a", "ab", "c", "d"], 1),  # `a` is no longer divided
        ([(), ()], ["a", "b", "c", "d"], 0),
        ([(), ()], ["A:a", "b", "c", "B:d"], 0),
        ([(), ()], ["A:a", "gone:b", "c", "B:d"], 1),
        ([()] * 4, ["A:a", "C:b", "D:c", "d"], 0),
    ],
)
def test_moves_are_counted_by_station(listed, stations, moves):
    assert optimum(case_from(chain(8, 8, 8, 8, listed=listed, stations=4), old(*stations))) == moves


def test_a_station_with_an_id_continues_no_other():
    line = chain(8, 8, listed=[(), ()], new_stations=0)
    assert optimum(case_from(line, old("B:a", "b"))) == 2
    assert optimum(case_from(line, old("a", "b"))) == 0


def test_choices_with_a_cycle_time():
    line, today = chain(5, 5, 5, 5), old("a", "bc", "d")
    assert rebalancing(line, today) == ([(2, 2), (3, 0)], (3, 0))
    assert rebalancing(line, today, heads=2).chosen == (2, 2)
    assert rebalancing(line, today, heads=1).chosen is None
    assert rebalancing(line, today, max_moves=2).chosen == (2, 2)
    assert rebalancing(line, today, max_moves=1).chosen == (3, 0)
    assert rebalancing(line, today, heads=2, max_moves=1).chosen is None
    assert rebalancing(chain(6, 6, 4, 4), old("ab", "cd")) == ([(3, 1)], (3, 1))
    assert rebalancing(chain(11), old("a")) == ([], None)


def test_choices_with_no_cycle_time():
    line, today = chain(3, 3, 3, 3, 3, 3, cycle=None, stations=2), old("abcde", "f")
    assert rebalancing(line, today) == ([(15, 0), (12, 1), (9, 2)], (9, 2))
    assert rebalancing(line, today, max_moves=1).chosen == (12, 1)
    assert rebalancing(line, today, heads=1) == ([(18, 1)], (18, 1))
    assert rebalancing(line, today, heads=2).chosen == (15, 0)
    assert rebalancing(line, old("abcd", "e", "f")).choices == [(12, 1), (9, 2)]


@pytest.mark.parametrize("generator", [declared_case, moved_case])
def test_small_cases_are_feasible_and_not(generator):
    cases = [generator(seed, "stations") for seed in range(40)]
    assert 15 <= sum(optimum(case) is not None for case in cases) <= 36
    assert {case.line.new_stations for case in cases} == {0, 1, None}


@pytest.mark.parametrize("seed", range(10))
def test_a_long_line_keeps_its_plan_on_declared_stations(seed):
    line = with_declared_stations(long_real_line(seed, 40), seed)
    at, places = stations_in_order(line), range(1, len(line.declared) + 1)
    opened = {0: 0}  # for the last declared station used, the fewest new ones so far
    for number in sorted(set(at)):
        tasks = [task for task, station in enumerate(at) if station == number]
        fits = [place for place in [None, *places] if all(may_work_at(line, task, place) for task in tasks)]
        steps = [
            (place or last, new + (place is None))
            for last, new in opened.items()
            for place in fits
            if place is None or place > last
        ]
        opened = dict(sorted(steps, reverse=True))
    assert min(opened.values()) <= (len(at) if line.new_stations is None else line.new_stations)
