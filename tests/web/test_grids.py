"""What a change in a grid does to the spec's text and to the plan."""

import random
from itertools import pairwise

import pytest

import tdalbpc
from tdalbpc.errors import InputError
from tdalbpc.workbench import view
from tdalbpc.workbench.workspace import start_workspace
from tests.generate import long_real_line
from tests.generate_operators import long_operator_line
from tests.support import ROOT
from tests.web.lines import HOSTILE, PUMP, PUMP_PLAN, orders, write_line

MODELS = "model base 3\nmodel lux 1\nmodel van 1\ntime seal 22 for lux, van  # tighter\n"
CREW = "operator ann\noperator bo 80%  # new\nskill bo none for seal, test\ntime body 20 by ann, bo\n"


@pytest.fixture
def opened(tmp_path):
    return lambda more="", stations=PUMP_PLAN: start_workspace(
        write_line(tmp_path, PUMP + more, stations), None
    )


def differences(session, before):
    old, new = before.splitlines(), session.draft.text.splitlines()
    return [f"-{line}" for line in old if line not in new] + [f"+{line}" for line in new if line not in old]


def cells(session, grid, column):
    return {row["key"]: row["cells"].get(column, "") for row in view.grid(session, grid)["rows"]}


@pytest.mark.parametrize(
    ("more", "grid", "row", "column", "text", "wanted"),
    [
        (
            "task  x  5  # a note\n",
            "tasks",
            "x",
            "time",
            "4,5",
            "-task  x  5  # a note|+task x 4.5  # a note",
        ),
        ("task x 5\n", "tasks", "x", "time", "0.5 min", "-task x 5|+task x 0.5min"),
        ("task x 5\n", "tasks", "x", "after", "body; seal", "-task x 5|+task x 5 after body, seal"),
        ("task x 5\n", "tasks", "x", "after", "body seal", "-task x 5|+task x 5 after body, seal"),
        ("task x 5\n", "tasks", "x", "with:part", "007", '-task x 5|+task x 5 with part "007"'),
        (
            "task x 5 with a 1, b 2\n",
            "tasks",
            "x",
            "with:a",
            "2,5",
            "-task x 5 with a 1, b 2|+task x 5 with a 2.5, b 2",
        ),
        (
            "task x 5 with a 1, b 2\n",
            "tasks",
            "x",
            "with:a",
            "",
            "-task x 5 with a 1, b 2|+task x 5 with b 2",
        ),
        (
            "task x 5\nsplit x into 2, 3\n",
            "tasks",
            "x",
            "time",
            "6",
            "-task x 5|-split x into 2, 3|+task x 6|+split x into 2, 4",
        ),
        (
            "task x 5\napart x, seal\n",
            "tasks",
            "x",
            "id",
            "y z",
            '-task x 5|-apart x, seal|+task "y z" 5|+apart "y z", seal',
        ),
        (
            MODELS,
            "tasks",
            "seal",
            "for:van",
            "",
            "-time seal 22 for lux, van  # tighter|+time seal 22 for lux  # tighter",
        ),
        (MODELS, "tasks", "body", "for:lux", "0", "+time body 0 for lux"),
        (CREW, "operators", "bo", "pace", "85", "-operator bo 80%  # new|+operator bo 85%  # new"),
        (MODELS, "models", "lux", "volume", "2,5", "-model lux 1|+model lux 2.5"),
        (CREW, "operators", "bo", "absent", "yes", "+absent bo"),
        (CREW + "absent ann, bo\n", "operators", "bo", "absent", "", "-absent ann, bo|+absent ann"),
        (CREW, "skills", "for:seal", "by:bo", "", "-skill bo none for seal, test|+skill bo none for test"),
        (CREW, "skills", "for:seal", "by:ann", "18 s", "+time seal 18 by ann"),
        (
            CREW,
            "skills",
            "for:body",
            "by:ann",
            "90%",
            "-time body 20 by ann, bo|+skill ann 90% for body|+time body 20 by bo",
        ),
        (
            CREW + "task x 1 with m a\ntask y 1 with m a\n",
            "skills",
            "on:m a",
            "by:ann",
            "none",
            "+skill ann none on m a",
        ),
        (
            "station A\n",
            "stations",
            "A",
            "with:machine",
            "press, saw",
            "-station A|+station A with machine press, machine saw",
        ),
    ],
)
def test_a_cell_is_a_small_change_to_the_text(opened, more, grid, row, column, text, wanted):
    session = opened(more)
    session.edit(grid, [[row, {column: text}]])
    assert differences(session, PUMP + more) == wanted.split("|")


@pytest.mark.parametrize(
    ("grid", "row", "column", "text", "reason"),
    [
        ("tasks", "body", "time", "4 5", "task body, column Time (s): a time must be a number, not '4 5'"),
        ("tasks", "body", "time", "1,250", "if the comma marks thousands"),
        ("tasks", "body", "time", "5 after test", "must be a number"),
        ("tasks", "body", "after", "test", "loop"),
        ("tasks", "label", "after", "sael", "did you mean 'seal'?"),
        ("tasks", "body", "id", "seal", "the task 'seal' already exists"),
        ("tasks", "body", "id", "", "needs its id"),
        ("tasks", "body", "station", "9", "no station 9"),
        ("operators", "bo", "pace", "0.85", "as in 85%"),
        ("skills", "for:seal", "by:ann", "85", "write 85% for a pace, or 85 s for their own time"),
        ("stations", " #1", "description", "Press", "give the station a name first"),
    ],
)
def test_a_refusal_says_why_and_changes_nothing(opened, grid, row, column, text, reason):
    session = opened(CREW)
    with pytest.raises(InputError) as refusal:
        session.edit(grid, [[row, {column: text}]])
    assert reason in str(refusal.value)
    assert not session.history.past


def test_a_pasted_block_changes_renames_and_adds_in_one_step(opened):
    session = opened("place seal at 2\n")
    block = [("body", "seal", "21"), ("shaft", "axle", "26"), ("seal", "body", "31"), (None, "pack", "5")]
    keys = session.edit(
        "tasks", [[row, {"id": id, "time": time}] for row, id, time in block] + [[None, {"after": "pack"}]]
    )
    assert keys == ["seal", "axle", "body", "pack", "t1"]
    times = {
        "body": "31",
        "axle": "26",
        "seal": "21",
        "label": "10",
        "cover": "25",
        "test": "30",
        "pack": "5",
        "t1": "0",
    }
    assert cells(session, "tasks", "time") == times
    assert (
        orders(session) == ["body axle", "seal label", "cover test"]
        and "place seal at 2" in session.draft.text
    )
    session.undo()
    assert session.draft.text == PUMP + "place seal at 2\n"


def test_a_pasted_model_time_stays_when_the_task_time_beside_it_changes(opened):
    session = opened(MODELS)
    session.edit("tasks", [["body", {"time": "33", "for:base": "30", "for:lux": "33"}]])
    assert session.draft.line.tasks[0].model_times == (30, 33, 33)


def test_the_station_column_moves_tasks_and_makes_a_first_plan(opened):
    session = opened(stations=None)
    stations = {"body": "WS1", "shaft": "1", "seal": "2", "label": "3", "cover": "2", "test": "3"}
    session.edit("tasks", [[task, {"station": at}] for task, at in stations.items()])
    assert (orders(session), session.draft.violations) == (["body shaft", "seal cover", "label test"], [])
    session.edit("tasks", [["label", {"station": "new"}], ["test", {"station": ""}]])
    assert orders(session) == ["body shaft", "seal cover", "", "label"]


def test_naming_stations_keeps_the_plan_and_its_pins(opened):
    session = opened("place seal at 2\n")
    session.edit("stations", [[" #2", {"id": "Press"}]])
    assert session.draft.text == PUMP + "place seal at Press\nstation 1\nstation Press\nstation 3\n"
    session.edit("stations", [[None, {"id": "Spare"}]], after="Press")
    session.edit("tasks", [["label", {"station": "spare"}]])
    assert [station.id for station in session.draft.plan.plan] == ["1", "Press", "Spare", "3"]
    session.move("label", 3, 1, 5)
    session.edit("stations", [[" #5", {"id": "End"}]])
    session.delete_rows("stations", ["Spare"])
    assert cells(session, "stations", "tasks") == {
        "1": "body, shaft",
        "Press": "seal",
        "3": "cover, test",
        "End": "label",
    }
    assert session.draft.violations == []


def test_deleting_a_row_takes_all_that_names_it_and_keeps_the_order_of_the_rest(opened):
    more = MODELS + CREW + "together seal, label\nplace seal at 2\nparallel 2 for seal\n"
    session = opened(more)
    session.delete_rows("tasks", ["seal"])
    assert "seal" not in session.draft.text and "# tighter" in session.draft.text
    assert (cells(session, "tasks", "after")["cover"], session.notice) == (
        "shaft",
        "cover now follows shaft.",
    )
    session.delete_rows("models", ["base", "lux", "van"])
    assert not session.draft.line.models
    session.delete_rows("operators", ["bo"])
    assert session.draft.text.endswith("operator ann\n# new\ntime body 20 by ann\n")


@pytest.mark.parametrize("seed", range(25))
def test_precedences_in_chains_change_just_as_asked(tmp_path, seed):
    rng, ids = random.Random(seed), list("abcdefgh")

    def chain():
        chosen = sorted(rng.sample(ids, 6))
        cuts = [0, *sorted(rng.sample(range(1, 6), rng.randint(1, 3))), 6]
        return " -> ".join(", ".join(chosen[start:end]) for start, end in pairwise(cuts))

    def arcs():
        line = session.draft.sound_line()
        return {(line.tasks[before].id, line.tasks[after].id) for before, after in line.precedences}

    def closure():
        found = arcs()
        for middle in ids:
            found |= {(a, d) for a, b in found if b == middle for c, d in found if c == middle}
        return found

    text = "\n".join(["cycle 9", *(f"task {id} 1" for id in ids), chain(), chain()])
    session = start_workspace(write_line(tmp_path, text, None), None)
    for at in rng.sample(range(1, 8), 3):
        wanted = rng.sample(ids[:at], rng.randint(0, min(at, 3)))
        expected = {arc for arc in arcs() if arc[1] != ids[at]} | {(before, ids[at]) for before in wanted}
        session.edit("tasks", [[ids[at], {"after": ", ".join(wanted)}]])
        assert arcs() == expected
    before, gone = closure(), rng.sample(ids, 3)
    session.delete_rows("tasks", gone)
    assert closure() == {arc for arc in before if not set(arc) & set(gone)}


@pytest.mark.parametrize("text", HOSTILE)
def test_any_text_comes_back_as_it_was_typed(opened, text):
    session = opened(CREW)
    session.edit("tasks", [["label", {"id": text, "description": text, f"with:{text}": text}]])
    session.edit("tasks", [["test", {"after": text}]])
    session.edit("operators", [["bo", {"id": text, "description": text}]])
    session.edit("stations", [[" #1", {"id": text, "description": text}]])
    line = tdalbpc.loads(session.draft.text)
    task = line.tasks[3]
    assert (task.id, task.description, task.attributes, line.predecessors[5]) == (
        text,
        text,
        ((text, text),),
        (3,),
    )
    assert (line.operators[1].description, line.declared[0][:2], len(line.tasks)) == (text, (text, text), 6)


@pytest.mark.parametrize(
    "spec",
    [
        *(path.read_text("utf-8") for path in sorted((ROOT / "specs").glob("*.tda"))),
        tdalbpc.dumps(long_real_line(1, 30)),
        tdalbpc.dumps(long_operator_line(1, 20)),
    ],
    ids=lambda _: "",
)
def test_pasting_a_whole_grid_over_itself_changes_nothing(tmp_path, spec):
    session = start_workspace(write_line(tmp_path, spec, None), None)
    for name in ("tasks", "stations", "models", "operators", "skills"):
        grid = view.grid(session, name)
        keys = [column["key"] for column in grid["columns"]]
        session.edit(
            name, [[row["key"], {key: row["cells"].get(key, "") for key in keys}] for row in grid["rows"]]
        )
    assert session.draft.text == spec
