"""Changes a spec task by task, wherever in the text a task's times and precedences are stated."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from tdalbpc.syntax.document import Document
from tdalbpc.syntax.revision import Revision, Slot
from tdalbpc.syntax.statements import (
    Chain,
    Division,
    Group,
    ModelTime,
    NewAttribute,
    NewParallel,
    NewSkill,
    NewTask,
    OperatorTime,
    Pin,
    Word,
    chain_of,
)
from tdalbpc.syntax.times import show
from tdalbpc.syntax.typed import millionths, time_in


class TaskRevision(Revision):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.unit = document.setting("unit").lower()
        self.tasks = {slot.statement.id.text: slot for slot in self.all(NewTask)}

    def add_task(self, id: str, after: str | None) -> None:
        self.tasks[id] = self.add(NewTask(Word(id), Word("0")), self.tasks.get(after or ""))

    def describe(self, id: str, description: str) -> None:
        self.tasks[id].statement = self.tasks[id].statement._replace(description=description)

    def set_time(self, id: str, time: Word) -> None:
        """The longest piece of each `split ... into` takes up the difference, so that they still add up."""
        task = self.tasks[id]
        change = millionths(time, self.unit) - millionths(task.statement.time, self.unit)
        task.statement = task.statement._replace(time=time)
        for slot in self.all(Division) if change else ():
            if slot.statement.task.text == id and not slot.statement.pool:
                pieces = list(slot.statement.pieces)
                longest = max(pieces, key=lambda piece: millionths(piece, self.unit))
                if (now := millionths(longest, self.unit) + change) > 0:
                    pieces[pieces.index(longest)] = Word(show(now))
                    slot.statement = slot.statement._replace(pieces=pieces)
                    self.remarks.append(f"The piece of {longest.text} of {id} now takes {show(now)}.")

    def set_model_time(self, id: str, model: str, time: Word | None) -> None:
        """With no time, the model takes the task's own."""
        own = [slot for slot in self.all(ModelTime) if slot.statement.task.text == id]
        alone = next((slot for slot in own if [m.text for m in slot.statement.models] == [model]), None)
        if time and alone:
            alone.statement = alone.statement._replace(time=time)
            return
        for slot in own:
            self.strike(slot, "models", model)
        if time and millionths(time, self.unit) != millionths(self.tasks[id].statement.time, self.unit):
            self.add(ModelTime(Word("time"), Word(id), time, [Word(model)]), own[-1] if own else None)

    def set_attribute(self, id: str, name: str, attribute: NewAttribute | None) -> None:
        task = self.tasks[id]
        attributes = {each.name.text: each for each in task.statement.attributes} | {name: attribute}
        task.statement = task.statement._replace(attributes=list(filter(None, attributes.values())))

    def add_way(
        self, id: str, names: Sequence[str], times: Sequence[str], penalty: str, in_order: bool
    ) -> None:
        """A `split ... into` after the task's others, from the times as they were typed."""
        pieces = [time_in(time, self.unit, "a piece's time") for time in times]
        cost = time_in(penalty or "0", self.unit, "the penalty")
        penalties, order = [cost] * bool(millionths(cost, self.unit)), Word("in order") if in_order else None
        own = [slot for slot in self.all(Division) if slot.statement.task.text == id]
        self.add(Division(Word(id), False, pieces, penalties, names, order=order), own[-1] if own else None)

    def set_predecessors(self, id: str, wanted: Sequence[str]) -> None:
        """Those that a chain states stay there. New ones go into the task's own statement."""
        for slot in self.all(Chain):
            self._cut(slot, id, wanted)
        chained = {
            before for slot in self.all(Chain) for before, after in _arcs(slot.statement) if after == id
        }
        task = self.tasks[id]
        own = {word.text for word in task.statement.after}
        after = [Word(before) for before in wanted if before in own or before not in chained]
        task.statement = task.statement._replace(after=after)

    def remove_task(self, id: str) -> None:
        """With all that names it. Its successors follow its predecessors, and so keep their order."""
        arcs = [arc for slot in self.among(NewTask, Chain) for arc in _arcs(slot.statement)]
        predecessors: dict[str, list[str]] = {task: [] for task in self.tasks}
        for before, after in dict.fromkeys(arcs):
            predecessors[after].append(before)
        for follower in (task for task, others in predecessors.items() if id in others):
            kept = [before for before in predecessors[follower] if before != id]
            implied = _ancestors(kept, predecessors, id)
            inherited = [before for before in predecessors[id] if before not in implied]
            self.set_predecessors(follower, kept + inherited)
            if inherited:
                self.remarks.append(f"{follower} now follows {', '.join(inherited)}.")
        self.set_predecessors(id, [])
        self.tasks.pop(id).is_removed = True
        for slot in self.among(Division, Pin, ModelTime, OperatorTime):
            slot.is_removed = slot.statement.task.text == id
        for division in self.all(Division):
            self.strike(division, "until", id, fewest=0)
        for group in self.all(Group):
            self.strike(group, "tasks", id, fewest=2)
        for rule in self.among(NewParallel, NewSkill):
            self.strike(rule, "tasks", id)

    def _cut(self, slot: Slot[Chain], id: str, wanted: Sequence[str]) -> None:
        """Break a chain where it puts a task that is not `wanted` before `id`. All its other arcs stay."""
        if all(before in wanted for before, after in _arcs(slot.statement) if after == id):
            return
        chains: list[list[Sequence[Word]]] = []
        for befores, afters in pairwise(slot.statement.groups):
            kept = [word for word in befores if word.text in wanted]
            links = [(befores, afters)]
            if len(kept) < len(befores) and id in (word.text for word in afters):
                links = [(befores, [word for word in afters if word.text != id]), (kept, [Word(id)])]
            for first, second in filter(all, links):
                if chains and chains[-1][-1] is first:
                    chains[-1].append(second)
                else:
                    chains.append([first, second])
        slot.is_removed = not chains
        slot.statement = Chain(chains[0]) if chains else slot.statement
        for groups in chains[1:]:
            slot = self.add(Chain(groups), slot)


def _arcs(statement: NewTask | Chain) -> Iterator[tuple[str, str]]:
    for befores, afters in pairwise(chain_of(statement)):
        yield from ((before.text, after.text) for before in befores for after in afters)


def _ancestors(tasks: Sequence[str], predecessors: dict[str, list[str]], without: str) -> set[str]:
    """The tasks, and all that they follow by any other way than through the one that is left out."""
    found, waiting = {without, *tasks}, list(tasks)
    while waiting:
        new = set(predecessors[waiting.pop()]) - found
        found |= new
        waiting += new
    return found
