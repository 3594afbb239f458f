"""A solution as a warm start, in the format that each MIP solver reads."""

from collections.abc import Callable, Iterator, Mapping

Values = Mapping[str, int]  # every variable, in the model's order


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


WRITERS: dict[str, Callable[[Values, int], Iterator[str]]] = {
    "cbc": _cbc,
    "highs": _highs,
    "gurobi": _gurobi,
    "cplex": _cplex,
}
SOLVER_BY_SUFFIX = {".txt": "cbc", ".sol": "highs", ".mst": "gurobi", ".xml": "cplex"}
