"""The solvers, by name."""

from dataclasses import dataclass
from difflib import get_close_matches
from importlib import import_module

from tdalbpc.backends.base import Backend
from tdalbpc.errors import BackendError, InputError

__all__ = ["NAMES", "Backend", "BackendInfo", "get_backend", "list_backends"]

# Each is a module in `adapters`.
NAMES = ("search", "highs", "z3", "cbc", "glpk", "minizinc", "cvc5", "scip", "cpsat", "cplex", "gurobi")


@dataclass(frozen=True)
class BackendInfo:
    name: str
    available: bool
    version: str | None
    install: str


def get_backend(name: str) -> Backend:
    backend = _create(name)
    if not backend.available():
        raise BackendError(f"the backend {name} is not installed; to get it: {backend.install}")
    return backend


def list_backends() -> list[BackendInfo]:
    return [_describe(_create(name)) for name in NAMES]


def _describe(backend: Backend) -> BackendInfo:
    available = backend.available()
    return BackendInfo(backend.name, available, backend.version() if available else None, backend.install)


def _create(name: str) -> Backend:
    family, _, solver = name.partition(":")
    if name not in NAMES and not (family == "minizinc" and solver):
        close = get_close_matches(name.lower(), NAMES, n=1)
        hint = f"did you mean {close[0]}?" if close else f"choose from auto, {', '.join(NAMES)}"
        raise InputError(f"unknown backend {name!r}: {hint}")
    backend: Backend = getattr(import_module(f"{__name__}.adapters.{family}"), family.capitalize())()
    backend.name = name
    return backend
