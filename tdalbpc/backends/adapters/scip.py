"""SCIP, through PySCIPOpt. Its search has one thread."""

from typing import Any

from tdalbpc.backends.external.base import ExternalBackend, extra, typed_like
from tdalbpc.backends.external.session import Session


class Scip(ExternalBackend):
    module = "pyscipopt"
    install = extra("scip")
    harmless_options = (
        *("display/freq", "display/verblevel", "limits/absgap", "limits/gap", "limits/nodes"),
        *("limits/solutions", "limits/stallnodes", "limits/time", "presolving/maxrestarts"),
        *("presolving/maxrounds", "randomization/permutationseed", "randomization/randomseedshift"),
        *("separating/maxrounds", "separating/maxroundsroot"),
    )

    def solve(self, session: Session) -> None:
        import pyscipopt

        scip = pyscipopt.Model()
        scip.readProblem(str(session.write_model("mps")))
        variables = {variable.name: variable for variable in scip.getVars()}
        self._configure(scip, session)
        if session.start:
            start = scip.createSol()
            for name, variable in variables.items():
                scip.setSolVal(start, variable, session.start[name])
            scip.addSol(start)

        def found(*_: object) -> None:
            best = scip.getBestSol()
            session.found({name: scip.getSolVal(best, variable) for name, variable in variables.items()})

        events = pyscipopt.SCIP_EVENTTYPE
        scip.attachEventHandlerCallback(found, [events.BESTSOLFOUND], name="plans")
        scip.attachEventHandlerCallback(
            lambda *_: session.proved(scip.getDualbound()), [events.NODEBRANCHED], name="bounds"
        )
        session.begin()
        scip.optimize()
        if scip.getStatus() in ("infeasible", "inforunbd"):  # every variable is bounded
            session.infeasible()
            return
        if scip.getNSols():
            found()
        session.proved(scip.getDualbound())

    def _configure(self, scip: Any, session: Session) -> None:
        scip.setParam("limits/time", session.seconds)
        scip.setParam("lp/threads", min(session.threads, 64))
        scip.setParam("randomization/randomseedshift", session.seed)
        for key, value in session.options.items():
            try:
                scip.setParam(key, typed_like(scip.getParam(key), value))
            except (LookupError, ValueError, TypeError, OverflowError) as error:
                raise self.bad_option(key, value, error) from None
