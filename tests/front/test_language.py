import random
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal

import pytest

from tdalbpc.errors import InputError, SpecError, TdalbpcWarning
from tdalbpc.line import Line, Origin, Piece, Place, Split, Task
from tdalbpc.syntax.builder import LineBuilder
from tdalbpc.syntax.edits import tidy
from tdalbpc.syntax.loops import find_loops
from tdalbpc.syntax.names import name, quote
from tdalbpc.syntax.parse import loads
from tdalbpc.syntax.render import render_all
from tdalbpc.syntax.retime import retime
from tdalbpc.syntax.write import dumps
from tests.generate import random_line

EVERYTHING = """\
# All of the language.
line "Rear axle"
unit s
cycle 10
stations 5
task housing 6 "Place the # housing"
task cover 4.5 after housing  # soft
task bolts 8 after housing, cover
task seal 7
task "leak test" 0.05min
split bolts into 4, 4 penalty 1, 0.5
split seal from 4, 3, 2 penalty 1
cover -> seal -> "leak test"
bolts, seal -> "leak test"
together cover, seal
apart housing, bolts, seal
place housing at 1
place bolts at 2..4
"""
EXPECTED = Line(
    (
        Task("housing", 60, "Place the # housing"),
        Task("cover", 45),
        Task("bolts", 80, splits=(Split((Piece(40, 10), Piece(40, 5))),)),
        Task("seal", 70, splits=(Split((Piece(40, 10), Piece(30, 10), Piece(20, 10)), pool=True),)),
        Task("leak test", 30),
    ),
    ((0, 1), (0, 2), (1, 2), (1, 3), (3, 4), (2, 4)),
    cycle=100,
    stations=5,
    decimals=1,
    name="Rear axle",
    unit="s",
    together=((1, 3),),
    apart=((0, 2, 3),),
    places=(Place(0, 1, 1), Place(2, 2, 4)),
)
ODD_IDS = [
    *["17", "OP-10", "öncül", "जोड़ना", "組立", "1.5", "2..4", "a-", "-", ".", "90s", "s", "İ"],
    *["task", "place", "after", "into", "at", "cycle", "line", "penalty", "Apart", "place-2", "after.x"],
    *['a "b"', "a\\n", "x\\", "a#b", "a, b", "a->b", "“c”", "a\nb", "a\tb", "a\xa0b", " a", "\u2028x", "🔧"],
]


def test_every_statement():
    assert loads(EVERYTHING) == EXPECTED


def test_the_builder_says_the_same():
    builder = LineBuilder("Rear axle", cycle=10, unit="s", stations=5)
    builder.task("housing", 6, "Place the # housing").task("cover", 4.5, after="housing")
    builder.task("bolts", Decimal("8"), after=["housing", "cover"]).task("seal", "7")
    builder.task("leak test", "0.05min").precede("cover", "seal", "leak test")
    builder.precede(["bolts", "seal"], "leak test").split("bolts", [4, 4], penalty=[1, 0.5])
    builder.pool("seal", [4, 3, 2], penalty=1).together("cover", "seal").apart("housing", "bolts", "seal")
    assert builder.place("housing", 1).place("bolts", 2, 4).build() == EXPECTED


@pytest.mark.parametrize("time", [-1, float("nan"), float("inf"), 1e300, "soon", None, 0.1 + 0.2])
def test_the_builder_names_the_task_or_time_at_fault(time):
    with pytest.raises(SpecError, match=r"'weld'|0\.3000"):
        LineBuilder(cycle=10).task("weld", time).build()


def test_origins_point_at_statements():
    origins = loads(EVERYTHING, file="x.tda").origins
    assert origins["place", 1] == Origin("x.tda", 18, "place bolts at 2..4")
    keys = [("cycle",), ("stations",), ("task", 1), ("precedence", 2, 4), ("together", 0), ("apart", 0)]
    assert [origins[key].line for key in keys] == [4, 5, 7, 14, 15, 16]


def test_statements_come_in_any_order_and_keywords_in_any_case():
    line = loads("SPLIT B Into 1,1 PENALTY 1\nb->B\nTask B 2 AFTER b\ntask b 90 S\nCycle 2\nUNIT Min")
    assert [(task.id, task.time) for task in line.tasks] == [("B", 20), ("b", 15)]
    assert line.precedences == ((1, 0),)


@pytest.mark.parametrize("id", ODD_IDS)
def test_any_id_stands_anywhere(id):
    n = name(id)
    text = (
        f"cycle 9\ntask {n} 2 {quote(id)}\ntask y 1 after {n}\ntask z 1\n{n} -> z\n{n}->z\n{n} , y -> z\n"
        f"split {n} into 1, 1\napart {n}, z\nplace {n} at 1\n"
    )
    line = loads(text)
    assert (line.tasks[0].id, line.tasks[0].description) == (id, id)
    assert line.precedences == ((0, 1), (0, 2), (1, 2))
    assert loads(dumps(line)) == line == loads(tidy(text))


def test_ids_are_normalised():
    assert loads("cycle 1\ntask o\u0308 1\ntask b 1 after \xf6").tasks[0].id == "\xf6"


def test_decimals_are_exact():
    line = loads("cycle 0.30\ntask a 0.1\ntask b .2")
    assert (line.work, line.cycle, line.decimals) == (3, 3, 1)


@pytest.mark.parametrize(
    ("time", "seconds"),
    [("250ms", "0.25"), ("1.5min", "90"), ("1h", "3600"), ("100tmu", "3.6"), ("5cmin", "3")],
)
def test_units(time, seconds):
    line = loads(f"unit s\ncycle {time}\ntask a 0")
    assert line.in_unit(line.cycle) == Decimal(seconds)


@pytest.mark.parametrize(("time", "takt"), [("5", "56"), ("5.5", "56.2"), ("5.125", "56.25")])
def test_the_takt_is_rounded_down_to_the_precision_of_the_times(time, takt):
    line = loads(f"unit s\ndemand 480 per 7.5h\ntask a {time}")
    assert line.in_unit(line.cycle) == Decimal(takt)


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({"cycle": "1.5min"}, (90, 4)),
        ({"cycle": Decimal("1E+2")}, (100, 4)),
        ({"stations": 2}, (None, 2)),
        ({"stations": 2, "cycle": 7}, (7, 2)),
        ({"demand": "60 per 1h"}, (60, 4)),
    ],
)
def test_options_override_the_spec(options, expected):
    line = loads("unit s\ncycle 10.5\nstations 4\ntask a 3", **options)
    assert (line.cycle, line.stations) == expected
    assert ("cycle",) not in line.origins


@pytest.mark.parametrize(
    "options",
    [{"cycle": "0"}, {"cycle": "4,5"}, {"stations": 0}, {"demand": "9"}, {"cycle": 1, "demand": "1/1"}],
)
def test_bad_options(options):
    with pytest.raises(InputError):
        loads("cycle 10\ntask a 3", **options)


def test_a_finer_cycle_rescales_the_line():
    assert retime(EXPECTED, cycle="10.25") == loads(EVERYTHING, cycle="10.25")
    with pytest.raises(SpecError, match="limit"):
        retime(loads("cycle 1\ntask a 5000000"), cycle="1.000001")


def test_a_penalty_that_may_be_a_decimal_comma_is_remarked_on():
    with pytest.warns(TdalbpcWarning, match="two penalties"):
        line = loads("cycle 9\ntask a 8\nsplit a into 6,2 penalty 0,5")
    assert line.tasks[0].ways == ((Piece(6, 0), Piece(2, 5)),)


@pytest.mark.parametrize("seed", range(40))
def test_a_written_line_reads_back(seed):
    line = random_line(seed, rules=True)
    read = loads(dumps(line))
    assert sorted(read.precedences) == sorted(line.precedences)
    assert replace(read, precedences=line.precedences) == line
    assert tidy(dumps(line)) == dumps(line)


def test_loops_are_found_exactly_where_there_is_no_order():
    rng = random.Random(0)
    for _ in range(500):
        arcs = {(rng.randrange(7), rng.randrange(7)) for _ in range(rng.randrange(9))}
        loops = list(find_loops(7, arcs))
        assert bool(loops) == (len(Line((Task("", 1),) * 7, tuple(arcs)).order) < 7)
        assert all((loop[k - 1], loop[k]) in arcs for loop in loops for k in range(len(loop)))


@pytest.mark.filterwarnings("ignore::tdalbpc.errors.TdalbpcWarning")
def test_a_damaged_spec_is_read_or_refused_with_a_place():
    rng, refused = random.Random(0), 0
    for _ in range(600):
        text = EVERYTHING
        for _ in range(rng.randint(1, 4)):
            at = rng.randrange(len(text))
            text = text[:at] + rng.choice(["", *' ,."“\\#->0s\n\x07é²→']) + text[at + rng.randrange(4) :]
        with suppress(SpecError):
            assert tidy(tidy(text)) == tidy(text)
        try:
            assert loads(text) == loads(tidy(text))
        except SpecError as error:
            refused += 1
            assert all(fault.spans and fault.hint for fault in error.diagnostics)
            assert "\x07" not in render_all(error.diagnostics)
    assert 0 < refused < 600
