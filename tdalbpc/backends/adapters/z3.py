"""Z3, given the model's pysmt formulas."""

from typing import Any

from tdalbpc.backends.external.base import ExternalBackend
from tdalbpc.backends.external.digits import is_wide
from tdalbpc.backends.external.session import Session
from tdalbpc.backends.external.tightening import tighten
from tdalbpc.backends.solutions.answer import Answer

LOGICS = ("QF_FD", "QF_LIA")


class Z3(ExternalBackend):
    module = "z3"
    distribution = "z3-solver"
    install = "pip install z3-solver"
    target = "smt"
    floating_point = False
    harmless_options = (
        *("sat.phase", "sat.random_seed", "sat.restart", "smt.phase_selection", "smt.random_seed"),
        *("smt.relevancy", "smt.restart_strategy", "verbose"),
    )

    def solve(self, session: Session) -> None:
        import z3
        from pysmt.solvers.z3 import Z3Converter

        from tdalbpc.emit.smt import Formulas

        self._configure(z3, session)
        session.keep_model("smt2")
        formulas = Formulas(session.model)
        convert = Z3Converter(formulas.environment, z3.main_ctx()).convert
        assertions = [convert(formula) for _, formula in formulas.constraints()]
        if not is_wide(session.model):
            # As pseudo-Boolean constraints the loads propagate; as sums, Z3 builds adders and crawls.
            goal = z3.Goal()
            goal.add(assertions)
            assertions = list(z3.Tactic("lia2card")(goal)[0])
        assertions += [convert(formula) for _, formula in formulas.bounds()]
        symbols = dict(zip(session.names, map(convert, formulas.symbols), strict=True))
        # The finite-domain solver is much the faster, but holds its coefficients in machine words, and
        # gives up on some models. The general one then takes over.
        solvers = [z3.SolverFor(logic) for logic in (["QF_LIA"] if is_wide(session.model) else LOGICS)]
        solvers[0].add(assertions)

        def check(limit: int) -> Answer:
            solver = solvers[0]
            # Under an assumption, what Z3 learns stays valid for the next limit.
            assumption = z3.Bool(f"at most {limit}")
            solver.add(z3.Implies(assumption, symbols[session.objective.name] <= limit))
            solver.set("timeout", int(session.seconds * 1000) + 1)
            verdict = solver.check(assumption)
            if verdict == z3.sat:
                model = solver.model()
                return Answer("feasible", {name: _value(z3, model, s) for name, s in symbols.items()})
            if verdict == z3.unsat:
                return Answer("infeasible", {})
            if "giveup" not in solver.reason_unknown() or len(solvers) == 1:
                print(f"unknown: {solver.reason_unknown()}")
                return Answer("unknown", {})
            solvers.pop(0)
            solvers[0].add(assertions)
            return check(limit)

        tighten(session, check)

    def _configure(self, z3: Any, session: Session) -> None:
        for engine in ("sat", "smt"):
            z3.set_param(f"{engine}.random_seed", session.seed)
            z3.set_param(f"{engine}.threads", session.threads)
        z3.set_param("verbose", int(session.request.verbose))
        for key, value in session.options.items():
            # Z3 only warns of a bad name or value, so read the setting back.
            z3.set_param(key, value)
            try:
                accepted = z3.get_param(key)
            except z3.Z3Exception:
                raise self.bad_option(key, value, "there is no such parameter") from None
            if not _same(accepted, value):
                raise self.bad_option(key, value)


def _value(z3: Any, model: Any, symbol: Any) -> int:
    value = model.eval(symbol, model_completion=True)
    return int(z3.is_true(value) if z3.is_bool(value) else value.as_long())


def _same(first: str, second: str) -> bool:
    try:
        return float(first) == float(second)
    except ValueError:
        return first == second
