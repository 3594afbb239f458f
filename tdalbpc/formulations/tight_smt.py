"""The tight model for SMT solvers. Order is in clauses over "begun by position k" and "done by then"."""

from functools import partial
from typing import NamedTuple

from tdalbpc.formulations import prices, tight
from tdalbpc.formulations.builder import ONE, ZERO, Builder, Sum, ones
from tdalbpc.formulations.frame import Frame
from tdalbpc.formulations.tight import Tight


class _Steps(NamedTuple):
    """Binaries that turn from 0 to 1 at some position of a path, and stay so."""

    path: range
    variables: list[int]

    def by(self, position: int) -> int:
        if position < self.path[0]:
            return ZERO
        return ONE if position >= self.path[-1] else self.variables[position - self.path[0]]


class _Progress(NamedTuple):
    begun: _Steps
    done: _Steps


def size(frame: Frame) -> int:
    """About how many terms `build` makes."""
    steps = sum(len(options.path) * (1 + options.divisible) for options in frame.items)
    order = sum(max(0, frame.items[a].path[-1] - frame.items[b].path[0]) for a, b in frame.arcs)
    until = sum(len(options.path) * len(options.until) for options in frame.items)
    return tight.size(frame, 7) + 6 * steps + 2 * (order + until)


def build(builder: Builder, frame: Frame, objective: int) -> None:
    value = [(1, objective)] if frame.problem.objective.is_head_count else _in_bits(builder, objective)
    model = Tight(builder, frame, value, partial(_number, builder))
    progress = [_progress(model, item) for item in range(len(frame.items))]
    for before, after in frame.arcs:
        name, defers = f"{frame.label(before)}_{frame.label(after)}", frame.items[before].defers
        deferred = model.choices[before].deferred() if defers else []
        _precede(model, f"order_{name}", progress[before].done, progress[after].begun, deferred)
        if defers:
            _precede(model, f"start_{name}", progress[before].begun, progress[after].begun, [])
    for item, choice in model.choices.items():
        # An `until` item follows this one, so it waits for the last piece of any undeferred way too.
        for later in choice.options.until:
            name = f"wait_{frame.label(item)}_{frame.label(later)}"
            _precede(model, name, progress[item].done, progress[later].begun, choice.deferred(later))
    for item, options in enumerate(frame.items) if not frame.problem.u_shaped else ():
        released = progress[item].begun if options.defers else progress[item].done
        for k in options.window:
            name = f"tail_{frame.label(item)}_s{k}"
            builder.implies(name, ONE, released.by(k - 1), model.crews.open(k + options.tail))
    prices.add_rows(model)


def _precede(model: Tight, name: str, before: _Steps, after: _Steps, unless: list[int]) -> None:
    for k in range(after.path[0], before.path[-1]):
        model.builder.implies(f"{name}_{model.frame.place_label(k)}", after.by(k), before.by(k), *unless)


def _bits(builder: Builder, prefix: str, most: int) -> Sum:
    """A number as a sum of binaries: a row with an integer in it is no pseudo-Boolean constraint."""
    return [(2**place, builder.variable(f"{prefix}bit{place}")) for place in range(most.bit_length())]


def _number(builder: Builder, name: str, most: int) -> Sum:
    return _bits(builder, f"{name}_", most)


def _in_bits(builder: Builder, objective: int) -> Sum:
    _, lower, upper = builder.variables[objective]
    bits = _bits(builder, "", upper - lower)
    builder.row("in_bits", [*bits, (-1, objective)], "=", -lower)
    return [(lower, ONE), *bits]


def _progress(model: Tight, item: int) -> _Progress:
    builder, options = model.builder, model.frame.items[item]
    done = _steps(model, item, "done")
    begun = _steps(model, item, "begun") if options.divisible else done
    for k in options.path:
        label = f"{model.frame.label(item)}_{model.frame.place_label(k)}"
        for number, variable in enumerate(model.on(item, k)):
            builder.implies(f"from_{label}_{number}", variable, begun.by(k))
            builder.row(f"until_{label}_{number}", ones([variable, done.by(k - 1)]), "<=", 1)
        if options.divisible:
            whole = model.x[item].get(0, {}).get(k, ZERO)
            builder.implies(f"whole_done_{label}", whole, done.by(k))
            builder.row(f"whole_begun_{label}", ones([whole, begun.by(k - 1)]), "<=", 1)
    return _Progress(begun, done)


def _steps(model: Tight, item: int, name: str) -> _Steps:
    """The step comes at a position where some of the item is."""
    builder, frame, path = model.builder, model.frame, model.frame.items[item].path
    labels = {k: f"{name}_{frame.label(item)}_{frame.place_label(k)}" for k in path}
    steps = _Steps(path, [builder.variable(labels[k]) for k in path[:-1]])
    for k in path:
        builder.implies(f"stays_{labels[k]}", steps.by(k - 1), steps.by(k))
        builder.implies(f"turns_{labels[k]}", steps.by(k), steps.by(k - 1), *model.on(item, k))
    return steps
