"""The one interface behind which every solver stands."""

from abc import ABC, abstractmethod

from tdalbpc.problem.job import Job


class Backend(ABC):
    name: str
    install: str  # the command that brings the solver

    @abstractmethod
    def available(self) -> bool:
        """Whether the solver is there. This is quick, and never loads the solver into this process."""

    @abstractmethod
    def version(self) -> str:
        """The version of an available solver."""

    @abstractmethod
    def run(self, job: Job) -> None:
        """Answer through `job.ledger`, and return once the job has no seconds left."""
