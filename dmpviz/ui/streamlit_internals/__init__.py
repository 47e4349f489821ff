"""All that leans on Streamlit's private parts. Its tests fail when one of them changes.

`overrides.css` restyles elements by their test ids, and `history.js` rests on how Streamlit writes
the address.
"""

import socket
from pathlib import Path
from typing import Any

from streamlit import net_util
from streamlit.runtime import Runtime
from streamlit.runtime.scriptrunner import get_script_run_ctx
from streamlit.web.server.starlette import starlette_server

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
