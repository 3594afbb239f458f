"""Optimisation with an SMT solver, which only says whether a limit on the objective can be met."""

from collections.abc import Callable

from tdalbpc.backends.external.session import Session
from tdalbpc.backends.process.programs import Breakdown
from tdalbpc.backends.solutions.answer import Answer


def tighten(session: Session, check: Callable[[int], Answer]) -> None:
    """Descend in doubling steps, but never past the middle of the gap.

    Plans come far more easily than proofs, so this improves early, and still needs only logarithmically
    many checks on a cycle time of millions of ticks.
    """
    name, least, most = session.objective
    if session.start:
        session.found(session.start)
        # Where the start cannot be beaten, the solver is asked to match it.
        most = max(least, session.start[name] - 1)
    step = 1
    session.begin()
    while least <= most:
        limit = max(most - step + 1, (least + most) // 2)
        answer = check(limit)
        if answer.status == "unknown":
            return
        if answer.status == "infeasible":
            print(f"{name} <= {limit}: unsat")
            if limit == session.objective.upper:
                session.infeasible()
                return
            least = limit + 1
            session.proved(least)
            continue
        print(f"{name} <= {limit}: sat")
        if not answer.values.get(name, limit + 1) <= limit:
            raise Breakdown("returned a model that breaks the limit it was given")
        session.found(answer.values)
        most, step = int(answer.values[name]) - 1, step * 2
    session.optimal()
