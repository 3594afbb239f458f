"""HiGHS, through highspy."""

from typing import Any

from tdalbpc.backends.external.base import ExternalBackend
from tdalbpc.backends.external.session import Session
from tdalbpc.backends.process.programs import Breakdown

# The statuses after which the dual bound holds.
SOUND = {"kOptimal", "kTimeLimit", "kIterationLimit", "kSolutionLimit", "kObjectiveTarget", "kInterrupt"}


class Highs(ExternalBackend):
    module = "highspy"
    install = "pip install highspy"
    refused_options = ("objective_bound",)
    harmless_options = (
        *("log_to_console", "mip_abs_gap", "mip_detect_symmetry", "mip_heuristic_effort"),
        *("mip_max_improving_sols", "mip_max_leaves", "mip_max_nodes", "mip_max_stall_nodes"),
        *("mip_pscost_minreliable", "mip_rel_gap", "output_flag", "parallel", "presolve", "random_seed"),
        *("threads", "time_limit"),
    )

    def solve(self, session: Session) -> None:
        import highspy

        highs = highspy.Highs()
        if highs.readModel(str(session.write_model("mps"))) == highspy.HighsStatus.kError:
            raise Breakdown("could not read the model")
        names = list(highs.getLp().col_names_)
        self._configure(highs, session)
        if session.start:
            start = highspy.HighsSolution()
            start.col_value = [session.start[name] for name in names]
            highs.setSolution(start)

        def found(values: Any) -> None:
            session.found(dict(zip(names, values, strict=True)))

        highs.cbMipImprovingSolution.subscribe(lambda event: found(event.data_out.mip_solution))
        highs.cbMipLogging.subscribe(lambda event: session.proved(event.data_out.mip_dual_bound))
        session.begin()
        highs.run()
        status, info = highs.getModelStatus(), highs.getInfo()
        if status.name in ("kInfeasible", "kUnboundedOrInfeasible"):  # every variable is bounded
            session.infeasible()
            return
        if info.primal_solution_status == highspy.kSolutionStatusFeasible:
            found(highs.getSolution().col_value)
        if status.name not in SOUND:
            raise Breakdown(f"ended with the status '{highs.modelStatusToString(status)}'")
        session.proved(info.mip_dual_bound)

    def _configure(self, highs: Any, session: Session) -> None:
        highs.setOptionValue("time_limit", session.seconds)
        highs.setOptionValue("threads", session.threads)
        highs.setOptionValue("random_seed", session.seed)
        highs.setOptionValue("mip_rel_gap", 0.0)
        for key, value in session.options.items():
            if highs.setOptionValue(key, value).name == "kError":
                raise self.bad_option(key, value)
