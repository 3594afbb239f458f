"""`station`, `new stations` and `place` by id: reading, writing and building them."""

import json
import warnings
from decimal import Decimal

import pytest

from tdalbpc import InputError, LineBuilder, SpecError, TdalbpcWarning, divide, dumps, loads, retime
from tdalbpc.line import DeclaredStation, Place
from tdalbpc.planfile import plan_from_dict
from tdalbpc.syntax.document import Document
from tdalbpc.syntax.edits import tidy
from tdalbpc.syntax.names import quote
from tdalbpc.syntax.pace_and_pins import with_pin, without_pin
from tests.support import ROOT, run_cli

HEAD = "cycle 10\ntask a 8\ntask b 2\n"
SPEC = """\
cycle 10

station WS10 "Tub loading" with machine hoist, height 3
station WS20 with machine press, machine driver, part "007"
station "Line end"
new stations 0

task a 8 with machine hoist
task b 2 after a

place a at WS10
place b at WS20.."Line end"
"""


def test_a_spec_is_read_and_written_back():
    line = loads(SPEC)
    assert line.declared == (
        DeclaredStation("WS10", "Tub loading", (("machine", "hoist"), ("height", Decimal(3)))),
        DeclaredStation("WS20", "", (("machine", "press"), ("machine", "driver"), ("part", "007"))),
        DeclaredStation("Line end"),
    )
    assert (line.new_stations, line.places) == (0, (Place(0, 1, 1), Place(1, 2, 3)))
    assert [line.origins[key].line for key in [("station", 1), ("new stations",), ("place", 1)]] == [4, 6, 12]
    assert dumps(line) == tidy(SPEC) == SPEC


IDS = ["WS20", "10", "030", "1.5", "A-1", "-", "A.", ".B", "a..b", "Line end", "öncül", "at", "with", "a->b"]


@pytest.mark.parametrize("first", IDS)
def test_any_two_ids_make_a_range(first):
    for last in set(IDS) - {first}:
        text = (
            f"{HEAD}place a at {quote(first)}..{quote(last)}\nstation {quote(first)}\nstation {quote(last)}"
        )
        line = loads(text)
        assert [station.id for station in line.declared] == [first, last]
        assert line.places == (Place(0, 1, 2),)
        assert loads(dumps(line)) == loads(tidy(text)) == line


def test_a_number_is_an_id_and_not_a_position():
    assert loads(HEAD + "station 30\nstation 1\nstation 10\nplace a at 1 .. 10").places == (Place(0, 2, 3),)


def test_the_new_words_are_not_reserved():
    line = loads("cycle 9\ntask station 1\ntask new 1\ntask x 1\nstation -> new\nnew , station -> x")
    assert (line.precedences, line.declared) == (((0, 1), (1, 2), (0, 2)), ())


def test_fmt_tidies_them():
    text = 'STATION  "WS1"“Load”WITH m  a,m b # c\nNew   Stations 2\nplace a AT "WS1" .. 7\n'
    assert tidy(text) == 'station WS1 "Load" with m a, m b  # c\nnew stations 2\nplace a at WS1..7\n'


def test_the_builder_makes_the_same_line():
    line = (
        LineBuilder(cycle=10)
        .place("a", "WS10")
        .place("b", "WS20", "Line end")
        .station("WS10", "Tub loading", attributes={"machine": "hoist", "height": 3.0, "tool": None})
        .station("WS20", attributes={"machine": ["press", "driver"], "part": "007"})
        .station("Line end", float("nan"))
        .new_stations(0)
        .task("a", 8, attributes={"machine": "hoist"})
        .task("b", 2, after="a")
    )
    assert line.build() == loads(SPEC)
    with pytest.raises(SpecError, match="unknown station 'WS30'"):
        line.place("a", "WS30").build()
    assert LineBuilder(cycle=9).task("a", 1).station(20).station(10).place("a", 10).build().places == (
        (0, 2, 2),
    )


@pytest.mark.filterwarnings("ignore:tasks that too few stations can take")
def test_retime_and_divide_keep_the_stations():
    line = loads(SPEC)
    for changed in (retime(line, cycle="9.5"), retime(line, stations=2), divide(line, 1.2, "0.5")):
        again = loads(dumps(changed))
        assert (again.declared, again.new_stations, again.places) == (line.declared, 0, line.places)
        assert changed.origins["station", 0] == line.origins["station", 0]


def test_declared_stations_do_not_stand_in_for_a_pace():
    with pytest.raises(SpecError, match="E212"):
        loads("station A\ntask a 1")


def test_check_tells_the_declared_stations():
    spec = ROOT / "specs/e-bike.tda"
    assert "5 declared stations (WS10 to WS50) and at most 1 new one" in run_cli("check", spec).stdout
    row = json.loads(run_cli("check", spec, "--json").stdout)
    assert (row["declared_stations"], row["new_stations"]) == (["WS10", "WS20", "WS30", "WS40", "WS50"], 1)


def test_a_pin_names_its_station_by_id_and_a_new_station_takes_none():
    text = HEAD + 'station 2\nstation "Line end"\n'
    stations = [
        {"station": 1, "id": "Line end", "tasks": [{"id": "a", "time": 8}]},
        {"station": 2, "tasks": [{"id": "b", "time": 2}]},
    ]
    plan = plan_from_dict({"plan": stations})
    pinned = with_pin(Document(text + "place a at 2\n"), plan, "a")
    assert pinned == text + 'place a at "Line end"\n'
    assert without_pin(Document(pinned), plan, "a") == text
    with pytest.raises(InputError, match="'b' is at station 2, which is new"):
        with_pin(Document(text), plan, "b")


def warnings_of(text):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", TdalbpcWarning)
        loads(text, file="x")
    return [str(warning.message) for warning in caught]


@pytest.mark.parametrize(
    ("listed", "had"),
    [
        ("machine Press", "machine press"),
        ("Machine press", "machine press"),
        ("machine press", "machin press"),
        ("machine press", "machine pres"),
        ("machine driver", "machine drivre"),
        ("machine weld", "machine wled"),
        ("machine présse", "machine presse"),
        ("tool T20", 'tool "T 20"'),
        ("size 3", 'size "3"'),
    ],
)
def test_a_slip_that_frees_a_task_is_warned_of_once(listed, had):
    assert warnings_of(f"cycle 9\nstation A with {listed}\ntask a 1 with {had}\ntask b 1 with {had}") == [
        f"x:3: no station lists '{had}', so a task with it may go anywhere; "
        f"is it the '{listed}' of the station on line 2?"
    ]


def test_a_slip_that_loses_a_station_is_warned_of():
    assert warnings_of("cycle 9\nstation A with m press\nstation B with m Press\ntask a 1 with m press") == [
        "x:3: no task has 'm Press', so listing it has no effect; is it the 'm press' of the task on line 4?"
    ]


@pytest.mark.parametrize(
    ("listed", "had"),
    [
        ("machine hoist", "machine press"),
        ("machine press1", "machine press2"),
        ("machine press_a", "machine press_b"),
        ("machine mold", "machine fold"),
        ("zone A", "zone B"),
        ("size 3", "size 3.0"),
        ("size 1.5", "size 15"),
        ("size -3", "size 3"),
        ("height 3", "weight 4"),
    ],
)
def test_other_values_are_not(listed, had):
    assert warnings_of(f"cycle 9\nstation A with {listed}\ntask a 1 with {had}") == []


def test_a_lone_number_may_be_a_count():
    [warning] = warnings_of(HEAD + "station 12")
    assert warning.endswith("write: stations 12")
    assert warnings_of(HEAD + "station 10\nstation 20") == []
