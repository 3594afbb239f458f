"""The comments at the head of a compiled file, by which a person finds a task in it."""

from collections.abc import Iterator

from tdalbpc.formulations.frame import Frame
from tdalbpc.formulations.names import (
    form_of,
    has_clauses,
    item_label,
    operator_label,
    pieces,
    selector_names,
    spec_mark,
)
from tdalbpc.formulations.operators import says_who
from tdalbpc.formulations.prices import named
from tdalbpc.problem import Presolved, Problem
from tdalbpc.problem.balance import NEVER
from tdalbpc.problem.primitives import Item


def heading(problem: Problem, formulation: str) -> Iterator[str]:
    source, objective = problem.source, problem.objective
    title = _quoted(source.name) if source.name else "An assembly line"
    yield f"{title}: tdalbpc, formulation {formulation}."
    yield f"The variable {objective} is {objective.meaning}. {spec_mark(problem)} marks the spec."
    if source.tick:
        yield f"Times are in steps of {source.tick}."


def findings(frame: Frame, presolved: Presolved) -> Iterator[str]:
    """What level -O2 has put into the model."""
    objective = frame.problem.objective
    if presolved.balance:
        yield f"Level -O2: a short search reached {objective} = {frame.problem.value(presolved.balance)}."
    if objective.seeks_cycle and frame.lower_bound and presolved.proof.kind == "packing bound":
        yield f"With {objective} under {frame.lower_bound}, the pieces cannot be packed, even in any order."
    for name, prices in named(frame):
        yield (
            f"Names that begin with {name} give each piece a whole price. Whatever one worker can do within "
            f"the capacity {prices.label} and the precedences is worth at most {prices.per_worker}, so these "
            f"rows cut off no plan. All tasks, each in its cheapest way, are worth {prices.total}, and so "
            f"need at least {prices.bound} workers."
        )


def legend(frame: Frame, by_station_number: bool) -> Iterator[str]:
    problem = frame.problem
    yield from _limits(frame, by_station_number)
    if by_station_number:
        yield "at_t7_p2 is the station of piece p2 of task t7; the value of unused means that it has none."
    else:
        yield "x_t7_p2_s5 is set if piece p2 of task t7 is at station 5."
    if problem.u_shaped and by_station_number:
        yield "The line is a U: out_t7_p2 is set if that piece is on the way out."
    elif problem.u_shaped:
        yield "The line is a U: that is on the way in, and x_t7_p2_s5_out is on the way out."
    yield from _sites(frame, by_station_number)
    yield from _operators(frame, by_station_number) if problem.operators else ()
    yield "p0 is the whole task. The tasks, with time+penalty for each piece:"
    for item in problem.items:
        _, *parts = pieces(item)
        sizes = "".join(f" p{index}={time}+{penalty}" for index, (time, penalty) in enumerate(parts, 1))
        description = f" {_quoted(item.description)}" if item.description else ""
        fused = ", together at one station" if len(item.tasks) > 1 else ""
        only = f", only at {' '.join(f'd{n}' for n in sorted(item.declared))}" if item.declared else ""
        if item.able is not None:
            able = (operators[0] for p, operators in problem.profiles.items() if p in item.able)
            only += f", only by {' '.join(map(operator_label, able))}"
        yield f"{item_label(item)} = {_quoted(item.id)}{description}{fused}{only}: p0={item.time}{sizes}"
        yield from _clauses(problem, item)


def _limits(frame: Frame, by_station_number: bool) -> Iterator[str]:
    problem, each = frame.problem, " for each worker" if frame.parallel else ""
    yield f"At most {frame.horizon} stations, with a load of at most {frame.room}{each}."
    if problem.max_moves is not None:
        who = "tasks and operators" if problem.operators else "tasks"
        yield f"At most {problem.max_moves} {who} move from their stations in the old plan."
    if problem.max_penalty is not None:
        yield f"The penalties add up to at most {problem.max_penalty}."
    if frame.parallel:
        in_all = f", and the line at most {frame.workers}" if frame.workers else ""
        yield f"A station has at most {frame.largest_crew} workers{in_all}."
        yield (
            "workers_s5 is the number of workers at station 5."
            if by_station_number
            else "crew_s5_w2 is set if station 5 has at least 2 workers."
        )
    if problem.steps_per_tick > 1:
        yield f"To keep the takt exact, cycle times count {problem.steps_per_tick} for each step."
        yield f"A load counts {1 / problem.in_ticks(1)} for each step of its mean time."
    elif problem.time.size > 1:
        yield f"A load adds up the models' times, weighted by volumes that total {problem.time.size}."
    if any(capacity.timed for capacity in frame.sums):
        yield "Names that begin with peak2 hold the spec's second model to its peak."
    if problem.kind_limits or any(not capacity.timed for capacity in frame.sums):
        yield "Names that begin with limit2 belong to the spec's second limit."


def _sites(frame: Frame, by_station_number: bool) -> Iterator[str]:
    problem = frame.problem
    if problem.floor.declared:
        yield "site_d3_s5 is set if station 5 is the declared station d3. With none set, it is new."
        yield "passed_d3_s5 is set if d3 or a later one is among the first 5 stations."
        ids = (f"d{number} = {_quoted(id)}" for number, id in enumerate(problem.source.stations, 1))
        yield f"The declared stations: {', '.join(ids)}."
    if frame.limits_new:
        yield f"new_s5 is set if station 5 is new. At most {problem.max_new} are."
    if frame.continues_old:
        yield "site_o3_s5 is set if station 5 continues the third old one, and kept_o3 if any does."
        yield "passed_o3_s5 is set if one of the first 5 stations continues that one or a later one."
        yield "moved_t7 is set unless task t7 is at just the stations that continue its old ones."
    has_holds = frame.continues_old or problem.operators or any(item.declared for item in problem.items)
    if by_station_number and has_holds:
        yield "holds_t7_s5 is set if task t7, or a piece of it, is at station 5."


def _operators(frame: Frame, by_station_number: bool) -> Iterator[str]:
    problem = frame.problem
    yield "post_op3_s5 is set if an operator of the group op3 works at station 5."
    if frame.parallel:
        yield "post_op3_s5_n2 is set if a second one does."
    if len(frame.groups) > len(problem.profiles):
        yield "profile_op3_s5 is set if one of op3, or of a group with the same times, works there."
    if by_station_number:
        yield "turn_op3_s5 only steers the search. piece_t7_p2_s5 is set if that piece is at station 5."
    yield "The rows operators_s5 give each worker an operator, and present_op3 use nobody twice."
    if len(problem.profiles) > 1:
        yield (
            "A station's load counts each piece at the least time of anyone. The rows with op3 after the "
            "name of a capacity, such as load_op3_s5, count the own times of op3. The rows able_ and unable_ "
            "keep a piece from those who cannot do it in time. The rows paces_ are implied."
        )
    if says_who(frame):
        yield (
            "by_t7_p2_op3 is set if an operator with the times of op3 does piece p2 of task t7, as the rows "
            "does_ and doer_ ensure. The rows unbroken_ are implied: who does two tasks does those between."
        )
    if frame.operators_with_homes:
        yield "An operator who works at another station than in the old plan is a move too."
        if frame.continues_old:
            yield "moved_op3_s5 is set if one of op3 has moved to station 5."
    yield "The groups, each of operators who are alike:"
    for group in frame.groups:
        _, profile, home = problem.operators[group[0]]
        ids = ", ".join(_quoted(problem.operators[each].id) for each in group)
        first = problem.profiles[profile][0]
        like = f", with the times of {operator_label(first)}" if first != group[0] else ""
        old = f", from old station {home}" if group[0] in frame.operators_with_homes else ""
        yield f"{operator_label(group[0])} = {ids}{like}{old}"


def _clauses(problem: Problem, item: Item) -> Iterator[str]:
    """The selector of each way that has clauses, with its pieces and its clauses."""
    if not (ways := [way for way in item.ways if has_clauses(way)]):
        return
    catalogue, names = pieces(item), selector_names(item)
    for way in ways:
        words = [f"p{number}" for number in form_of(catalogue, way)]
        words += [f"within {way.within}"] if way.within < NEVER else []
        words += ["defer"] if way.deferred else ["in order"] if way.ordered else []
        words += ["until", *(item_label(problem.items[later]) for later in way.until)] if way.until else []
        yield f"{names[way]}: {' '.join(words)}"


def _quoted(text: str) -> str:
    return f'"{text}"'
