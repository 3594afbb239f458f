"""GLPK's glpsol, as a program on PATH. It has one thread and no seed."""

import re
from collections.abc import Iterator, Mapping

from tdalbpc.backends.external.base import ExternalBackend, system_package
from tdalbpc.backends.external.session import Session
from tdalbpc.backends.process.programs import Breakdown
from tdalbpc.backends.solutions import glpk_raw
from tdalbpc.backends.solutions.formats import parse_glpk

PROGRESS = re.compile(r"\+\s*\d+: (?:mip =|>>>>>).*>=\s+(-?\d\.\d+e[+-]\d+)")
NO_RELAXED_SOLUTION = re.compile(r"(LP|PROBLEM) HAS NO (PRIMAL )?FEASIBLE SOLUTION")


class Glpk(ExternalBackend):
    program = "glpsol"
    install = system_package("glpk-utils", program)
    answers_at_the_end = True
    harmless_options = (
        *("bestb", "bestp", "bfs", "clique", "cover", "cuts", "dfs", "drtom", "first", "fpump", "gomory"),
        *("last", "mipgap", "mir", "mostf", "pcost"),
    )

    def solve(self, session: Session) -> None:
        arguments = ["--freemps", session.write_model("mps").name, *self._options(session)]
        if session.start:
            # The start is in terms of the model as written, which the presolvers would change.
            start = session.write("start.txt", _raw_solution(session, session.start))
            arguments += ["--nointopt", "--use", start.name]
        (session.folder / "answer.txt").unlink(missing_ok=True)
        seconds = max(1, int(session.seconds + 0.3))  # whole seconds only
        relaxation_infeasible = False
        session.begin()
        for line in session.run_program([*arguments, "--tmlim", str(seconds), "-o", "answer.txt"]):
            print(line)
            relaxation_infeasible |= bool(NO_RELAXED_SOLUTION.fullmatch(line))
            if match := PROGRESS.match(line):
                session.proved(float(match[1]))
        text = session.read_answer("answer.txt")
        answer = parse_glpk(text)
        if answer is None or "End of output" not in text:
            raise Breakdown("wrote a solution file that cannot be read")
        if answer.status == "infeasible" or (answer.status == "unknown" and relaxation_infeasible):
            session.infeasible()
        elif answer.status != "unknown":
            session.found_in_file(text, answer.values)
        if answer.status == "optimal":
            session.optimal()

    def _options(self, session: Session) -> list[str]:
        """`cuts=true` is the switch --cuts, and `mipgap=0.1` is --mipgap 0.1."""
        arguments = []
        for key, value in session.options.items():
            option = [f"--{key.lstrip('-')}", *([] if value.lower() in ("", "true") else [value])]
            said: list[str] = []
            try:
                said.extend(session.run_program(["--freemps", "model.mps", "--check", *option]))
            except Breakdown:
                raise self.bad_option(key, value, said[-1] if said else "") from None
            arguments += option
        return arguments


def _raw_solution(session: Session, values: Mapping[str, int]) -> Iterator[str]:
    """GLPK's own solution format, which lists rows and columns by number."""
    rows, columns = session.model.rows, [values[name] for name in session.names]
    yield f"s mip {len(rows)} {len(columns)} f {values[session.objective.name]}\n"
    for number, row in enumerate(rows, 1):
        yield f"i {number} {glpk_raw.activity(row, columns)}\n"
    for number, value in enumerate(columns, 1):
        yield f"j {number} {value}\n"
    yield "e o f\n"
