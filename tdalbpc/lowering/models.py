"""`model`, `time` and `peak`: time becomes the load summed by volume, and each model's peak a capacity."""

from dataclasses import replace
from fractions import Fraction

from tdalbpc.line import Line, whole_volumes
from tdalbpc.problem import Problem
from tdalbpc.problem.primitives import Capacity, Label


def add_models(problem: Problem, line: Line) -> Problem:
    if not line.models:
        return problem
    volumes = whole_volumes(line)
    total, peaks = sum(volumes), []
    for model, volume in enumerate(volumes):
        # A model that is most of the mix is held under its peak by the mean alone.
        if line.peak is not None and (peak := Fraction(line.peak) / 100) * volume < total:
            peaks.append(_weighted_time(line, Label("peak", model + 1), peak))
    mean = _weighted_time(line, problem.time.label, total)
    return replace(problem, capacities=(mean, *peaks, *problem.capacities[1:]))


def model_weights(line: Line, label: Label) -> dict[int, int]:
    """By model: how often a timed capacity counts its times. A line without models has one product."""
    return {label.number - 1: 1} if label.number else dict(enumerate(whole_volumes(line) or [1]))


def _weighted_time(line: Line, label: Label, size: int | Fraction) -> Capacity:
    """The sum of some models' times. A model does a divisible task at the task's own time, or not at all."""
    weights = model_weights(line, label)
    per_piece, per_tick, total = {}, {}, sum(weights.values())
    for number, task in enumerate(line.tasks):
        if not task.model_times:
            per_tick[number] = total
        elif use := sum([weight * task.model_times[model] for model, weight in weights.items()]):
            if task.splits:
                per_tick[number] = use // task.time
            else:
                per_piece[number] = use
    return Capacity(label, size, per_piece, per_tick, timed=True)
