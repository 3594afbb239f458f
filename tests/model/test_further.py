"""`compile --then`, `--from` and `--start`, with real solvers."""

import re
from dataclasses import replace

import pytest

import tdalbpc
from tdalbpc.errors import InfeasibleError, InputError
from tests.backends.helpers import DIVIDED, need
from tests.cases import Case
from tests.generate import long_real_line, real_case
from tests.model import readers
from tests.oracle import optimum
from tests.support import ROOT, run_cli

AXLE = ROOT / "specs" / "rear-axle.tda"
PAIRS = tdalbpc.loads("cycle 10\ntask a 6\ntask b 6\ntask c 6\nsplit c into 3, 3")


def solved(folder, line, reader=readers.highs, format="mps", **options):
    """The values of the optimum, and a file that lists those which are not zero."""
    (model := folder / f"model.{format}").write_text(tdalbpc.compile(line, format, **options), "utf-8")
    values = reader(model)
    (path := folder / "out").write_text("".join(f"{k} {v}\n" for k, v in (values or {}).items() if v))
    return values, path


@pytest.mark.parametrize("first", ["stations", "workers", "cycle"])
@pytest.mark.parametrize(
    ("reader", "format"), [(readers.highs, "lp"), (readers.minizinc, "mzn"), (readers.z3, "omt")]
)
def test_the_last_objective_is_minimised_with_the_earlier_ones_held(tmp_path, first, reader, format):
    lines = (real_case(seed, first).line for seed in range(100))
    for line in [line for line in lines if line.divisible and line.stations][:3]:
        if (count := optimum(Case(line, first))) is None:
            continue
        held = replace(line, **{first: count})
        penalty = optimum(Case(held, "penalty"))
        values, path = solved(tmp_path, line, reader, format, then="penalty")
        assert values["penalty"] == penalty == tdalbpc.decode(line, path).penalty
        peak = optimum(Case(replace(held, cycle=None), "cycle", max_penalty=penalty))
        values, path = solved(tmp_path, line, reader, format, then=["penalty", "smooth"])
        plan = tdalbpc.decode(line, path, then=["penalty", "smooth"])
        assert [result.value for result in plan.then] == [penalty, peak] and values["cycle"] == peak


def test_max_stations_holds_the_count(tmp_path):
    assert solved(tmp_path, DIVIDED, then="penalty")[0]["penalty"] == 2
    assert solved(tmp_path, DIVIDED, then="penalty", max_stations=3)[0]["penalty"] == 0
    assert solved(tmp_path, DIVIDED, then="penalty", max_stations=1)[0] is None


def test_without_a_cycle_time_smooth_is_the_first_model():
    line = replace(DIVIDED, cycle=None, stations=2)
    assert tdalbpc.compile(line, "lp", then="smooth") == tdalbpc.compile(line, "lp", then="none")


def test_moves_are_minimised_or_limited(tmp_path):
    old = tdalbpc.solve(DIVIDED.undivided())
    values, path = solved(tmp_path, DIVIDED, start_from=old)
    home = {DIVIDED.index[s.tasks[0].id]: frozenset({s.number}) for s in old.plan}
    assert values["moves"] == optimum(Case(replace(DIVIDED, stations=2), "moves", home)) > 0
    plan = tdalbpc.decode(DIVIDED, path, start_from=old)
    assert (plan.stations, plan.moves) == (2, values["moves"])
    values, path = solved(tmp_path, DIVIDED, start_from=old, max_moves=0, then="penalty")
    plan = tdalbpc.decode(DIVIDED, path, start_from=old, max_moves=0, then="penalty")
    assert (plan.stations, plan.moves, plan.penalty) == (3, 0, 0)


@pytest.mark.parametrize("tells_decode", [True, False])
def test_decode_keeps_a_division_that_saves_a_move_or_lowers_the_peak(tmp_path, tells_decode):
    roomy = replace(PAIRS, cycle=12)
    for options in ({"start_from": tdalbpc.solve(PAIRS)}, {"then": "smooth"}):
        _, path = solved(tmp_path, roomy, **options)
        plan = tdalbpc.decode(roomy, path, **options if tells_decode else {})
        assert [station.load for station in plan.plan] == [9, 9]


def test_the_commands_go_round_even_with_a_file_without_names(tmp_path):
    old, model, out = (tmp_path / name for name in ("old.json", "moves.lp", "out"))
    run_cli("solve", AXLE, "--cycle", 75, "-o", old)
    assert run_cli("compile", AXLE, "--from", old, "-o", model).exit_code == 0
    assert run_cli("compile", AXLE, "--from", old, "--to", "lp").stdout == model.read_text("utf-8")
    readers.run("glpsol", "--lp", model, "-w", out)
    result = run_cli("decode", AXLE, out, "--from", old, "--json")
    assert f'"moves": {readers.glpsol(model)["moves"]}' in result.stdout
    with pytest.raises(InputError, match="give those here too"):
        tdalbpc.decode(tdalbpc.load(AXLE), out)


def test_a_count_that_no_plan_reaches_cannot_be_held():
    with pytest.raises(InfeasibleError, match="infeasible"):
        tdalbpc.compile(replace(DIVIDED, stations=1), "lp", then="penalty")


def cbc_takes(model, start):
    log = readers.run("cbc", model, "preprocess", "off", "mipstart", start, "maxNodes", 0, "solve")
    return float(re.search(r"MIPStart provided solution with cost (\S+)", log)[1])


def highs_takes(model, start):
    import highspy

    solver = highspy.Highs()
    solver.setOptionValue("log_file", str(log := start.with_suffix(".log")))
    solver.setOptionValue("mip_max_nodes", 0)
    solver.readModel(str(model))
    assert solver.readSolution(str(start), 0) == highspy.HighsStatus.kOk
    value = sum(solver.getLp().col_cost_ * solver.getSolution().col_value)
    solver.run()
    assert re.search(
        r"MIP start solution is feasible|feasibility of MIP solution.*: feasible", log.read_text()
    )
    assert solver.getInfo().objective_function_value <= value
    return value


def gurobi_takes(model, start):
    import gurobipy

    solver = gurobipy.read(str(model))
    solver.Params.LogFile, solver.Params.SolutionLimit = str(log := start.with_suffix(".log")), 1
    solver.read(str(start))
    solver.optimize()
    return float(re.search(r"Loaded user MIP start with objective (\S+)", log.read_text())[1])


def cplex_takes(model, start):
    import cplex

    solver = cplex.Cplex(str(model))
    solver.parameters.mip.limits.solutions.set(1)
    solver.MIP_starts.read(str(start))
    with (log := start.with_suffix(".log")).open("w") as stream:
        solver.set_results_stream(stream)
        solver.solve()
    return float(
        re.search(r"MIP start 'tdalbpc' defined initial solution with objective (\d+)", log.read_text())[1]
    )


@pytest.mark.parametrize(
    ("solver", "suffix", "takes"),
    [
        ("cbc", ".txt", cbc_takes),
        ("highs", ".sol", highs_takes),
        ("gurobi", ".mst", gurobi_takes),
        ("gurobi", ".sol", gurobi_takes),
        ("cplex", ".xml", cplex_takes),
    ],
)
@pytest.mark.parametrize(
    ("line", "format", "options"),
    [
        (tdalbpc.load(AXLE), "mps", {"formulation": "paper", "presolve": False}),
        (tdalbpc.load(AXLE), "lp", {"then": "smooth"}),
        (long_real_line(2, 9), "lp", {}),
    ],
    ids=["paper", "smooth", "real"],
)
def test_each_solver_accepts_its_warm_start(tmp_path, solver, suffix, takes, line, format, options):
    need(solver)
    model, start, listing = (tmp_path / name for name in (f"model.{format}", f"start{suffix}", "listing"))
    model.write_text(tdalbpc.compile(line, format, start=start, **options), "utf-8")
    tdalbpc.compile(line, format, start=listing, start_for="highs", **options)
    assert takes(model, start) == int(listing.read_text().split()[1])


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("-o m.lp --start s.start", "--start-for, or by its suffix"),
        ("-o m.lp --start s.txt --start-for scip", "use one of cbc"),
        ("-o m.lp --start-for cbc", "needs a file"),
        ("-o m.mzn --start s.sol", "mps or lp"),
        ("-o m.lp --start m.lp --start-for cbc", "cannot both go"),
        ("-o m.lp --start s.sol --max-stations 1", "no warm start to write"),
        ("-o m.lp --max-moves 1", "needs a plan to start from"),
    ],
)
def test_options_that_do_not_fit_are_refused_and_nothing_is_written(tmp_path, monkeypatch, options, message):
    monkeypatch.chdir(tmp_path)
    result = run_cli("compile", AXLE, *options.split())
    assert result.exit_code == 2 and message in " ".join(result.stderr.split())
    assert not list(tmp_path.iterdir())
