"""Changes a spec's operators: who they are, who is absent, and what each can do."""

from decimal import Decimal

from tdalbpc.line import Attribute
from tdalbpc.syntax.document import Document
from tdalbpc.syntax.revision import Revision, Slot
from tdalbpc.syntax.statements import Absence, NewAttribute, NewOperator, NewSkill, OperatorTime, Word


class OperatorRevision(Revision):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.operators = {slot.statement.id.text: slot for slot in self.all(NewOperator)}

    def add_operator(self, id: str, after: str | None) -> None:
        self.operators[id] = self.add(NewOperator(Word(id)), self.operators.get(after or ""))

    def describe(self, id: str, description: str) -> None:
        self.operators[id].statement = self.operators[id].statement._replace(description=description)

    def set_pace(self, id: str, pace: Word | None) -> None:
        self.operators[id].statement = self.operators[id].statement._replace(pace=pace)

    def set_absent(self, id: str, is_absent: bool) -> None:
        """Each absence is a statement of its own, which is gone without a trace when the person is back."""
        for slot in self.all(Absence):
            self.strike(slot, "operators", id)
        if is_absent:
            self.add(Absence([Word(id)]))

    def set_skill_on(self, id: str, attribute: Attribute, pace: Word | None) -> None:
        name, value = attribute
        own = (slot for slot in self._skills(id) if _attribute_of(slot.statement) == attribute)
        if slot := next(own, None):
            slot.statement, slot.is_removed = (
                slot.statement._replace(pace=pace or slot.statement.pace),
                not pace,
            )
        elif pace:
            is_text = isinstance(value, str)
            work = NewAttribute(Word(name), Word(str(value) if is_text else f"{value:f}"), is_text)
            self._add_skill(NewSkill(Word(id), pace, (), work))

    def set_skill_for(self, id: str, task: str, pace: Word | None) -> None:
        """It joins the operator's statement with the same pace, if there is one."""
        for slot in self._skills(id):
            self.strike(slot, "tasks", task)
        if not pace:
            return
        alike = (s for s in self._skills(id) if s.statement.tasks and s.statement.pace.text == pace.text)
        if same := next(alike, None):
            same.statement = same.statement._replace(tasks=[*same.statement.tasks, Word(task)])
        else:
            self._add_skill(NewSkill(Word(id), pace, [Word(task)]))

    def set_own_time(self, id: str, task: str, time: Word | None) -> None:
        of_task = [slot for slot in self.all(OperatorTime) if slot.statement.task.text == task]
        for slot in of_task:
            self.strike(slot, "operators", id)
        if time:
            self.add(OperatorTime(Word(task), time, [Word(id)]), of_task[-1] if of_task else None)

    def remove_operator(self, id: str) -> None:
        self.operators.pop(id).is_removed = True
        for slot in self._skills(id):
            slot.is_removed = True
        for listing in self.among(Absence, OperatorTime):
            self.strike(listing, "operators", id)

    def _skills(self, id: str) -> list[Slot[NewSkill]]:
        return [slot for slot in self.all(NewSkill) if slot.statement.operator.text == id]

    def _add_skill(self, skill: NewSkill) -> None:
        self.add(skill, next(reversed(self._skills(skill.operator.text)), None))


def _attribute_of(skill: NewSkill) -> Attribute | None:
    if not skill.attribute:
        return None
    name, value, is_text = skill.attribute
    return Attribute(name.text, value.text if is_text else Decimal(value.text))
