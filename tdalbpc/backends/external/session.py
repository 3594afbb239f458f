"""What an adapter works with in the worker process: one model to minimise, and the way to answer."""

import math
import time
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from tdalbpc.backends.process.channel import Channel
from tdalbpc.backends.process.programs import Breakdown, output_lines
from tdalbpc.backends.solutions.answer import whole_numbers
from tdalbpc.errors import BackendError, InvalidPlanError
from tdalbpc.formulations.model import Model, Target, Variable
from tdalbpc.formulations.names import read_balance
from tdalbpc.problem import Balance, Presolved, Problem
from tdalbpc.problem.job import Settings

# A floating-point bound this little above an integer is taken for that integer.
BOUND_TOLERANCE = 0.01
# Solvers write their infinity as 1e20 or more.
INFINITY = 1e19


@dataclass(frozen=True)
class Request:
    """What the worker process is told of the backend and of the job."""

    name: str
    install: str
    executable: Path | None
    target: Target
    floating_point: bool
    problem: Problem
    presolved: Presolved
    start: Balance | None
    deadline: float  # time.monotonic is one clock for all processes of a machine
    settings: Settings
    verbose: bool


@dataclass
class Session:
    """The problem's objective is `offset + weight * objective`, plus less than `weight`."""

    request: Request
    channel: Channel
    model: Model
    start: Mapping[str, int] | None  # the warm start, with a value for every variable
    offset: int = 0
    weight: int = 1
    best: Mapping[str, int] | None = field(default=None, init=False)
    bound: int | None = field(default=None, init=False)

    @property
    def folder(self) -> Path:
        return self.channel.folder

    @property
    def objective(self) -> Variable:
        return self.model.variables[self.model.objective]

    @property
    def names(self) -> list[str]:
        return [variable.name for variable in self.model.variables]

    @property
    def threads(self) -> int:
        return self.request.settings.threads

    @property
    def seed(self) -> int:
        """Within the range that every solver takes."""
        return self.request.settings.seed % 2_000_000_000

    @property
    def options(self) -> Mapping[str, str]:
        return self.request.settings.solver_options

    @property
    def seconds(self) -> float:
        """The solver's own time limit: a little short of ours, so that it can hand over its answer."""
        left = self.request.deadline - time.monotonic()
        return min(1e6, max(0.01, left - min(0.25, left / 10)))

    def write_model(self, format: str) -> Path:
        from tdalbpc.emit import emit

        return self.write(f"model.{format}", emit(self.model, format))

    def keep_model(self, format: str) -> None:
        """For a solver that needs no file: write one only if the user wants to keep it."""
        if self.request.settings.keep:
            self.write_model(format)

    def write(self, name: str, chunks: Iterable[str]) -> Path:
        """A file that is whole or absent, whenever the worker is killed."""
        draft = self.folder / "draft"
        with draft.open("w", encoding="utf-8", newline="") as file:
            file.writelines(chunks)
        return draft.replace(self.folder / name)

    def begin(self) -> None:
        """Say that the model is loaded and the solver starts."""
        self.channel.send("solving")

    def found(self, solution: Mapping[str, float]) -> None:
        """Hand over a solution. Variables that it leaves out are 0."""
        problem = self.request.problem
        try:
            values = dict.fromkeys(self.names, 0) | whole_numbers(solution)
            balance = read_balance(problem, values)
        except InvalidPlanError as error:
            self.channel.send("error", BackendError(f"{self.request.name} returned no valid plan: {error}"))
            return
        if self.best is not None and values[self.objective.name] > self.best[self.objective.name]:
            return
        self.best = values
        if self.request.settings.keep:
            self.write("solution.sol", (f"{name} {value}\n" for name, value in values.items()))
        # A solver that only hands the warm start back has found nothing, and gets no credit.
        if self.start is None or balance != read_balance(problem, self.start):
            self.channel.send("plan", balance)

    def found_in_file(self, text: str, solution: Mapping[str, float]) -> None:
        """Hand over the solution in a file that lists every variable, unless the file is cut short."""
        if not text.endswith("\n") or not solution.keys() >= set(self.names):
            raise Breakdown("wrote only part of its solution file")
        self.found({name: solution[name] for name in self.names})

    def proved(self, bound: float) -> None:
        """Hand over a lower bound on the model's objective."""
        if not abs(bound) < INFINITY:
            return
        whole = bound if isinstance(bound, int) else math.ceil(bound - BOUND_TOLERANCE)
        if self.bound is None or whole > self.bound:
            self.bound = whole
            self.channel.send("bound", self.offset + self.weight * whole)

    def optimal(self) -> None:
        """Say that the best solution handed over is proved optimal, with no gap allowed."""
        if self.best is not None:
            self.proved(self.best[self.objective.name])

    def infeasible(self) -> None:
        """Say that the model has no solution. Presolve's horizon loses no plan, so the line has none."""
        self.channel.send("infeasible")

    def doubt(self, reason: str | None) -> None:
        """Given a reason, make every later bound or "infeasible" a claim that needs confirming."""
        if reason:
            self.channel.send("doubt", reason)

    def run_program(self, arguments: Sequence[str]) -> Iterator[str]:
        """The lines that the backend's program prints. It is interrupted when the parent asks us to stop."""
        command = [str(self.request.executable), *arguments]
        return output_lines(command, self.folder, self.channel.asked_to_stop)

    def read_answer(self, name: str) -> str:
        try:
            return (self.folder / name).read_text(encoding="utf-8", errors="replace")
        except FileNotFoundError:
            raise Breakdown("wrote no solution file") from None
