"""Takes a newer skill matrix into a spec. Only the statements that it contradicts are rewritten."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from fractions import Fraction

from tdalbpc.importers.table.skills.matrix import Person
from tdalbpc.importers.table.skills.meaning import STANDARD, Ability
from tdalbpc.importers.table.skills.statements import Abilities, Skills, Subject, spelled
from tdalbpc.syntax.names import name, quote
from tdalbpc.syntax.statements import Absence, NewOperator, NewSkill, OperatorTime, Statement, Word
from tdalbpc.syntax.times import ONE, TimeReader, is_number


class SkillsMerge:
    """Works out what is `replaced` on each line and `added` after it. `changes` are subject, old and new."""

    def __init__(
        self, old: Mapping[int, Statement], skills: Skills, times: TimeReader, new_tasks: Collection[str]
    ) -> None:
        """`new_tasks` have ids that the spec lacked, or used for other work."""
        self._skills, self._times, self._new_tasks = skills, times, new_tasks
        self.replaced: dict[int, list[Statement]] = {}
        self.added: dict[int, list[Statement]] = defaultdict(list)
        self.changes: list[tuple[str, str | None, str | None]] = []
        declared = {s.id.text: (line, s) for line, s in old.items() if isinstance(s, NewOperator)}
        self._left = declared.keys() - skills.abilities.keys()
        others = [id for id in skills.uncovered if skills.others_stated or id in new_tasks]
        self._wanted = {
            id: own | dict.fromkeys(others, skills.for_others) for id, own in skills.abilities.items()
        }
        self._stated: dict[str, Abilities] = defaultdict(dict)
        self._last = {id: line for id, (line, _) in declared.items()}
        for line, statement in old.items():
            self._keep_what_holds(line, statement)
        for id in (id for id in declared if id in self._left):
            self.replaced[declared[id][0]] = []
            self.changes.append((f"operator {name(id)}", "", None))
        end = max(self._last.values(), default=max(old))
        for person in (person for person in skills.people if person.id in declared):
            self._update(person, *declared[person.id])
        joined = [person for person in skills.people if person.id not in declared]
        for person in joined:
            self.added[end] += skills.of_new(person)
            self.changes.append((f"operator {name(person.id)}", None, ""))
        skills.warn(skills.uncovered if joined else others)

    def _keep_what_holds(self, line: int, statement: Statement) -> None:
        words: list[Word]
        match statement:
            case NewSkill(operator, pace, _, attribute) if attribute:
                subject = (attribute.name.text, attribute.value.text)
                if not self._holds(line, operator.text, subject, _pace(pace)):
                    self.replaced[line] = []
            case NewSkill(operator, pace, tasks, _):
                words = [task for task in tasks if self._holds(line, operator.text, task.text, _pace(pace))]
                if len(words) < len(tasks):
                    self.replaced[line] = [statement._replace(tasks=words)] * bool(words)
            case OperatorTime(task, time, operators):
                own = Ability(Fraction(self._times.read(time, "") or 0, ONE), is_time=True)
                words = [each for each in operators if self._holds(line, each.text, task.text, own)]
                if len(words) < len(operators):
                    self.replaced[line] = [statement._replace(operators=words)] * bool(words)
            case Absence(operators):
                words = [each for each in operators if each.text not in self._left]
                if len(words) < len(operators):
                    self.replaced[line] = [Absence(words)] * bool(words)

    def _holds(self, line: int, id: str, subject: Subject, ability: Ability | None) -> bool:
        """What the matrix has no cell for stays, such as one task's exception to a machine's pace."""
        self._last[id] = max(line, self._last.get(id, 0))
        stated = self._stated[id]
        if not (subject in stated and (known := stated[subject]) and known.is_time):  # a time comes first
            stated[subject] = ability
        is_gone = id in self._left or not self._skills.has(subject)
        if not is_gone and subject in self._new_tasks and subject not in self._wanted.get(id, {}):
            self.changes.append((f"the skill of {name(id)} for {subject}", spelled(ability), None))
            return False
        return not is_gone and self._wanted.get(id, {}).get(subject, ability) == ability

    def _update(self, person: Person, line: int, old: NewOperator) -> None:
        if person.name and person.name != old.description:
            self.replaced[line] = [old._replace(description=person.name)]
            self.changes.append(
                (f"the name of {name(person.id)}", quote(old.description), quote(person.name))
            )
        usual = _pace(old.pace) if old.pace else Ability(STANDARD)
        self.added[self._last[person.id]] += self._skills.stating(person, dict(self._news(person.id, usual)))

    def _news(self, id: str, usual: Ability | None) -> Iterator[tuple[Subject, Ability | None]]:
        """The `usual` pace needs no statement, unless some other one would come before it."""
        stated, wanted = self._stated[id], self._wanted[id]
        is_covered = self._skills.overlaps or any(
            isinstance(key, tuple) and key not in wanted for key in stated
        )
        for subject, ability in wanted.items():
            was = stated.get(subject, usual)
            if was != ability or (subject not in stated and is_covered):
                work = f"for {name(subject)}" if isinstance(subject, str) else f"on {' '.join(subject)}"
                old = spelled(was) if was != ability and (subject in stated or not is_covered) else None
                self.changes.append((f"the skill of {name(id)} {work}", old, spelled(ability)))
                yield from [(subject, ability)] * (ability != usual or is_covered)


def _pace(word: Word) -> Ability | None:
    number = word.text.removesuffix("%").strip()
    return Ability(Fraction(number)) if is_number(number) else None
