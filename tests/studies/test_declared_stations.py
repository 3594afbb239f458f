"""The studies on lines with declared stations, against the oracle."""

import json
from dataclasses import replace

import pytest

from tdalbpc import TdalbpcWarning, divide, dumps, loads, solve, suggest, sweep, verify
from tdalbpc.explaining.division import division_may_help
from tdalbpc.line import can_divide
from tdalbpc.plan import objective_value
from tdalbpc.planfile import plan_from_dict
from tests.cases import Case
from tests.generate_stations import declared_case
from tests.oracle import optimum
from tests.studies.test_sweep import assert_optimal
from tests.support import run_cli

PRESSES = """cycle 10
station A with machine press
station B with machine press, machine pump
task a 6 with machine press
task b 6 with machine pump
task c 6
"""


@pytest.mark.parametrize("objective", ["stations", "workers"])
def test_every_point_of_a_sweep_is_the_optimum(objective):
    for seed in range(12):
        line = declared_case(seed, objective).line
        line = replace(line, stations=line.stations or 5)
        assert_optimal(line, cycle=range(line.cycle - 1, line.cycle + 4), **{objective: range(1, 5)})


def test_a_sweep_gains_nothing_from_stations_that_cannot_be_opened():
    line = loads(PRESSES + "new stations 0")
    assert [point.value for point in sweep(line, stations=(1, 4)).points] == [18, 12, 12, 12]


def check_suggestion(line, objective, penalty):
    """Whether there is a saving."""

    def best_with(splits):
        return optimum(Case(loads("\n".join([dumps(line), *splits])), objective))

    found, before = suggest(line, penalty, threads=1), best_with([])
    if found.splits:
        assert objective_value(found.after) == best_with(found.splits) < (before or 99)
        assert not verify(found.line, found.after)
        assert before is None or division_may_help(line, found.before, penalty)
        return True
    cuts = [
        f"split {task.id} into {cut}, {task.time - cut} penalty {penalty}"
        for task in filter(can_divide, line.tasks)
        for cut in range(1, task.time // 2 + 1)
    ]
    assert found.ruled_out and best_with(cuts) == before
    return False


def short_lines(objective, seeds):
    lines = (declared_case(seed, objective, ["rules", "kinds", "models"]).line for seed in seeds)
    return [replace(line, stations=min(line.stations or 4, 4)) for line in lines if len(line.tasks) <= 4]


def test_a_suggestion_is_real_and_a_proof_of_none_is_true():
    savings = [
        check_suggestion(line, objective, number % 2)
        for objective in ("stations", "workers", "cycle")
        for number, line in enumerate(short_lines(objective, range(36)))
    ]
    assert 3 < sum(savings) < len(savings)


def test_suggest_names_the_tasks_that_have_one_station(tmp_path):
    (spec := tmp_path / "line.tda").write_text(PRESSES)
    assert "# Not tried, because at most one station can take them: b." in run_cli("suggest", spec).stdout
    result = json.loads(run_cli("suggest", spec, "--json").stdout)
    assert (result["before"], result["after"], result["confined"]) == (3, 2, ["b"])


def test_no_division_can_help_if_each_task_has_one_station():
    line = loads(PRESSES + "station C\nplace a at A\nplace c at C")
    assert not division_may_help(line, solve(line))
    assert suggest(line).ruled_out == "any division"


def test_divide_gives_no_more_pieces_than_a_task_has_stations():
    line = loads(PRESSES + "".join(f"task short{n} 1\n" for n in range(4)))
    with pytest.warns(TdalbpcWarning, match=r"too few stations .* \(2 of 7, such as 'a'\)"):
        divided = loads(dumps(divide(line, 1.2)))
    assert [list(map(len, task.ways)) for task in divided.tasks[:3]] == [[2], [], [3]]
    assert divided.declared == line.declared


def test_the_rows_of_a_batch_are_optimal_plans_with_ids(tmp_path):
    lines = {f"{seed}.tda": loads(dumps(declared_case(seed, "stations").line)) for seed in range(12)}
    for name, line in lines.items():
        (tmp_path / name).write_text(dumps(line))
    assert run_cli("batch", tmp_path, "-o", tmp_path / "rows.jsonl", "--jobs", 1, "--strict").exit_code == 0
    rows = list(map(json.loads, (tmp_path / "rows.jsonl").read_text().splitlines()))
    assert len(rows) == len(lines) and {row["status"] for row in rows} == {"optimal", "infeasible"}
    for row, line in zip(
        sorted(rows, key=lambda row: row["file"]), map(lines.get, sorted(lines)), strict=True
    ):
        assert row["stations"] == optimum(Case(line))
        assert not row["plan"] or not verify(line, plan_from_dict(row))
