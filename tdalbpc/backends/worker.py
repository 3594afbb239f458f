"""The worker process: builds the model, runs one adapter, and streams its answers to the parent."""

import os
import pickle
import sys
import threading
import traceback
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path

from tdalbpc.backends.base import Breakdown, Request
from tdalbpc.backends.digits import Digits, is_wide
from tdalbpc.backends.session import Session
from tdalbpc.errors import BackendError, TdalbpcError
from tdalbpc.formulations import formulate
from tdalbpc.formulations.model import Model

Send = Callable[[str, object], None]


def main() -> None:
    send, stop = _open_channel(), threading.Event()
    request: Request = pickle.load(sys.stdin.buffer)
    threading.Thread(target=_await_end_of_input, args=(stop,), daemon=True).start()
    try:
        _solve(request, send, stop)
    except TdalbpcError as error:
        send("error", error)
    except ImportError as error:
        backend = request.backend
        send("error", BackendError(f"{backend.name} cannot be loaded ({error}); try: {backend.install}"))
    except Breakdown as error:
        if not stop.is_set():
            send("failure", str(error))
    except Exception as error:
        if request.verbose:
            traceback.print_exc()
        send("failure", f"failed with {type(error).__name__}: {error}")
    os._exit(0)  # freeing a large model takes seconds


def _open_channel() -> Send:
    """Take standard output for messages. What solvers print there joins the log on standard error."""
    channel, lock = os.fdopen(os.dup(1), "wb"), threading.Lock()
    os.dup2(2, 1)

    def send(kind: str, content: object) -> None:
        with lock:
            channel.write(pickle.dumps((kind, content)))
            channel.flush()

    return send


def _await_end_of_input(stop: threading.Event) -> None:
    os.read(0, 1)
    stop.set()


def _solve(request: Request, send: Send, stop: threading.Event) -> None:
    backend, problem = request.backend, request.problem
    formulation = formulate(problem, request.presolved, request.settings.formulation, backend.target)
    model, start = formulation.model, None
    if request.start is not None:
        model, start = _no_worse_than(model, problem.value(request.start)), formulation.encode(request.start)
    new_session = partial(Session, request, folder=Path(os.environ["TMPDIR"]), send=send, stop=stop)
    if backend.floating_point and is_wide(model):
        _solve_digit_by_digit(model, start, new_session)
    else:
        backend.solve(new_session(model, start))


def _no_worse_than(model: Model, value: int) -> Model:
    """The use that every solver can make of a known plan, also one that takes no warm start."""
    variables = list(model.variables)
    objective = variables[model.objective]
    if objective.lower <= value < objective.upper:
        variables[model.objective] = objective._replace(upper=value)
    return replace(model, variables=tuple(variables))


def _solve_digit_by_digit(
    model: Model, start: Mapping[str, int] | None, new_session: Callable[..., Session]
) -> None:
    """Minimise the objective's highest digit, fix it, and go on to the next."""
    digits, offset = Digits(model), 0
    start = start and digits.extend(start)
    for index, weight in digits.objective:
        stage = Model(tuple(digits.variables), index, tuple(digits.rows), notes=model.notes)
        session = new_session(stage, start, offset=offset, weight=weight)
        session.request.backend.solve(session)
        start = session.best
        if start is None or (digit := start[session.objective.name]) != session.bound:
            return
        digits.variables[index] = session.objective._replace(lower=digit, upper=digit)
        offset += digit * weight
