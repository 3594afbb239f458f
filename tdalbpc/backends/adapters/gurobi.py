"""Gurobi, through gurobipy."""

from typing import Any

from tdalbpc.backends.external.base import ExternalBackend, extra, typed_like
from tdalbpc.backends.external.session import Session
from tdalbpc.backends.process.programs import Breakdown

NO_LICENCE = 10009
SIZE_LIMIT = 10010


class Gurobi(ExternalBackend):
    module = "gurobipy"
    install = extra("gurobi")
    refused_options = ("cutoff",)
    harmless_options = (
        *("cuts", "heuristics", "method", "mipfocus", "mipgap", "mipgapabs", "nodelimit", "numericfocus"),
        *("outputflag", "presolve", "seed", "solutionlimit", "symmetry", "threads", "timelimit"),
        *("varbranch", "worklimit"),
    )

    def solve(self, session: Session) -> None:
        import gurobipy

        try:
            self._solve(gurobipy, session)
        except gurobipy.GurobiError as error:
            if error.errno in (SIZE_LIMIT, NO_LICENCE):
                raise self.licence_refusal(session, str(error), too_large=error.errno == SIZE_LIMIT) from None
            raise Breakdown(f"failed: {error}") from None

    def _solve(self, gurobipy: Any, session: Session) -> None:
        codes = gurobipy.GRB
        model = gurobipy.read(str(session.write_model("mps")))
        variables = model.getVars()
        names = model.getAttr("VarName", variables)
        self._configure(model, session)
        if session.start:
            model.setAttr("Start", variables, [session.start[name] for name in names])

        def listen(_: object, where: int) -> None:
            if where == codes.Callback.MIPSOL:
                session.found(dict(zip(names, model.cbGetSolution(variables), strict=True)))
            elif where == codes.Callback.MIP:
                session.proved(model.cbGet(codes.Callback.MIP_OBJBND))

        session.begin()
        model.optimize(listen)
        if model.Status in (codes.INFEASIBLE, codes.INF_OR_UNBD):  # every variable is bounded
            session.infeasible()
        elif model.Status == codes.NUMERIC:
            raise Breakdown("gave up over numerical trouble")
        elif model.SolCount:
            session.found(dict(zip(names, model.getAttr("X", variables), strict=True)))
            session.proved(model.ObjBound)

    def _configure(self, model: Any, session: Session) -> None:
        model.setParam("TimeLimit", session.seconds)
        model.setParam("Threads", session.threads)
        model.setParam("Seed", session.seed)
        model.setParam("MIPGap", 0.0)
        for key, value in session.options.items():
            # Gurobi only remarks on an unknown name, and moves a value into its range.
            try:
                name, _, current, least, most, _ = model.getParamInfo(key)
            except Exception:
                raise self.bad_option(key, value, "there is no such parameter") from None
            try:
                typed = typed_like(current, value)
            except ValueError as error:
                raise self.bad_option(key, value, error) from None
            if not isinstance(typed, str) and not least <= typed <= most:
                raise self.bad_option(key, value, f"the range is {least} to {most}")
            model.setParam(name, typed)
