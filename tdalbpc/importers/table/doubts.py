"""Questions to the user, where more than one reading of a table is plausible."""

from collections.abc import Sequence

from tdalbpc.errors import SpecError
from tdalbpc.importers.table.layout import Column, Table
from tdalbpc.importers.table.sheet import listed


class Doubt(SpecError):
    """Several readings are plausible. Each of `answers` is the option that chooses one."""

    answers: Sequence[str] = ()


def doubt(table: Table, what: str, candidates: Sequence[Column], option: str) -> SpecError:
    message = f"more than one column could hold the {what}: {listed(candidates, len(candidates))}"
    answers = [f"{option} {table.spelling(column)}" for column in candidates if option]
    return ask(table, message, answers, _as_models(table, candidates) if option == "--time" else "")


def _as_models(table: Table, columns: Sequence[Column]) -> str:
    options = " ".join(f"--model {table.spelling(column)}=1" for column in columns)
    return f"; if they are product models, give each its volume: {options}"


def ask(table: Table, message: str, answers: Sequence[str], remark: str = "") -> Doubt:
    hint = f"choose with {' or '.join(answers)}" if answers else "rename or remove all but one"
    question = Doubt(*table.sheet.error("E603", message, hint + remark, table.header).diagnostics)
    question.answers = answers
    return question


def only(table: Table, candidates: Sequence[Column], what: str, option: str = "") -> Column | None:
    """Columns that say the same are one candidate."""
    if any((other.texts, other.unit) != (candidates[0].texts, candidates[0].unit) for other in candidates):
        raise doubt(table, what, candidates, option)
    return candidates[0] if candidates else None
