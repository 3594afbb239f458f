"""IBM CPLEX, through its Python package."""

from functools import reduce
from typing import Any

from tdalbpc.backends.external.base import ExternalBackend, extra, typed_like
from tdalbpc.backends.external.session import Session
from tdalbpc.backends.process.programs import Breakdown

SIZE_LIMIT = 1016
NO_LICENCE = 32201
OPTIMAL = 101  # with no gap: 102 is "within tolerance"
INFEASIBLE = (103, 119)  # the second is "or unbounded", and every variable is bounded
FAILED = (109, 110, 115, 116, 117)


class Cplex(ExternalBackend):
    module = "cplex"
    install = extra("cplex")
    refused_options = ("mip.tolerances.uppercutoff", "mip.tolerances.objdiff", "mip.tolerances.relobjdiff")
    harmless_options = (
        *("emphasis.mip", "emphasis.numerical", "mip.display", "mip.limits.nodes", "mip.limits.solutions"),
        *("mip.strategy.heuristicfreq", "mip.strategy.nodeselect", "mip.strategy.probe"),
        *("mip.strategy.variableselect", "mip.tolerances.absmipgap", "mip.tolerances.mipgap"),
        *("randomseed", "threads", "timelimit"),
    )

    def solve(self, session: Session) -> None:
        import cplex

        try:
            self._solve(cplex, session)
        except cplex.exceptions.CplexSolverError as error:
            message, _, code = error.args
            if code in (SIZE_LIMIT, NO_LICENCE):
                raise self.licence_refusal(session, message, too_large=code == SIZE_LIMIT) from None
            raise Breakdown(f"failed: {message}") from None

    def _solve(self, cplex: Any, session: Session) -> None:
        problem = cplex.Cplex(str(session.write_model("mps")))
        names = problem.variables.get_names()
        self._configure(cplex, problem.parameters, session)
        if session.start:
            start = [list(range(len(names))), [float(session.start[name]) for name in names]]
            problem.MIP_starts.add(start, problem.MIP_starts.effort_level.check_feasibility)

        class Listener(cplex.callbacks.MIPInfoCallback):  # type: ignore[misc]
            """Of the callbacks, only this kind leaves CPLEX's dynamic search on."""

            def __call__(self) -> None:
                best = session.best[session.objective.name] if session.best else float("inf")
                if self.has_incumbent() and self.get_incumbent_objective_value() < best - 0.5:
                    session.found(dict(zip(names, self.get_incumbent_values(), strict=True)))
                session.proved(self.get_best_objective_value())

        problem.register_callback(Listener)
        session.begin()
        problem.solve()
        solution = problem.solution
        if solution.get_status() in INFEASIBLE:
            session.infeasible()
            return
        if solution.get_status() in FAILED:
            raise Breakdown(f"ended with the status '{solution.get_status_string()}'")
        if solution.is_primal_feasible():
            session.found(dict(zip(names, solution.get_values(), strict=True)))
            session.proved(solution.MIP.get_best_objective())
        if solution.get_status() == OPTIMAL:  # the bound lags behind when a restart ends the search
            session.optimal()

    def _configure(self, cplex: Any, parameters: Any, session: Session) -> None:
        parameters.timelimit.set(session.seconds)
        parameters.threads.set(session.threads)
        parameters.randomseed.set(session.seed)
        parameters.mip.tolerances.mipgap.set(0.0)
        for key, value in session.options.items():
            try:
                parameter = reduce(getattr, key.split("."), parameters)
                parameter.set(typed_like(parameter.get(), value))
            except AttributeError:
                raise self.bad_option(key, value, "names are dotted, as in emphasis.mip") from None
            except (ValueError, cplex.exceptions.CplexError) as error:
                raise self.bad_option(key, value, error) from None
