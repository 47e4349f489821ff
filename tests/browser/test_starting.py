"""Each way of starting the app, on a server that has had no visitor yet."""

import os
import re
import subprocess
import sys

import psutil
import pytest
from playwright.sync_api import expect

from scripts.server import ROOT, serving

from .actions import choose, drag, nudge, settled


def test_streamlit_run_opens_a_deep_link_and_listens_on_loopback_only(visit):
    command = [sys.executable, "-m", "streamlit", "run", "app.py", "--server.headless=true"]
    with serving([*command, "--server.port"]) as server:
        page = settled(visit(f"{server.url}/explore?network=tree&model=sir", probes=True))
        expect(page.locator(".st-key-verdict")).to_contain_text("this network is a tree")
        nudge(page, "μ · recovery")
        page.wait_for_url("**/*mu=0.21*")
        page.evaluate("dmpvizDrag.later = () => {}")
        nudge(page, "μ · recovery")
        page.wait_for_function("dmpvizPlayer.live")
        expect(page.get_by_role("dialog")).to_have_count(0)
        sockets = psutil.Process(server.pid).net_connections()
        assert {s.laddr.ip for s in sockets if s.status == "LISTEN"} <= {"127.0.0.1", "::1"}


@pytest.mark.parametrize(
    ("command", "loss"),
    [
        (["dmpviz", "--no-browser", "--port"], "may be held back"),
        (["streamlit", "run", "app.py", "--server.headless=true", "--server.port"], "are let go"),
    ],
    ids=["dmpviz", "streamlit run"],
)
def test_the_app_works_on_a_streamlit_with_other_private_names(visit, command, loss):
    names = "_bind_socket,_websocket,_session_mgr,file_storage"
    with serving([sys.executable, "tests/browser/renaming.py", names, *command]) as server:
        page = settled(visit(f"{server.url}/?lam=0.3"))
        drag(page, 0.6)
        if command[0] == "dmpviz":  # which has a public way to its route
            page.wait_for_function("dmpvizPlayer.live")
        page.mouse.up()
        expect(page).to_have_url(re.compile("lam=0.6&"))
        expect(page.locator(".st-key-verdict")).to_have_css("opacity", "1")
        log = server.log.read_text()
    assert (log.count("private part"), log.count(loss), log.count("Traceback")) == (1, 1, 0)


def test_under_a_base_path_and_with_the_agent_api_on_a_drag_is_followed(visit):
    settings = {"STREAMLIT_SERVER_ENABLE_AGENT_API": "true", "STREAMLIT_SERVER_BASE_URL_PATH": "a"}
    with serving(env=os.environ | settings, root="/a") as server:
        page = settled(visit(f"{server.url}/explore?lam=0.3"))
        drag(page, 0.6)
        page.wait_for_function("dmpvizPlayer.live")
        assert page.request.post(f"{server.url}/_stcore/agent/interact", data="{}").ok
        assert "Traceback" not in server.log.read_text()


def test_a_wheel_installed_elsewhere_carries_the_data_and_the_theme(visit, tmp_path):
    def run(*arguments):
        subprocess.run([sys.executable, "-m", *map(str, arguments)], check=True, cwd=tmp_path)

    run("build", "--no-isolation", "--outdir", tmp_path, ROOT)
    site, elsewhere = tmp_path / "site", tmp_path / "elsewhere"
    run("pip", "install", "--no-deps", "--no-index", "--target", site, *tmp_path.glob("*.whl"))
    elsewhere.mkdir()
    command = [str(site / "bin" / "dmpviz"), "--no-browser", "--host", "127.0.0.1", "--port"]
    with serving(command, elsewhere, os.environ | {"PYTHONPATH": str(site)}) as server:
        page = settled(visit(f"{server.url}/?network=facebook-like"))
        expect(page.locator(".st-key-status")).to_contain_text("1,899 nodes")
        expect(page.locator(".play")).to_have_css("background-color", "rgb(47, 111, 222)")
    assert list(elsewhere.iterdir()) == []


def test_uploads_share_a_bounded_room_and_leave_it_with_their_tab(visit, tmp_path):
    """This is also the test of the private parts of Streamlit that hold sessions and files."""

    def send(page):
        page.get_by_role("dialog").locator("input[type=file]").set_input_files(path)
        return page

    def in_dialog():
        page = settled(visit(f"{server.url}/?runs=100"))
        choose(page, "Network", "Your own network")
        return page

    (path := tmp_path / "large.bin").write_bytes(bytes(80_000_000))
    settings = {"DMPVIZ_UPLOAD_MB": "100", "STREAMLIT_SERVER_DISCONNECTED_SESSION_TTL": "1"}
    with serving(env=os.environ | settings) as server:
        first, second = in_dialog(), in_dialog()
        expect(send(first).get_by_role("button", name="Use this network")).to_be_visible()
        expect(send(second).get_by_text("The server has no room")).to_be_visible()
        memory = psutil.Process(server.pid).memory_info
        held = memory().rss
        first.close()
        for _ in range(240):
            if memory().rss < held - 70e6:
                break
            second.wait_for_timeout(250)
        assert memory().rss < held - 70e6
        expect(send(second).get_by_role("button", name="Use this network")).to_be_visible()
