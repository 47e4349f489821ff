"""Each fails when a new Streamlit changes a private part that we use."""

import inspect
import re
import socket
from pathlib import Path

import streamlit
from streamlit import net_util
from streamlit.web.server import server_util
from streamlit.web.server.starlette import starlette_server

from dmpviz.ui import streamlit_internals as internals


def test_the_front_end_has_what_our_styles_and_scripts_expect():
    scripts = (Path(streamlit.__file__).parent / "static").rglob("*.js")
    bundle = "".join(path.read_text(encoding="utf-8") for path in scripts)
    ids = set(re.findall(r'data-testid="(\w+)"', internals.OVERRIDES.read_text(encoding="utf-8")))
    assert ids
    assert [name for name in [*ids, "history.pushState"] if name not in bundle] == []


def test_no_address_is_looked_up(monkeypatch):
    for name in ("get_external_ip", "get_internal_ip"):
        monkeypatch.setattr(net_util, name, getattr(net_util, name))
        assert f"net_util.{name}" in inspect.getsource(server_util)
    internals.never_look_up_addresses()
    assert net_util.get_external_ip.__module__ == internals.__name__


def test_the_servers_socket_sends_at_once(monkeypatch):
    monkeypatch.setattr(starlette_server, "_bind_socket", starlette_server._bind_socket)
    assert "return _bind_socket(" in inspect.getsource(starlette_server)
    internals.send_without_delay()
    with starlette_server._bind_socket("127.0.0.1", 0, 1) as listening:
        assert listening.getsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY)
