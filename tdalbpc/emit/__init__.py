"""Writes a model or a warm start as text, a chunk at a time. Nothing here knows what the model is about."""

from collections.abc import Callable, Iterator, Mapping
from importlib import import_module

from tdalbpc.errors import InputError
from tdalbpc.formulations.model import Model, Target

# format: the module and the function that write it, loaded on demand, and the idiom that suits it
_FORMATS: dict[str, tuple[str, str, Target]] = {
    "mps": ("templating", "mps", "mip"),
    "lp": ("templating", "lp", "mip"),
    "mzn": ("templating", "mzn", "cp"),
    "smt2": ("smt", "smt2", "smt"),
    "omt": ("smt", "omt", "smt"),
}
TARGETS: dict[str, Target] = {name: target for name, (_, _, target) in _FORMATS.items()}
_CHUNK = 2**16
Values = Mapping[str, int]  # every variable, in the model's order


def emit(model: Model, format: str) -> Iterator[str]:
    """The text of a model that was formulated for `TARGETS[format]`."""
    if format not in _FORMATS:
        raise InputError(f"unknown format {format!r}: choose from {', '.join(_FORMATS)}")
    module, function, target = _FORMATS[format]
    if target != "cp" and (model.choices or model.distinct or model.minima or model.packings):
        raise ValueError(f"{format} cannot hold a model that was formulated for the target cp")
    return _in_chunks(getattr(import_module(f"{__name__}.{module}"), function)(model))


def _in_chunks(parts: Iterator[str]) -> Iterator[str]:
    chunk, length = [], 0
    for part in parts:
        chunk.append(part)
        length += len(part)
        if length >= _CHUNK:
            yield "".join(chunk)
            chunk, length = [], 0
    yield "".join(chunk)


def _cbc(values: Values, objective: int) -> Iterator[str]:
    """CBC goes by the name, but reads only the lines that begin with a number."""
    return (f"{number} {name} {value}\n" for number, (name, value) in enumerate(values.items()))


def _gurobi(values: Values, objective: int) -> Iterator[str]:
    return (f"{name} {value}\n" for name, value in values.items())


def _highs(values: Values, objective: int) -> Iterator[str]:
    """MIPLIB's format, which Gurobi reads as well."""
    yield f"=obj= {objective}\n"
    yield from _gurobi(values, objective)


def _cplex(values: Values, objective: int) -> Iterator[str]:
    yield '<?xml version="1.0" encoding="UTF-8"?>\n<CPLEXSolutions version="1.2">\n'
    yield ' <CPLEXSolution version="1.2">\n  <header solutionName="tdalbpc"/>\n  <variables>\n'
    yield from (f'   <variable name="{name}" value="{value}"/>\n' for name, value in values.items())
    yield "  </variables>\n </CPLEXSolution>\n</CPLEXSolutions>\n"


# A solution as a warm start, in the format that each MIP solver reads.
WRITERS: dict[str, Callable[[Values, int], Iterator[str]]] = {
    "cbc": _cbc,
    "highs": _highs,
    "gurobi": _gurobi,
    "cplex": _cplex,
}
SOLVER_BY_SUFFIX = {".txt": "cbc", ".sol": "highs", ".mst": "gurobi", ".xml": "cplex"}
