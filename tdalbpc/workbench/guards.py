"""Keeps the workbench to the one person who was given its address.

Any web page can send requests to loopback, and any user of the machine can connect to it. The token stops
both. It is the first part of the path, so every relative address carries it and no cookie is needed: a cookie
would be sent to the machine's other ports too.
"""

import re
from secrets import compare_digest

from starlette.datastructures import Headers, MutableHeaders
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from tdalbpc.limits import MAX_FILE_BYTES

# Any port, since a tunnel may have another at its near end. A page from another port fails on its origin.
_LOOPBACK_HOST = re.compile(r"(127\.0\.0\.1|localhost|\[::1\])(:[0-9]{1,5})?")


class Guard:
    """Refuses strangers, and sets the content security policy."""

    def __init__(self, app: ASGIApp, token: str) -> None:
        self.app, self.token = app, token
        self.headers = {
            "Content-Security-Policy": (
                "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; "
                "connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
            ),
            "Cache-Control": "no-store",
            "Cross-Origin-Resource-Policy": "same-origin",
            "Referrer-Policy": "same-origin",
            "X-Content-Type-Options": "nosniff",
        }

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(self.headers)
            await send(message)

        refusal = self._refusal(scope)
        await (PlainTextResponse(refusal, 403) if refusal else self.app)(scope, receive, send_with_headers)

    def _refusal(self, scope: Scope) -> str:
        headers = Headers(scope=scope)
        host = headers.get("host", "")
        # A site whose name is made to resolve to 127.0.0.1 still sends its own name.
        if not _LOOPBACK_HOST.fullmatch(host):
            return "The workbench answers only to 127.0.0.1 and localhost."
        if headers.get("origin") not in (None, f"http://{host}"):
            return "The workbench answers only to its own page."
        offered = scope["path"].removeprefix("/").partition("/")[0]
        if not compare_digest(offered.encode(errors="replace"), self.token.encode()):
            return "Open the full address that `tdalbpc serve` printed. It changes with every start."
        return ""


async def limited_body(request: Request) -> bytes:
    """Counted as it arrives too, because a request need not state its length."""
    too_large = HTTPException(413, f"That is larger than the limit of {MAX_FILE_BYTES // 2**20} MB.")
    if int(request.headers.get("content-length", 0)) > MAX_FILE_BYTES:
        raise too_large
    body = bytearray()
    async for chunk in request.stream():
        body += chunk
        if len(body) > MAX_FILE_BYTES:
            raise too_large
    return bytes(body)
