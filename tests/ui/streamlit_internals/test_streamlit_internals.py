"""The first tests fail when a new Streamlit changes a private part that we use. The others take
each part away. No test lets Streamlit look up an address."""

import inspect
import re
import socket
import sys
from contextlib import nullcontext
from pathlib import Path
from types import SimpleNamespace as Part
from unittest.mock import Mock

import pytest
import streamlit
from driving import components, dmpviz, open_page, scenario_of, slide
from streamlit import net_util
from streamlit.web.server import server_util
from streamlit.web.server.starlette import starlette_server

from dmpviz.ui import streamlit_internals as internals
from dmpviz.ui.server import warm_up
from dmpviz.ui.streamlit_internals import serving


def test_the_front_end_has_what_our_styles_and_scripts_expect():
    scripts = (Path(streamlit.__file__).parent / "static").rglob("*.js")
    bundle = "".join(path.read_text(encoding="utf-8") for path in scripts)
    ids = set(re.findall(r'data-testid="(\w+)"', internals.OVERRIDES.read_text(encoding="utf-8")))
    assert ids
    names = [*ids, "history.pushState", "BACKEND_BASE_URL"]
    assert [name for name in names if name not in bundle] == []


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


def test_settings_come_from_the_environment(monkeypatch):
    monkeypatch.setenv("STREAMLIT_SERVER_MAX_UPLOAD_SIZE", "7")
    assert internals.settings_in_environment()["server.maxUploadSize"] == 7


@pytest.fixture
def parts(monkeypatch):
    """A stand-in for all that we use of Streamlit's inside, as the holder of each name."""
    session = Part(id="a", shutdown=Mock())
    info = Part(session=session)
    cache = Part(expire=lambda: [("a", info)])
    storage = Part(_cache=cache)
    sessions = Part(
        _storage_lock=nullcontext(), _session_storage=storage, list_sessions=lambda: [info]
    )
    file = Part(data=b"file")
    boxes = Part(_lock=nullcontext(), file_storage={"a": {"f": file}}, remove_file=Mock())
    router = Part(routes=[])
    websocket = Part(scope={"router": router})
    client, context = Part(_websocket=websocket), Part(session_id="a")
    kind = type("Runtime", (), {"exists": lambda: True, "instance": lambda: runtime})
    runtime = kind()
    vars(runtime).update(
        _session_mgr=sessions, uploaded_file_mgr=boxes, get_client=lambda _: client
    )
    modules = {
        "streamlit.net_util": Part(get_external_ip=Mock(), get_internal_ip=Mock()),
        "streamlit.web.server.starlette.starlette_server": Part(_bind_socket=Mock()),
        "streamlit.web.cli": Part(main_run=Part(make_context=lambda *_: Part(params={}))),
        "streamlit.runtime": Part(Runtime=kind),
        "streamlit.runtime.scriptrunner": Part(get_script_run_ctx=lambda **_: context),
    }

    def import_module(name):
        if name not in modules:
            raise ModuleNotFoundError(name)
        return modules[name]

    monkeypatch.setattr(internals, "import_module", import_module)
    monkeypatch.setattr(internals, "_REPORTED", set())
    holders = [session, info, cache, storage, sessions, file, boxes, router, websocket, client]
    holders += [context, runtime, *modules.values()]
    found = [modules, websocket.scope, *map(vars, holders)]
    return {name: holder for holder in found for name in holder}


def use_everything():
    internals.never_look_up_addresses()
    internals.send_without_delay()
    internals.settings_in_environment()
    internals.end_expired_sessions()
    internals.discard_received("f")
    found = internals.session_ids(), internals.session_id(), internals.received_files()
    return *found, internals.add_route("ours")


def test_with_every_part_there_the_log_is_silent(parts, caplog):
    assert use_everything() == ({"a"}, "a", (b"file",), True)
    assert not caplog.records


def test_without_any_one_part_the_log_says_once_what_is_lost(parts, caplog):
    assert len(parts) > 25
    for name, holder in parts.items():
        kept = holder.pop(name)
        internals._REPORTED.clear()
        caplog.clear()
        use_everything()
        lines = caplog.messages
        use_everything()
        assert lines and all(name in line for line in lines), name
        assert caplog.messages == lines and len(set(lines)) == len(lines), name
        holder[name] = kept


def test_half_a_guard_against_look_ups_is_kept_and_the_log_says_so(parts, caplog):
    names = parts["get_external_ip"]
    look_up = names["get_external_ip"]
    del names["get_internal_ip"]
    internals.never_look_up_addresses()
    assert names["get_external_ip"]() is None and not look_up.called
    assert "may ask an outside service" in caplog.text


def test_without_a_route_sliders_act_on_release(parts, caplog):
    """As for a client of Streamlit's agent API, which has no WebSocket."""
    del parts["_websocket"]["_websocket"]
    app = slide(open_page(), {"rumor.lam": 0.6})
    assert scenario_of(app).rates["lam"] == 0.6
    assert components(app, "drawn")[0]["route"] is None
    assert caplog.text.count("sliders act when they are let go") == 1


def test_the_command_guards_and_then_starts_the_public_app(parts, monkeypatch):
    monkeypatch.setattr(streamlit, "App", app := Mock())
    monkeypatch.setattr(warm_up, "start", Mock())
    monkeypatch.setattr(serving.FRAMES, "is_served", False)
    monkeypatch.setattr(sys, "argv", [])
    assert dmpviz("--host", "0.0.0.0", "--port", 8600).code == 0
    assert parts["get_external_ip"]["get_external_ip"]() is None
    assert app.call_args.kwargs["routes"] == [serving.FRAMES.route]
    addresses = {"server.address": "0.0.0.0", "browser.serverAddress": "localhost"}
    app().run.assert_called_once_with(config=addresses | {"server.port": 8600})
