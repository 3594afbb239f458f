"""The page's requests. Each is one call of the workspace, made in a thread so that the server stays free."""

import inspect
import json
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any
from urllib.parse import quote

from starlette.applications import Starlette
from starlette.concurrency import run_in_threadpool
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import PlainTextResponse, Response
from starlette.routing import Mount, Route
from starlette.types import ASGIApp

from tdalbpc.errors import InputError, TdalbpcError
from tdalbpc.resources import resource_folder
from tdalbpc.workbench import chart, comparing, view
from tdalbpc.workbench.guards import Guard, limited_body
from tdalbpc.workbench.workspace import Workspace

# The methods of the workspace that the page may call. The first are answered with their verdict alone.
JUDGED_ACTIONS = ("move", "reorder", "edit", "delete_rows")
ACTIONS = (
    *JUDGED_ACTIONS,
    *("open", "read_table", "accept_table", "update_line", "cancel_table", "restore", "discard_copy"),
    *("save", "save_as", "settle", "write", "set_pace", "undo", "redo", "colour"),
    *("divide", "cut", "staff", "assign", "close_empty_stations", "pin", "unpin"),
    *("solve", "rebalance", "choose", "suggest", "stop", "accept_suggestion"),
)
QUESTIONS: dict[str, Callable[..., object]] = {
    "state": view.state_since,
    "grid": view.grid,
    "ways": view.ways,
    "order": view.order,
    "comparison": comparing.comparison,
    "choices": comparing.choices,
    "files": view.files,
}
# Not left to `mimetypes`, which on Windows may call a script plain text.
MEDIA_TYPES = {
    ".html": "text/html",
    ".css": "text/css",
    ".js": "text/javascript",
    ".svg": "image/svg+xml",
    ".xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}


def application(workspace: Workspace, token: str) -> ASGIApp:
    routes = [
        Route("/", _page_file),
        Route("/do/{name}", _action, methods=["POST"]),
        Route("/ask/targets", _targets, methods=["POST"]),
        Route("/ask/{name}", _question, methods=["POST"]),
        Route("/upload", _upload, methods=["POST"]),
        Route("/download/{name}", _download),
        Route("/chart.css", _chart_style),
        Route("/tabulator/{name}", partial(_page_file, folder="tabulator")),
        Route("/{name}", _page_file),
    ]
    app = Starlette(routes=[Mount(f"/{token}", routes=routes)], exception_handlers={TdalbpcError: _refusal})
    app.state.workspace = workspace
    return Guard(app, token)


def _chart_style(_: Request) -> Response:
    return Response(chart.style(), media_type=MEDIA_TYPES[".css"])


def _page_file(request: Request, folder: str = "") -> Response:
    files = {path.name: path for path in (resource_folder("templates") / "workbench" / folder).iterdir()}
    path = files.get(request.path_params.get("name", "index.html"))
    if not path or path.suffix not in MEDIA_TYPES:
        raise HTTPException(404)
    return Response(path.read_bytes(), media_type=MEDIA_TYPES[path.suffix])


async def _action(request: Request) -> Response:
    if (name := request.path_params["name"]) not in ACTIONS:
        raise HTTPException(404)
    method = getattr(Workspace, name)
    return await _perform(request, method, await _arguments(request, method), name in JUDGED_ACTIONS)


async def _upload(request: Request) -> Response:
    query, data = request.query_params, await limited_body(request)
    arguments = {"name": query.get("name", ""), "data": data, "discard": query.get("discard") == "true"}
    return await _perform(request, Workspace.receive, arguments)


async def _question(request: Request) -> Response:
    if not (function := QUESTIONS.get(request.path_params["name"])):
        raise HTTPException(404)
    arguments = await _arguments(request, function)
    return _json(await _with_workspace(request, lambda workspace: function(workspace, **arguments)))


async def _targets(request: Request) -> Response:
    arguments = await _arguments(request, view.targets)
    return _json(await run_in_threadpool(view.targets, request.app.state.workspace, **arguments))


async def _download(request: Request) -> Response:
    if (what := request.path_params["name"]) not in view.DOWNLOADS:
        raise HTTPException(404)
    name, content = await _with_workspace(request, partial(view.download, what=what))
    headers = {"Content-Disposition": f"attachment; filename*=UTF-8''{quote(name, errors='replace')}"}
    return Response(content, media_type=MEDIA_TYPES[Path(name).suffix], headers=headers)


async def _perform(
    request: Request, method: Callable[..., object], arguments: dict[str, Any], is_judged: bool = False
) -> Response:
    """What the page is told has been done is in the recovery copy by then."""

    def act(workspace: Workspace) -> object:
        workspace.notice = ""
        workspace.revision += 1
        result = method(workspace, **arguments)
        workspace.keep_copy()
        return (
            {"judgement": view.judgement(workspace), "result": result} if is_judged else view.state(workspace)
        )

    return _json(await _with_workspace(request, act))


async def _with_workspace(request: Request, function: Callable[[Workspace], Any]) -> Any:
    workspace: Workspace = request.app.state.workspace

    def locked() -> Any:
        with workspace.lock:
            return function(workspace)

    return await run_in_threadpool(locked)


async def _arguments(request: Request, function: Callable[..., object]) -> dict[str, Any]:
    """The body's JSON object, checked against the parameters that follow the function's workspace."""
    signature = inspect.signature(function)
    try:
        arguments: dict[str, Any] = json.loads(await limited_body(request) or "{}")
        signature.bind(None, **arguments)
    except (ValueError, TypeError, RecursionError) as error:
        raise InputError(f"the request cannot be read: {error}") from None
    for name, value in arguments.items():
        wanted = signature.parameters[name].annotation
        if not isinstance(value, getattr(wanted, "__origin__", wanted)):
            raise InputError(f"the request's {name} is of the wrong type")
    return arguments


def _json(content: object) -> Response:
    """In ASCII, because a file's name may hold what UTF-8 cannot."""
    return Response(json.dumps(content), media_type="application/json")


def _refusal(_: Request, error: Exception) -> Response:
    return PlainTextResponse(str(error).encode(errors="replace"), 400)
