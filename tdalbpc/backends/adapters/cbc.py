"""COIN-OR's CBC, as a program on PATH."""

import re
import time

from tdalbpc.backends.external.base import ExternalBackend, system_package
from tdalbpc.backends.external.session import Session
from tdalbpc.backends.process.programs import Breakdown
from tdalbpc.backends.solutions.formats import parse_cbc
from tdalbpc.emit import WRITERS

# CBC remarks on a bad option and carries on.
COMPLAINT = re.compile(
    r"No match for|Short match|Multiple matches|illegal|valid range|Possible options", re.I
)


class Cbc(ExternalBackend):
    program = "cbc"
    version_flag = "-quit"
    install = system_package("coinor-cbc", program)
    answers_at_the_end = True
    refused_options = ("cuto", "inc", "sec")
    harmless_options = (
        *("cuts", "cutsonoff", "feasibilitypump", "heuristics", "heuristicsonoff", "log", "loglevel"),
        *("maxnodes", "maxsolutions", "nodestrategy", "randomcbcseed", "randomseed", "rins"),
        *("strongbranching",),
    )

    def solve(self, session: Session) -> None:
        arguments = [session.write_model("mps").name, *self._settings(session), *self._options(session)]
        (session.folder / "answer.txt").unlink(missing_ok=True)
        seconds = session.seconds
        out_of_time = time.monotonic() + seconds
        arguments += ["-seconds", f"{seconds:.2f}", "-solve", "-printingOptions", "all"]
        bound = None
        session.begin()
        for line in session.run_program([*arguments, "-solution", "answer.txt"]):
            print(line)
            if match := re.fullmatch(r"Lower bound:\s+(-?[\d.]+)", line):
                bound = float(match[1])
        # When it is stopped during preprocessing, CBC takes the unfinished work for infeasibility.
        stopped = session.channel.asked_to_stop() or time.monotonic() >= out_of_time
        self._report(session, session.read_answer("answer.txt"), bound, stopped)

    def _settings(self, session: Session) -> list[str]:
        seed = str(session.seed + 1)  # 0 stands for the time of day
        arguments = ["-timeMode", "elapsed", "-ratioGap", "0", "-randomSeed", seed, "-randomCbcSeed", seed]
        if session.threads > 1:
            arguments += ["-threads", str(min(session.threads, 99))]  # hundreds select a mode
        if start := session.start:
            rows = WRITERS["cbc"](
                {name: start[name] for name in session.names}, start[session.objective.name]
            )
            # With a start, CBC 2.10 can abort in its preprocessing ("Illegal index in getColumnName").
            arguments += ["-preprocess", "off", "-mipStart", session.write("start.txt", rows).name]
        return arguments

    def _options(self, session: Session) -> list[str]:
        arguments = []
        for key, value in session.options.items():
            option = [f"-{key.lstrip('-')}", value]
            for line in session.run_program([*option, "-quit"]):
                if COMPLAINT.search(line):
                    raise self.bad_option(key, value, line)
            arguments += option
        return arguments

    def _report(self, session: Session, text: str, bound: float | None, stopped: bool) -> None:
        answer = parse_cbc(text)
        if answer is None:
            raise Breakdown("wrote a solution file that cannot be read")
        if answer.status == "infeasible":
            if not stopped:
                session.infeasible()
            return
        if answer.status != "unknown":
            session.found_in_file(text, answer.values)
        if answer.status == "optimal":
            session.optimal()
        elif bound is not None:
            session.proved(bound)
