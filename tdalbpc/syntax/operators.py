"""Checks the statements about people: `operator`, `skill`, `time ... by` and `absent`."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from decimal import Decimal

from tdalbpc.limits import MAX_OPERATORS, MAX_PACE, MIN_PACE
from tdalbpc.line import STANDARD_PACE, Attribute, Operator, Skill, Task
from tdalbpc.syntax import fixes
from tdalbpc.syntax.attributes import Attributes
from tdalbpc.syntax.lookup import Names
from tdalbpc.syntax.names import name
from tdalbpc.syntax.statements import Absence, ModelTime, NewOperator, NewSkill, OperatorTime, Word
from tdalbpc.syntax.times import TimeReader, read_percentage
from tdalbpc.syntax.write import write, write_attribute


class Operators:
    """Collects what the statements say of each operator. Times are in millionths."""

    def __init__(self, ids: Names, statements: Sequence[NewOperator], task_ids: Names) -> None:
        self.source, self.ids, self.task_ids = ids.source, ids, task_ids
        words = [operator.id for operator in statements]
        self.source.stop_above(MAX_OPERATORS, "operators", words, "list only the people of this line")
        self.slowest: tuple[Decimal, Word | None] = (STANDARD_PACE, None)
        self._declared = [self._operator(statement) for statement in statements if ids.declare(statement.id)]
        self._skills: list[list[Skill]] = [[] for _ in self._declared]
        self._times: list[dict[int, int]] = [{} for _ in self._declared]

    def all(self) -> tuple[Operator, ...]:
        return tuple(
            replace(operator, skills=tuple(skills), times=tuple(sorted(times.items())))
            for operator, skills, times in zip(self._declared, self._skills, self._times, strict=True)
        )

    def absent(self, statements: Iterable[Absence]) -> list[str]:
        found = self.ids.find_all(word for statement in statements for word in statement.operators)
        for _, word in found:
            self.source.mark(("absent", word.text), word)
        return [word.text for _, word in found]

    def read_skills(
        self, statements: Iterable[NewSkill], attributes: Attributes, all_tasks_read: bool
    ) -> None:
        given: dict[tuple[int, int | Attribute], Word] = {}
        for operator, pace_word, tasks, written in statements:
            number, pace = self.ids.find(operator), self._pace(pace_word, operator)
            covered: list[tuple[int | Attribute, Word]] = []
            if written:
                attribute = attributes.of_some_task(written, all_tasks_read)
                skill, covered = Skill(pace, attribute=attribute), [(attribute, written.value)]
            else:
                found = self.task_ids.find_all(tasks)
                skill, covered = Skill(pace, tuple(task for task, _ in found)), [*found]
            if number is None:
                continue
            for work, word in covered:
                if (number, work) in given:
                    what = (
                        f"on '{write_attribute(work)}'"
                        if isinstance(work, Attribute)
                        else f"for '{word.text}'"
                    )
                    self._report_twice(
                        "E219", f"the skill of '{operator.text}' {what}", word, given[number, work]
                    )
                given[number, work] = word
            self.source.mark(("skill", operator.text, len(self._skills[number])), operator)
            self._skills[number].append(skill)

    def read_times(
        self, statements: Iterable[OperatorTime], tasks: Sequence[Task], times: TimeReader
    ) -> None:
        """Once the tasks have their splits and their models' times."""
        by_model = {key[1]: word for key, word in self.source.marks.items() if key[0] == "time"}
        for statement in statements:
            task = self.task_ids.find(statement.task)
            time = times.read(statement.time, f"the time of '{statement.task.text}'")
            named = self.ids.find_all(statement.operators)
            if task is None or time is None:
                continue
            if split := self.source.marks.get(("split", task, 0)):
                self._report_no_single_time(statement, "can be divided", (split, "divided here"))
            elif task in by_model:
                self._report_no_single_time(
                    statement, "has a time for a model", (by_model[task], "given here")
                )
            for number, word in named:
                if first := self.source.marks.get(("time by", word.text, task)):
                    self._report_twice(
                        "E208", f"the time of '{tasks[task].id}' by '{word.text}'", word, first
                    )
                self.source.mark(("time by", word.text, task), word)
                self._times[number][task] = time

    def for_models(self, statements: Iterable[ModelTime], models: Names) -> Iterator[ModelTime]:
        """Those that are not a `time ... by` with the wrong word, which are reported."""
        for statement in statements:
            _, task, time, named = statement
            if all(word.text in self.ids.index and word.text not in models.index for word in named):
                meant = write(OperatorTime(task, time, named))
                message = f"'{named[0].text}' is an operator, and no product model"
                self.source.error(
                    "E206", message, named[0], f"write: {meant}", fixes=[fixes.restate(task, meant)]
                )
            else:
                yield statement

    def _operator(self, statement: NewOperator) -> Operator:
        id, written, description = statement
        pace = self._pace(written, id) if written else STANDARD_PACE
        return Operator(id.text, description, pace, standard_stated=bool(written) and pace == STANDARD_PACE)

    def _pace(self, word: Word, operator: Word) -> Decimal | None:
        what = f"the pace of '{operator.text}'"
        pace = None if word.text.lower() == "none" else read_percentage(self.source, word, what)
        if pace is None:
            return None
        if MIN_PACE <= pace <= MAX_PACE:
            self.slowest = min(self.slowest, (pace, word), key=lambda each: each[0])
            return pace
        hint, offers = "100% is the standard pace, and at 80% a task of 20 takes 25", []
        if pace == 0:
            hint, offers = "if they cannot do the work, write: none", [fixes.replace(word, "none")]
        message = f"{what} must be from {MIN_PACE}% to {MAX_PACE:,}%, not {pace:f}%"
        self.source.error("E308", message, word, hint, fixes=offers)
        return None

    def _report_twice(self, code: str, what: str, word: Word, first: Word) -> None:
        self.source.error(
            code, f"{what} is given twice", word, "keep one of them", [(first, "first given here")]
        )

    def _report_no_single_time(self, statement: OperatorTime, why: str, cause: tuple[Word, str]) -> None:
        task, operator = statement.task.text, statement.operators[0].text
        message = f"'{task}' {why}, so an operator cannot have a single time for it"
        hint = f"give a pace, which applies to each of its times: skill {name(operator)} 80% for {name(task)}"
        self.source.error("E319", message, statement.time, hint, [cause])
