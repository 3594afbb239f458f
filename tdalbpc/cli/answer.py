"""The steps that the commands with a plan share: check the outputs, solve, then show and save."""

import threading
import time
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from tdalbpc.cli.common import on_stop_signal, remark, showing_progress, write_text
from tdalbpc.errors import InputError, InvalidPlanError
from tdalbpc.files import check_output
from tdalbpc.line import Line
from tdalbpc.plan import Plan, counted

if TYPE_CHECKING:
    from tdalbpc.rebalanced import Rebalancing
    from tdalbpc.reports.report import Report
    from tdalbpc.verifier.proofs import ConfirmedBound

EXIT_CODES = {"optimal": 0, "feasible": 0, "infeasible": 1, "unknown": 3}
COMPARISON_SHARE = 0.2  # of the time and work limits, for the undivided line, and again for the straight one
_TIMES = {"cycle": "the cycle time", "smooth": "the peak load", "penalty": "the total penalty"}

ColourByOpt = Annotated[
    str | None,
    typer.Option(
        "--colour-by", "--color-by", metavar="ATTRIBUTE", help="Colour the chart by this attribute."
    ),
]


def checked_outputs(
    outputs: list[Path] | None, inputs: list[Path], old_plan: Path | None = None
) -> list[Path]:
    """The files to save the plan in. One that cannot be written is refused before any solving.

    The `old_plan` is read in full before a new one replaces it, and only a plan file may do that.
    """
    for output in outputs or ():
        from tdalbpc.reports.report import check_suffix

        check_output(output, [*inputs, old_plan] if old_plan and output.suffix.lower() != ".json" else inputs)
        check_suffix(output)
    return list(dict.fromkeys(outputs or ()))


def solve_and_compare(
    line: Line,
    outputs: list[Path],
    *,
    deadline: float,
    time_limit: float,
    threads: int | None,
    given: Plan | None = None,
    verbose: bool = False,
    colour_by: str | None = None,
    work_limit: float | None = None,
    stop: threading.Event | None = None,
    **options: Any,
) -> tuple[Plan, dict[str, Any]]:
    """Solve with progress shown. Returns the best plan, and the keywords for its `report`.

    An HTML page says what dividing or a U saved, so the line is solved without them only if a page is to
    show a plan that uses them. That plan is `given` if there is one, which is also the warm start.
    """
    from tdalbpc.runner import keeping_plan
    from tdalbpc.solving.solve import solve

    check_colour_by(line, colour_by, outputs)
    plainer = _plainer_lines(line) if has_page(outputs) else {}
    share = time_limit * COMPARISON_SHARE
    with showing_progress(stop) as progress_line:
        plan = solve(
            line,
            time_limit=max(deadline - share * len(plainer) - time.monotonic(), 0),
            threads=threads,
            hint=given,
            work_limit=work_limit,
            log=progress_line.notify if verbose else None,
            **progress_line.hooks(),
            **options,
        )
        others = {}
        with keeping_plan("working out what the plan saves", progress_line.stop):
            for keyword in _savings_to_tell(line, given or plan).intersection(plainer):
                others[keyword] = solve(
                    plainer[keyword],
                    time_limit=share,
                    work_limit=work_limit and work_limit * COMPARISON_SHARE,
                    threads=threads,
                    stop=progress_line.stop,
                    then="none",
                    explain=False,
                )
    return plan, {"colour_by": colour_by, "before": options.get("start_from"), **others}


def has_page(outputs: list[Path]) -> bool:
    return any(output.suffix.lower() == ".html" for output in outputs)


def check_colour_by(line: Line, colour_by: str | None, outputs: list[Path]) -> None:
    if colour_by is None:
        return
    from tdalbpc.reports.colouring import check_attribute
    from tdalbpc.reports.report import DRAWN_SUFFIXES

    check_attribute(line, colour_by)
    if not any(output.suffix.lower() in DRAWN_SUFFIXES for output in outputs):
        remark("warning: --colour-by colours the chart, so add -o page.html or -o chart.svg")


def _plainer_lines(line: Line) -> dict[str, Line]:
    """The line without its divisions and without its U, each by the keyword of `report` for its plan."""
    lines = {"undivided": line.undivided()} if line.divisible else {}
    return lines | ({"straight": replace(line, layout="straight")} if line.layout == "u" else {})


def _savings_to_tell(line: Line, plan: Plan) -> set[str]:
    entries = [entry for station in plan.plan for entry in station.tasks]
    used = {"undivided": len(entries) > len(line.tasks), "straight": any(e.leg == "out" for e in entries)}
    return {keyword for keyword in used if used[keyword]}


def answer(
    line: Line,
    plan: Plan,
    as_json: bool,
    outputs: list[Path],
    keywords: dict[str, Any] | None = None,
    *,
    no_split: bool = False,
    afterwards: Callable[[], None] = lambda: None,
) -> None:
    """Print first, so that a file that cannot be written does not lose the plan."""
    if as_json:
        from tdalbpc.planfile import plan_to_json

        write_text(plan_to_json(plan), None)
    else:
        from tdalbpc.reports.terminal import print_plan

        print_plan(line, plan, offer_suggest=not no_split)
    saved = save_all(line, plan, outputs, keywords or {})
    afterwards()
    raise typer.Exit(EXIT_CODES[plan.status] if saved else InputError.exit_code)


def save_proof(line: Line, plan: Plan, path: Path, deadline: float, stop: threading.Event) -> None:
    from tdalbpc.solving.certify import certify

    if not plan.plan:
        remark(f"There is no plan, so {path} was not written.")
        return
    with on_stop_signal(stop.set):
        confirmed = certify(line, plan, path, time_limit=max(deadline - time.monotonic(), 0), stop=stop)
    remark(f"Wrote {path}. It {proved_in_words(confirmed, plan)}")


def proved_in_words(confirmed: "ConfirmedBound", plan: Plan) -> str:
    """Follows the name of the proof's file."""

    def shown(own: "ConfirmedBound") -> str:
        if own.objective in _TIMES:
            least = f"{_TIMES[own.objective]} is at least {own.lower_bound:f} {plan.unit}".rstrip()
        else:
            least = f"every plan has at least {counted(int(own.lower_bound), own.objective[:-1])}"
        return least if own.optimal else f"{least}, and this plan has {own.value:f}"

    verdict = (
        "proves the plan optimal:"
        if confirmed.optimal
        else "does not prove the plan optimal. It confirms that"
    )
    further = {own.objective: own for own in confirmed.then}
    lines = [f"{verdict} {shown(confirmed)}."]
    for objective in dict.fromkeys([*(goal.objective for goal in plan.then), *further]):
        if own := further.get(objective):
            outcome = "is proved optimal" if own.optimal else "is not proved optimal"
            lines.append(f"The further objective `{objective}` {outcome}: {shown(own)}.")
        else:
            lines.append(f"The bound on the further objective `{objective}` is taken on trust.")
    return "\n".join(lines)


def save_all(line: Line, plan: "Plan | Rebalancing", outputs: list[Path], keywords: dict[str, Any]) -> bool:
    """False if writing failed. A failure is reported at once, and the other files are still written."""
    if not outputs:
        return True
    from tdalbpc.reports.report import report

    made = report(line, plan, **keywords)
    saved = [_save(made, output) for output in outputs]
    return all(saved)


def _save(report: "Report", output: Path) -> bool:
    tells_why = output.suffix.lower() in (".json", ".html")
    if not report.plan.plan and (report.violations or output.exists() or not tells_why):
        remark(f"There is no plan, so {output} was not written.")
        return True
    try:
        report.save(output)
    except InvalidPlanError:
        remark(f"The plan is not valid, so {output} was not written.")
        return True
    except InputError as error:
        remark(f"error: {error}")
        return False
    remark(f"Wrote {output}.")
    return True
