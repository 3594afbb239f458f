"""Streams a model through one of the Jinja2 templates."""

from collections.abc import Iterator

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from tdalbpc.emit.text import comment_lines, wrapped
from tdalbpc.formulations.model import Model, Row
from tdalbpc.resources import resource_folder


def render(template: str, model: Model, **context: object) -> Iterator[str]:
    environment = Environment(
        loader=FileSystemLoader(resource_folder("templates")),
        undefined=StrictUndefined,
        trim_blocks=True,
        keep_trailing_newline=True,
    )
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
