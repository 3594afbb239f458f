"""`station`, `new stations` and today's plan: the sites that stations may have, and where items may go."""

from dataclasses import replace

from tdalbpc.line import Line
from tdalbpc.lowering.question import Question
from tdalbpc.problem import Problem
from tdalbpc.problem.balance import Site
from tdalbpc.problem.primitives import Floor


def add_floor(problem: Problem, line: Line, question: Question) -> Problem:
    if not (line.declared or question.old_ids):
        return problem
    items = (
        item._replace(declared=own) for item, own in zip(problem.items, allowed_stations(line), strict=True)
    )
    floor = Floor(len(line.declared), len(question.old_ids), frozenset(_sites(line, question.old_ids)))
    return replace(
        problem, items=tuple(items), floor=floor, max_new=line.new_stations if line.declared else None
    )


def allowed_stations(line: Line) -> list[frozenset[int] | None]:
    """For each task, the numbers of the declared stations that it may go to. None if any station will do."""
    listing: dict[object, set[int]] = {}
    for number, station in enumerate(line.declared, 1):
        for attribute in station.attributes:
            listing.setdefault(attribute, set()).add(number)
    wanted = [[listing[each] for each in task.attributes if each in listing] for task in line.tasks]
    for task, first, last in line.places if line.declared else ():
        wanted[task].append(set(range(first, last + 1)))
    return [frozenset(set.intersection(*each)) if each else None for each in wanted]


def _sites(line: Line, old_ids: tuple[str | None, ...]) -> list[Site]:
    """A declared station continues the old one of its id, and a new one any that has no id.

    A plan with no id at all was made before the stations were declared, so each of them may continue any.
    """
    named = {id: old for old, id in enumerate(old_ids, 1) if id is not None}
    unnamed = [0, *(old for old, id in enumerate(old_ids, 1) if id is None)]
    sites = [Site(0, old) for old in unnamed]
    for declared, station in enumerate(line.declared, 1):
        sites += [Site(declared, old) for old in ([named.get(station.id, 0)] if named else unnamed)]
    return sites
