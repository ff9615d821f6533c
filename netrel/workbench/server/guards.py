"""What a request must be to reach the workbench, and the headers that every answer carries."""

import secrets
from collections.abc import Callable

from starlette.datastructures import Headers, MutableHeaders
from starlette.responses import PlainTextResponse, RedirectResponse, Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

LOOPBACK = "127.0.0.1"
MOST_BODY_BYTES = 256 * 1024

_METHODS = ("GET", "HEAD", "POST")
_HTTP_PORT = 80  # which a browser leaves out
_POLICY = "content-security-policy"
_NO_FRAMES = "frame-ancestors 'none'"
_HEADERS = {
    "cache-control": "no-store",
    "x-content-type-options": "nosniff",
    "referrer-policy": "strict-origin",  # tile servers ask for a referrer, and the path holds the secret
    "cross-origin-resource-policy": "same-origin",
}
_USE_THE_ADDRESS = "Open the whole address that 'netrel open' printed. It is new each time that it starts."
_USE_THE_PAGE = "Only the workbench's own page may ask this. Open the address that 'netrel open' printed."
_TOO_LARGE = f"This request is larger than {MOST_BODY_BYTES // 1024} kB. Send less at a time."
_FAILED = "Something went wrong in netrel. The window in which 'netrel open' runs has the details."


class Guards:
    """ASGI middleware. `app` is served under `/secret/`, and sees its paths without that."""

    def __init__(self, app: ASGIApp, port: int, secret: str, tile_origin: Callable[[], str | None]) -> None:
        self._app, self._secret, self._tile_origin = app, secret, tile_origin
        endings = (f":{port}", "") if port == _HTTP_PORT else (f":{port}",)
        self._hosts = {name + ending for name in (LOOPBACK, "localhost") for ending in endings}

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return
        has_begun, knows_secret = False, self._knows_secret(scope)

        async def send_guarded(message: Message) -> None:
            nonlocal has_begun
            if message["type"] == "http.response.start":
                message = {**message, "headers": _guarded(message, self._tile_origin() if knows_secret else None)}
                has_begun = True
            await send(message)

        try:
            answer = self._answer if knows_secret else PlainTextResponse(_USE_THE_ADDRESS, 403)
            await answer(scope, receive, send_guarded)
        except Exception:
            if not has_begun:
                await PlainTextResponse(_FAILED, 500)(scope, receive, send_guarded)
            raise

    def _knows_secret(self, scope: Scope) -> bool:
        """And asks by one of our names: another site can point its own name at this computer."""
        first = scope["raw_path"].removeprefix(b"/").partition(b"/")[0]
        is_for_us = Headers(scope=scope).get("host", "").lower() in self._hosts and scope["raw_path"].startswith(b"/")
        return is_for_us and secrets.compare_digest(first, self._secret.encode())

    async def _answer(self, scope: Scope, receive: Receive, send: Send) -> None:
        if refusal := self._refusal(scope):
            return await refusal(scope, receive, send)
        body, has_more = bytearray(), True
        while has_more:
            message = await receive()
            if message["type"] == "http.disconnect":
                return None
            body += message.get("body", b"")
            has_more = message.get("more_body", False)
            if len(body) > MOST_BODY_BYTES:
                return await PlainTextResponse(_TOO_LARGE, 413)(scope, receive, send)
        unread: list[Message] = [{"type": "http.request", "body": bytes(body), "more_body": False}]

        async def receive_again() -> Message:
            return unread.pop() if unread else await receive()

        cut = len(self._secret) + 1
        inner = {**scope, "path": scope["path"][cut:], "raw_path": scope["raw_path"][cut:]}
        return await self._app(inner, receive_again, send)

    def _refusal(self, scope: Scope) -> Response | None:
        """Or the redirect of an address that lacks its last slash."""
        headers, method = Headers(scope=scope), scope["method"]
        host = headers["host"].lower()
        _secret, slash, rest = scope["raw_path"][1:].partition(b"/")
        if any(origin != f"http://{host}" for origin in headers.getlist("origin")):
            return PlainTextResponse(_USE_THE_PAGE, 403)
        # Another port of this computer is "same-site", and no more to be trusted.
        is_from_elsewhere = headers.get("sec-fetch-site", "none") not in ("same-origin", "none")
        opens_the_page = method == "GET" and not rest and headers.get("sec-fetch-dest") == "document"
        if is_from_elsewhere and not (opens_the_page and headers.get("sec-fetch-mode") == "navigate"):
            return PlainTextResponse(_USE_THE_PAGE, 403)
        if method not in _METHODS:
            return PlainTextResponse("Use GET, HEAD or POST.", 405, {"allow": ", ".join(_METHODS)})
        if method == "POST" and headers.get("content-type", "").split(";")[0].strip().lower() != "application/json":
            return PlainTextResponse("Send this as application/json.", 415)
        if int(headers.get("content-length", 0)) > MOST_BODY_BYTES:
            return PlainTextResponse(_TOO_LARGE, 413)
        return None if slash else RedirectResponse(f"/{self._secret}/")


def _guarded(start: Message, tile_origin: str | None) -> list[tuple[bytes, bytes]]:
    headers = MutableHeaders(raw=[(name.lower(), value) for name, value in start.get("headers", ())])
    headers.update(_HEADERS)
    images = " ".join(filter(None, ("'self'", "data:", tile_origin)))
    usual = (
        f"default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; img-src {images}; "
        f"base-uri 'none'; form-action 'none'; {_NO_FRAMES}"
    )
    headers.append(_POLICY, _NO_FRAMES if _POLICY in headers else usual)  # a browser obeys each of several
    return headers.raw
