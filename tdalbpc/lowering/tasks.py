"""`task`, the precedences, the cycle time and the layout: an item for each task, and time as a capacity."""

from tdalbpc.line import Line, Task
from tdalbpc.lowering.fingerprint import fingerprint
from tdalbpc.lowering.question import Question, first_objective
from tdalbpc.lowering.ways import ways_of
from tdalbpc.problem import Problem
from tdalbpc.problem.graph import Precedences
from tdalbpc.problem.primitives import Capacity, Home, Item, Label, Source


def one_item_per_task(line: Line, question: Question) -> Problem:
    count = len(line.tasks)
    tick = f"{line.in_unit(1)} {line.unit}".rstrip() if line.decimals or line.unit else ""
    ids = tuple(station.id for station in line.declared)
    return Problem(
        items=tuple(_item(number, task, question) for number, task in enumerate(line.tasks)),
        graph=Precedences(count, line.precedences),
        capacities=(Capacity(Label("load"), 1, per_tick=dict.fromkeys(range(count), 1), timed=True),),
        objective=question.objective or first_objective(line),
        cycle=line.cycle,
        stations=line.stations,
        max_moves=question.max_moves,
        u_shaped=line.layout == "u",
        source=Source(line.name, fingerprint(line), tick, _further_statements(line), ids),
    )


def _item(number: int, task: Task, question: Question) -> Item:
    return Item(
        task.id,
        task.time,
        ways_of(task),
        tasks=(number,),
        homes=(Home(number, question.home[number]),) if number in question.home else (),
        description=task.description,
        one_pool=len(task.splits) == 1,
    )


def _further_statements(line: Line) -> tuple[str, ...]:
    splits = [split for task in line.tasks for split in task.splits]
    used = {
        "model": line.models,
        "limit": line.limits,
        "parallel": line.parallels,
        "station": line.declared,
        "operator": line.has_operators,
        "layout u": line.layout == "u",
        "within": any(split.within is not None for split in splits),
        **{order: any(split.order == order for split in splits) for order in ("in order", "defer")},
    }
    return tuple(statement for statement, is_used in used.items() if is_used)
