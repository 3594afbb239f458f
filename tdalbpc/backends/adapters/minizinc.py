"""MiniZinc, as a program on PATH: `minizinc` is Gecode, and `minizinc:SOLVER` any solver that it has."""

import json
from typing import Any

from tdalbpc.backends.external.base import ExternalBackend, system_package
from tdalbpc.backends.external.digits import is_wide
from tdalbpc.backends.external.magnitude import floating_point_doubt, largest_number, largest_sum
from tdalbpc.backends.external.session import Session
from tdalbpc.backends.process.programs import Breakdown
from tdalbpc.errors import BackendError

# The largest integer of each solver that we know, by the last part of its id.
LARGEST_INTEGER = {"gecode": 2**31 - 2, "gist": 2**31 - 2, "chuffed": 500_000_000, "cp-sat": 2**62 - 1}
# These report an overflow in a sum. Any other may wrap around in silence, as Chuffed does.
NOTICES_OVERFLOW = ("gecode", "gist", "cp-sat")
CAUTIOUS_INTEGER = min(LARGEST_INTEGER.values())
GECODE_NAMES = ("minizinc", "minizinc:gecode", "minizinc:org.gecode.gecode")


class Minizinc(ExternalBackend):
    program = "minizinc"
    install = system_package("minizinc", program)
    target = "cp"
    floating_point = False  # a constraint model cannot be restated in digits: see `_check_floating_point`
    harmless_options = ("a-d", "c-d", "decay", "fail", "node", "restart", "restart-base", "restart-scale")

    def is_harmless(self, option: str) -> bool:
        """The list is Gecode's. Another solver may mean something else by the same name."""
        return option == "free-search" or (self.name.lower() in GECODE_NAMES and super().is_harmless(option))

    def solve(self, session: Session) -> None:
        solver = self._find_solver()
        if _is_mip(solver):
            self._check_floating_point(session)
        else:
            self._check_integer_range(session, _short_name(solver))
        arguments = ["--solver", solver["id"], "--json-stream", "--output-mode", "json"]
        if {"-a", "-i"} & set(solver.get("stdFlags", ())):  # MiniZinc refuses the flag for any other solver
            arguments += ["--intermediate"]
        for flag, value in (("-p", session.threads), ("-r", session.seed)):
            if flag in solver.get("stdFlags", ()):
                arguments += [flag, str(value)]
        if _short_name(solver) == "gecode" and is_wide(session.model):
            # Gecode's own bin packing takes time in proportion to the capacity: use plain sums instead.
            arguments += ["-G", "std"]
        arguments += self._options(session, solver)
        arguments += ["--verbose"] if session.request.verbose else []
        arguments += [session.write_model("mzn").name, "--time-limit", str(int(session.seconds * 1000))]
        session.begin()
        ending = None
        for line in session.run_program(arguments):
            ending = self._take(session, line) or ending
        if ending in ("OPTIMAL_SOLUTION", "ALL_SOLUTIONS"):
            session.optimal()
        elif ending in ("UNSATISFIABLE", "UNSAT_OR_UNBOUNDED"):
            session.infeasible()
        elif ending == "ERROR" or (ending is None and session.best is None):
            raise Breakdown("ended without an answer")

    def _find_solver(self) -> dict[str, Any]:
        wanted = self.name.partition(":")[2].lower() or "gecode"
        try:
            solvers: list[dict[str, Any]] = json.loads(self.ask("--solvers-json"))
        except ValueError:
            raise Breakdown("did not list its solvers") from None
        for solver in solvers:
            if wanted in (solver["id"].lower(), _short_name(solver), *solver.get("tags", ())):
                return solver
        known = ", ".join(map(_short_name, solvers))
        raise BackendError(f"MiniZinc has no solver {wanted!r}: it lists {known}")

    def _check_floating_point(self, session: Session) -> None:
        if is_wide(session.model):
            raise BackendError(
                f"{self.name} computes in floating point, which cannot be trusted with times this fine: "
                "use fewer decimals, or the solver's own backend"
            )
        session.doubt(floating_point_doubt(session.model))

    def _check_integer_range(self, session: Session, solver: str) -> None:
        if solver in LARGEST_INTEGER and (needed := largest_number(session.model)) > LARGEST_INTEGER[solver]:
            raise BackendError(
                f"{solver.capitalize()}'s integers end at {LARGEST_INTEGER[solver]:,}, and this line needs "
                f"{needed:,}: use fewer decimals, or another backend"
            )
        if solver not in NOTICES_OVERFLOW and (needed := largest_sum(session.model)) > CAUTIOUS_INTEGER:
            session.doubt(f"the model has sums up to {needed:,}, which may be beyond its integers")

    def _options(self, session: Session, solver: dict[str, Any]) -> list[str]:
        """The flags that the solver declares to MiniZinc, and free search."""
        known = {flag.lstrip("-"): (flag, kind) for flag, _, kind, *_ in solver.get("extraFlags", ())}
        if "-f" in solver.get("stdFlags", ()):
            known["free-search"] = ("-f", "bool")
        arguments: list[str] = []
        for key, value in session.options.items():
            if key.lstrip("-") not in known:
                raise self.bad_option(key, value, f"it takes {', '.join(known) or 'none'}")
            flag, kind = known[key.lstrip("-")]
            if not _fits(value, kind):
                raise self.bad_option(
                    key, value, f"expected {kind.replace('opt:', 'one of ').replace(':', ', ')}"
                )
            option = [flag, value] if kind != "bool" else [flag] if value == "true" else []
            # Debian's Gecode declares flags of one dash, which MiniZinc passes on only if told to.
            arguments += option if flag.startswith("--") or not option else ["--fzn-flags", " ".join(option)]
        return arguments

    def _take(self, session: Session, line: str) -> str | None:
        """Act on a line of output, and return the final status if it is that."""
        try:
            message = json.loads(line)
        except ValueError:
            message = None
        match message:
            case {"type": "solution", "output": {"json": dict(values)}}:
                session.found(values)
                print(f"solution with objective {values.get(session.objective.name)}")
            case {"type": "status", "status": str(status)}:
                print(status)
                return status
            case {"type": "error"}:
                raise BackendError(f"{self.name} refused the model: {message.get('message', line)}")
            case _:
                print(line)
        return None


def _short_name(solver: dict[str, Any]) -> str:
    return str(solver["id"]).rpartition(".")[2].lower()


def _is_mip(solver: dict[str, Any]) -> bool:
    """It says so, or it has MiniZinc turn the model into a linear one."""
    return "mip" in solver.get("tags", ()) or "linear" in solver.get("mznlib", "")


def _fits(value: str, kind: str) -> bool:
    match kind.split(":"):
        case ["bool"]:
            return value in ("true", "false")
        case ["opt", *choices]:
            return value in choices
        case ["int", *_]:
            return value.removeprefix("-").isdigit()
        case ["float", *_]:
            return value.removeprefix("-").replace(".", "", 1).isdigit()
    return True
