import io
import subprocess
import sys
from dataclasses import replace
from decimal import Decimal

import pytest

from tdalbpc.plan import Conflict, Plan, Secondary
from tdalbpc.reports import words
from tdalbpc.reports.terminal import print_plan
from tests.report.lines import filled_line, many_models, odd_line, planned, seat_cell

LINE, PLAN = filled_line(10, 60)


def test_the_whole_view(capsys, file_regression):
    then = (
        Secondary("moves", "optimal", Decimal(2), Decimal(2), "search"),
        Secondary("penalty", "feasible", Decimal(12), Decimal(4)),
    )
    proof = {"status": "optimal", "lower_bound": Decimal(6), "proof": "exhausted search"}
    print_plan(LINE, replace(PLAN, **proof, found_by="search", moves=2, then=then))
    file_regression.check(capsys.readouterr().out, encoding="utf-8")


@pytest.mark.parametrize("encoding", ["ascii", "cp1252", "cp437", "utf-8"])
def test_any_console_gets_a_bar_and_no_control_character(encoding, monkeypatch):
    console = io.TextIOWrapper(io.BytesIO(), encoding, newline="\n", write_through=True)
    monkeypatch.setattr(sys, "stdout", console)
    print_plan(*odd_line())
    text = console.buffer.getvalue().decode(encoding)
    assert all(row.isprintable() for row in text.split("\n"))
    assert r"a\x1b[31m\x00b\nc\u202e" in text
    assert ("########+++........." if encoding in ("ascii", "cp1252") else "████████▒▒▒·········") in text


def test_the_view_of_a_real_line(capsys, file_regression):
    print_plan(*seat_cell())
    file_regression.check(capsys.readouterr().out, encoding="utf-8")


def test_many_models_are_told_by_their_extremes(capsys):
    print_plan(*many_models(200))
    assert "models: lightest m0 20, heaviest m199 59.8\n" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("more", "saved"),
    [
        ("cycle 10", "station"),
        ("cycle 10\nparallel 2", "worker"),
        ("cycle 8", ""),
        ("stations 3", ""),
        ("cycle 10\nsplit a into 3, 3", ""),
    ],
)
def test_suggest_is_named_if_nothing_is_divisible_and_the_idle_time_could_hold_a_station(capsys, more, saved):
    print_plan(*planned(f"task a 6\ntask b 6\ntask c 6\n{more}", "a", "b", "c"))
    hints = [row for row in capsys.readouterr().out.splitlines() if "tdalbpc suggest" in row]
    assert [f"could hold a {saved}:" in row for row in hints] == [True] * bool(saved)


def test_long_stations_wrap(capsys):
    print_plan(*filled_line(300, 900))
    text = capsys.readouterr().out
    assert max(map(len, text.splitlines())) <= 100
    assert {f"OP-{n}" for n in range(1, 301)} <= set(text.replace(",", "").split())


def test_an_infeasible_line_gives_its_reason_and_conflict(capsys):
    conflict = (Conflict("apart a, b", "x.tda", 4), Conflict("together a, b"))
    print_plan(LINE, Plan("", "infeasible", reason="the rules clash", conflict=conflict))
    assert capsys.readouterr().out == (
        "Infeasible\nReason: the rules clash.\n\n"
        "These statements cannot all hold:\n  x.tda:4: apart a, b\n  together a, b\n"
    )


@pytest.mark.parametrize(
    ("fields", "said"),
    [
        ({"lower_bound": Decimal(5), "proof": "total work"}, "total work. The gap is 1 station (16.7%)."),
        ({"lower_bound": Decimal("58.5"), "objective": "cycle"}, "58.5 s. The gap is 1.5 s (2.5%)."),
        ({"lower_bound": Decimal(6), "status": "optimal", "proof": "solver", "proved_by": "z3"}, "solver z3"),
        ({"lower_bound": Decimal(5), "status": "unknown", "plan": ()}, "needs at least 5 stations"),
    ],
)
def test_the_verdict(fields, said):
    plan = replace(PLAN, **fields)
    assert said in words.verdict(plan)
    assert words.verdict(plan).startswith("Proved") == (plan.status == "optimal")


@pytest.mark.parametrize(
    ("undivided", "said"),
    [
        (replace(PLAN, status="optimal", stations=12), "Dividing saves 6 stations"),
        (replace(PLAN, stations=12), "saves up to 6 stations"),
        (PLAN, "saves nothing"),
        (Plan("", "infeasible"), "no plan at all"),
        (Plan("", "unknown"), "not known"),
    ],
)
def test_a_saving_claims_only_what_is_proved(undivided, said):
    assert said in words.saving(PLAN, undivided)


def test_nothing_heavy_is_imported():
    script = (
        "import sys, tdalbpc.reports.terminal, tdalbpc.reports.report\n"
        "sys.exit(sorted({'jinja2', 'rich', 'xlsxwriter', 'numpy'} & set(sys.modules)) or 0)"
    )
    assert subprocess.run([sys.executable, "-c", script]).returncode == 0
