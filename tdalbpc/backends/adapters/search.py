"""The built-in search, which works on the line itself and runs in this process."""

from tdalbpc import __version__
from tdalbpc.backends.base import Backend
from tdalbpc.errors import InputError
from tdalbpc.problem.job import Job


class Search(Backend):
    name = "search"
    install = "pip install tdalbpc"

    def available(self) -> bool:
        return True

    def version(self) -> str:
        return __version__

    def run(self, job: Job) -> None:
        from tdalbpc import search

        if options := job.settings.solver_options:
            raise InputError(f"search takes no --solver-option, but was given {', '.join(options)}")
        search.run(job)
