"""What runs in the worker process: builds the model, runs one adapter, and sends its answers."""

import traceback
from collections.abc import Callable
from dataclasses import replace

from tdalbpc.backends.external.digits import Digits, is_wide
from tdalbpc.backends.external.magnitude import floating_point_doubt
from tdalbpc.backends.external.session import Request, Session
from tdalbpc.backends.process.channel import Channel
from tdalbpc.backends.process.programs import Breakdown
from tdalbpc.errors import BackendError, TdalbpcError
from tdalbpc.formulations import formulate
from tdalbpc.formulations.model import Model

Solve = Callable[[Session], None]


def answer(solve: Solve, request: Request, channel: Channel) -> None:
    try:
        _solve(solve, request, channel)
    except TdalbpcError as error:
        channel.send("error", error)
    except ImportError as error:
        message = f"{request.name} cannot be loaded ({error}); try: {request.install}"
        channel.send("error", BackendError(message))
    except Breakdown as error:
        if not channel.asked_to_stop():
            channel.send("failure", str(error))
    except Exception as error:
        if request.verbose:
            traceback.print_exc()
        channel.send("failure", f"failed with {type(error).__name__}: {error}")


def _solve(solve: Solve, request: Request, channel: Channel) -> None:
    problem = request.problem
    formulation = formulate(problem, request.presolved, request.settings.formulation, request.target)
    model, start = formulation.model, None
    if request.start is not None:
        model, start = _no_worse_than(model, problem.value(request.start)), formulation.encode(request.start)
    session = Session(request, channel, model, start)
    if request.floating_point:
        session.doubt(floating_point_doubt(model))
    if request.floating_point and is_wide(model):
        _solve_digit_by_digit(solve, session)
    else:
        solve(session)


def _no_worse_than(model: Model, value: int) -> Model:
    """The use that every solver can make of a known plan, also one that takes no warm start."""
    variables = list(model.variables)
    objective = variables[model.objective]
    if objective.lower <= value < objective.upper:
        variables[model.objective] = objective._replace(upper=value)
    return replace(model, variables=tuple(variables))


def _solve_digit_by_digit(solve: Solve, whole: Session) -> None:
    """Minimise the objective's highest digit, fix it, and go on to the next."""
    digits, offset = Digits(whole.model), 0
    start = whole.start and digits.extend(whole.start)
    for index, weight in digits.objective:
        stage = Model(tuple(digits.variables), index, tuple(digits.rows), notes=whole.model.notes)
        session = Session(whole.request, whole.channel, stage, start, offset, weight)
        solve(session)
        start = session.best
        if start is None or (digit := start[session.objective.name]) != session.bound:
            return
        digits.variables[index] = session.objective._replace(lower=digit, upper=digit)
        offset += digit * weight
