"""The page in real Chromium, against a real server."""

import re

import openpyxl
import pytest
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.support.select import Select

import tdalbpc
from tests.support import ROOT, run_cli
from tests.tables.support import workbook
from tests.web.lines import PUMP, PUMP_STATIONS, hard_spec, write_line
from tests.web.workbench import until

pytestmark = pytest.mark.slow

ROWS = [
    ["Task", "Description", "Time (s)", "Old time (s)", "Predecessors", "Current station"],
    ["body", "Load the body", 30, 31, "", 1],
    ["shaft", "Fit the shaft", 25, 28, "body", 1],
    ["seal", "Press in the seal", 20, 22, "shaft", 2],
    ["label", "Stick on the label", 10, 11, "", 2],
    ["cover", "Close the cover", 25, 27, "seal", 3],
    ["test", "Test", 30, 33, "cover", 4],
]


def save(page, spec):
    """Save, and return the plan, which `tdalbpc verify` must accept."""
    page.click("#save")
    page.shows("#notice", "Saved")
    result = run_cli("verify", spec, spec.with_suffix(".plan.json"))
    assert result.exit_code == 0, result.output
    return tdalbpc.read_plan(spec.with_suffix(".plan.json"))


def test_from_a_dropped_workbook_to_saved_files(tmp_path, tmp_path_factory, serve, visit):
    page = visit(serve())
    page.drop_file(workbook(tmp_path_factory.mktemp("desktop"), ROWS))
    page.shows("#questions", "could hold the task times")
    page.shows("#sheet", "Press in the seal")
    assert [answer.text for answer in page.all(".answer")] == [
        "Time (s)\n140 s in all",
        "Old time (s)\n152 s in all",
        "Each is a product model",
    ]
    page.click(".answer")
    page.shows("#questions", "Read 6 tasks and 4 precedences")
    uses = [use.text for use in page.all("#sheet .use")]
    assert uses == ["ids", "descriptions", "times", "predecessors", "stations today"]
    page.fill_in("#choose-takt", "60")
    page.click("#accept-table")
    page.shows("#headline", "4 stations")

    page.hold("label")
    assert [page.sign(station) for station in range(1, 6)] == ["✕", "✓", "✓", "✓", "+"]
    page.drop_on(page.target(1))
    page.shows("#badge", "1 violation")
    page.shows("#violations", "Station 1")
    page.find("#chart [data-station='1'] .flagged")

    page.click("#pin")
    until(lambda: "place label at 1\n" in page.spec())
    page.click("#rebalance")
    page.shows("#options [aria-pressed=true]", "4 stations, 1 move")
    page.shows("#changes", "shaft (Fit the shaft) from station 1 to station 2")
    page.click("#option-0")
    page.shows("#sides h3", "After: 3 stations")
    page.press(Keys.ESCAPE)
    page.shows("#badge", "1 violation")
    page.click("#choices-again")
    page.shows("#sides h3", "After: 4 stations")
    page.click("#choose")
    page.shows("#verdict", "Fewest moves: 1")
    assert page.stations() == [{"body", "label"}, {"shaft", "seal"}, {"cover"}, {"test"}]
    page.click("#solve")
    page.shows("#badge", "optimal")

    assert list(tmp_path.iterdir()) == []
    assert save(page, tmp_path / "tasks.tda").stations == 3
    assert sorted(path.name for path in tmp_path.iterdir()) == [
        "tasks.imported.json",
        "tasks.plan.json",
        "tasks.tda",
    ]
    page.click("#compare")
    page.shows("#options [aria-pressed=true]", "The spreadsheet's stations")
    page.shows("#sides h3", "Before: 4 stations")


def test_keyboard_undo_and_redo(tmp_path, serve, visit):
    page = visit(serve(write_line(tmp_path)))
    page.step("body")
    page.browser.execute_script("arguments[0].focus()", page.find("#find"))
    page.press(Keys.TAB, Keys.RIGHT, Keys.UP, Keys.SPACE, Keys.LEFT)
    page.shows("#dock-text", "label to station 1: station 1")
    page.press(Keys.ESCAPE, Keys.SPACE, Keys.RIGHT, Keys.RIGHT, Keys.ENTER)
    page.step("label", 4)
    page.press("p")
    until(lambda: page.spec() == PUMP + "place label at 4\n")
    page.find("#chart .pin")

    page.press_control("z")
    until(lambda: page.spec() == PUMP)
    page.click("#undo")
    until(lambda: page.stations() == PUMP_STATIONS)
    page.press_control("y")
    page.step("label", 4)
    page.click("#redo")
    page.shows("#pin", "Unpin")
    page.press_control("s")
    page.shows("#notice", "Saved pump.tda and pump.plan.json")
    assert (tmp_path / "pump.tda").read_text("utf-8") == PUMP + "place label at 4\n"


def test_typing_errors_and_the_pace(tmp_path, serve, visit):
    page = visit(serve(spec := write_line(tmp_path)))
    page.append("task pack 5 after tset")
    page.shows("#faults", "Line 11 unknown task 'tset'")
    page.shows("#mirror .error mark", "tset")
    page.click("#faults button:not(.link)")
    page.hides("#faults li")
    page.shows("#unplaced", "pack")
    page.step("body")
    page.pick_up(page.find(".unplaced"))
    page.drop_on(page.target(3))
    page.step("pack", 3)
    page.shows("#badge", "valid")

    page.fill_in("#pace", "soon")
    page.shows("#notice.error", "cycle soon")
    page.fill_in("#pace", "80")
    page.click("#solve")
    page.shows("#headline", "2 stations at a cycle time of 80 s")
    assert "cycle 80  # the takt\n" in page.spec()

    Select(page.find("#pace-kind")).select_by_value("heads")
    until(lambda: "stations 2" in page.spec())
    page.fill_in("#pace", "5")
    page.click("#solve")
    page.shows("#headline", "cycle time of 35 s")
    page.shows("#badge", "optimal")
    assert save(page, spec).cycle == 35


def test_suggest_compare_and_download(tmp_path, serve, visit, downloads):
    text = "cycle 61\ntask a 40\ntask b 40 after a\ntask c 40 after b\n"
    page = visit(serve(spec := write_line(tmp_path, text, [[("a", 40)], [("b", 40)], [("c", 40)]])))
    page.fill_in("#penalty", "some")
    page.click("#suggest")
    page.shows("#outcome", "the penalty must be a number")
    page.fill_in("#penalty", "1")
    page.click("#suggest")
    page.shows("#outcome", "Dividing gives 2 stations")
    page.click("#accept-suggestion")
    page.shows("#headline", "2 stations")
    assert page.spec().startswith(text + "split b into 20, 20")

    page.click("#compare")
    page.shows("#comparison", "Before: 3 stations")
    page.shows("#comparison", "After: 2 stations")
    assert {step.get_attribute("data-task") for step in page.all("#sides .step:has(.moved)")} == {"b"}
    page.press(Keys.ESCAPE)

    assert "2 stations at a cycle time of 61" in page.download("report", downloads / "pump.html").read_text(
        "utf-8"
    )
    assert tdalbpc.load(page.download("export", downloads / "pump-line.xlsx")) == tdalbpc.loads(page.spec())
    sheets = openpyxl.load_workbook(page.download("workbook", downloads / "pump-plan.xlsx"))
    assert {"a", "b", "c"} <= {value for sheet in sheets for row in sheet.values for value in row}
    assert save(page, spec).penalty == 2

    page.hold("b", 2)
    page.drop_on(page.target(3, within="#dock"))
    until(lambda: page.stations() == [{"a", "b"}, {"c"}, {"b"}])
    page.shows("#violations", "'c'")


def test_a_file_changed_behind_its_back(tmp_path, serve, visit):
    page = visit(server := serve(spec := write_line(tmp_path)))
    page.shows("#badge", "valid")
    spec.write_text(theirs := PUMP.replace("cycle 60", "cycle 50"), "utf-8")
    page.shows("#badge", "2 violations")
    assert page.spec() == theirs

    page.append("# mine")
    until(lambda: server.state()["text"].endswith("# mine"))
    spec.write_text(PUMP, "utf-8")
    page.shows("#conflict", "pump.tda changed on disk")
    page.click("#save")
    page.shows("#notice.error", "nothing was saved")
    assert (page.spec(), spec.read_text("utf-8")) == (theirs + "# mine", PUMP)

    page.click("#take-theirs")
    until(lambda: page.spec() == PUMP)
    page.click("#undo")
    until(lambda: page.spec() == theirs + "# mine")
    spec.write_text(theirs, "utf-8")
    page.click("#keep-mine")
    page.click("#save")
    page.shows("#notice", "Saved")
    assert spec.read_text("utf-8") == theirs + "# mine"
    server.end()
    page.shows("#offline", "does not answer")


def test_a_reload_loses_nothing(tmp_path, serve, visit):
    page = visit(serve(write_line(tmp_path)))
    page.drag("label", 1)
    # As if the reload came before the typing had reached the server.
    page.browser.execute_script("window.fetch = () => new Promise(() => {})")
    page.append("# typed just now")
    page.browser.refresh()
    page.step("label", 1)
    page.shows("#unsaved", "not saved")
    assert page.spec() == PUMP + "# typed just now"
    page.click("#undo")
    until(lambda: page.spec() == PUMP)
    page.click("#undo")
    until(lambda: page.stations() == PUMP_STATIONS)


def test_a_long_solve_shows_its_progress_and_can_be_stopped(tmp_path, serve, visit):
    server = serve(spec := write_line(tmp_path, hard_spec(), None))
    server.do("solve", seconds=600)
    page = visit(server)
    until(lambda: re.search(r"stations: best \d+, bound \d+", page.find("#progress").text))
    page.append("#")
    until(lambda: server.state()["text"].endswith("#"))
    page.click("#stop")
    page.shows("#badge", "valid")
    plan = save(page, spec)
    assert plan.status == "feasible" and plan.lower_bound < plan.stations


def test_a_line_without_a_plan_is_solved_or_explained(tmp_path, serve, visit):
    write_line(tmp_path, PUMP, None)
    write_line(tmp_path, PUMP + "place test at 1\n", None, "stuck")
    page = visit(serve())
    page.click("#files button:last-child")
    page.shows("#outcome", "This line has no plan")
    page.shows("#outcome", "line 11: place test at 1")
    page.click("#open")
    page.shows("#files", "pump.tda")
    page.click("#files button:first-child")
    page.shows("#headline", "3 stations")


def test_models(tmp_path, serve, visit):
    text = PUMP + "model base 3\nmodel lux 1\ntime label 40 for lux\ntime seal 12 for base\n"
    page = visit(serve(spec := write_line(tmp_path, text)))
    page.drag("shaft", 2)
    page.shows("#violations", "lux")
    page.click("#pin")
    page.click("#rebalance")
    page.find("#option-0")
    page.click("#choose")
    page.shows("#badge", "optimal")
    assert [load.name for load in save(page, spec).plan[0].models] == ["base", "lux"]


def test_a_chosen_csv_file_with_a_column_for_each_model(serve, visit):
    page = visit(serve())
    page.find("#browse")
    page.all("#upload")[0].send_keys(str(ROOT / "specs/mower.csv"))
    page.click("#as-models")
    until(lambda: page.browser.switch_to.active_element.get_attribute("id") == "choose-models-2")
    page.press("5", Keys.TAB, "3", Keys.TAB)
    page.fill_in("#choose-takt", "80")
    page.click("#accept-table")
    page.shows("#headline", "6 stations")
    assert "model Push 5\nmodel Drive 3\nmodel Pro 1\n" in page.spec()


def test_parallel_stations(tmp_path, serve, visit):
    page = visit(serve(spec := write_line(tmp_path, PUMP + "parallel 2\n")))
    page.hold("seal")
    assert page.sign(3) == "+"
    page.drop_on(page.target(3))
    page.shows("#inspector", "2 workers at station 3")
    page.shows("#headline", "4 workers in 3 stations")
    page.click("#fewer")
    page.shows("#badge", "1 violation")
    page.click("#more")
    page.shows("#badge", "valid")
    page.drag("label", 3)
    page.click("#close-empty")
    page.shows("#headline", "3 workers in 2 stations")
    assert [station.workers for station in save(page, spec).plan] == [1, 2]


def test_a_u(tmp_path, serve, visit):
    page = visit(serve(spec := write_line(tmp_path, PUMP + "layout u\n")))
    page.hold("test")
    assert (page.sign(2, "in"), page.sign(2, "out")) == ("✕", "✓")
    page.drop_on(page.target(2, "out"))
    page.step("test", 2)
    assert (save(page, spec).plan[1].tasks[-1].id, page.step("test").get_attribute("data-leg")) == (
        "test",
        "out",
    )
    page.click("#move")
    page.press(Keys.DOWN, Keys.ENTER)
    page.shows("#violations", "cover “Close the cover”")


def test_users_text_stays_text(tmp_path, serve, visit):
    markup = "<img id=intruder src=x onerror=alert(1)>"
    rows = [["Task", "Description", "Time"], [markup, markup, 5], ["b", "</svg>&amp;", 7]]
    page = visit(serve())
    page.drop_file(workbook(tmp_path, {"<b id=intruder>": rows}))
    page.shows("#sheet", markup)
    assert not page.all("#intruder")
    page.fill_in("#choose-takt", "8")
    page.click("#accept-table")
    page.shows("#badge", "optimal")
    page.click("#save")
    page.shows("#notice", "Saved")
    page.drag(markup, page.step("b").get_attribute("data-station"))
    page.shows("#inspector", markup)
    page.click("#compare")
    page.shows("#changes", markup)
    page.press(Keys.ESCAPE)
    page.append(f'place "{markup}!" at 1')
    page.shows("#faults", f"{markup}!")
    assert not page.all("#intruder")


def test_a_killed_server_loses_nothing(tmp_path, serve, visit):
    page = visit(server := serve(spec := write_line(tmp_path)))
    page.type_in("label", "Time (s)", "4")
    until(lambda: "task label 4 " in page.spec())
    page.drag("label", 1)
    server.kill()
    page.shows("#offline", "It will offer your unsaved work")

    page = visit(serve())
    page.shows("#copies", "There is unsaved work on pump.tda")
    page.click("#copies .primary")
    page.step("label", 1)
    page.hides("#copies .banner")
    assert spec.read_text("utf-8") == PUMP
    assert save(page, spec).plan[0].load == 59


def test_save_takes_what_is_in_a_box_and_the_goal_keeps_the_demand(tmp_path, serve, visit):
    page = visit(serve(spec := write_line(tmp_path)))
    page.select_cell("seal", "Description")
    page.press("Press it in")
    page.press_control("s")
    until(lambda: '"Press it in"' in spec.read_text("utf-8"))
    for typed, notice in (("soon", "What you typed last was not taken"), ("480 per 8h", "Saved pump.tda")):
        page.click("#pace")
        page.press_control("a")
        page.press(typed)
        page.press_control("s")
        page.shows("#notice", notice)
    text = spec.read_text("utf-8")
    assert "demand 480 per 8h  # the takt\n" in text
    Select(page.find("#pace-kind")).select_by_value("heads")
    until(lambda: "\nstations 3\n" in page.spec())
    Select(page.find("#pace-kind")).select_by_value("takt")
    until(lambda: page.spec() == text)


def test_dividing_joining_and_ordering_by_hand(tmp_path, serve, visit):
    page = visit(serve(spec := write_line(tmp_path)))
    page.step("cover").click()
    page.click("#divide")
    page.find("#pieces .name")
    page.press("Lay it on", Keys.TAB, "10", Keys.TAB, "Screw it down", Keys.TAB, "16", Keys.ENTER)
    page.shows("#cut-refusal", "add up")
    page.fill_in("#pieces .time", "9")
    page.click("#cut")
    page.step("cover", 2)
    assert page.spec() == PUMP + 'split cover into 9 "Lay it on", 16 "Screw it down"\n'

    page.hold("cover", 2)
    page.target(3)
    page.point_at("cover", 3)
    page.shows("#dock-text", "joining its other piece: it fits")
    page.let_go()
    until(lambda: page.stations() == PUMP_STATIONS)
    page.click("#divide")
    page.click("#ways button")
    page.step("cover", 2)

    page.hold("shaft")
    page.point_at("body")
    page.shows("#dock-text", "which must be done first")
    page.let_go()
    page.shows("#notice.error", "that order is not possible")
    page.hold("label")
    page.point_at("seal")
    page.find("#chart .insertion")
    page.let_go()
    until(lambda: page.orders()[:2] == ["body shaft", "label seal cover"])
    page.click("#later")
    until(lambda: page.orders()[1] == "seal label cover")
    page.click("#later")
    until(lambda: page.orders()[1] == "seal cover label")
    assert [entry.id for entry in save(page, spec).plan[1].tasks] == ["seal", "cover", "label"]


def test_the_line_is_seen_at_a_glance(tmp_path, serve, visit):
    def write(count):
        text = "cycle 9\n" + "".join(f'task t{at} 8 "Fit part {at}"\n' for at in range(count))
        return write_line(tmp_path, text, [[(f"t{at}", 8)] for at in range(count)], f"of-{count}")

    def is_in_view(task):
        step, pane = page.step(task).rect, page.find("#chart").rect
        return pane["x"] <= step["x"] and step["x"] + step["width"] <= pane["x"] + pane["width"]

    write(150)
    page = visit(serve(write(15)))
    first, last = page.step("t0").rect, page.step("t14").rect
    assert first["y"] == last["y"] and last["x"] > 0.85 * page.find("#chart").rect["width"]
    assert is_in_view("t14") and not page.all("#overview")[0].is_displayed()
    page.click("#show-tasks")
    until(lambda: page.step("t0").rect["height"] > first["height"])
    page.show("tasks")

    page.click("#open")
    page.click("#files button:last-child")
    until(lambda: len(page.all("#overview i")) == 150)
    assert not is_in_view("t75")
    page.click("#overview")
    until(lambda: is_in_view("t75"))

    page.hold("t75")
    for place in (page.find("#dock-text"), page.target(2, within="#dock")):
        ActionChains(page.browser, duration=0).move_to_element(place).perform()
        until(
            lambda place=place: (
                abs(page.find("#ghost").rect["x"] - place.rect["x"] - place.rect["width"] / 2) < 20
            )
        )
        ghost, text = page.find("#ghost").rect, page.find("#dock-text").rect
        assert ghost["y"] + ghost["height"] <= text["y"] + 1 or ghost["y"] + 1 >= text["y"] + text["height"]
    page.let_go()
    page.find("#overview .flagged")


def test_a_formula_named_stations_and_a_newer_sheet(tmp_path, serve, visit):
    rows = [
        ["Task", "Time (s)", "Qty", "After", "Station"],
        ["a", 5, 2, "", "Press"],
        ["b", 4, 3, "a", "Oven"],
    ]
    page = visit(serve())
    page.drop_file(workbook(tmp_path, rows))
    page.shows(".answer", "=B*C\n[Time (s)]*[Qty]\n22 s in all")
    next(answer for answer in page.all(".answer") if "=B*C" in answer.text).click()
    page.shows("#questions", "with today's stations")
    page.fill_in("#choose-takt", "20")
    page.click("#accept-table")
    until(lambda: page.column("Station") == ["Press", "Oven"])
    page.click("#compare")
    page.shows("#options", "The spreadsheet's stations")
    page.press(Keys.ESCAPE)
    page.append("place a at Press  # mine")

    page.drop_file(workbook(tmp_path, [*rows[:2], ["b", 4, 4, "a", "Press"], ["c", 1, 1, "b", "Oven"]]))
    page.shows("#update", "changed the time of b from 12 to 16")
    page.click("#update-line")
    page.shows("#unplaced", "c")
    assert page.column("Station")[:2] == ["Press", "Oven"] and "place a at Press  # mine" in page.spec()


def test_a_workbooks_skill_matrix_is_offered_and_its_levels_are_asked_about(tmp_path, serve, visit):
    tasks = [["Task", "Time (s)", "After", "Machine"], ["a", 5, "", "flat"], ["b", 4, "a", "overlock"]]
    matrix = [["Operator", "flat", "overlock"], ["w1", 3, 2], ["w2", "", 3]]
    page = visit(serve())
    page.drop_file(workbook(tmp_path, {"Tasks": tasks, "Skill matrix": matrix}))
    page.shows(".answer", "Read the operators in “Skill matrix” too")
    page.click(".answer")
    page.shows("#questions", "can mean several things")
    page.fill_in("#choose-skills_are", "2=60%, 3=100%")
    page.shows("#questions", "Read 2 tasks, 1 precedence and 2 operators")
    page.click("#accept-table")
    until(lambda: "skill w1 60% on machine overlock" in page.spec())
    assert "stations" not in page.spec()
