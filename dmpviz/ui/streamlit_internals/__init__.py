"""All that leans on Streamlit's private parts. Without one, the log says what is lost, once, and
the rest of the app works. The tests fail when one of them changes.

`overrides.css` restyles elements by their test ids, and `history.js` rests on how Streamlit writes
the address. `serving.py` starts the server, through Streamlit's public `App`.
"""

import logging
import socket
from collections.abc import Callable
from functools import wraps
from importlib import import_module
from pathlib import Path
from typing import Any, ParamSpec, TypeVar

import streamlit as st

P = ParamSpec("P")
T = TypeVar("T")

OVERRIDES = Path(__file__).with_name("overrides.css")
HISTORY_SCRIPT = Path(__file__).with_name("history.js").read_text(encoding="utf-8")

_REPORTED: set[str] = set()


def _or_else(lost: str, instead: T) -> Callable[[Callable[P, T]], Callable[P, T]]:
    def soften(use: Callable[P, T]) -> Callable[P, T]:
        @wraps(use)
        def softly(*arguments: P.args, **more: P.kwargs) -> T:
            try:
                return use(*arguments, **more)
            except (ImportError, AttributeError, LookupError, TypeError, ValueError) as error:
                if lost not in _REPORTED:
                    _REPORTED.add(lost)
                    line = "dmpviz cannot use a private part of Streamlit %s (%s), so %s."
                    logging.getLogger("dmpviz").warning(line, st.__version__, error, lost)
                return instead

        return softly

    return soften


@_or_else("Streamlit may ask an outside service for this machine's public address", None)
def never_look_up_addresses() -> None:
    """Streamlit does so whenever a page of another origin tries to connect, and has no setting to
    prevent it."""
    names, wanted = (
        vars(import_module("streamlit.net_util")),
        ["get_external_ip", "get_internal_ip"],
    )
    names.update({name: lambda: None for name in wanted if name in names})
    if missing := [name for name in wanted if name not in names]:
        raise AttributeError(f"there is no {missing[0]}")


@_or_else("each frame of a drag may be held back for 40 ms", None)
def send_without_delay() -> None:
    """Streamlit leaves Nagle's algorithm on. Call before the server starts, since connections
    inherit the setting from the listening socket."""
    server: Any = import_module("streamlit.web.server.starlette.starlette_server")
    bind = server._bind_socket

    def bind_without_delay(*arguments: Any, **more: Any) -> Any:
        listening = bind(*arguments, **more)
        if isinstance(listening, socket.socket):
            listening.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        return listening

    server._bind_socket = bind_without_delay


@_or_else("Streamlit's settings in environment variables are not used", dict[str, Any]())
def settings_in_environment() -> dict[str, Any]:
    """By their dotted names. Only Streamlit's own command reads them, and `App.run` does not."""
    command = import_module("streamlit.web.cli").main_run
    found = command.make_context("run", []).params
    return {k.replace("_", "."): v for k, v in found.items() if "_" in k and v not in (None, ())}


@_or_else("sliders act when they are let go", False)
def add_route(route: object) -> bool:
    """To a server that is running already, as it is under ``streamlit run``."""
    runtime = _runtime()
    if runtime is None or (client := runtime.get_client(_context().session_id)) is None:
        return False
    client._websocket.scope["router"].routes.insert(0, route)
    return True


_FILES_STAY = "a closed tab's files may stay in memory until the next tab closes"


@_or_else(_FILES_STAY, None)
def end_expired_sessions() -> None:
    """Streamlit itself ends a closed tab's session only when the next tab closes."""
    if (runtime := _runtime()) is None:
        return
    sessions = runtime._session_mgr
    with sessions._storage_lock:
        expired = sessions._session_storage._cache.expire()
    for _, info in expired:
        info.session.shutdown()


@_or_else(_FILES_STAY, frozenset[str]())
def session_ids() -> frozenset[str]:
    """Of the open tabs, and of those that may yet reconnect."""
    sessions = runtime._session_mgr.list_sessions() if (runtime := _runtime()) else ()
    return frozenset(info.session.id for info in sessions)


@_or_else(_FILES_STAY, "")
def session_id() -> str:
    return str(context.session_id) if (context := _context()) else ""


@_or_else("a file counts against the server's room only while it is in use", tuple[bytes, ...]())
def received_files() -> tuple[bytes, ...]:
    """What all visitors' upload boxes hold, whether or not it has been read."""
    if (runtime := _runtime()) is None:
        return ()
    boxes = runtime.uploaded_file_mgr
    with boxes._lock:
        return tuple(file.data for files in boxes.file_storage.values() for file in files.values())


@_or_else("a refused file stays in memory until its tab closes", None)
def discard_received(file_id: str) -> None:
    if runtime := _runtime():
        runtime.uploaded_file_mgr.remove_file(_context().session_id, file_id)


def _context() -> Any:
    return import_module("streamlit.runtime.scriptrunner").get_script_run_ctx(suppress_warning=True)


def _runtime() -> Any:
    """None without a real server, as under AppTest."""
    kind = import_module("streamlit.runtime").Runtime
    runtime = kind.instance() if kind.exists() else None
    return runtime if type(runtime) is kind else None
