"""Writes a plan in the format that the file's name asks for."""

from collections.abc import Iterable
from pathlib import Path

from tdalbpc.errors import InputError
from tdalbpc.files import StrPath, atomic_write
from tdalbpc.line import Line
from tdalbpc.plan import Plan
from tdalbpc.planfile import plan_to_json

SUFFIXES = (".json", ".csv", ".xlsx", ".html", ".svg")


def check_suffix(path: StrPath) -> None:
    if Path(path).suffix.lower() not in SUFFIXES:
        raise InputError(f"cannot tell the format of {path}: end its name in one of {', '.join(SUFFIXES)}")


def write_plan(
    line: Line, plan: Plan, path: StrPath, *, inputs: Iterable[StrPath] = (), undivided: Plan | None = None
) -> None:
    """Write a verified plan. Given the plan of the undivided line, a page also says what dividing saved."""
    check_suffix(path)
    content = _content(line, plan, Path(path).suffix.lower(), undivided)
    with atomic_write(path, inputs=inputs, binary=True) as stream:
        stream.write(content)


def _content(line: Line, plan: Plan, suffix: str, undivided: Plan | None) -> bytes:
    if suffix == ".json":
        return plan_to_json(plan).encode()
    if suffix in (".csv", ".xlsx"):
        from tdalbpc.reports.tables import to_csv, to_xlsx

        return to_csv(line, plan) if suffix == ".csv" else to_xlsx(line, plan)
    from tdalbpc.reports.page import to_html, to_svg

    return (to_html(line, plan, undivided) if suffix == ".html" else to_svg(line, plan)).encode()
