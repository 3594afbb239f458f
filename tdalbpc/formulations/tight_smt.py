"""The tight model for SMT solvers. Order is in clauses over "begun by station k" and "done by station k"."""

from typing import NamedTuple

from tdalbpc.formulations.builder import ONE, ZERO, Builder, Sum, ones
from tdalbpc.formulations.frame import Frame
from tdalbpc.formulations.tight import Tight, binaries, selector_terms


class _Steps(NamedTuple):
    """Binaries that turn from 0 to 1 at some station of a window, and stay so."""

    window: range
    variables: list[int]

    def by(self, station: int) -> int:
        if station < self.window[0]:
            return ZERO
        return ONE if station >= self.window[-1] else self.variables[station - self.window[0]]


def size(frame: Frame) -> int:
    """About how many terms `build` makes."""
    steps = sum(len(options.window) * (1 + options.divisible) for options in frame.tasks)
    order = sum(max(0, frame.tasks[a].window[-1] - frame.tasks[b].window[0]) for a, b in frame.arcs)
    return 7 * binaries(frame) + selector_terms(frame) + 6 * steps + 2 * order


def build(builder: Builder, frame: Frame, objective: int) -> None:
    value = [(1, objective)] if frame.problem.objective == "stations" else _in_bits(builder, objective)
    model = Tight(builder, frame, value)
    begun, done = zip(*(_progress(model, task) for task in range(len(frame.tasks))), strict=True)
    for before, after in frame.arcs:
        for k in range(frame.tasks[after].window[0], frame.tasks[before].window[-1]):
            builder.implies(f"order_t{before + 1}_t{after + 1}_s{k}", begun[after].by(k), done[before].by(k))
    for task, options in enumerate(frame.tasks):
        for k in options.window:
            builder.implies(f"tail_t{task + 1}_s{k}", ONE, done[task].by(k - 1), model.open(k + options.tail))


def _in_bits(builder: Builder, objective: int) -> Sum:
    """The objective as a sum of binaries: a row with an integer in it is no pseudo-Boolean constraint."""
    _, lower, upper = builder.variables[objective]
    bits = [(2**place, builder.variable(f"bit{place}")) for place in range((upper - lower).bit_length())]
    builder.row("in_bits", [*bits, (-1, objective)], "=", -lower)
    return [(lower, ONE), *bits]


def _progress(model: Tight, task: int) -> tuple[_Steps, _Steps]:
    builder, options, label = model.builder, model.frame.tasks[task], f"t{task + 1}"
    done = _steps(model, task, "done")
    begun = _steps(model, task, "begun") if options.divisible else done
    for k in options.window:
        for number, variable in enumerate(model.at(task, k)):
            builder.implies(f"from_{label}_s{k}_{number}", variable, begun.by(k))
            builder.row(f"until_{label}_s{k}_{number}", ones([variable, done.by(k - 1)]), "<=", 1)
        if options.divisible:
            builder.implies(f"whole_done_{label}_s{k}", model.whole(task, k), done.by(k))
            builder.row(f"whole_begun_{label}_s{k}", ones([model.whole(task, k), begun.by(k - 1)]), "<=", 1)
    return begun, done


def _steps(model: Tight, task: int, name: str) -> _Steps:
    """The step comes at a station where some of the task is."""
    builder, window, label = model.builder, model.frame.tasks[task].window, f"{name}_t{task + 1}"
    steps = _Steps(window, [builder.variable(f"{label}_s{k}") for k in window[:-1]])
    for k in window:
        builder.implies(f"stays_{label}_s{k}", steps.by(k - 1), steps.by(k))
        builder.implies(f"turns_{label}_s{k}", steps.by(k), steps.by(k - 1), *model.at(task, k))
    return steps
