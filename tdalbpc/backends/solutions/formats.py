"""A parser for each format of solution file that names its variables. It gives None for any other."""

import re
from collections import deque

from tdalbpc.backends.solutions.answer import Answer, numbers, pairs_in
from tdalbpc.plan import Status

# The lookaheads take the two attributes in either order.
_CPLEX_VARIABLE = re.compile(r'<variable(?=[^<>]*?\sname="([^"<>]*)")(?=[^<>]*?\svalue="([^"<>]*)")\s')
_GUROBI_VARIABLE = re.compile(r'"VarName":\s*"([^"]+)"([^{}]*)')  # with the rest of its object
_GUROBI_VALUE = re.compile(r'"X":\s*"?([^",}\s]+)')
_CBC_HEAD = re.compile(r"(.*) - objective value\s+\S+\s*$", re.M)
_CBC_ENTRY = re.compile(r"^(?:\*\*)?[ \t]*\d+[ \t]+(\S+)[ \t]+(\S+)", re.M)
_GLPK_HEAD = re.compile(r"Problem:.*?^Status:\s+([^\n]*)", re.M | re.S)
_GLPK_ENTRY = re.compile(r"^ *\d+ (\S+)\s+\*\s+(\S+)", re.M)
_GLPK_STATUSES: dict[str, Status] = {
    "INTEGER OPTIMAL": "optimal",
    "INTEGER NON-OPTIMAL": "feasible",
    "INTEGER EMPTY": "infeasible",
}
_HIGHS_STATUS = re.compile(r"^Model status:?\s+(.*)", re.M)
_HIGHS_PRIMAL = "# Primal solution values\nFeasible\n"
_HIGHS_COLUMNS = re.compile(r"^# Columns [^\n]*+\n([^#]*)", re.M)
_HIGHS_ENTRY = re.compile(r"^(\S+) (\S+)", re.M)
# Index, lower, upper, primal, type, name. A MIP has no basis status and no dual.
_HIGHS_PRETTY_ENTRY = re.compile(r"^ *\d+ +\S+ +\S+ +(\S+) +(\S.*)", re.M)
_SMT_VERDICT = re.compile(r"^(sat|unsat|unknown|timeout)$", re.M)
_SMT_DEFINITION = re.compile(r"\(define-fun\s+\|?(\w+)\|?\s+\(\s*\)\s+\w+\s+(\w+|\(-\s+\d+\))\s*\)")
_SMT_PAIR = re.compile(r"\(\|?([A-Za-z]\w*)\|?\s+(\w+|\(-\s+\d+\))\s*\)")
_MINIZINC_SEPARATOR = re.compile(r"^-{10}$", re.M)
_MINIZINC_STREAMED = re.compile(r'^\{"type"\s*:\s*"solution".*\}$', re.M)
_MINIZINC_ASSIGNMENT = re.compile(r"^(\w+) = (\S+);$", re.M)
_MINIZINC_ENTRY = re.compile(r'\b(\w++)(?: = |"\s*:\s*)(-?\d+|true|false)\b')
_LISTING_ENTRY = re.compile(r"^(\w+)[ \t]+(\S+)(?:[ \t]+\(obj:.*)?[ \t]*$", re.M)


def parse_cplex(text: str) -> Answer | None:
    """CPLEX's XML solution. Of several solutions in one file, the first is the incumbent."""
    if "<CPLEXSolution" not in text:
        return None
    return Answer("feasible", numbers(pairs_in(text.partition("</CPLEXSolution>")[0], _CPLEX_VARIABLE)))


def parse_gurobi(text: str) -> Answer | None:
    """Gurobi's JSON solution. Its .sol file is a plain listing."""
    if '"SolutionInfo"' not in text:
        return None
    found = ((name, _GUROBI_VALUE.search(rest)) for name, rest in pairs_in(text, _GUROBI_VARIABLE))
    values = numbers((name, value[1] if value else "") for name, value in found)
    return Answer("feasible" if values else "unknown", values)


def parse_cbc(text: str) -> Answer | None:
    """CBC's `-solution` file: a status line, then `number name value cost`, with `**` before a violation."""
    if not (head := _CBC_HEAD.match(text)):
        return None
    status = head[1].strip().lower()
    if status in ("infeasible", "integer infeasible"):
        return Answer("infeasible", {})
    if "no integer solution" in status or not status.startswith(("optimal", "stopped")):
        return Answer("unknown", {})
    # "Optimal (within gap tolerance)" is not optimal. Rows, if listed, come first, so columns prevail.
    return Answer("optimal" if status == "optimal" else "feasible", numbers(pairs_in(text, _CBC_ENTRY)))


def parse_glpk(text: str) -> Answer | None:
    """glpsol's `-o` report. A name of more than 12 characters pushes its values to the next line."""
    if not (head := _GLPK_HEAD.match(text)):
        return None
    columns = text.partition("Column name")[2]
    return Answer(_GLPK_STATUSES.get(head[1].strip(), "unknown"), numbers(pairs_in(columns, _GLPK_ENTRY)))


def parse_highs(text: str) -> Answer | None:
    """HiGHS's solution file, in the raw, sparse or pretty style."""
    if not (status := _HIGHS_STATUS.search(text)):
        return None
    if status[1].strip() == "Infeasible":
        return Answer("infeasible", {})
    if primal := _HIGHS_COLUMNS.search(text.partition(_HIGHS_PRIMAL)[2]):
        values = numbers(pairs_in(primal[1], _HIGHS_ENTRY))
    else:
        entries = pairs_in(text.partition("\nRows")[0], _HIGHS_PRETTY_ENTRY)
        values = numbers((rest.rstrip().rpartition(" ")[2], value) for value, rest in entries)
    return Answer("feasible" if values else "unknown", values)


def parse_smt(text: str) -> Answer | None:
    """An SMT solver's answer to (check-sat), with that to (get-model) or (get-value ...)."""
    verdict, defines = _SMT_VERDICT.search(text), _SMT_DEFINITION.search(text)
    if not verdict and not defines and not text.startswith("(("):
        return None
    if verdict and verdict[1] == "unsat":
        return Answer("infeasible", {})
    pairs = pairs_in(text, _SMT_DEFINITION if defines else _SMT_PAIR)
    values = numbers((name, "".join(value.strip("()").split())) for name, value in pairs)
    return Answer("feasible" if values else "unknown", values)


def parse_minizinc(text: str) -> Answer | None:
    """MiniZinc's output, as assignments, JSON or a JSON stream. The last whole solution is the best."""
    if re.search(r'=====UNSATISFIABLE=====|"status"\s*:\s*"UNSATISFIABLE"', text):
        return Answer("infeasible", {})
    if (solution := _last_minizinc_solution(text)) is not None:
        return Answer("feasible", numbers(pairs_in(solution.replace("\\n", "\n"), _MINIZINC_ENTRY)))
    if re.search(r'=====UNKNOWN=====|"status"\s*:\s*"UNKNOWN"', text):
        return Answer("unknown", {})
    values = numbers(pairs_in(text, _MINIZINC_ASSIGNMENT))
    return Answer("feasible", values) if values else None


def _last_minizinc_solution(text: str) -> str | None:
    if streamed := deque(_MINIZINC_STREAMED.finditer(text), maxlen=1):
        return streamed[0][0]
    if ends := deque(_MINIZINC_SEPARATOR.finditer(text), maxlen=2):
        return text[ends[0].end() if len(ends) == 2 else 0 : ends[-1].start()]
    return None


def parse_listing(text: str) -> Answer | None:
    """A name and a value on each line: the .sol files of SCIP and Gurobi, and those of `solve --keep`."""
    if text.startswith("solution status: infeasible"):
        return Answer("infeasible", {})
    if "no solution available" in text:
        return Answer("unknown", {})
    values = numbers(pairs_in(text, _LISTING_ENTRY))
    return Answer("feasible", values) if values else None


# The formats with the most distinct marks come first.
PARSERS = (
    parse_cplex,
    parse_gurobi,
    parse_cbc,
    parse_glpk,
    parse_highs,
    parse_smt,
    parse_minizinc,
    parse_listing,
)
