"""`tdalbpc solve`."""

import threading
from pathlib import Path
from typing import Annotated

import typer

from tdalbpc.cli.answer import ColourByOpt, answer, checked_outputs, save_proof, solve_and_compare
from tdalbpc.cli.common import (
    BackendOpt,
    FileArg,
    FormulationOpt,
    FromOpt,
    JsonOpt,
    MaxMovesOpt,
    MemoryLimitOpt,
    NoPresolveOpt,
    OptimiseOpt,
    PlanOutputsOpt,
    SeedOpt,
    ThenOpt,
    ThreadsOpt,
    TimeLimitOpt,
    WorkLimitOpt,
    deadline_in,
    goals,
    in_bytes,
)
from tdalbpc.cli.reading import Reading, reads_line
from tdalbpc.errors import InputError
from tdalbpc.files import check_output

PROOF_SHARE = 0.2  # of the time limit, kept back for the proof; it also gets what the solve leaves


@reads_line()
def command(
    reading: Reading,
    file: FileArg,
    backend: BackendOpt = "auto",
    time_limit: TimeLimitOpt = 60.0,
    threads: ThreadsOpt = None,
    as_json: JsonOpt = False,
    outputs: PlanOutputsOpt = None,
    proof: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Also write a proof of a lower bound, for `verify --proof`."),
    ] = None,
    colour_by: ColourByOpt = None,
    then: ThenOpt = None,
    start_from: FromOpt = None,
    max_moves: MaxMovesOpt = None,
    work_limit: WorkLimitOpt = None,
    formulation: FormulationOpt = "tight",
    optimise: OptimiseOpt = None,
    no_presolve: NoPresolveOpt = False,
    seed: SeedOpt = 0,
    memory_limit: MemoryLimitOpt = "2GB",
    solver_option: Annotated[
        list[str] | None, typer.Option(metavar="KEY=VALUE", help="Pass an option to the solver.")
    ] = None,
    verbose: Annotated[bool, typer.Option("--verbose", "-v", help="Show the solver's log.")] = False,
    keep: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Keep the model and solution here.")
    ] = None,
) -> None:
    """Find the best plan, and say whether it is proved. Ctrl-C gives the best so far."""
    deadline = deadline_in(time_limit)
    from tdalbpc.planfile import read_plan

    outputs = checked_outputs(outputs, reading.inputs(file), old_plan=start_from)
    if proof:
        check_output(proof, reading.inputs(file, start_from))
        if proof.resolve() in [output.resolve() for output in outputs]:
            raise InputError(f"the plan and the proof cannot both go to {proof}")
    line, stop = reading.load(file), threading.Event()
    plan, report_keywords = solve_and_compare(
        line,
        outputs,
        deadline=deadline - (PROOF_SHARE * time_limit if proof else 0),
        stop=stop,
        time_limit=time_limit,
        threads=threads,
        verbose=verbose,
        colour_by=colour_by,
        backend=backend,
        seed=seed,
        memory_limit=in_bytes(memory_limit),
        formulation=formulation,
        optimise=optimise,
        presolve=not no_presolve,
        then=goals(then),
        start_from=read_plan(start_from) if start_from else None,
        max_moves=max_moves,
        solver_options=dict(map(_key_and_value, solver_option or [])),
        keep=keep,
        work_limit=work_limit,
    )
    answer(
        line,
        plan,
        as_json,
        outputs,
        report_keywords,
        no_split=reading.no_split,
        afterwards=lambda: save_proof(line, plan, proof, deadline, stop) if proof else None,
    )


def _key_and_value(option: str) -> tuple[str, str]:
    key, equals, value = option.partition("=")
    if not (key and equals):
        raise InputError(f"--solver-option {option}: write it as KEY=VALUE")
    return key, value
