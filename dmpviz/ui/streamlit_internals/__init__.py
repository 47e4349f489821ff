"""All that leans on Streamlit's private parts. Its tests fail when one of them changes.

`overrides.css` restyles elements by their test ids, and `history.js` rests on how Streamlit writes
the address.
"""

import json
import socket
from collections.abc import Callable
from pathlib import Path
from typing import Any

from starlette.concurrency import run_in_threadpool
from starlette.requests import ClientDisconnect, Request
from starlette.responses import JSONResponse, Response
from starlette.routing import Route
from streamlit import net_util
from streamlit.runtime import Runtime
from streamlit.runtime.scriptrunner import get_script_run_ctx
from streamlit.web.server.starlette import starlette_server

_LONGEST_POST = 50_000  # bytes

OVERRIDES = Path(__file__).with_name("overrides.css")
HISTORY_SCRIPT = Path(__file__).with_name("history.js").read_text(encoding="utf-8")


def never_look_up_addresses() -> None:
    """Streamlit asks an outside service for our public address whenever a page of another origin
    tries to connect, and has no setting to prevent it."""
    vars(net_util).update(get_external_ip=lambda: None, get_internal_ip=lambda: None)


def send_without_delay() -> None:
    """Streamlit leaves Nagle's algorithm on, which holds each small reply back for 40 ms.

    Call before the server starts. Connections inherit the setting from the listening socket.
    """
    bind = starlette_server._bind_socket

    def bind_without_delay(*arguments: Any, **more: Any) -> socket.socket:
        listening = bind(*arguments, **more)
        listening.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        return listening

    vars(starlette_server).update(_bind_socket=bind_without_delay)


def answer_posts(name: str, answer: Callable[[Any], object]) -> str | None:
    """Has the running server pass small JSON requests to ``answer``, on a thread of their own.

    Gives their path, or None without a server.
    """
    runtime = _runtime()
    if runtime is None or (client := runtime.get_client(session_id())) is None:
        return None
    scope = client._websocket.scope
    path, routes = f"{scope['path'].rpartition('/')[0]}/{name}", scope["router"].routes

    async def endpoint(request: Request) -> Response:
        body = b""
        try:
            async for chunk in request.stream():
                if len(body := body + chunk) > _LONGEST_POST:
                    return Response(status_code=413)
            received = json.loads(body)
        except (ValueError, RecursionError, ClientDisconnect):
            return Response(status_code=400)
        as_it_is = {"Content-Encoding": "identity"}  # packing it would hold up every visitor
        return JSONResponse(await run_in_threadpool(answer, received), headers=as_it_is)

    if not any(getattr(route, "path", None) == path for route in routes):
        routes.insert(0, Route(path, endpoint, methods=["POST"]))
    return path


def end_expired_sessions() -> None:
    """Streamlit itself ends a closed tab's session only when the next tab closes."""
    if (runtime := _runtime()) is None:
        return
    sessions = runtime._session_mgr
    with sessions._storage_lock:
        expired = sessions._session_storage._cache.expire()
    for _, info in expired:
        info.session.shutdown()


def session_ids() -> set[str]:
    """Of the open tabs, and of those that may yet reconnect."""
    runtime = _runtime()
    return {info.session.id for info in runtime._session_mgr.list_sessions()} if runtime else set()


def session_id() -> str:
    context = get_script_run_ctx(suppress_warning=True)
    return context.session_id if context else ""


def received_files() -> list[bytes]:
    """What all visitors' upload boxes hold, whether or not it has been read."""
    if (runtime := _runtime()) is None:
        return []
    boxes = runtime.uploaded_file_mgr
    with boxes._lock:
        return [file.data for files in boxes.file_storage.values() for file in files.values()]


def discard_received(file_id: str) -> None:
    if runtime := _runtime():
        runtime.uploaded_file_mgr.remove_file(session_id(), file_id)


def _runtime() -> Any:
    """None without a real server, as under AppTest."""
    runtime = Runtime.instance() if Runtime.exists() else None
    return runtime if type(runtime) is Runtime else None
