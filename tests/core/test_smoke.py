"""Reaches every dependency once. CI also runs this at the lowest versions that we declare."""

import json
import subprocess
import sys
import warnings

import openpyxl
import pytest
import xlwt

import tdalbpc
from tdalbpc.cli import COMMANDS
from tests.backends.helpers import need
from tests.support import ROOT, run_cli

AXLE = ROOT / "specs/rear-axle.tda"
ROWS = [["Task", "Time", "Predecessors"], ["öncül", 4, ""], ["tête", 5, "öncül"], ["c", 3, "tête"]]


@pytest.mark.parametrize("command", [name.rstrip("_") for name in COMMANDS])
def test_help_and_usage_errors(command):
    assert "--help" in run_cli(command, "--help").stdout
    assert run_cli(command, "--no-such-option").exit_code == 2


@pytest.mark.parametrize("backend", ["search", "highs", "z3", "cpsat", "cvc5", "scip"])
def test_each_solver_that_pip_installs(backend):
    need(backend)
    line = tdalbpc.load(AXLE)
    with warnings.catch_warnings(action="error", category=tdalbpc.TdalbpcWarning):  # a crash is a warning
        cold = tdalbpc.solve(line, backend=backend, presolve=False, threads=1)
        warm = tdalbpc.solve(line, backend=backend, then="penalty", threads=1)
    assert (cold.status, cold.stations, cold.found_by) == ("optimal", 4, backend)
    assert (warm.stations, warm.then[0].status) == (4, "optimal")


def test_the_compiled_search():
    """Twenty pairs that each fill a station: too many tasks for the search to start in plain Python."""
    builder = tdalbpc.LineBuilder("Pairs", cycle=100)
    for number in range(20):
        builder.task(f"a{number}", 30 + number).task(f"b{number}", 70 - number, after=f"a{number}")
    plan = tdalbpc.solve(builder.build(), presolve=False, time_limit=300, threads=1)
    assert (plan.status, plan.stations, plan.found_by) == ("optimal", 20, "search")


def test_tables_of_each_kind(tmp_path):
    new, old = openpyxl.Workbook(), xlwt.Workbook()
    sheet = old.add_sheet("Tasks")
    for number, row in enumerate(ROWS):
        new.active.append(row)
        for column, value in enumerate(row):
            sheet.write(number, column, value)
    new.save(tmp_path / "t.xlsx")
    old.save(tmp_path / "t.xls")
    (tmp_path / "t.csv").write_text("\n".join(",".join(map(str, row)) for row in ROWS), "cp1252")
    for name in ("t.xlsx", "t.xls", "t.csv"):
        facts = json.loads(run_cli("check", tmp_path / name, "--cycle", 9, "--json").stdout)
        assert (facts["tasks"], facts["precedences"], facts["work"]) == (3, 2, 12), name


@pytest.mark.parametrize("suffix", [".html", ".svg", ".xlsx"])
def test_reports_of_each_kind(suffix, tmp_path):
    output = tmp_path / f"plan{suffix}"
    subprocess.run([sys.executable, "-m", "tdalbpc", "solve", AXLE, "-o", output], cwd=ROOT, check=True)
    assert output.read_bytes().startswith(b"PK" if suffix == ".xlsx" else b"<")


def test_a_batch_on_a_cluster(tmp_path):
    distributed = pytest.importorskip("distributed")
    with distributed.LocalCluster(
        n_workers=1, processes=False, protocol="tcp", host="127.0.0.1", dashboard_address=None
    ) as cluster:
        result = run_cli("batch", AXLE, "-o", tmp_path / "r.jsonl", "--scheduler", cluster.scheduler_address)
    assert "1 optimal" in result.stdout
