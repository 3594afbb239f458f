"""The cases of editing and saving that need no browser."""

import codecs

import pytest

import tdalbpc
from tdalbpc.errors import InputError
from tdalbpc.syntax.document import Document
from tdalbpc.workbench import comparing, view
from tdalbpc.workbench.workspace import Workspace, start_workspace
from tests.report.lines import FLOOR, by_hand, with_ids
from tests.support import ROOT
from tests.web.lines import PUMP, PUMP_PLAN, orders, write_line, write_plan


@pytest.fixture
def session(tmp_path):
    return start_workspace(write_line(tmp_path), None)


def solve(session):
    session.solve(60)
    session.job.wait()
    session.refresh()


def station_of(task, plan):
    return next(station.number for station in plan.plan if task in [entry.id for entry in station.tasks])


def test_opening_and_saving_changes_no_file(session, tmp_path):
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    assert not session.unsaved
    session.save()
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_save_keeps_the_line_ends_and_the_byte_order_mark(tmp_path):
    spec = write_line(tmp_path)
    spec.write_bytes(original := codecs.BOM_UTF8 + PUMP.replace("\n", "\r\n").encode())
    session = start_workspace(spec, None)
    session.pin("seal")
    session.save()
    assert spec.read_bytes() == original + b"place seal at 2\r\n"
    session.unpin("seal")
    session.save()
    assert spec.read_bytes() == original


@pytest.mark.parametrize(("usual", "stray"), [("\r\n", "\n"), ("\n", "\r\n")])
def test_mixed_line_ends_become_those_of_most_lines(tmp_path, usual, stray):
    spec, text = write_line(tmp_path), f"# stray{stray}" + PUMP.replace("\n", usual)
    spec.write_bytes(text.encode())
    session = start_workspace(spec, None)
    session.pin("seal")
    session.save()
    assert spec.read_bytes() == f"# stray\n{PUMP}place seal at 2\n".replace("\n", usual).encode()
    assert Document(text).newline == usual


def test_a_dropped_spec_is_decoded_as_a_file_is(session):
    with pytest.warns(tdalbpc.TdalbpcWarning, match="Windows-1252"):
        session.receive("door.tda", "cycle 5\r\ntask Tür 1\r\n".encode("cp1252"))
    assert session.draft.text == "cycle 5\ntask Tür 1\n"


def test_an_overlong_task_is_marked_without_its_indentation(session):
    session.receive("door.tda", b"cycle 5\n  task a 9\n")
    [fault] = view.state(session)["faults"]
    assert session.draft.text[slice(*fault["extent"])] == "task a 9"


def test_a_failed_save_leaves_the_file_and_the_edits(session, tmp_path, monkeypatch):
    def full_disk(_):
        raise OSError(28, "No space left on device")

    session.pin("seal")
    monkeypatch.setattr("os.fsync", full_disk)
    for save in (session.save, lambda: session.save_as("other")):
        with pytest.raises(InputError, match="No space left"):
            save()
    assert sorted(path.name for path in tmp_path.iterdir()) == ["pump.plan.json", "pump.tda"]
    assert (tmp_path / "pump.tda").read_text("utf-8") == PUMP
    assert session.unsaved and view.state(session)["file"] == "pump.tda"


def test_the_plan_of_the_command_line_is_the_one_that_is_saved(tmp_path):
    (tmp_path / "plans").mkdir()
    write_plan(path := tmp_path / "plans" / "today.json", PUMP_PLAN)
    session = start_workspace(write_line(tmp_path, stations=None), path)
    session.move("label", 2, 2, 4)
    session.save()
    assert station_of("label", tdalbpc.read_plan(path)) == 4
    assert not (tmp_path / "pump.plan.json").exists()


def test_a_plan_that_changes_on_disk_is_followed_or_asked_about(session, tmp_path):
    path = tmp_path / "pump.plan.json"
    write_plan(path, [PUMP_PLAN[0], [("seal", 20)], PUMP_PLAN[2], [("label", 10)]])
    session.refresh()
    assert station_of("label", session.draft.plan) == 4
    session.move("label", 4, 1, 1)
    write_plan(path, PUMP_PLAN)
    with pytest.raises(InputError, match=r"pump\.plan\.json changed on disk"):
        session.save()
    assert (station_of("label", session.draft.plan), station_of("label", tdalbpc.read_plan(path))) == (1, 2)
    session.save_as("mine")
    assert station_of("label", tdalbpc.read_plan(tmp_path / "mine.plan.json")) == 1
    assert not session.conflicts


def test_typing_that_crosses_a_change_on_disk_loses_neither(session, tmp_path):
    (tmp_path / "pump.tda").write_text(PUMP + "# theirs\n", "utf-8")
    session.refresh()
    session.write(PUMP + "# mine\n", base=PUMP)
    with pytest.raises(InputError, match="changed on disk"):
        session.save()
    assert session.draft.text == PUMP + "# mine\n"


def test_a_deleted_spec_can_be_saved_again(session, tmp_path):
    (tmp_path / "pump.tda").unlink()
    session.save()
    assert (tmp_path / "pump.tda").read_text("utf-8") == PUMP


def test_a_dropped_file_never_takes_the_name_of_another(session, tmp_path):
    session.pin("seal")
    with pytest.raises(InputError, match="save your edits first"):
        session.receive("pump.tda", b"cycle 2\ntask a 1\n")
    session.receive("pump.tda", b"cycle 2\ntask a 1\n", discard=True)
    with pytest.raises(InputError, match="exists already"):
        session.save_as("pump")
    session.save()
    assert (tmp_path / "pump.tda").read_text("utf-8") == PUMP
    assert (tmp_path / "pump-2.tda").read_text("utf-8") == "cycle 2\ntask a 1\n"


def test_a_proof_does_not_outlive_its_line(session):
    solve(session)
    session.write(PUMP + "# a comment\n", base=PUMP)
    assert session.draft.plan.status == "optimal"
    session.set_pace("takt", "200")
    assert (session.draft.plan.status, session.draft.plan.lower_bound) == ("feasible", None)


def test_a_result_for_an_older_text_is_set_aside(session):
    session.solve(60)
    session.job.wait()
    session.set_pace("takt", "200")
    session.refresh()
    assert "set aside" in session.notice
    assert session.draft.plan.status == "feasible"


@pytest.mark.parametrize("data", [b"", b"PK\x03\x04 not a workbook", bytes(range(256))])
def test_a_file_that_is_no_table_is_explained(session, data):
    session.receive("tasks.xlsx", data)
    assert view.state(session)["table"]["faults"]
    with pytest.raises(InputError):
        session.accept_table()


@pytest.mark.parametrize("kind", ["takt", "heads"])
@pytest.mark.parametrize("name", ["rear-axle", "washing-machine", "mower", "polo-shirt", "u-cell"])
def test_what_is_shown_while_holding_is_what_verify_says_after_the_drop(tmp_path, name, kind):
    session = start_workspace(
        write_line(tmp_path, (ROOT / f"specs/{name}.tda").read_text("utf-8"), None), None
    )
    solve(session)
    if kind == "heads":
        session.set_pace("heads", str((session.draft.plan.workers or session.draft.plan.stations) + 1))
    line, plan, verdicts = session.draft.line, session.draft.plan, set()
    for station in plan.plan:
        for step, entry in enumerate(station.tasks, 1):
            held = entry.id, station.number, step
            for target in view.targets(session, *held, list(range(1, plan.stations + 2))):
                session.move(*held, target["station"], target["leg"])
                faults = tdalbpc.verify(line, session.draft.plan)
                assert bool(faults) == (target["verdict"] == "breaks"), (held, target, faults)
                verdicts.add(target["verdict"])
                session.undo()
    assert {"fits", "breaks"} <= verdicts


def test_declared_stations_keep_their_ids(tmp_path):
    line, spec = tdalbpc.loads(FLOOR), tmp_path / "floor.tda"
    spec.write_text(FLOOR, "utf-8")
    today = with_ids(by_hand(line, "a b c", "d", "e"), "WS10", "WS20", "WS30")
    (tmp_path / "floor.json").write_text(tdalbpc.plan_to_json(today), "utf-8")
    session = start_workspace(spec, None)

    def labels():
        return [station["label"] for station in view.state(session)["plan"]["stations"]]

    session.move("d", 2, 1, 4)
    assert labels() == ["WS10", "WS20", "WS30", "new 4"]
    assert "move d from WS20 to new station 4" in comparing.comparison(session, 900, 200)["steps"]
    session.close_empty_stations()
    assert labels() == ["WS10", "WS30", "new 3"]
    session.undo()
    session.undo()
    session.write(FLOOR.replace("WS10", "Tub"), FLOOR)
    assert labels() == ["new 1", "WS20", "WS30"]
    session.undo()
    assert [target["verdict"] for target in view.targets(session, "a", 1, 1, [2])] == ["breaks"]
    session.rebalance(60)
    session.job.wait()
    session.refresh()
    session.choose(session.rebalancing().chosen)
    session.save()
    saved = tdalbpc.read_plan(tmp_path / "floor.json")
    assert (saved.moves, [station.id for station in saved.plan]) == (1, ["WS10", "WS20", "WS30"])


@pytest.mark.parametrize(
    "head", ["demand 480 per 8h  # two shifts\n", "stations 9\n  demand 480 per 8h at 95%\n"]
)
def test_switching_the_goal_there_and_back_keeps_the_demand(tmp_path, head):
    spec = write_line(tmp_path, text := PUMP.replace("cycle 60  # the takt\n", head))
    session = start_workspace(spec, None)
    session.set_pace("heads", "3")
    session.set_pace("heads", "4")
    session.save()
    session = start_workspace(spec, None)
    assert (session.draft.line.cycle, session.draft.line.stations) == (None, 4)
    session.set_pace("takt", view.state(session)["line"]["taktSetAside"])
    assert session.draft.text == text
    session.undo()
    session.set_pace("takt", "50")
    assert session.draft.line.cycle == 50 and "set aside" not in session.draft.text


def test_an_invalid_plan_is_compared_at_its_real_sizes_and_with_descriptions(tmp_path):
    text = PUMP + "model base 3\nmodel lux 1\ntime label 0 for base\n"
    broken = [[("body", 30), ("seal", 20)], [("shaft", 25), ("label", 10)], PUMP_PLAN[2]]
    session = start_workspace(write_line(tmp_path, text, broken), None)
    session.move("shaft", 2, 1, 1)
    before = comparing.comparison(session, 900, 200)["sides"][0]
    assert before["figures"]["Violations"] == "1"
    assert "Stick on the label" in before["chart"] and ">27.5<" in before["chart"]


def test_a_station_has_one_entry_for_its_violations(session):
    session.move("test", 3, 2, 1)
    [entry] = view.judgement(session)["violations"]
    assert (entry["title"], len(entry["faults"])) == ("Station 1", 2)
    assert "cover “Close the cover” (station 3) must come before test “Test”" in entry["faults"][0]["message"]


def test_a_newer_sheet_is_read_with_the_lines_models_and_may_bring_its_stations(tmp_path):
    text = "unit s\ncycle 9\nmodel Base 7\nmodel Lux 3\ntask a 4  # kept\ntask b 4\n"
    session = start_workspace(write_line(tmp_path, text, [[("a", 4), ("b", 4)]]), None)
    session.receive("newer.csv", b"Task,Base (s),Lux (s),Station\na,4,4,1\nb,4,6,2\n")
    assert view.state(session)["table"]["update"]["changes"] == ["changed the time of b for Lux from 4 to 6"]
    session.update_line(with_stations=True)
    assert (session.draft.text, orders(session)) == (text + "time b 6 for Lux\n", ["a", "b"])
    session.pin("b")
    session.receive("newer.csv", b"Task,Base (s),Lux (s)\na,4,5\n")
    assert "which is not in newer.csv" in view.state(session)["table"]["update"]["faults"][0]["message"]
    session.receive("other.csv", b"Task,Time\nx,4\n")
    assert view.state(session)["table"]["update"] is None


def test_the_sheets_own_stations_outlast_saving_and_a_restart(tmp_path):
    session = Workspace(tmp_path)
    session.receive("line.csv", b"Task,Time,Station\na,4,1\nb,4,2\n")
    session.read_table({"takt": "9"})
    session.accept_table()
    solve(session)
    session.save()
    again = comparing.comparison(start_workspace(tmp_path / "line.tda", None), 900, 200)
    assert [side["figures"]["Stations"] for side in again["sides"]] == ["2", "1"]


def test_only_the_last_takt_comes_back(session):
    session.write(text := PUMP + "# set aside: cycle 99\n", PUMP)
    session.set_pace("heads", "3")
    session.set_pace("takt", view.state(session)["line"]["taktSetAside"])
    assert session.draft.text == text.replace("set aside: ", "")
