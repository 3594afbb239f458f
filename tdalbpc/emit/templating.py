"""Streams a model through a template: MiniZinc, or MPS and LP in the subset on which their readers agree."""

from collections.abc import Iterable, Iterator
from textwrap import wrap

from tdalbpc.formulations.model import Model, Row
from tdalbpc.resources import template_environment

# At four bytes a character, this still keeps a line under the 510 bytes that CPLEX reads.
WIDTH = 100


def render(template: str, model: Model, **context: object) -> Iterator[str]:
    environment = template_environment(keep_trailing_newline=True)
    environment.filters["wrapped"] = wrapped
    return environment.get_template(template).generate(
        model=model,
        comments=comment_lines(model.notes),
        objective=model.variables[model.objective],
        **context,
    )


def linear_sum(model: Model, row: Row, times: str) -> str:
    """The left side of a row, such as `x - 3 y`, with `times` between a coefficient and its variable."""
    terms = [
        f"{'-' if coefficient < 0 else '+'} "
        f"{'' if abs(coefficient) == 1 else f'{abs(coefficient)}{times}'}{model.variables[variable].name}"
        for variable, coefficient in zip(row.variables, row.coefficients, strict=True)
    ]
    return wrapped(terms).removeprefix("+ ")


def mps(model: Model) -> Iterator[str]:
    return render("mps.j2", model, columns=_columns(model))


def lp(model: Model) -> Iterator[str]:
    return render("lp.j2", model, left_side=lambda row: linear_sum(model, row, " "))


def _columns(model: Model) -> Iterator[tuple[str, Iterator[tuple[str, int]]]]:
    """Each variable's name with its (row, coefficient) entries: MPS lists the matrix by column."""
    rows: list[list[str]] = [[] for _ in model.variables]
    coefficients: list[list[int]] = [[] for _ in model.variables]
    rows[model.objective].append("objective")
    coefficients[model.objective].append(1)
    for row in model.rows:
        for variable, coefficient in zip(row.variables, row.coefficients, strict=True):
            rows[variable].append(row.name)
            coefficients[variable].append(coefficient)
    for index, (name, _, _) in enumerate(model.variables):
        yield name, zip(rows[index], coefficients[index], strict=True)


def mzn(model: Model) -> Iterator[str]:
    return render(
        "mzn.j2",
        model,
        condition=lambda row: f"{linear_sum(model, row, '*')} {row.sense} {row.bound}",
        names=lambda variables: [model.variables[variable].name for variable in variables],
    )


def comment_lines(notes: Iterable[str]) -> Iterator[str]:
    """Short lines of printable characters, so that no text can end its comment."""
    for note in notes:
        safe = "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in note)
        yield from wrap(safe, WIDTH, subsequent_indent="    ", break_on_hyphens=False)


def wrapped(words: Iterable[str], separator: str = " ") -> str:
    """Join the words, going on to an indented line where one gets long."""
    parts: list[str] = []
    length = 0
    for word in words:
        if length > WIDTH - 30:
            parts.append(f"{separator.rstrip()}\n    ")
            length = 0
        elif parts:
            parts.append(separator)
        parts.append(word)
        length += len(word) + len(separator)
    return "".join(parts)
