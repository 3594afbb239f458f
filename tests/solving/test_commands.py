import json
import os
import subprocess
import sys

import pytest

from tdalbpc import load
from tdalbpc.formulations.names import spec_mark
from tdalbpc.lowering import lower
from tests.support import ROOT, run_cli

SPEC = ROOT / "specs" / "rear-axle.tda"


def test_solve_saves_a_plan_that_verify_accepts_until_it_is_edited(tmp_path):
    path = tmp_path / "my plan.json"
    result = run_cli("solve", SPEC, "--json", "-o", path)
    assert (result.exit_code, result.stdout) == (0, path.read_text("utf-8"))
    assert run_cli("verify", SPEC, path).exit_code == 0
    plan = json.loads(result.stdout)
    lost = plan["plan"][0]["tasks"].pop()
    path.write_text(json.dumps(plan))
    result = run_cli("verify", SPEC, path)
    assert result.exit_code == 1
    assert lost["id"] in result.stdout


def test_dividing_saves_a_station_on_the_rear_axle():
    divided, whole = (
        json.loads(run_cli("solve", SPEC, "--json", *flag).stdout) for flag in ([], ["--no-split"])
    )
    assert (divided["status"], whole["status"]) == ("optimal", "optimal")
    assert divided["stations"] == whole["stations"] - 1


def test_decode_reads_a_run_made_elsewhere(tmp_path):
    model, solution = tmp_path / "line.mps", tmp_path / "line.sol"
    assert run_cli("compile", SPEC, "--to", "mps", "-o", model).exit_code == 0
    script = "import highspy, sys; h = highspy.Highs(); h.readModel(sys.argv[1]); "
    script += "h.run(); h.writeSolution(sys.argv[2], 0)"
    subprocess.run([sys.executable, "-c", script, model, solution], check=True, capture_output=True)
    decoded, solved = run_cli("decode", SPEC, solution, "--json"), run_cli("solve", SPEC, "--json")
    assert json.loads(decoded.stdout)["stations"] == json.loads(solved.stdout)["stations"]


def test_decode_blames_a_solution_only_for_its_own_faults(tmp_path):
    spec, solution = tmp_path / "line.tda", tmp_path / "line.sol"
    spec.write_text("cycle 10\ntask a 6\ntask b 3\n")
    solution.write_text(f"{spec_mark(lower(load(spec)))} 1\nx_t1_p0_s1 1\n")
    result = run_cli("decode", spec, solution)
    assert result.exit_code == 1 and len(result.stderr.splitlines()) == 2 and "'b'" in result.stderr


@pytest.mark.parametrize(
    ("args", "code"),
    [
        (["solve", SPEC, "--cycle", "0.5"], 1),
        (["compile", SPEC, "--cycle", "0.5", "--to", "lp"], 1),
        (["solve", "missing.tda"], 2),
        (["solve", SPEC, "-o", "plan.doc"], 2),
        (["solve", SPEC, "--memory-limit", "lots"], 2),
        (["solve", SPEC, "--solver-option", "x"], 2),
        (["compile", SPEC, "--to", "pdf"], 2),
        (["compile", SPEC, "--to", "lp", "-o", SPEC], 2),
        (["verify", SPEC, SPEC], 2),
        (["solve", SPEC, "--no-presolve", "--backend", "z3", "--time-limit", "0"], 3),
    ],
)
def test_exit_codes(args, code):
    assert run_cli(*args).exit_code == code


@pytest.mark.parametrize("to", ["mps", "lp", "mzn", "smt2", "omt"])
def test_compile_gives_the_same_bytes_whatever_the_hash_seed_and_locale(to):
    command = [sys.executable, "-m", "tdalbpc", "compile", SPEC, "--to", to]
    first, second = (
        subprocess.check_output(
            command, cwd=ROOT, env={**os.environ, "PYTHONHASHSEED": seed, "LC_ALL": locale}
        )
        for seed, locale in (("1", "C"), ("2", "C.UTF-8"))
    )
    assert first == second != b""
