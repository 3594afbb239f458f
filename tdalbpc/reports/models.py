"""Says which product models a step is for and what they load a station with, however many they are."""

from collections.abc import Sequence
from decimal import Decimal

from tdalbpc.reports import words
from tdalbpc.reports.steps import Step
from tdalbpc.reports.view import FEW_MODELS, PlanView, StationView


def applies_to(view: PlanView, step: Step) -> tuple[str, list[str]]:
    """`all`, `none`, or else `only` or `all but` and some models, whichever list is shorter."""
    skipping = _models_by_time(view.models, step).get(Decimal(0), [])
    doing = [name for name, time in zip(view.models, step.model_times, strict=False) if time]
    if not skipping:
        return "all", []
    if not doing:
        return "none", []
    return ("only", doing) if len(doing) <= len(skipping) else ("all but", skipping)


def own_times(view: PlanView, step: Step) -> list[str]:
    """Such as `50 for lux` and `20 for base`. Empty if all that do the step take its listed time."""
    by_time = _models_by_time(view.models, step)
    by_time.pop(Decimal(0), None)
    if set(by_time) <= {step.time}:
        return []
    *rare, (usual, others) = sorted(by_time.items(), key=lambda group: len(group[1]))
    if sum(len(names) for _, names in rare) > FEW_MODELS:
        return [f"{view.number(min(by_time))} to {view.number(max(by_time))}, by model"]
    rest = ", ".join(others) if len(others) <= FEW_MODELS else words.counted(len(others), "other model")
    return [
        *(f"{view.number(time)} for {', '.join(names)}" for time, names in rare),
        f"{view.number(usual)} for {rest}",
    ]


def loads(view: PlanView, station: StationView) -> list[str]:
    """Each model's load or, of many models, the two extremes."""
    if station.lightest.load == station.heaviest.load:
        return [f"{view.number(station.load)} for all"]
    if view.few_models:
        return [f"{name} {view.number(load)}" for name, load in station.models]
    extremes = {"lightest": station.lightest, "heaviest": station.heaviest}
    return [f"{which} {name} {view.number(load)}" for which, (name, load) in extremes.items()]


def _models_by_time(names: Sequence[str], step: Step) -> dict[Decimal, list[str]]:
    groups: dict[Decimal, list[str]] = {}
    for name, time in zip(names, step.model_times, strict=False):
        groups.setdefault(time, []).append(name)
    return groups
