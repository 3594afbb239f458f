"""`tdalbpc suggest`."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from decimal import Decimal
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from tdalbpc.cli.answer import EXIT_CODES, checked_outputs, save_all
from tdalbpc.cli.common import (
    BackendOpt,
    FileArg,
    JsonOpt,
    PlanOutputsOpt,
    ThreadsOpt,
    TimeLimitOpt,
    remark,
    showing_progress,
)
from tdalbpc.cli.reading import Reading, reads_line
from tdalbpc.errors import InputError
from tdalbpc.line import Line
from tdalbpc.plan import Plan, counted, objective_value

if TYPE_CHECKING:
    from tdalbpc.studies.suggest import Suggestion
    from tdalbpc.studies.train import Training

PENALTY = "1"
TASKS_NAMED = 5  # in one remark


@reads_line()
def command(
    reading: Reading,
    file: FileArg,
    penalty: Annotated[
        str,
        typer.Option(metavar="TIME", help="The penalty on each new piece, unless its task declares more."),
    ] = PENALTY,
    within: Annotated[
        int | None, typer.Option(min=1, metavar="N", help="Keep a task's new pieces within N stations.")
    ] = None,
    train: Annotated[
        bool, typer.Option("--train", help="Look for skills that operators should learn, not for divisions.")
    ] = False,
    pace: Annotated[
        str | None, typer.Option(metavar="PERCENT", help="With --train: the pace to reach. Default: 100%.")
    ] = None,
    backend: BackendOpt = "auto",
    time_limit: TimeLimitOpt = 60.0,
    threads: ThreadsOpt = None,
    as_json: JsonOpt = False,
    outputs: PlanOutputsOpt = None,
) -> None:
    """Find tasks that are worth dividing, or skills worth learning. Prints statements, ready to paste."""
    if train and (penalty != PENALTY or within is not None):
        raise InputError("--penalty and --within are about dividing tasks, so they do not go with --train")
    if pace is not None and not train:
        raise InputError("--pace is the pace that training reaches, so it needs --train")
    outputs = checked_outputs(outputs, reading.inputs(file))
    options = {"backend": backend, "time_limit": time_limit, "threads": threads}
    if train:
        raise typer.Exit(_train(reading, file, "100" if pace is None else pace, options, as_json, outputs))
    raise typer.Exit(_divide(reading, file, penalty, {**options, "within": within}, as_json, outputs))


def _train(
    reading: Reading, file: Path, pace: str, options: dict[str, Any], as_json: bool, outputs: list[Path]
) -> int:
    from tdalbpc.explaining.training import MOST_SUGGESTED
    from tdalbpc.planfile import dumps, plan_to_dict
    from tdalbpc.studies.train import suggest_training

    files = [outputs] + [
        checked_outputs([each.with_stem(f"{each.stem}-{number}") for each in outputs], reading.inputs(file))
        for number in range(2, MOST_SUGGESTED + 1)
    ]
    line = reading.load(file)
    with showing_progress() as progress_line:
        found = suggest_training(line, pace, **options, **progress_line.hooks())
    choices = [
        {
            **{key: getattr(each, key) for key in ("skills", "statements", "replaces", "gain")},
            "after": objective_value(each.after),
            "plan": plan_to_dict(each.after),
        }
        for each in found.choices
    ]
    result = {
        **_before_keys(found.before),
        "pace": found.pace,
        "everyone_trained": found.everyone_trained,
        "proved_none": found.ruled_out == "any training",
        "proof_covers": found.ruled_out,
        "complete": found.complete,
        "choices": choices,
    }
    typer.echo(dumps(result) if as_json else "\n".join(_training_words(line, found)))
    saved = [
        save_all(each.line, each.after, own, {}) for each, own in zip(found.choices, files, strict=False)
    ]
    return _exit_code(found.before, saved, outputs)


def _training_words(line: Line, found: "Training") -> Iterator[str]:
    """Comments, and the statements of each choice."""
    from tdalbpc.explaining.unable import unable_summary
    from tdalbpc.reports.words import amount, printable

    before, pace = found.before, f"{found.pace:f}%"
    yield from _as_it_is(before)
    yield from (f"# {printable(text[0].upper() + text[1:])}." for text in unable_summary(line))
    if found.everyone_trained is not None:
        best = _size(before, found.everyone_trained)
        yield f"# If everyone learnt everything at {pace}, {best} would do."
    if found.ruled_out:
        yield f"# Proved: at a pace of {pace}, there is no gain from {found.ruled_out}."
    for number, choice in enumerate(found.choices, 1):
        skills = "this skill" if len(choice.skills) == 1 else f"these {len(choice.skills)} skills"
        head = f"{number}. {'Or with' if number > 1 else 'With'}" if found.choices[1:] else "With"
        gain = ""
        if choice.gain and not line.cycle:
            gain = (
                f" ({amount(choice.gain, before.unit)} less, or {choice.gain / objective_value(before):.1%})"
            )
        elif choice.gain:
            gain = f" (a saving of {counted(int(choice.gain), 'worker')})"
        yield f"\n# {head} {skills}, it {_needs(choice.after)}{gain}, by a verified plan:"
        yield from choice.statements
        yield from (f"# in place of: {text}" for text in choice.replaces)
    if found.choices and not (found.complete and before.status != "feasible"):
        yield ""
    if found.choices and before.plan and objective_value(found.choices[0].after) >= (before.lower_bound or 0):
        yield "# The bound leaves it open whether the line could do as well with no training."
    if not found.choices and found.ruled_out != "any training":
        yield "# Found no training that helps, which is not a proof that there is none: give it more time."
    elif not found.complete:
        yield "# The search was not finished, so another skill may gain more: give it more time."


def _exit_code(before: Plan, saved: list[bool], outputs: list[Path]) -> int:
    """`saved` has an entry for each suggestion."""
    if outputs and not saved:
        remark("There is no suggestion, so no plan was written.")
    if not all(saved):
        return InputError.exit_code
    return EXIT_CODES["unknown"] if before.status == "unknown" and not saved else 0


def _before_keys(before: Plan) -> dict[str, Any]:
    return {
        "objective": before.objective,
        "before": objective_value(before) if before.plan else None,
        "before_status": before.status,
        "before_bound": before.lower_bound,
    }


def _divide(
    reading: Reading, file: Path, penalty: str, options: dict[str, Any], as_json: bool, outputs: list[Path]
) -> int:
    from tdalbpc.planfile import dumps
    from tdalbpc.studies.suggest import suggest

    declared = replace(reading, no_split=False).load(file)
    line = declared.undivided() if reading.no_split else declared
    with showing_progress() as progress_line:
        found = suggest(line, penalty, **options, **progress_line.hooks())
    higher = _higher_penalties(declared, penalty)
    kept = {} if reading.no_split else higher
    undercut = {
        task: cost for task, cost in higher.items() if found.splits and cost > (found.least_penalty or 0)
    }
    result = {
        **_before_keys(found.before),
        "penalty": penalty,
        "after": objective_value(found.after) if found.after and found.after.plan else None,
        "splits": found.splits,
        "proved_none": bool(found.ruled_out),
        "proof_covers": found.ruled_out,
        "kept_penalties": kept,
        "undercut_penalties": undercut,
        "within": options["within"],
        "passed_over": found.passed_over,
        "confined": found.confined,
    }
    text = [*_words(found, penalty), *_penalty_remarks(found, kept, undercut)]
    if found.passed_over:
        who = "a model or an operator" if line.has_operators else "a model"
        text.append(
            f"# Not tried, because {who} has a time of its own for them: {_first(found.passed_over)}."
        )
    if found.confined:
        text.append(f"# Not tried, because at most one station can take them: {_first(found.confined)}.")
    typer.echo(dumps(result) if as_json else "\n".join(text))
    saved = [save_all(found.line, found.after, outputs, {})] if found.after else []
    return _exit_code(found.before, saved, outputs)


def _as_it_is(before: Plan) -> Iterator[str]:
    yield f"# As it is, the line {_needs(before)}."
    if before.status == "feasible":
        yield f"# That is not proved to be the best (the bound is {before.lower_bound}): give it more time."


def _words(found: "Suggestion", penalty: str) -> list[str]:
    """Comments and statements, so that all of it can be pasted into the spec."""
    lines = list(_as_it_is(found.before))
    if found.after:
        return [*lines, f"# With these, it {_needs(found.after)}, by a verified plan:", *found.splits]
    if found.ruled_out:
        return [
            *lines,
            f"# Proved: at a penalty of {penalty} a piece, there is no saving from {found.ruled_out}.",
        ]
    return [*lines, "# Found no saving, which is not a proof that there is none."]


def _higher_penalties(line: Line, penalty: str) -> dict[str, Decimal]:
    """The declared penalty of each task for which it is above `penalty`."""
    from tdalbpc.studies.suggest import declared_penalty
    from tdalbpc.syntax.retime import to_ticks

    line, cost = to_ticks(line, penalty, "the penalty")
    declared = {task.id: declared_penalty(task) for task in line.tasks}
    return {task: line.in_unit(ticks) for task, ticks in declared.items() if ticks > cost}


def _penalty_remarks(
    found: "Suggestion", kept: dict[str, Decimal], undercut: dict[str, Decimal]
) -> list[str]:
    lines = []
    if kept and found.before.status != "unknown":
        lines.append(
            f"# New pieces of these tasks keep the higher penalty that the spec declares: {_listed(kept)}."
        )
    if undercut:
        lines += [
            f"# The saving assumes a penalty of {found.least_penalty:f}, below what the spec declares for "
            f"{_listed(undercut)}.",
            f"# To see whether it needs so low a penalty, try --penalty {max(undercut.values()):f}.",
        ]
    return lines


def _listed(penalties: dict[str, Decimal]) -> str:
    return _first([f"{task} ({cost:f})" for task, cost in penalties.items()])


def _first(tasks: Sequence[str]) -> str:
    from tdalbpc.reports.words import printable

    others = len(tasks[TASKS_NAMED:])
    return printable(", ".join(tasks[:TASKS_NAMED])) + (f" and {others} more" if others else "")


def _needs(plan: Plan) -> str:
    if not plan.plan:
        return "has no plan" if plan.status == "infeasible" else "got no plan in the time given"
    return f"needs {_size(plan, objective_value(plan))}"


def _size(plan: Plan, value: Decimal) -> str:
    """A value of the plan's objective."""
    if plan.objective == "cycle":
        return f"a cycle of {value} {plan.unit or ''}".rstrip()
    return counted(int(value), plan.objective.removesuffix("s"))
