import json
import signal
from pathlib import Path

import pytest

import tdalbpc
from tdalbpc.reports.change_list import ChangeList
from tdalbpc.reports.rebalancing import MOST_CHOICES, RebalancingView
from tests.report.lines import FLOOR, by_hand, with_ids
from tests.report.pages import text_of
from tests.support import run_cli

CHAIN = 'task a 4 "Load the tub"\n' + "".join(f"task {b} 4 after {a}\n" for a, b in ("ab", "bc", "cd", "de"))


@pytest.fixture(autouse=True)
def in_scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def write(spec, *stations, ids=None, made_for=None):
    plan = by_hand(tdalbpc.loads(made_for or spec), *stations)
    Path("line.tda").write_text(spec, "utf-8")
    Path("today.json").write_text(tdalbpc.plan_to_json(with_ids(plan, *ids) if ids else plan), "utf-8")


def rebalance(*options):
    return run_cli("rebalance", "line.tda", "today.json", *options)


def test_the_faults_the_choices_and_the_changes(file_regression):
    write(FLOOR, "a b c", "d", "e", ids=("WS10", "WS20", "WS30"))
    result = rebalance()
    assert result.exit_code == 0
    file_regression.check(result.stdout)


def test_json_and_a_plan_written_over_todays():
    write("cycle 10\n" + CHAIN, "a", "b", "c d", "e")
    old, found = (
        tdalbpc.read_plan("today.json"),
        json.loads(rebalance("--heads", 3, "--json", "-o", "today.json").stdout),
    )
    assert [(choice["heads"], choice["moves"]) for choice in found["choices"]] == [(3, 1), (4, 0)]
    assert found["choices"][found["chosen"]]["plan"] == json.loads(Path("today.json").read_text("utf-8"))
    assert tdalbpc.diff(old, tdalbpc.read_plan("today.json")).moves == 1


def test_a_plan_that_needs_no_change():
    write("cycle 10\n" + CHAIN, "a", "b", "c d", "e")
    printed = rebalance().stdout
    assert "which breaks no rule" in printed and "<- today, chosen" in printed
    assert printed.endswith("Nothing needs to change.\n")


def test_with_no_cycle_time_the_choices_are_cycle_times():
    write("stations 3\n" + CHAIN, "a b c", "d", "e")
    rows = [row.split() for row in rebalance().stdout.splitlines() if "<-" in row]
    assert rows == [["0", "12", "3", "proved", "<-", "today"], ["1", "8", "3", "proved", "<-", "chosen"]]


def test_the_page_draws_today_with_the_times_of_the_spec():
    before = "cycle 10\n" + CHAIN.replace("b 4", "b 1").replace("task e", "task gone")
    write("cycle 10\n" + CHAIN, "a b c", "d gone", made_for=before)
    result = rebalance("-o", "page.html", "-o", "chart.svg", "-o", "new.csv", "-o", "new.xlsx")
    assert result.exit_code == 0 and result.stderr.count("Wrote") == 4
    html = Path("page.html").read_text("utf-8")
    for text in (text_of(html), " ".join(result.stdout.split())):
        assert "station 1 has a load of 12" in text
        assert "place the new task e at" in text and "drop gone from station 2" in text
    compared = html.partition('id="comparison"')[2].partition("</section>")[0]
    assert compared.count('<rect class="whole moved') == 2 and html.count('<g class="choice"') == 2


@pytest.mark.parametrize("options", [("--heads", 2), ("--max-moves", 0), ("--cycle", 3)])
def test_with_no_choice_it_says_why_and_keeps_todays_plan(options):
    write("cycle 10\n" + CHAIN, "a b c", "d e")
    kept = Path("today.json").read_bytes()
    result = rebalance(*options, "-o", "today.json", "-o", "why.html")
    assert result.exit_code == 1 and "Reason: " in result.stdout
    assert Path("today.json").read_bytes() == kept
    assert "Today: 2 stations" in Path("why.html").read_text("utf-8")


def test_no_choice_in_time_exits_with_3(monkeypatch):
    write("cycle 10\n" + CHAIN, "a b c", "d e")
    none = tdalbpc.Rebalancing(tdalbpc.read_plan("today.json"), (), None, tdalbpc.Plan("", "unknown"))
    monkeypatch.setattr("tdalbpc.solving.rebalance.rebalance", lambda *_, **__: none)
    result = rebalance()
    assert result.exit_code == 3 and "the time ran out" in result.stdout


def test_ctrl_c_gives_the_best_so_far(monkeypatch):
    write("cycle 10\n" + CHAIN, "a b c", "d e")
    real, stopped = tdalbpc.rebalance, []

    def interrupted(*arguments, **options):
        signal.raise_signal(signal.SIGINT)
        stopped.append(options["stop"].is_set())
        return real(*arguments, **options)

    monkeypatch.setattr("tdalbpc.solving.rebalance.rebalance", interrupted)
    assert "Chosen: 3 stations" in rebalance().stdout and stopped == [True]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("today.json line.tda", "seem to be swapped"),
        ("line.tda none.json", "has no stations"),
        ("line.tda missing.json", "missing.json"),
        ("line.tda today.json -o line.tda", "line.tda"),
        ("line.tda today.json --memory-limit 5", "with its unit"),
    ],
)
def test_bad_input(arguments, message):
    write("cycle 10\n" + CHAIN, "a b c", "d e")
    Path("none.json").write_text(tdalbpc.plan_to_json(tdalbpc.Plan("", "infeasible")), "utf-8")
    result = run_cli("rebalance", *arguments.split())
    assert result.exit_code == 2 and message in result.stderr


@pytest.mark.parametrize("command", ["verify", "report"])
def test_an_invalid_plan_points_to_rebalance(command):
    write("cycle 10\n" + CHAIN, "a b c", "d e")
    assert "`tdalbpc rebalance line.tda today.json`" in run_cli(command, "line.tda", "today.json").stderr


def test_a_plan_without_ids_is_matched_to_the_declared_stations():
    write(FLOOR, "a b c", "d", "e")
    printed = rebalance().stdout
    assert "with 1 violation" in printed and "move c from WS10 to WS20" in printed
    assert "1 is WS10, 2 is WS20, 3 is WS30" in printed


def test_stations_that_share_a_number_are_told_apart():
    write("cycle 10\n" + CHAIN, "a b c", "d", "e")
    today = Path("today.json")
    today.write_text(today.read_text("utf-8").replace('"station": 2', '"station": 1'), "utf-8")
    assert "move c from station 1 to station 2\n" in rebalance("-o", "new.json").stdout
    assert run_cli("diff", today, "new.json").stdout.startswith("1 of 5 tasks")


def test_very_many_choices_are_thinned():
    line = tdalbpc.loads("cycle 40\n" + "".join(f"task t{n} 1\n" for n in range(20)))
    tasks = [task.id for task in line.tasks]

    def choice(heads):
        plan = tdalbpc.report(line, by_hand(line, *tasks[: heads - 1], " ".join(tasks[heads - 1 :]))).plan
        return tdalbpc.RebalanceChoice(
            heads, plan.cycle, 20 - heads, 0, False, tuple(range(1, heads + 1)), plan
        )

    choices = tuple(map(choice, range(1, 21)))
    found = tdalbpc.Rebalancing(choices[-1].plan, choices, 5, choices[5].plan)
    view = RebalancingView(line, found)
    marks = {row.label: row.mark for row in view.rows}
    assert len(marks) <= MOST_CHOICES and f"{len(marks)} of 20 choices" in view.how_to_choose
    assert (marks["1 station"], marks["6 stations"], marks["20 stations"]) == ("", "chosen", "today")
    assert "Before and after" in tdalbpc.report(line, found)._repr_html_()
    with pytest.raises(tdalbpc.InputError, match="its own old plan"):
        tdalbpc.report(line, found, before=found.before)


def changes(spec, old, new, workers=None):
    line = tdalbpc.loads(spec)
    listed = ChangeList(line, tdalbpc.diff(by_hand(line, *old), by_hand(line, *new, workers=workers), line))
    return [*listed.steps(), *listed.notes()]


def test_without_ids_the_changes_use_todays_numbers():
    spec = "cycle 10\nparallel 2\n" + "".join(f"task {name} 2\n" for name in "abcdefghij")
    old, new = ["a b c", "d e", "f g", "h", "i j"], ["a b", "c", "e d", "f g", "h i j"]
    assert changes(spec, old, new, workers={4: 2}) == [
        "open a new station 1a after station 1",
        "move c from station 1 to station 1a",
        "move h from station 4 to station 5",
        "staff station 3 with 2 workers instead of 1",
        "work at station 2 in the order e, d",
        "close station 4",
        "These station numbers are today's. In the new plan, 1a becomes 2 and 2 to 3 become 3 to 4.",
    ]


def test_a_station_with_wholly_other_work_is_neither_closed_nor_opened():
    spec = "cycle 10\n" + "".join(f"task {name} 2\n" for name in "abcdefg")
    assert changes(spec, ["a b", "c", "d e f g"], ["a b c", "d", "e f g"]) == [
        "move c from station 2 to station 1",
        "move d from station 3 to station 2",
    ]


def test_dividing_joining_and_changing_legs():
    spec, whole, divided = "cycle 10\n" + CHAIN, ["a b c", "d e"], ["a b c:3+1", "c:1+1 d e"]
    assert changes(spec, whole, divided) == [
        "divide c, from station 1 to 3 (+1) at station 1 and 1 (+1) at station 2"
    ]
    assert changes(spec, divided, whole) == ["move c from station 1 and station 2 to station 1, in one piece"]
    assert changes(spec + "layout u", whole, ["a b c", "d | e"]) == ["do e at station 2 on the way out"]
