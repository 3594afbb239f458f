"""A plan with operators, changed by hand."""

import pytest
from selenium.webdriver import Keys
from selenium.webdriver.support.select import Select

from tdalbpc import InputError, load, plan_to_json, read_plan, verify
from tdalbpc.workbench import comparing, view
from tdalbpc.workbench.workspace import start_workspace
from tests.report.test_operators import PLAN, SPEC
from tests.web.workbench import until


@pytest.fixture
def spec(tmp_path):
    (tmp_path / "line.plan.json").write_text(plan_to_json(PLAN))
    (tmp_path / "line.tda").write_text(SPEC)
    return tmp_path / "line.tda"


def crews(session):
    return [" ".join(station["operators"]) for station in view.state(session)["plan"]["stations"]]


def test_people_stay_when_a_task_moves_and_a_new_station_gets_one_who_is_free(spec):
    session = start_workspace(spec, None)
    verdicts = view.targets(session, "hem", 3, 1, [1, 3, 4])
    assert [target["verdict"] for target in verdicts] == ["breaks", "fits", "costs"]
    session.move("hem", 3, 1, 4)
    assert crews(session) == ["w1", "w2", "w3", "w4"]
    session.close_empty_stations()
    session.save()
    saved = read_plan(spec.with_suffix(".plan.json"))
    assert [(station.operators, station.load) for station in saved.plan] == [
        (("w1",), 22.5),
        (("w2",), 20),
        (("w4",), 12),
    ]
    assert verify(load(spec), saved) == []


def test_one_from_another_station_changes_places(spec):
    session = start_workspace(spec, None)
    session.assign(1, ["w2"])
    assert crews(session) == ["w2", "w1", "w3"]
    assert session.draft.violations == ["operator 'w1' at station 2 cannot do 'collar'"]
    assert comparing.comparison(session, 900, 200)["summary"] == "2 operators change stations."
    session.assign(2, [])
    assert session.draft.violations == ["station 2 has no operator"]
    with pytest.raises(InputError, match="no operator 'w9'"):
        session.assign(1, ["w9"])


def test_an_absence_is_a_violation_until_the_station_is_given_to_another(spec):
    session = start_workspace(spec, None)
    session.write(SPEC + "absent w1\n", SPEC)
    assert session.draft.violations == ["operator 'w1' is absent, but works at station 1"]
    session.assign(1, ["w4"])
    assert (crews(session), session.draft.violations) == (["w4", "w2", "w3"], [])


def test_a_tick_under_absent_and_a_rebalance_give_the_station_to_another(spec):
    session = start_workspace(spec, None)
    session.edit("operators", [["w1", {"absent": "yes"}]])
    session.rebalance(60)
    session.job.wait()
    session.refresh()
    preview = comparing.choices(session, 900, 200)
    assert "take operator w1, who is absent, off station 1" in preview["steps"]
    session.choose(preview["option"])
    assert "w1" not in crews(session) and session.draft.violations == []


def test_with_parallel_a_station_takes_a_further_operator(spec):
    spec.write_text(SPEC.replace("cycle 25", "parallel 2"))
    session = start_workspace(spec, None)
    session.assign(1, ["w1", "w4"])
    plan = session.draft.plan
    assert (plan.workers, plan.cycle, plan.plan[0].workers, session.draft.violations) == (4, 20, 2, [])


@pytest.mark.slow
def test_the_page_offers_the_operators(spec, serve, visit):
    page = visit(serve(spec))
    page.step("cut").click()
    Select(page.find("#operator-0")).select_by_visible_text("w4 (free)")
    page.shows('#chart g.station[data-station="1"]', "w4")

    page.show("operators")
    page.select_cell("w4", "Absent")
    page.shows("#violations", "operator 'w4' is absent")
    page.type_in("", "Operator", "w9", Keys.TAB, "Stand-in", Keys.TAB, "120")
    until(lambda: 'operator w9 120% "Stand-in"' in page.spec())
    page.show("skills")
    page.type_in("cut", "w9", "90%")
    until(lambda: "skill w9 90% for cut" in page.spec())
    page.show("stations")
    page.type_in(0, "Operators", "w9")
    page.shows("#badge", "valid")
    page.type_in(0, "Name", "Cutting")
    page.shows('#chart g.station[data-station="1"]', "Cutting")
    assert page.column("Name") == ["Cutting", "2", "3"]
