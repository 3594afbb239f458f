"""The grid of tasks in real Chromium, as one who knows a spreadsheet works it."""

import re
from base64 import b64decode

import pytest
from selenium.webdriver import ActionChains, Keys

import tdalbpc
from tests.web.lines import HOSTILE, PUMP, write_line
from tests.web.workbench import until

pytestmark = pytest.mark.slow

TASKS = ["body", "shaft", "seal", "label", "cover", "test"]


def test_typing_pasting_sorting_and_rows(tmp_path, serve, visit):
    page = visit(serve(write_line(tmp_path)))
    until(lambda: page.column("Task") == TASKS)
    assert not page.all("#text")[0].is_displayed()
    page.type_in("body", "Time (s)", "36", Keys.ENTER, "24,5")
    until(lambda: page.spec() == PUMP.replace("body 30", "body 36").replace("shaft 25", "shaft 24.5"))
    page.shows("#violations", "load of 60.5")
    page.type_in("label", "After", "sael")
    page.shows("#grid-note", "did you mean 'seal'?")
    assert page.find("#cell").get_property("value") == "sael"
    page.press("seal", Keys.ENTER)
    page.hides("#grid-note")

    page.type_in("", "Task", "pack", Keys.TAB, "Pack it", Keys.TAB, "5", Keys.TAB, "test", Keys.TAB, "3")
    page.step("pack", 3)
    assert 'task pack 5 "Pack it" after test\n' in page.spec()
    page.paste('box\t"Two\nlines"\t7\tpack\r\nship\t3" tape\t8\tbox\r\n')
    page.shows("#unplaced", "ship")
    assert 'task box 7 "Two\\nlines" after pack\ntask ship 8 "3\\" tape" after box\n' in page.spec()
    page.press_control("z")
    until(lambda: page.column("Task") == [*TASKS, "pack"])
    page.select_cell("pack", "Description")
    page.click("#delete-rows")
    until(lambda: page.column("Task") == TASKS)
    page.select_cell("body", "Task")
    page.click("#add-row")
    until(lambda: page.column("Task")[:3] == ["body", "t1", "shaft"])
    page.press_control("z")
    until(lambda: page.column("Task") == TASKS)

    page.click("#grid .tabulator-col[tabulator-field=c2]")
    until(lambda: page.column("Time (s)") == ["10", "20", "24.5", "25", "30", "36"])
    page.select_cell("label", "Description")
    ActionChains(page.browser).key_down(Keys.SHIFT).send_keys(Keys.RIGHT, Keys.DOWN).key_up(
        Keys.SHIFT
    ).perform()
    assert page.copy() == "Stick on the label\t10\nPress in the seal\t20"
    page.shows("#inspector", "Stick on the label")
    page.click("#filter")
    page.fill_in("#grid [tabulator-field=c4] input", "3")
    until(lambda: page.column("Task") == ["cover", "test"])
    page.select_cell("cover", "Time (s)")
    page.paste("21\n22")
    until(lambda: page.column("Time (s)") == ["21", "22"])
    assert [task.time for task in tdalbpc.loads(page.spec()).tasks] == [360, 245, 200, 100, 210, 220]

    page.show("text")
    page.click("#show-tasks")
    page.hides("#grid")
    assert "# A pump. This comment must stay." in page.find("#mirror").text


def test_hostile_text_and_paths_stay_text(tmp_path, serve, visit, downloads):
    (folder := tmp_path / "plant").mkdir()
    secret = '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 9 9"><title>secret</title></svg>'
    for path in (tmp_path / "outside.svg", folder / "inside.svg"):
        path.write_text(secret.replace("secret", path.stem), "utf-8")
    page, typed = visit(serve(spec := write_line(folder))), [text for text in HOSTILE if "\n" not in text]
    page.type_in("body", "Description", *(text + Keys.ENTER for text in typed))
    until(lambda: page.column("Description") == typed)
    page.type_in("label", "Task", markup := typed[0])
    page.shows("#inspector, #grid", markup)
    paths = ["inside.svg", "../outside.svg", str(tmp_path / "outside.svg")]
    for title, values in ((markup, [markup]), ("picture", paths)):
        page.select_cell(0, "Task")
        page.click("#add-column")
        (question := page.browser.switch_to.alert).send_keys(title)
        question.accept()
        page.type_in(0, title, Keys.ENTER.join(values))
        until(lambda title=title, values=values: page.column(title)[: len(values)] == values)

    report = page.download("report", downloads / "pump.html").read_text("utf-8")
    shown = {b64decode(image) for image in re.findall("data:image/svg\\+xml;base64,([^\"']+)", report)}
    assert shown == {(folder / "inside.svg").read_bytes()} and markup not in report
    page.shows("#notice", "it is outside the spec's folder")
    page.click("#save")
    page.shows("#notice", "Saved")
    assert [task.description for task in tdalbpc.load(spec).tasks] == typed
    assert not page.all("#intruder")
    assert sorted(path.name for path in tmp_path.rglob("*.*")) == [
        "inside.svg",
        "outside.svg",
        "pump.plan.json",
        "pump.tda",
    ]
