"""Checks the rules that name tasks: `together`, `apart`, `place` and `parallel`."""

from collections.abc import Iterable

from tdalbpc.limits import MAX_PARALLEL
from tdalbpc.line import Parallel, Place
from tdalbpc.syntax import fixes
from tdalbpc.syntax.lookup import Names
from tdalbpc.syntax.settings import whole_number
from tdalbpc.syntax.source import stretch
from tdalbpc.syntax.statements import Group, NewParallel, Pin, Setting


def check_groups(statements: Iterable[Group], keyword: str, ids: Names) -> tuple[tuple[int, ...], ...]:
    groups: list[tuple[int, ...]] = []
    for group in statements:
        if group.keyword.text != keyword:
            continue
        if len(group.tasks) < 2:
            hint = f"for example: {keyword} weld, paint"
            ids.source.error("E320", f"'{keyword}' needs at least two tasks", group.keyword, hint)
        ids.source.mark((keyword, len(groups)), group.keyword)
        groups.append(ids.find_distinct(group.tasks, keyword))
    return tuple(groups)


def check_places(statements: Iterable[Pin], ids: Names) -> tuple[Place, ...]:
    source = ids.source
    places: list[Place] = []
    for pin in statements:
        task, first = ids.find(pin.task), whole_number(source, pin.first, "a station")
        last = first if pin.last == pin.first else whole_number(source, pin.last, "a station")
        if first and last and first > last:
            message = f"the range {first}..{last} of '{pin.task.text}' runs backwards"
            fix = fixes.replace(stretch([pin.first, pin.last]), f"{last}..{first}")
            source.error("E322", message, pin.first, f"write {fix.text}", fixes=[fix])
        elif first and last and task is not None:
            source.mark(("place", len(places)), pin.task)
            places.append(Place(task, first, last))
    return tuple(places)


def check_parallels(
    statements: Iterable[NewParallel], option: Setting | None, ids: Names
) -> tuple[Parallel, ...]:
    """The option replaces the statements that are about every station, and leaves those with `for`."""
    if option:
        statements = [NewParallel(option.value), *(statement for statement in statements if statement.tasks)]
    parallels: list[Parallel] = []
    for word, tasks in statements:
        workers = whole_number(ids.source, word, "the number of workers at a station", MAX_PARALLEL)
        ids.source.mark(("parallel", len(parallels)), word)
        parallels.append(Parallel(workers or 1, ids.find_distinct(tasks, "parallel")))
    return tuple(parallels)
