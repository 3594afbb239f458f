"""Takes a newer task table into a spec. Only what differs is rewritten, so that the diff is small."""

import codecs
import os
import warnings
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from itertools import groupby, pairwise, product
from typing import NamedTuple, TypeVar

from tdalbpc.arguments import checked
from tdalbpc.errors import Diagnostic, InputError, SpecError, TdalbpcWarning
from tdalbpc.files import StrPath, atomic_write
from tdalbpc.importers import is_table, kind_of
from tdalbpc.importers.table import TableOptions
from tdalbpc.importers.table.book import skill_sheets
from tdalbpc.importers.table.cells.places import Places
from tdalbpc.importers.table.opening.files import open_table
from tdalbpc.importers.table.read import FORMULA_COMMENT, TableImport, matrix_sheets, read
from tdalbpc.importers.table.review.summary import tabulated
from tdalbpc.importers.table.sheet import Sheet, listed
from tdalbpc.importers.table.skills.statements import Skills
from tdalbpc.importers.table.skills.work import Tasks
from tdalbpc.importers.update_skills import SkillsMerge
from tdalbpc.syntax.document import Document
from tdalbpc.syntax.edits import (
    Edit,
    edited,
    insert_statements,
    line_before_edits,
    remove_line,
    remove_statement,
    replace_statement,
    set_statement,
)
from tdalbpc.syntax.names import name, quote
from tdalbpc.syntax.settings import overrides
from tdalbpc.syntax.source import Source
from tdalbpc.syntax.statements import (
    Chain,
    Demand,
    Division,
    ModelTime,
    NewAttribute,
    NewModel,
    NewOperator,
    NewSkill,
    NewTask,
    OperatorTime,
    Setting,
    Statement,
    Unreadable,
    Word,
    chain_of,
)
from tdalbpc.syntax.text import read_bytes, text_of
from tdalbpc.syntax.times import MILLISECONDS, Time, TimeReader, is_number
from tdalbpc.syntax.write import dumps, write

_Kind = TypeVar("_Kind")
Arc = tuple[str, str]


class SpecChange(NamedTuple):
    """Of a `subject` such as `the time of weld`. What is added has no `old`, and what is gone no `new`."""

    subject: str
    old: str | None
    new: str | None

    def __str__(self) -> str:
        if self.old is None or self.new is None:
            verb, value = ("added", self.new) if self.old is None else ("removed", self.old)
            return f"{verb} {self.subject}" + f": {value}" * bool(value)
        return f"changed {self.subject} from {self.old} to {self.new}"


@dataclass(frozen=True)
class SpecUpdate:
    """The spec's new `text`, what changed in it, and the `summary` of how the table was read."""

    text: str
    changes: tuple[SpecChange, ...]
    summary: str


@checked
def update_spec(
    spec: StrPath,
    source: StrPath | object,
    *,
    table: TableOptions | None = None,
    cycle: Time | None = None,
    demand: str | None = None,
    save: bool = True,
) -> SpecUpdate:
    """Update the tasks, times and precedences of the file `spec` from a task table, which is as in `load`.

    Its other statements and its comments stay. If one of them no longer fits, a SpecError says so and nothing
    is written. `cycle` or `demand` replaces the spec's own. `save=False` only works out the result.
    A skill matrix that `table` names updates the operators, and then `source` may be None.
    """
    file, options = os.fspath(spec), table or TableOptions()
    if kind_of(file) != "tda":
        raise InputError(f"{file} is not a .tda spec, so it cannot be updated")
    only_skills = source is None and bool(options.skills)
    if only_skills and replace(options, skills=None, skills_are=None, encoding=None) != TableOptions():
        raise InputError("there is no task table, so there are no sheets, rows or columns to choose")
    if not (only_skills or is_table(source, options, "`source`: update_spec")):
        raise InputError(f"{source} is not a task table, and only a table can update a spec")
    data = read_bytes(file)
    document = Document(text_of(file, data), file)
    opened = (str(options.skills), []) if only_skills else open_table(source, options)
    update = updated(document, *opened, options, overrides(cycle, None, demand))
    if save and update.text != document.text:
        with atomic_write(file) as stream:
            stream.write("\ufeff" * data.startswith(codecs.BOM_UTF8) + update.text)
    return update


def updated(
    document: Document,
    file: str,
    sheets: list[Sheet],
    options: TableOptions,
    pace: Sequence[Setting | Demand] = (),
) -> SpecUpdate:
    """The same for a spec and a table that are open. The spec must be readable, but may have faults.

    With no `sheets`, there is only a skill matrix.
    """
    _, faults, _, statements = document.checked
    if faults and (not statements or any(isinstance(each, Unreadable) for each in statements.values())):
        raise SpecError(*faults)
    if options.name_stations:
        raise InputError("an update keeps the spec's own stations, so --name-stations has no use")
    unit = document.setting("unit").lower()
    merge, found, summary = _Merge(document), None, []
    if sheets or not options.skills:
        found = read(file, sheets, options, overrides(stations=1), for_spec_in=unit * (unit in MILLISECONDS))
        merge.take_table(found, bool(options.skills))
        summary.append(found.summary)
    if options.skills:
        matrix = matrix_sheets(sheets, options, found.translation) if found else skill_sheets([], options)
        facts = merge.take_skills(matrix, options).facts()
        summary += [f"Read {file}"] * (not found) + tabulated(facts)
    merge.set_pace(pace)
    edits = merge.edits()
    text = edited(document, edits)
    # A spec may leave its cycle time to an option.
    if faults := tuple(
        fault for fault in Document(text, document.file).checked.faults if fault.code != "E212"
    ):
        raise SpecError(*(_in_old_text(fault, document, text, edits, merge.gone, file) for fault in faults))
    rules = found.rules if found else []
    known = set(dumps(document.checked.line).split("\n")) if document.checked.line else set(rules)
    if more := [rule for rule in rules if rule not in known and not rule.startswith("model ")]:
        message = f"{file}: only the tasks were taken; copy these by hand if you want them: {listed(more)}"
        warnings.warn(message, TdalbpcWarning, stacklevel=2)
    return SpecUpdate(text, tuple(merge.changes), "\n".join(summary))


class _Merge:
    """Compares the statements of the spec with those that the table gives. What it does not say stays."""

    def __init__(self, document: Document) -> None:
        self._document, self._old = document, document.checked.statements
        self._new: dict[int, Statement] = {}
        self._times = TimeReader(Source(), document.setting("unit").lower())
        self._replaced: dict[int, list[Statement]] = {}
        self._added: dict[int, list[str]] = defaultdict(list)  # after each line
        self._edits: list[Edit] = []
        self.changes: list[SpecChange] = []
        self._lines = {task.id.text: line for line, task in _all(self._old, NewTask)}
        self._tasks = {task.id.text: task for _, task in _all(self._old, NewTask)}
        self.gone: set[str] = set()
        self._shifted: set[str] = set()  # ids that now stand for other work
        self._last_task = max(self._lines.values(), default=max(self._old))

    def take_table(self, found: TableImport, has_skills: bool) -> None:
        self._has_skills = has_skills
        self._found, self._columns, self._new = found, found.columns, Document(found.spec).checked.statements
        self._tasks = {task.id.text: task for _, task in _all(self._new, NewTask)}
        self.gone = self._lines.keys() - self._tasks.keys()
        self._check_ids()
        self._take_comments()
        self._take_models()
        self._take_tasks()
        self._take_model_times()
        self._take_precedences()
        self._take_divisions()

    def take_skills(self, sheets: list[Sheet], options: TableOptions) -> Skills:
        """The matrix is read against the tasks as they will be."""
        rules = (s for s in (*self._old.values(), *self._new.values()) if not isinstance(s, NewTask))
        tasks, places = Tasks([*self._tasks.values(), *rules], self._times.unit), Places(str(options.skills))
        skills = Skills(sheets, options, tasks, places)
        places.stop_on_faults()
        merge = SkillsMerge(
            self._old, skills, self._times, self._tasks.keys() - self._lines.keys() | self._shifted
        )
        self._replaced |= merge.replaced
        for line, statements in merge.added.items():
            self._added[line] += [""] * (not _all(self._old, NewOperator)) + list(map(write, statements))
        self.changes += (SpecChange(*change) for change in merge.changes)
        return skills

    def set_pace(self, pace: Iterable[Setting | Demand]) -> None:
        stated = [s for s in self._old.values() if isinstance(s, Setting | Demand)]
        old = next((write(s) for s in stated if s.keyword.text in ("cycle", "demand")), None)
        for new in (write(statement) for statement in pace if write(statement) != old):
            self._edits.append(set_statement(self._document, new))
            self.changes.append(SpecChange("the cycle time", old, new))

    def edits(self) -> list[Edit]:
        edits, line = list(self._edits), self._first_task - 1
        added: dict[int, list[str]] = defaultdict(list)
        for id, task in self._tasks.items():
            if id not in self._lines:
                added[line].append(write(task))  # after the one above it in the table
            elif write(task) != write(self._old[line := self._lines[id]]):
                self._replaced[line] = [task]
        for line, texts in self._added.items():
            added[line] = texts + added[line] if line < self._first_task else added[line] + texts
        for line, statements in self._replaced.items():
            first, *others = list(map(write, statements)) or [""]
            edits.append(
                replace_statement(self._document, line, first)
                if first
                else remove_statement(self._document, line)
            )
            added[line] = others + added[line]
        return edits + [
            insert_statements(self._document, line, texts) for line, texts in added.items() if texts
        ]

    @property
    def _first_task(self) -> int:
        return min(self._lines.values(), default=self._last_task + 1)

    def _old_task(self, id: str) -> NewTask:
        task = self._old[self._lines[id]]
        assert isinstance(task, NewTask)
        return task

    def _time(self, word: Word) -> int | None:
        self._times.source.faults.clear()  # the check of the result reports them
        return self._times.read(word, "")

    def _check_ids(self) -> None:
        """A row put in above shifts the ids that count rows, and a rule would then bind other work."""
        counts = Counter(task.description for task in self._tasks.values())
        now = {task.description: id for id, task in self._tasks.items() if counts[task.description] == 1}
        source = Source(self._document.file, self._document.lines)
        in_table = {attribute.name for attribute in self._columns.attributes}
        for old in (self._old_task(id) for id in self._lines if id in self._tasks):
            id, about = old.id.text, old.description
            if not about or about == self._tasks[id].description or now.get(about, id) == id:
                continue
            self._shifted.add(id)
            has_own = any(attribute.name.text not in in_table for attribute in old.attributes)
            for _, word, declares in self._document.mentions("task").get(id, ()):
                if has_own if declares else not self._is_from_table(self._old[word.line]):
                    message = f"{quote(about)} was task '{id}', and is '{now[about]}' in the table"
                    hint = "give the table a column of ids that stay, so that this keeps to its task"
                    source.error("E606", message, word, hint)
        source.stop_on_faults()

    def _is_from_table(self, statement: Statement) -> bool:
        """Whether the table says all that such a statement does."""
        if isinstance(statement, NewTask | Chain):
            return self._found.has_precedences
        if isinstance(statement, NewSkill | OperatorTime):
            return self._has_skills
        if isinstance(statement, Division):
            return self._found.is_exported and bool(self._columns.divisions)
        return isinstance(statement, ModelTime) and bool(self._columns.models)

    def _take_comments(self) -> None:
        """Those that record the formulas."""
        old = {k: text for k, text in enumerate(self._document.lines, 1) if text.startswith(FORMULA_COMMENT)}
        new = [text for text in self._found.spec.split("\n") if text.startswith(FORMULA_COMMENT)]
        if new != list(old.values()) and (new or not self._found.is_exported):
            self._edits += [remove_line(self._document, line) for line in old]
            self._added[min(old, default=1) - 1] += new
            texts = ("; ".join(each).replace(FORMULA_COMMENT, "").strip(": ") for each in (old.values(), new))
            self.changes.append(SpecChange("the formula", next(texts) or None, next(texts) or None))

    def _take_models(self) -> None:
        old = {model.name.text: (line, model) for line, model in _all(self._old, NewModel)}
        last = max((line for line, _ in old.values()), default=self._first_task - 1)
        for _, model in _all(self._new, NewModel):
            line, known = old.get(model.name.text, (0, None))
            subject = f"model {name(model.name.text)}"
            if not known:
                self._added[last].append(write(model))
                self.changes.append(SpecChange(subject, None, model.volume.text))
            elif Decimal(known.volume.text) != Decimal(model.volume.text):
                self._replaced[line] = [model]
                self.changes.append(
                    SpecChange(f"the volume of {subject}", known.volume.text, model.volume.text)
                )

    def _take_tasks(self) -> None:
        """Leaves in `_tasks` each statement as it is to be, but for its precedences."""
        for id, line in self._lines.items():
            if id in self.gone:
                self._replaced[line] = []
                self.changes.append(SpecChange(f"task {name(id)}", "", None))
        for id, new in self._tasks.items():
            if id not in self._lines:
                self._tasks[id] = new._replace(after=())
                self.changes.append(SpecChange(f"task {name(id)}", None, new.time.text))
                continue
            old = self._old_task(id)
            time = old.time if self._time(old.time) in self._fitting_times(new) else new.time
            about = new.description if self._columns.description else old.description
            self._note(f"the time of {name(id)}", old.time.text, time.text)
            self._note(f"the description of {name(id)}", quote(old.description), quote(about))
            self._tasks[id] = old._replace(
                time=time, description=about, attributes=self._attributes(old, new)
            )

    def _note(self, subject: str, old: str | None, new: str | None) -> None:
        self.changes += [SpecChange(subject, old, new)] * (old != new)

    def _fitting_times(self, task: NewTask) -> list[int | None]:
        """A table with a column for each model leaves open which of their times the `task` statement has."""
        is_open = not self._found.is_exported
        others = [word for word in self._model_times(task.id.text).values() if is_open and word.text != "0"]
        return [self._time(word) for word in (task.time, *others)]

    def _model_times(self, id: str) -> dict[str, Word]:
        line = self._found.line
        task, in_table = line.tasks[line.index[id]], {model.name for model in self._columns.models}
        times = zip(line.models, task.model_times or [task.time] * len(line.models), strict=True)
        return {
            model.name: Word(f"{line.in_unit(time):f}") for model, time in times if model.name in in_table
        }

    def _attributes(self, old: NewTask, new: NewTask) -> list[NewAttribute]:
        was, now = ({each.name.text: each for each in task.attributes} for task in (old, new))
        for key in (attribute.name for attribute in self._columns.attributes):
            if _value(was.get(key)) != _value(now.get(key)):
                before, after = (side[key].value.text if key in side else None for side in (was, now))
                self.changes.append(SpecChange(f"the {key} of {name(old.id.text)}", before, after))
                if key in now:
                    was[key] = now[key]
                else:
                    del was[key]
        return list(was.values())

    def _take_model_times(self) -> None:
        by_task = _by_task(_all(self._old, ModelTime)) if self._columns.models else {}
        end = max((line for line, _ in _all(self._old, ModelTime)), default=self._last_task)
        self._replaced |= {line: [] for id in self.gone for line, _ in by_task.get(id, ())}
        for id, task in self._tasks.items() if self._columns.models else ():
            wanted, stated, last = self._model_times(id), dict[str, Word](), end
            for last, statement in by_task.get(id, ()):
                time = self._time(statement.time)
                kept = [m for m in statement.models if self._time(wanted.get(m.text, statement.time)) == time]
                stated |= {model.text: statement.time for model in statement.models}
                if len(kept) < len(statement.models):
                    self._replaced[last] = [statement._replace(models=kept)] * bool(kept)
            missing: dict[str, list[Word]] = defaultdict(list)
            for model, word in wanted.items():
                was = stated.get(model, self._old_task(id).time if id in self._lines else task.time)
                is_stated = model in stated and self._time(was) == self._time(word)
                is_usual = self._time(word) == self._time(task.time)
                if not (is_stated or is_usual):
                    missing[word.text].append(Word(model))
                if self._time(was) != self._time(word) and (model in stated or not is_usual):
                    self._note(f"the time of {name(id)} for {name(model)}", was.text, word.text)
            self._added[last] += [
                write(ModelTime(Word("time"), task.id, Word(t), ms)) for t, ms in missing.items()
            ]

    def _take_precedences(self) -> None:
        if not self._found.has_precedences:
            return
        old, new = (dict.fromkeys(_arcs(side.values())) for side in (self._old, self._new))
        self.changes += [
            SpecChange(
                f"precedence {name(arc[0])} -> {name(arc[1])}", *(("", None) if arc in old else (None, ""))
            )
            for arc in old | new
            if (arc in old) != (arc in new) and self.gone.isdisjoint(arc)
        ]
        chains: list[Statement] = []
        for line, chain in _all(self._old, Chain):
            is_intact = all(arc in new for arc in _arcs([chain]))
            chains += (parts := [chain] if is_intact else list(self._what_holds(chain, new)))
            self._replaced |= {} if is_intact else {line: [*parts]}
        after = {
            id: [word for word in task.after if (word.text, id) in new] for id, task in self._tasks.items()
        }
        stated = {*_arcs(chains), *((word.text, id) for id, words in after.items() for word in words)}
        for before, id in (arc for arc in new if arc not in stated):
            after[id].append(Word(before))
        self._tasks = {id: task._replace(after=after[id]) for id, task in self._tasks.items()}

    def _what_holds(self, chain: Chain, arcs: Collection[Arc]) -> Iterator[Chain]:
        """The stretches of a chain whose precedences are all among the `arcs`."""
        groups = ([word for word in group if word.text not in self.gone] for group in chain.groups)

        def holds(link: Sequence[Sequence[Word]]) -> bool:
            return all(link) and all(arc in arcs for arc in _arcs([Chain(link)]))

        for links in (list(run) for is_held, run in groupby(pairwise(groups), holds) if is_held):
            yield Chain([links[0][0], *(later for _, later in links)])

    def _take_divisions(self) -> None:
        """Any other table than our own export has no names or clauses, and its blank cell says nothing."""
        old, new = _by_task(_all(self._old, Division)), _by_task(_all(self._new, Division))
        end = max((line for line, _ in _all(self._old, Division)), default=max(self._old))
        is_whole = self._found.is_exported
        for id in dict.fromkeys([*old, *new]) if self._columns.divisions else ():
            wanted, last = [division for _, division in new.get(id, ())], end
            for last, division in old.get(id, ()):
                same = [other for other in wanted if self._way(other) == self._way(division)]
                if same:
                    wanted.remove(same[0])
                elif is_whole or id in self.gone or (id in new and not any(_clauses(division))):
                    self._replaced[last] = []
                    self.changes.append(SpecChange(write(division), "", None))
            self._added[last] += map(write, wanted)
            self.changes += [SpecChange(write(division), None, "") for division in wanted]

    def _way(self, division: Division) -> object:
        """As much of a division as the table can say."""
        pieces, penalties = (list(map(self._time, words)) for words in (division.pieces, division.penalties))
        penalties = penalties if penalties[1:] else (penalties or [0]) * len(pieces)
        clauses = _clauses(division) if self._found.is_exported else division.pool
        return pieces, penalties if self._columns.penalties else None, clauses


def _all(statements: dict[int, Statement], kind: type[_Kind]) -> list[tuple[int, _Kind]]:
    return [(line, statement) for line, statement in statements.items() if isinstance(statement, kind)]


_OfTask = TypeVar("_OfTask", ModelTime, Division)


def _by_task(statements: Iterable[tuple[int, _OfTask]]) -> dict[str, list[tuple[int, _OfTask]]]:
    found: dict[str, list[tuple[int, _OfTask]]] = {}
    for line, statement in statements:
        found.setdefault(statement.task.text, []).append((line, statement))
    return found


def _arcs(statements: Iterable[Statement]) -> Iterator[Arc]:
    links = (link for statement in statements for link in pairwise(chain_of(statement)))
    return ((before.text, after.text) for link in links for before, after in product(*link))


def _value(attribute: NewAttribute | None) -> Decimal | str | None:
    is_amount = attribute and not attribute.is_text and is_number(attribute.value.text)
    return attribute and (Decimal(attribute.value.text) if is_amount else attribute.value.text)


def _clauses(division: Division) -> tuple[object, ...]:
    names = list(division.names) if any(division.names) else None
    within, order = (word and word.text.lstrip("0") for word in (division.within, division.order))
    return division.pool, names, within, order, {word.text for word in division.until}


def _in_old_text(
    fault: Diagnostic, document: Document, text: str, edits: list[Edit], gone: Collection[str], file: str
) -> Diagnostic:
    """Nothing was written, so the lines are numbered as the user still has them."""
    new = Document(text)
    spans = tuple(
        replace(span, line=line_before_edits(document, edits, new, span.line)) for span in fault.spans
    )
    task = next((id for id in gone if fault.message == f"unknown task '{id}'"), None)
    if task is None:
        return replace(
            fault, spans=spans, fixes=(), hint=f"{fault.hint}; this is with the tasks of {file}".lstrip("; ")
        )
    hint = "change or remove the statement, or put the task back in the table; the spec was not changed"
    return Diagnostic("E606", f"this names the task '{task}', which is not in {file}", spans, hint)
