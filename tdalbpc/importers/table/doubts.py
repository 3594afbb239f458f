"""Questions to the user, where more than one reading of a table is plausible."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from tdalbpc.errors import SpecError
from tdalbpc.importers.table.layout import Column, Table
from tdalbpc.importers.table.sheet import Sheet, listed


class Clarification(NamedTuple):
    """One reading, as it is typed on the command line and as fields of `TableOptions`.

    A choice of times also has its `meaning` in the table's own headers, and the `total` that it gives.
    """

    flags: str = ""
    options: Mapping[str, str] = {}
    meaning: str = ""
    total: str = ""

    def along_with(self, other: "Clarification") -> "Clarification":
        flags = f"{self.flags} {other.flags}".strip()
        return other._replace(flags=flags, options={**self.options, **other.options})


class AmbiguityError(SpecError):
    """Several readings are plausible. Each of `answers` chooses one."""

    answers: Sequence[Clarification] = ()

    def with_answers(self, answers: Sequence[Clarification]) -> "AmbiguityError":
        """The same question, whose message also gives the totals of these answers."""
        fault = self.diagnostics[0]
        totals = [f"{' '.join(each.options.values())} gives {each.total}" for each in answers if each.total]
        asked = AmbiguityError(
            replace(fault, message="; in all, ".join(filter(None, [fault.message, ", ".join(totals)])))
        )
        asked.answers = answers
        return asked


def answer(option: str, typed: str) -> Clarification:
    """The value of an option such as `--time`, which may be `typed` in quotes."""
    value = typed[1:-1] if typed.startswith(('"', "'")) else typed
    return Clarification(f"{option} {typed}", {option.removeprefix("--").replace("-", "_"): value})


def either(answers: Sequence[Clarification]) -> str:
    return " or ".join(answer.flags for answer in answers)


def question(
    sheet: Sheet, message: str, answers: Sequence[Clarification], *place: int | None, remark: str = ""
) -> AmbiguityError:
    """`place` is the row, and perhaps the column. The hint lists the answers, and ends with the `remark`."""
    hint = f"choose with {either(answers)}" if answers else "rename or remove all but one"
    asked = AmbiguityError(*sheet.error("E603", message, hint + remark, *place).diagnostics)
    asked.answers = answers
    return asked


def doubt(table: Table, what: str, candidates: Sequence[Column], option: str) -> SpecError:
    message = f"more than one column could hold the {what}: {listed(candidates, len(candidates))}"
    return ask(table, message, [answer(option, table.spelling(column)) for column in candidates if option])


def ask(table: Table, message: str, answers: Sequence[Clarification], remark: str = "") -> AmbiguityError:
    return question(table.sheet, message, answers, table.header, remark=remark)


def only(table: Table, candidates: Sequence[Column], what: str, option: str = "") -> Column | None:
    """Columns that say the same are one candidate."""
    if differ(candidates):
        raise doubt(table, what, candidates, option)
    return candidates[0] if candidates else None


def differ(columns: Sequence[Column]) -> bool:
    return any((other.texts, other.unit) != (columns[0].texts, columns[0].unit) for other in columns)
