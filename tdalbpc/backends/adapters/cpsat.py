"""OR-Tools' CP-SAT, which takes the linear model and computes in integers."""

from typing import Any

from tdalbpc.backends.external.base import ExternalBackend, extra
from tdalbpc.backends.external.magnitude import largest_number
from tdalbpc.backends.external.session import Session
from tdalbpc.errors import BackendError

# CP-SAT reports its bound as a float, which holds every integer up to here.
EXACT_FLOATS = 2**53
LARGEST_INTEGER = 2**62 - 1


class Cpsat(ExternalBackend):
    module = "ortools"
    install = extra("cpsat")
    floating_point = False
    harmless_options = (
        *("absolute_gap_limit", "cp_model_presolve", "cp_model_probing_level", "linearization_level"),
        *("log_search_progress", "max_deterministic_time", "max_number_of_conflicts"),
        *("max_time_in_seconds", "num_workers", "optimize_with_core", "random_seed", "relative_gap_limit"),
        *("symmetry_level",),
    )

    def solve(self, session: Session) -> None:
        from ortools.sat.python import cp_model

        if (needed := largest_number(session.model)) > LARGEST_INTEGER:
            raise BackendError(
                f"CP-SAT's integers end at {LARGEST_INTEGER:,}, and this line needs {needed:,}: "
                "use fewer decimals, or another backend"
            )
        session.keep_model("mps")
        model, variables = _build(cp_model, session)
        solver = cp_model.CpSolver()
        self._configure(solver.parameters, session)

        def found(source: Any) -> None:
            session.found({name: source.value(variable) for name, variable in variables.items()})

        def proved(bound: float) -> None:
            if bound < EXACT_FLOATS:
                session.proved(bound)

        class Listener(cp_model.CpSolverSolutionCallback):  # type: ignore[misc]
            on_solution_callback = found

        solver.best_bound_callback = proved
        session.begin()
        status = solver.solve(model, Listener())
        if status == cp_model.MODEL_INVALID:
            raise BackendError(f"cpsat refused the job: {model.validate() or solver.solution_info()}")
        if status == cp_model.INFEASIBLE:
            session.infeasible()
        elif status != cp_model.UNKNOWN:
            found(solver)
            proved(solver.best_objective_bound)

    def _configure(self, parameters: Any, session: Session) -> None:
        parameters.max_time_in_seconds = session.seconds
        parameters.num_workers = session.threads
        parameters.random_seed = session.seed
        parameters.log_search_progress = session.request.verbose
        for key, value in session.options.items():
            if not _merge(parameters, f"{key}: {value}"):
                raise self.bad_option(key, value)


def _build(cp_model: Any, session: Session) -> tuple[Any, dict[str, Any]]:
    model = cp_model.CpModel()
    variables = [model.new_int_var(lower, upper, name) for name, lower, upper in session.model.variables]
    for row in session.model.rows:
        total = cp_model.LinearExpr.weighted_sum([variables[i] for i in row.variables], row.coefficients)
        least = cp_model.INT_MIN if row.sense == "<=" else row.bound
        most = cp_model.INT_MAX if row.sense == ">=" else row.bound
        model.add_linear_constraint(total, least, most)
    model.minimize(variables[session.model.objective])
    named = dict(zip(session.names, variables, strict=True))
    for name, value in (session.start or {}).items():
        model.add_hint(named[name], value)
    return model, named


def _merge(parameters: Any, text: str) -> bool:
    """The parameters are a protobuf message in older releases, and a class of OR-Tools' own in newer."""
    if hasattr(parameters, "merge_text_format"):
        return bool(parameters.merge_text_format(text))
    from importlib import import_module

    text_format = import_module("google.protobuf.text_format")
    try:
        text_format.Merge(text, parameters)
    except text_format.ParseError:
        return False
    return True
