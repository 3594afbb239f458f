"""Turns a skill matrix into `operator`, `skill` and `time ... by` statements."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from math import ceil, floor

from tdalbpc.importers.table.cells.places import Places
from tdalbpc.importers.table.durations import CellError
from tdalbpc.importers.table.options import TableOptions
from tdalbpc.importers.table.sheet import Sheet, listed
from tdalbpc.importers.table.skills.matrix import OTHERS, Person, find_matrix
from tdalbpc.importers.table.skills.meaning import STANDARD, Ability, Cells, read_meaning
from tdalbpc.importers.table.skills.work import Tasks
from tdalbpc.limits import MAX_PACE, MIN_PACE
from tdalbpc.plan import counted
from tdalbpc.syntax.statements import NewAttribute, NewOperator, NewSkill, OperatorTime, Statement, Word
from tdalbpc.syntax.times import ONE, show

Subject = str | tuple[str, str]  # a task, or an attribute's name and value
Abilities = dict[Subject, Ability | None]

_PACE_STEP = 100  # parts of a percent
_TIME_STEP = 1000  # parts of the unit, for a time that is no decimal in it, as 20 s is not in minutes


class Skills:
    """What the matrix says of each of its `people`. Faults in its cells go to `places`."""

    def __init__(self, sheets: Sequence[Sheet], options: TableOptions, tasks: Tasks, places: Places) -> None:
        meaning = read_meaning(options.skills_are or "")
        self._matrix = matrix = find_matrix(sheets, tasks, meaning.items, str(options.skills))
        self._cells, self._tasks, self._places = Cells(matrix, tasks, meaning), tasks, places
        self.people, self._as_paces = matrix.people, dict[str, None]()
        counts = Counter(id for work in matrix.work.values() for id in work.tasks)
        self.uncovered = [id for id in tasks.all if id not in counts]
        self.others_stated, pace = OTHERS in meaning.marks, meaning.marks.get(OTHERS, STANDARD)
        self.for_others = Ability(pace) if pace else None
        self._columns: dict[Subject, int] = {}
        for column, work in matrix.work.items():
            for subject in [work.attribute] if work.attribute else work.tasks:
                if self._columns.setdefault(subject, column) != column:
                    message = f"'{matrix.sheet.cell(matrix.header, column).text}' is in the matrix twice"
                    raise matrix.sheet.error("E219", message, "keep one of them", matrix.header, column)
        # Where two headers cover a task, what one of them forbids has to be said.
        self.overlaps = max(counts.values()) > 1
        self.abilities: dict[str, Abilities] = {}
        for person in self.people:
            if person.id in self.abilities:
                message, hint = (
                    f"the operator '{person.id}' is in the matrix twice",
                    "give each an id of their own",
                )
                raise matrix.sheet.error("E605", message, hint, person.row, person.column)
            self.abilities[person.id] = self._read(person)

    def statements(self) -> Iterator[Statement]:
        self.warn(self.uncovered)
        for person in self.people:
            yield from self.of_new(person)

    def of_new(self, person: Person) -> Iterator[Statement]:
        """They can do only what is listed, so that a task which is added later is not given to anyone."""
        place = self._matrix.sheet.place(person.row, person.column)
        yield NewOperator(self._places.word(person.id, place), Word("none"), person.name)
        own = self.abilities[person.id] | dict.fromkeys(self.uncovered, self.for_others)
        yield from self.stating(person, {key: each for key, each in own.items() if each or self.overlaps})

    def stating(self, person: Person, abilities: Mapping[Subject, Ability | None]) -> Iterator[Statement]:
        """Tasks at the same pace share a statement."""
        id, lists = Word(person.id), defaultdict[str, list[Word]](list)
        for subject, ability in abilities.items():
            place = self._matrix.sheet.place(person.row, self._columns.get(subject))
            value = self._places.word(spelled(ability), place)
            if isinstance(subject, tuple):
                yield NewSkill(id, value, (), NewAttribute(Word(subject[0]), Word(subject[1]), True))
            elif ability and ability.is_time:
                yield OperatorTime(Word(subject), value, [id])
            else:
                lists[value.text].append(value._replace(text=subject))
        yield from (NewSkill(id, tasks[0]._replace(text=pace), tasks) for pace, tasks in lists.items())

    def has(self, subject: Subject) -> bool:
        """Whether the line has this task, or a task with this value."""
        return subject in self._tasks.subjects

    def warn(self, uncovered: Sequence[str]) -> None:
        sheet = self._matrix.sheet
        if uncovered and not self.others_stated:
            sheet.warn(
                f"the matrix says nothing of {'tasks' if uncovered[1:] else 'task'} {listed(uncovered)}, so "
                f'anyone may do that work at 100%; otherwise add "{OTHERS}=none" or a pace to --skills-are'
            )
        if idle := [id for id, own in self.abilities.items() if not any(own.values())]:
            sheet.warn(f"{listed(idle)} can do none of the work in the matrix")
        if self._as_paces:
            sheet.warn(f"the times for {listed(self._as_paces)} became paces, for their pieces or models")

    def facts(self) -> list[tuple[str, str]]:
        """For the summary."""
        matrix, sheet = self._matrix, self._matrix.sheet
        kinds = Counter(key[0] if isinstance(key, tuple) else "task" for key in self._columns)
        work = " and ".join(
            counted(n, k) if k == "task" else f"{counted(n, 'kind')} of {k}" for k, n in kinds.items()
        )
        ids = listed((person.id for person in self.people), 4)
        return [
            ("skills", f"{sheet.place(matrix.header)}: {work}"),
            ("", f"operators {ids}"),
            ("", f"read as {self._cells}" * bool(str(self._cells))),
            ("", f"left out {listed(map(repr, matrix.left_out), 12)}" * bool(matrix.left_out)),
        ]

    def _read(self, person: Person) -> Abilities:
        found: Abilities = {}
        for subject, column in self._columns.items():
            task = subject if isinstance(subject, str) else self._matrix.work[column].tasks[0]
            with self._places.reading(self._matrix.sheet, person.row, column) as cell:
                found[subject] = ability = self._rounded(self._cells.read(cell, task), task)
                if ability and not (ability.is_time or MIN_PACE <= ability.value <= MAX_PACE):
                    del found[subject]
                    message = (
                        f"a pace must be from {MIN_PACE}% to {MAX_PACE:,}%, not {float(ability.value):g}%"
                    )
                    raise CellError(message, "if they cannot do the work, leave the cell blank")
        return found

    def _rounded(self, ability: Ability | None, task: str) -> Ability | None:
        """Never in the operator's favour, so that a plan holds."""
        if ability and ability.is_time and task in self._tasks.vary:
            self._as_paces[task] = None
            ability = Ability(STANDARD * (ability.value and self._tasks.times[task] / ability.value))
        if ability and not ability.is_time:
            return Ability(Fraction(floor(ability.value * _PACE_STEP), _PACE_STEP))
        if ability and (ability.value * ONE).denominator > 1:
            return Ability(Fraction(ceil(ability.value * _TIME_STEP), _TIME_STEP), True)
        return ability


def spelled(ability: Ability | None) -> str:
    return show(round(ability.value * ONE)) + "%" * (not ability.is_time) if ability else "none"
