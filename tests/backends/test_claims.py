"""A solver's bound is a proof only where its arithmetic and its options can be trusted."""

import json
from pathlib import Path

import pytest

import tdalbpc
from tdalbpc import BackendError, TdalbpcWarning
from tdalbpc.backends.external.magnitude import largest_number, largest_sum
from tdalbpc.formulations.model import AnyOf, Model, Packing, Row, Variable
from tests.backends.helpers import need
from tests.support import run_cli

LINES = Path(__file__).parent / "lines"
# Whether a real solver errs on a line depends on its version, and so does the warning.
pytestmark = pytest.mark.filterwarnings("ignore::tdalbpc.TdalbpcWarning")

MISLEADING_OPTIONS = [
    ("cbc", "direction", "max"),
    ("glpk", "max", "true"),
    ("cpsat", "fix_variables_to_their_hinted_value", "true"),
    # A harmless name, with a second option in its value.
    ("glpk", "cuts", "--max"),
    ("cpsat", "linearization_level", "1 fix_variables_to_their_hinted_value: true"),
]


def load(name):
    return tdalbpc.load(LINES / f"{name}.tda")


def solve(line, backend, **options):
    """Below -O2, whose search would settle these lines before the solver could make a claim."""
    need(backend)
    level = int(options.pop("presolve", True))
    return tdalbpc.solve(line, backend=backend, threads=1, optimise=level, **options)


def three_long_tasks(scale, limit=""):
    """They need three stations, and their total work proves only two."""
    return tdalbpc.loads(
        f"cycle {10 * scale}\n{limit}\n" + "".join(f"task {t} {6 * scale + 1}\n" for t in "abc")
    )


@pytest.fixture
def no_search(monkeypatch):
    """The search runs out of time, as on a line that is too hard for it."""
    monkeypatch.setattr("tdalbpc.search.run", lambda job: None)


@pytest.fixture
def false_minizinc_solver(tmp_path, monkeypatch):
    """Gives MiniZinc a solver that calls every model infeasible."""

    def install(solver_id, **fields):
        need("minizinc")
        (program := tmp_path / "solver").write_text("#!/bin/sh\necho =====UNSATISFIABLE=====\n")
        program.chmod(0o755)
        entry = {"id": solver_id, "name": "Stand-in", "version": "99", "executable": str(program), **fields}
        (tmp_path / "solver.msc").write_text(json.dumps(entry))
        monkeypatch.setenv("MZN_SOLVER_PATH", str(tmp_path))
        return f"minizinc:{solver_id}"

    return install


@pytest.mark.parametrize(
    ("name", "backend", "options", "stations"),
    [
        ("cbc-false-optimal", "cbc", {}, 5),
        ("glpk-false-infeasible", "glpk", {"presolve": False}, 4),
        ("gurobi-false-optimal", "gurobi", {"formulation": "paper"}, 5),
    ],
)
def test_a_false_proof_on_large_numbers_is_corrected(name, backend, options, stations):
    plan = solve(load(name), backend, **options)
    assert (plan.status, plan.stations, plan.lower_bound) == ("optimal", stations, stations)
    assert plan.proved_by in ("presolve", "search")


@pytest.mark.parametrize(("backend", "key", "value"), MISLEADING_OPTIONS)
def test_a_false_proof_under_an_option_is_corrected(backend, key, value):
    with pytest.warns(TdalbpcWarning, match=f"{key}=.* is not known to be harmless.*claim is wrong"):
        plan = solve(load("options"), backend, solver_options={key: value})
    assert (plan.status, plan.cycle, plan.found_by, plan.proved_by) == ("optimal", 1875, "search", "search")


@pytest.mark.parametrize("backend", ["highs", "cbc", "glpk", "scip", "cplex", "gurobi"])
def test_a_true_claim_is_credited_to_the_search(backend, recwarn):
    plan = solve(three_long_tasks(10**6), backend, presolve=False)
    assert (plan.status, plan.stations, plan.found_by, plan.proved_by) == ("optimal", 3, backend, "search")
    assert not recwarn


def test_a_true_claim_of_infeasibility_is_credited_to_the_search():
    plan = solve(three_long_tasks(10**6, "stations 2"), "highs", presolve=False)
    assert (plan.status, plan.proved_by) == ("infeasible", "search")


@pytest.mark.parametrize(
    ("backend", "scale", "options"),
    [("highs", 1000, {}), ("highs", 100, {"presolve": "off"}), ("z3", 10**6, {})],
)
def test_small_numbers_harmless_options_and_exact_solvers_keep_their_proofs(backend, scale, options):
    plan = solve(three_long_tasks(scale), backend, presolve=False, solver_options=options)
    assert (plan.status, plan.stations, plan.proved_by) == ("optimal", 3, backend)


def test_an_unconfirmed_bound_leaves_the_plan_feasible(no_search):
    with pytest.warns(TdalbpcWarning, match="highs claims that the plan is optimal.*floating point.*10,010"):
        plan = solve(three_long_tasks(1001), "highs", presolve=False)
    assert (plan.status, plan.stations, plan.lower_bound, plan.proved_by) == ("feasible", 3, 2, "presolve")


def test_an_unconfirmed_infeasibility_is_unknown(no_search):
    with pytest.warns(TdalbpcWarning, match="highs claims that no plan exists.*did not confirm"):
        plan = solve(three_long_tasks(10**6, "stations 2"), "highs", presolve=False)
    assert (plan.status, plan.conflict) == ("unknown", ())


def test_the_command_says_why_a_plan_is_not_optimal(no_search):
    need("glpk")
    result = run_cli("solve", LINES / "options.tda", "--backend", "glpk", "--solver-option", "max=true")
    assert result.exit_code == 0 and "Proved optimal" not in result.stdout
    assert "max=true is not known to be harmless" in result.stderr


def test_a_claim_against_a_verified_plan_is_no_error(false_minizinc_solver):
    backend = false_minizinc_solver("org.example.other")
    with pytest.warns(TdalbpcWarning, match="no plan exists.*claim is wrong"):
        plan = solve(three_long_tasks(10**8), backend)
    assert (plan.status, plan.stations, plan.found_by, plan.proved_by) == ("optimal", 3, "presolve", "search")


def test_chuffed_is_refused_a_line_beyond_its_integers(false_minizinc_solver):
    backend = false_minizinc_solver("org.chuffed.chuffed")
    with pytest.raises(BackendError, match="Chuffed's integers end at 500,000,000"):
        solve(load("chuffed-false-infeasible"), backend, presolve=False)


def test_gecode_is_refused_a_line_beyond_its_integers():
    with pytest.raises(BackendError, match="Gecode's integers end at 2,147,483,646"):
        solve(load("chuffed-false-infeasible"), "minizinc", presolve=False)


def test_an_unknown_minizinc_solver_gets_the_cautious_range(false_minizinc_solver):
    backend = false_minizinc_solver("org.example.other")
    with pytest.warns(TdalbpcWarning, match="may be beyond its integers"):
        plan = solve(load("chuffed-false-infeasible"), backend, presolve=False)
    assert (plan.status, plan.stations, plan.found_by) == ("optimal", 2, "search")


@pytest.mark.parametrize("fields", [{"tags": ["mip"]}, {"mznlib": "-Glinear"}])
def test_a_mip_solver_behind_minizinc_computes_in_floating_point(false_minizinc_solver, fields):
    backend = false_minizinc_solver("org.example.other", **fields)
    with pytest.warns(TdalbpcWarning, match="floating point"):
        assert solve(three_long_tasks(1001), backend, presolve=False).stations == 3
    with pytest.raises(BackendError, match="floating point"):
        solve(three_long_tasks(10**6), backend, presolve=False)


def test_gecodes_harmless_options_are_not_another_solvers(false_minizinc_solver):
    backend = false_minizinc_solver("org.example.other", extraFlags=[["--node", "", "int", "0"]])
    line = three_long_tasks(100)
    with pytest.warns(TdalbpcWarning, match="node=1 is not known to be harmless"):
        assert solve(line, backend, presolve=False, solver_options={"node": "1"}).stations == 3


@pytest.mark.parametrize(
    ("backend", "key", "value"),
    [
        ("highs", "mip_rel_gap", "0.3"),
        ("cbc", "maxNodes", "1"),
        ("glpk", "mipgap", "0.3"),
        ("scip", "limits/gap", "0.3"),
        ("cpsat", "relative_gap_limit", "0.3"),
        ("cplex", "mip.tolerances.mipgap", "0.3"),
        ("gurobi", "MIPGap", "0.3"),
    ],
)
def test_a_harmless_limit_leaves_a_true_bound(backend, key, value, recwarn):
    plan = solve(load("options"), backend, presolve=False, solver_options={key: value})
    assert plan.found_by == backend and not recwarn
    assert plan.lower_bound <= 1875 <= plan.cycle


SMALL = Row("small", (0,), (1,), "<=", 1)
BINARY = (Variable("x", 0, 1),)


@pytest.mark.parametrize(
    "model",
    [
        Model((Variable("x", 0, 10**6),), 0, (SMALL,)),
        Model((Variable("x", -(10**6), 0),), 0, (SMALL,)),
        Model(BINARY, 0, (SMALL._replace(coefficients=(-(10**6),)),)),
        Model(BINARY, 0, (SMALL._replace(bound=10**6),)),
        Model(BINARY, 0, (), choices=(AnyOf("either", (SMALL, SMALL._replace(bound=10**6))),)),
        Model(BINARY, 0, (), packings=(Packing("loads", (0, 0), (400_000, 600_000), (0,)),)),
    ],
)
def test_a_large_number_counts_wherever_it_stands(model):
    assert largest_number(model) == 10**6


def test_a_sum_can_be_larger_than_any_number():
    variables = (Variable("x", 0, 10), Variable("y", -20, 0))
    assert largest_sum(Model(variables, 0, (Row("sum", (0, 1), (3, -4), "<=", -5),))) == 115
