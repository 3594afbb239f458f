"""Listens on loopback until Ctrl-C."""

import gc
import os
import secrets
import signal
import socket
import threading
import webbrowser

import uvicorn

from tdalbpc.cli.common import remark
from tdalbpc.cli.running import STOP_SIGNALS
from tdalbpc.cli.serve.app import application
from tdalbpc.cli.serve.session import Session
from tdalbpc.errors import InputError

LOOPBACK = "127.0.0.1"
TOKEN_BYTES = 24
CLOSING_SECONDS = 2  # for the requests that are under way at Ctrl-C


def serve(session: Session, port: int, open_browser: bool) -> None:
    with _listener(port) as listener:
        port, token = listener.getsockname()[1], secrets.token_urlsafe(TOKEN_BYTES)
        config = uvicorn.Config(
            application(session, token, port),
            log_level="error",  # the access log would show the token
            lifespan="off",
            ws="none",
            proxy_headers=False,
            timeout_graceful_shutdown=CLOSING_SECONDS,
        )
        server = uvicorn.Server(config)
        _exit_on_signals(server)
        url = f"http://{LOOPBACK}:{port}/{token}/"
        print(url, flush=True)
        remark(f"The workbench works in {session.folder.path}. Press Ctrl-C to end it.")
        if open_browser:  # a browser in the terminal would not return until it is closed
            threading.Thread(target=webbrowser.open, args=[url], daemon=True).start()
        gc.freeze()  # or a full collection would walk all the modules in the middle of a drop
        try:
            server.run([listener])
        finally:
            session.close()
            from tdalbpc.search.compiled import stop_compiling  # which loads NumPy

            stop_compiling()
    if session.unsaved:
        remark("The workbench ended with edits that were not saved.")


def _listener(port: int) -> socket.socket:
    try:
        listener = socket.create_server((LOOPBACK, port))
    except OSError as error:
        reason = os.strerror(error.errno) if error.errno else error
        raise InputError(f"cannot listen on port {port}: {reason}; choose another with --port") from None
    # Connections inherit this. Without it, an answer in two packets waits 40 ms for an acknowledgement.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener


def _exit_on_signals(server: uvicorn.Server) -> None:
    """Uvicorn raises a signal again once it has stopped, which would end us before the solver."""

    def leave(*_: object) -> None:
        server.should_exit = True

    for number in (getattr(signal, name) for name in STOP_SIGNALS if hasattr(signal, name)):
        if number == signal.SIGINT or signal.getsignal(number) != signal.SIG_IGN:  # nohup ignores SIGHUP
            signal.signal(number, leave)
