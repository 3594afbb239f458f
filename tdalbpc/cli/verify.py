"""`tdalbpc verify`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from tdalbpc.cli.answer import EXIT_CODES, proved_in_words
from tdalbpc.cli.common import FileArg, JsonOpt, remark
from tdalbpc.cli.hints import head_count, line_before, option_hint, rebalance_hint
from tdalbpc.cli.reading import Reading, reads_line
from tdalbpc.plan import Plan

if TYPE_CHECKING:
    from tdalbpc.verifier.proofs import ConfirmedBound


@reads_line()
def command(
    reading: Reading,
    file: FileArg,
    plan_file: Annotated[Path, typer.Argument(metavar="PLAN.json", help="The plan to check.")],
    as_json: JsonOpt = False,
    proof: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE", help="Also check this file of `solve --proof`. Exit 3 if it falls short."
        ),
    ] = None,
) -> None:
    """Check a plan against its line and name each violation. Exit 1 if there is any."""
    from tdalbpc.planfile import dumps, read_plan
    from tdalbpc.verifier import verify

    line = line_before(plan_file, file, reading, "verify")
    plan = read_plan(plan_file)
    faults, confirmed = verify(line, plan), None
    if proof and not faults:
        from tdalbpc.verifier.proofs import verify_proof

        confirmed = verify_proof(line, plan, proof)
    if as_json:
        shown = {"proof": confirmed and _as_data(confirmed)} if proof else {}
        typer.echo(dumps({"valid": not faults, "violations": faults, **shown}))
    elif faults:
        typer.echo("\n  ".join([f"{plan_file} is not a valid plan for {file}:", *faults]))
    else:
        workers = f", workers: {head_count(plan)}" if line.parallels else ""
        new = f", of them new: {sum(station.id is None for station in plan.plan)}" if line.declared else ""
        typer.echo(f"{plan_file} is a valid plan for {file} (stations: {len(plan.plan)}{new}{workers}).")
    if confirmed and not as_json:
        typer.echo(f"{proof} {proved_in_words(confirmed, plan)}")
    if not (faults or proof) and (trusted := _taken_on_trust(plan)):
        typer.echo(trusted, err=as_json)
    if faults and not as_json and (hint := rebalance_hint(line, plan, file, plan_file)):
        remark(hint)
    if faults and (hint := option_hint(line, plan)):
        remark(hint)
    raise typer.Exit(1 if faults else EXIT_CODES["unknown"] if confirmed and not confirmed.optimal else 0)


def _taken_on_trust(plan: Plan) -> str | None:
    if plan.status != "optimal" and plan.lower_bound is None:
        return None
    claim = 'status "optimal"' if plan.status == "optimal" else "lower bound"
    return f"Its {claim} is taken on trust. To check that too, give --proof FILE to `solve`, and then here."


def _as_data(confirmed: "ConfirmedBound") -> dict[str, Any]:
    data = {name: getattr(confirmed, name) for name in ("objective", "optimal", "value", "lower_bound")}
    return data | ({"then": list(map(_as_data, confirmed.then))} if confirmed.then else {})
