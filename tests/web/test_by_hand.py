"""Dividing tasks and ordering steps by hand."""

import random
from contextlib import suppress

import pytest

import tdalbpc
from tdalbpc.errors import InputError
from tdalbpc.workbench import comparing, view
from tdalbpc.workbench.workspace import start_workspace
from tests.generate import real_case
from tests.generate_operators import operator_case
from tests.support import run_cli
from tests.web.lines import PUMP, orders, write_line


@pytest.fixture
def session(tmp_path):
    return start_workspace(write_line(tmp_path), None)


def pieces(session, task):
    stations = session.draft.plan.plan
    return [
        (each.number, entry.time, entry.name) for each in stations for entry in each.tasks if entry.id == task
    ]


def test_a_cut_is_written_and_its_pieces_go_where_they_fit(session):
    session.cut("cover", ["Lay it on", "Screw it down"], ["10", "15"], "1", True)
    assert (
        session.draft.text
        == PUMP + 'split cover into 10 "Lay it on", 15 "Screw it down" penalty 1 in order\n'
    )
    assert (pieces(session, "cover"), session.draft.violations) == (
        [(2, 10, "Lay it on"), (3, 15, "Screw it down")],
        [],
    )
    session.edit("tasks", [["cover", {"time": "26"}]])
    assert pieces(session, "cover") == [(2, 10, "Lay it on"), (3, 16, "Screw it down")]
    with pytest.raises(InputError, match="add up"):
        session.cut("test", ["", ""], ["10", "15"], "", False)


def test_equal_pieces_keep_their_names_when_one_passes_the_other(session):
    session.cut("label", ["Left", "Right"], ["5", "5"], "", False)
    assert pieces(session, "label") == [(2, 5, "Left"), (3, 5, "Right")]
    session.move("label", 3, orders(session)[2].split().index("label") + 1, 1)
    assert (pieces(session, "label"), session.draft.violations) == ([(1, 5, "Right"), (2, 5, "Left")], [])


def test_ways_are_chosen_and_pieces_joined(tmp_path):
    session = start_workspace(write_line(tmp_path, PUMP + "split label from 2, 3, 5, 5\n"), None)
    ways = [[time for _, time in way["pieces"]] for way in view.ways(session, "label")["ways"]]
    assert ways == [["10 s"], ["5 s", "5 s"], ["2 s", "3 s", "5 s"]]
    session.divide("label", 2)
    assert [way["isUsed"] for way in view.ways(session, "label")["ways"]] == [False, False, True]
    for wanted in ([(2, 5, ""), (3, 5, "")], [(3, 10, "")]):
        at = pieces(session, "label")[0][0]
        session.move("label", at, orders(session)[at - 1].split().index("label") + 1, at + 1)
        assert pieces(session, "label") == wanted


def test_an_order_that_breaks_a_precedence_is_refused_with_the_reason(session):
    reason = "station 1 lists shaft “Fit the shaft” before body “Load the body”, which must be done first"
    with pytest.raises(InputError, match=reason):
        session.reorder("shaft", 1, 2, 1)
    assert reason in view.order(session, "body", 1, 1, 2)
    assert orders(session)[0] == "body shaft"


def test_an_order_outlasts_moves_edits_saving_and_the_report(session, tmp_path):
    session.reorder("label", 2, 2, 1)
    session.move("shaft", 1, 2, 2)
    session.edit("tasks", [["label", {"time": "11"}]])
    wanted = orders(session)
    assert wanted[1] == "shaft label seal"
    session.save()
    spec, plan = tmp_path / "pump.tda", tmp_path / "pump.plan.json"
    assert run_cli("verify", spec, plan).exit_code == 0
    assert orders(start_workspace(spec, None)) == wanted
    assert (
        run_cli("report", spec, plan, "-o", tmp_path / "again.json", "-o", tmp_path / "page.html").exit_code
        == 0
    )
    assert tdalbpc.read_plan(tmp_path / "again.json").plan == session.draft.plan.plan
    sheet = (tmp_path / "page.html").read_text("utf-8")
    assert sheet.rindex("Stick on the label") < sheet.rindex("Press in the seal")


@pytest.mark.parametrize("seed", range(12))
def test_any_run_of_changes_is_made_or_refused_and_can_be_shown(tmp_path, seed):
    """And what the page calls valid is a plan that `verify` accepts for the saved text."""
    rng, case = random.Random(seed), (real_case, operator_case)[seed % 2]
    line = case(seed, rng.choice(["stations", "cycle"])).line
    session = start_workspace(spec := write_line(tmp_path, tdalbpc.dumps(line), None), None)
    session.edit(
        "tasks", [[task.id, {"station": f"new {at // 2 + 1}"}] for at, task in enumerate(line.tasks)]
    )

    def change():
        name = rng.choice(["tasks", "tasks", "stations", "models", "operators", "skills"])
        grid, plan = view.grid(session, name), session.draft.sound_plan()
        row, column = rng.choice([None, *(row["key"] for row in grid["rows"])]), rng.choice(grid["columns"])
        places = [(e.id, each.number, at) for each in plan.plan for at, e in enumerate(each.tasks, 1)]
        held, number = rng.choice(places), rng.randint(0, 4)
        text = rng.choice(["", str(number), "new", "90%", "none", "yes", "time 2", held[0], f"n{number}"])
        rest = (
            session.draft.line.in_unit(session.draft.line.tasks[session.draft.line.index[held[0]]].time) - 1
        )
        rng.choice(
            [
                *[lambda: session.edit(name, [[row, {column["key"]: text}]])] * 5,
                lambda: session.delete_rows(name, [row]),
                lambda: session.move(*held, number, rng.choice(session.draft.editor.legs)),
                lambda: session.reorder(*held, number),
                lambda: session.divide(held[0], number % 3),
                lambda: session.cut(held[0], ["a", "b"], ["1", str(rest)], "1", number < 2),
            ]
        )()

    for _ in range(30):
        with suppress(InputError):
            change()
        if view.state(session)["plan"]:
            comparing.comparison(session, 900, 200)
            session.save()
            saved = tdalbpc.load(spec), tdalbpc.read_plan(spec.with_suffix(".plan.json"))
            assert bool(tdalbpc.verify(*saved)) == bool(session.draft.violations)


def test_a_rebalance_keeps_an_order(session):
    session.reorder("label", 2, 2, 1)
    session.edit("tasks", [["shaft", {"time": "31"}], ["seal", {"time": "19"}]])
    session.rebalance(60)
    session.job.wait()
    session.refresh()
    session.choose(session.rebalancing().chosen)
    assert orders(session) == ["body", "shaft label seal", "cover test"]
