"""Listens on loopback until Ctrl-C."""

import gc
import os
import secrets
import socket
import threading
import webbrowser
from collections.abc import Callable
from contextlib import AbstractContextManager, ExitStack

import uvicorn

from tdalbpc.errors import InputError
from tdalbpc.workbench.app import application
from tdalbpc.workbench.workspace import Workspace

LOOPBACK = "127.0.0.1"
TOKEN_BYTES = 24
CLOSING_SECONDS = 2  # for the requests that are under way at Ctrl-C


def serve(
    workspace: Workspace,
    port: int,
    open_browser: bool,
    notify: Callable[[str], None],
    on_stop_signal: Callable[[Callable[[], None]], AbstractContextManager[None]],
) -> None:
    with _listener(port) as listener, ExitStack() as stack:
        port, token = listener.getsockname()[1], secrets.token_urlsafe(TOKEN_BYTES)
        config = uvicorn.Config(
            application(workspace, token),
            log_level="error",  # the access log would show the token
            lifespan="off",
            ws="none",
            proxy_headers=False,
            timeout_graceful_shutdown=CLOSING_SECONDS,
        )
        server = uvicorn.Server(config)
        # Uvicorn raises a signal again once it has stopped, which would end us before the solver.
        stack.enter_context(on_stop_signal(lambda: setattr(server, "should_exit", True)))
        url = f"http://{LOOPBACK}:{port}/{token}/"
        print(url, flush=True)
        notify(f"The workbench works in {workspace.folder.path}. Press Ctrl-C to end it.")
        if open_browser:  # a browser in the terminal would not return until it is closed
            threading.Thread(target=webbrowser.open, args=[url], daemon=True).start()
        gc.freeze()  # or a full collection would walk all the modules in the middle of a drop
        try:
            server.run([listener])
        finally:
            workspace.close()
            from tdalbpc.search.compiled import stop_compiling  # which loads NumPy

            stop_compiling()
    if workspace.recovery.has_copy:
        notify("Your edits were not saved. The workbench offers them when you next start it in this folder.")
    elif workspace.unsaved:
        notify("The workbench ended with changes that were not saved.")


def _listener(port: int) -> socket.socket:
    try:
        listener = socket.create_server((LOOPBACK, port))
    except OSError as error:
        reason = os.strerror(error.errno) if error.errno else error
        raise InputError(f"cannot listen on port {port}: {reason}; choose another with --port") from None
    # Connections inherit this. Without it, an answer in two packets waits 40 ms for an acknowledgement.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener
