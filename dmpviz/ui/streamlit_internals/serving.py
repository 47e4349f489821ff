"""The server around the pages: Streamlit's `App`, with a route of our own for drags."""

import json
import sys
import threading
import webbrowser
from collections.abc import AsyncIterator, Callable, Mapping
from contextlib import asynccontextmanager
from pathlib import Path
from typing import Any

import streamlit as st
from starlette.concurrency import run_in_threadpool
from starlette.datastructures import Headers, MutableHeaders
from starlette.middleware import Middleware
from starlette.requests import ClientDisconnect, Request
from starlette.responses import JSONResponse, Response
from starlette.routing import Route
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from dmpviz.ui import streamlit_internals

_LONGEST_POST = 50_000  # bytes
# Opened at a page's own path, Streamlit would look for its server below that path first, and get
# two 404s. If it ever ignores this setting, that is all that comes back.
_ROOT = b'<script>window.__streamlit = { BACKEND_BASE_URL: new URL(".", location).href }</script>'


class PostRoute:
    """Passes small JSON requests to ``answer``, on a thread of their own."""

    def __init__(self, name: str) -> None:
        self.name, self.is_served = name, False
        self._answer: Callable[[Any], object] = lambda _: {}
        self.route = Route(f"/{{root:path}}{name}", self._endpoint, methods=["POST"])

    def offer(self, answer: Callable[[Any], object]) -> str | None:
        """Gives its path below the app's root, or None if the server cannot have it."""
        self._answer = answer
        self.is_served = self.is_served or streamlit_internals.add_route(self.route)
        return self.name if self.is_served else None

    async def _endpoint(self, request: Request) -> Response:
        body = b""
        try:
            async for chunk in request.stream():
                if len(body := body + chunk) > _LONGEST_POST:
                    return Response(status_code=413)
            received = json.loads(body)
        except (ValueError, RecursionError, ClientDisconnect):
            return Response(status_code=400)
        as_it_is = {"Content-Encoding": "identity"}  # packing it would hold up every visitor
        return JSONResponse(await run_in_threadpool(self._answer, received), headers=as_it_is)


FRAMES = PostRoute("dmpviz-frame")


def serve(script: Path, options: Mapping[str, Any]) -> None:
    """Until the process is stopped. ``options`` are Streamlit's, by their dotted names."""
    streamlit_internals.never_look_up_addresses()
    streamlit_internals.send_without_delay()
    sys.argv = [str(script)]  # Streamlit looks for its configuration beside this
    FRAMES.is_served = True
    middleware = [Middleware(_naming_the_root)]
    app = st.App(script, routes=[FRAMES.route], middleware=middleware, lifespan=_opening_a_browser)
    app.run(config={**streamlit_internals.settings_in_environment(), **options})


@asynccontextmanager
async def _opening_a_browser(_: object) -> AsyncIterator[None]:
    """The port is known by now, and listening."""
    if not st.get_option("server.headless"):
        scheme = "https" if st.get_option("server.sslCertFile") else "http"
        host, port = st.get_option("browser.serverAddress"), st.get_option("server.port")
        place = f"[{host}]:{port}" if ":" in host else f"{host}:{port}"
        url = f"{scheme}://{place}/{st.get_option('server.baseUrlPath').strip('/')}"
        threading.Thread(target=webbrowser.open, args=(url,), daemon=True).start()
    yield


def _naming_the_root(app: ASGIApp) -> ASGIApp:
    async def wrapped(scope: Scope, receive: Receive, send: Send) -> None:
        is_get = scope["type"] == "http" and scope["method"] == "GET"
        if (
            not is_get
            or "." in scope["path"]
            or "html" not in Headers(scope=scope).get("accept", "")
        ):
            await app(scope, receive, send)
            return
        messages: list[Message] = []

        async def keep(message: Message) -> None:
            messages.append(message)

        unpacked = [(k, v) for k, v in scope["headers"] if k not in (b"accept-encoding", b"range")]
        await app({**scope, "headers": unpacked, "extensions": {}}, receive, keep)
        start, body = messages[0], b"".join(message.get("body", b"") for message in messages)
        if b"<head>" in body:
            body = body.replace(b"<head>", b"<head>" + _ROOT, 1)
            MutableHeaders(scope=start)["content-length"] = str(len(body))
        await send(start)
        await send({"type": "http.response.body", "body": body})

    return wrapped
