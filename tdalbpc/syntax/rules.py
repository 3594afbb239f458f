"""Checks the rules that name tasks: `together`, `apart` and `parallel`."""

from collections.abc import Iterable

from tdalbpc.limits import MAX_PARALLEL
from tdalbpc.line import Parallel
from tdalbpc.syntax.lookup import Names
from tdalbpc.syntax.settings import whole_number
from tdalbpc.syntax.statements import Group, NewParallel, Setting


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
