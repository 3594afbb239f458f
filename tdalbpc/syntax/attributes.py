"""Checks the attributes of tasks and stations, and the `limit` statements on them."""

from collections.abc import Sequence
from decimal import Decimal
from functools import cached_property

from tdalbpc.limits import MAX_ATTRIBUTES, MAX_LIMITS, MAX_TICKS
from tdalbpc.line import Attribute, Limit
from tdalbpc.syntax import fixes
from tdalbpc.syntax.names import name
from tdalbpc.syntax.settings import whole_number
from tdalbpc.syntax.source import Source, closest, hint_at
from tdalbpc.syntax.statements import NewAttribute, NewLimit, Word
from tdalbpc.syntax.times import check_decimals, decimals_in, read_number
from tdalbpc.syntax.typos import warn_of_typos
from tdalbpc.syntax.write import write_attribute, write_value

# Of an attribute's values, for the hint on an unknown one.
_MOST_COMPARED, _MOST_LISTED = 200, 8


class Attributes:
    """Reads each task's attributes, and then the limits, which must suit the values that were read."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self._values: dict[str, list[tuple[Decimal | str, Word]]] = {}  # of tasks, by name
        self._listed: dict[Attribute, Word] = {}  # by stations

    def read(self, written: Sequence[NewAttribute]) -> tuple[Attribute, ...]:
        """The attributes of one task."""
        found: dict[str, Attribute] = {}
        for attribute in written:
            word, value_word, _ = attribute
            if word.text in found and word.text.strip():
                hint = "a task has one value for each attribute; give the other a name of its own"
                self.source.error("E209", f"the attribute '{word.text}' is given twice", word, hint)
            found[word.text] = self._attribute(attribute)
            self._values.setdefault(word.text, []).append((found[word.text].value, value_word))
            if len(self._values) > MAX_ATTRIBUTES:
                message = f"the line has more than the limit of {MAX_ATTRIBUTES} attributes"
                self.source.error(
                    "E410", message, word, "write a name and then its value: with machine press"
                )
                self.source.stop_on_faults()
        return tuple(found.values())

    def read_listed(self, written: Sequence[NewAttribute]) -> tuple[Attribute, ...]:
        """Those of one station, which may list several values of one name."""
        found = {self._attribute(attribute): attribute.value for attribute in written}
        for attribute, word in found.items():
            self._listed.setdefault(attribute, word)
        return tuple(found)

    def of_some_task(self, written: NewAttribute, all_tasks_read: bool) -> Attribute:
        """The value that a `skill` names."""
        attribute = self._attribute(written)
        if all_tasks_read and attribute.name not in self._values:
            self._report_unknown(written.name)
        elif all_tasks_read and attribute not in self._had:
            self._report_unknown_value(attribute, written.value)
        return attribute

    def compare_spellings(self) -> None:
        """Once all tasks and stations are read."""
        if self._listed:
            warn_of_typos(self.source, self._listed, self._had)

    def limits(self, statements: Sequence[NewLimit], all_tasks_read: bool) -> tuple[Limit, ...]:
        """A task that could not be read may have had the attribute that a limit names."""
        words = [statement.attribute for statement in statements]
        self.source.stop_above(MAX_LIMITS, "limits", words, "one limit holds at every station")
        limits: list[Limit] = []
        for statement in statements:
            word = statement.attribute
            if word.text not in self._values and all_tasks_read:
                self._report_unknown(word)
            amount = self._kinds(statement) if statement.kinds else self._amount(statement)
            self.source.mark(("limit", len(limits)), word)
            limits.append(Limit(word.text, Decimal(amount or 0), statement.kinds))
        return tuple(limits)

    @cached_property
    def _had(self) -> dict[Attribute, Word]:
        """Each value that a task has, and where it first stands."""
        had: dict[Attribute, Word] = {}
        for key, values in self._values.items():
            for value, word in values:
                had.setdefault(Attribute(key, value), word)
        return had

    def _attribute(self, written: NewAttribute) -> Attribute:
        word, value, is_text = written
        if not word.text.strip():
            self.source.error("E205", "an attribute's name cannot be blank", word, "give it a name")
        what = f"the value of '{word.text}'"
        return Attribute(
            word.text, value.text if is_text else read_number(self.source, value, what) or Decimal(0)
        )

    def _report_unknown(self, word: Word) -> None:
        meant = closest(word.text, self._values)
        hint = hint_at(meant) or f"give it to a task, such as: task weld 25 with {name(word.text[:40])} 3"
        offers = [fixes.replace(word, name(meant))] if meant else []
        self.source.error("E207", f"no task has the attribute '{word.text}'", word, hint, fixes=offers)

    def _report_unknown_value(self, attribute: Attribute, word: Word) -> None:
        key = attribute.name
        values = [write_value(each.value) for each in self._had if each.name == key]
        meant = closest(word.text, values[:_MOST_COMPARED])
        listed = ", ".join(values[:_MOST_LISTED]) + ", ..." * (len(values) > _MOST_LISTED)
        hint, offers = (
            hint_at(meant) or f"the tasks have: {listed}",
            [fixes.replace(word, meant)] if meant else [],
        )
        self.source.error("E218", f"no task has '{write_attribute(attribute)}'", word, hint, fixes=offers)

    def _kinds(self, limit: NewLimit) -> int | None:
        return whole_number(self.source, limit.amount, "the number of kinds")

    def _amount(self, limit: NewLimit) -> Decimal | None:
        what = f"the limit on '{limit.attribute.text}'"
        amount = read_number(self.source, limit.amount, what)
        if amount is not None and amount < 0:
            self.source.error("E301", f"{what} cannot be negative: {amount:f}", limit.amount, "use 0 or more")
        elif amount is not None:
            self._check_sum(limit, amount)
        return amount

    def _check_sum(self, limit: NewLimit, amount: Decimal) -> None:
        """Reports only the first value that cannot be added up: the others mostly share its fault."""
        attribute, numbers = limit.attribute.text, [(amount, limit.amount)]
        for value, word in self._values.get(attribute, ()):
            if isinstance(value, Decimal) and value >= 0:
                numbers.append((value, word))
                continue
            if isinstance(value, str):
                fault = f"the text '{value[:40]}'"
                example = f"limit {name(attribute)} {max(1, int(amount))} kinds"
                hint = f"give numbers, or count different values: {example}"
                offers = [fixes.restate(limit.attribute, example)]
            else:
                fault, hint, offers = f"the negative amount {value:f}", "use 0 or more", []
            message = f"this limit adds up '{attribute}', but a task has {fault}"
            self.source.error("E323", message, limit.attribute, hint, [(word, "given here")], offers)
            return
        if all(check_decimals(self.source, number, word) for number, word in numbers):
            self._check_size(numbers)

    def _check_size(self, numbers: Sequence[tuple[Decimal, Word]]) -> None:
        """Amounts are added as whole multiples of their finest decimal, as times are."""
        decimals = max(decimals_in(number) for number, _ in numbers)
        largest, word = max(numbers)
        if largest > (most := MAX_TICKS // 10**decimals):
            message = f"{word.text} is above the limit of {most} for amounts with {decimals} decimals"
            self.source.error("E406", message, word, "use a larger unit or fewer decimals")
