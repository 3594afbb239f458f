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
    steps = sum(len(options.window) * (1 + options.divisible) for options in frame.items)
    order = sum(max(0, frame.items[a].window[-1] - frame.items[b].window[0]) for a, b in frame.arcs)
    return 7 * binaries(frame) + selector_terms(frame) + 6 * steps + 2 * order


def build(builder: Builder, frame: Frame, objective: int) -> None:
    value = [(1, objective)] if frame.problem.objective.is_head_count else _in_bits(builder, objective)
    model = Tight(builder, frame, value)
    begun, done = zip(*(_progress(model, item) for item in range(len(frame.items))), strict=True)
    for before, after in frame.arcs:
        for k in range(frame.items[after].window[0], frame.items[before].window[-1]):
            builder.implies(
                f"order_{frame.label(before)}_{frame.label(after)}_s{k}",
                begun[after].by(k),
                done[before].by(k),
            )
    for item, options in enumerate(frame.items):
        for k in options.window:
            builder.implies(
                f"tail_{frame.label(item)}_s{k}", ONE, done[item].by(k - 1), model.open(k + options.tail)
            )


def _in_bits(builder: Builder, objective: int) -> Sum:
    """The objective as a sum of binaries: a row with an integer in it is no pseudo-Boolean constraint."""
    _, lower, upper = builder.variables[objective]
    bits = [(2**place, builder.variable(f"bit{place}")) for place in range((upper - lower).bit_length())]
    builder.row("in_bits", [*bits, (-1, objective)], "=", -lower)
    return [(lower, ONE), *bits]


def _progress(model: Tight, item: int) -> tuple[_Steps, _Steps]:
    builder, options, label = model.builder, model.frame.items[item], model.frame.label(item)
    done = _steps(model, item, "done")
    begun = _steps(model, item, "begun") if options.divisible else done
    for k in options.window:
        for number, variable in enumerate(model.at(item, k)):
            builder.implies(f"from_{label}_s{k}_{number}", variable, begun.by(k))
            builder.row(f"until_{label}_s{k}_{number}", ones([variable, done.by(k - 1)]), "<=", 1)
        if options.divisible:
            builder.implies(f"whole_done_{label}_s{k}", model.whole(item, k), done.by(k))
            builder.row(f"whole_begun_{label}_s{k}", ones([model.whole(item, k), begun.by(k - 1)]), "<=", 1)
    return begun, done


def _steps(model: Tight, item: int, name: str) -> _Steps:
    """The step comes at a station where some of the item is."""
    builder, window, label = (
        model.builder,
        model.frame.items[item].window,
        f"{name}_{model.frame.label(item)}",
    )
    steps = _Steps(window, [builder.variable(f"{label}_s{k}") for k in window[:-1]])
    for k in window:
        builder.implies(f"stays_{label}_s{k}", steps.by(k - 1), steps.by(k))
        builder.implies(f"turns_{label}_s{k}", steps.by(k), steps.by(k - 1), *model.at(item, k))
    return steps
