"""A fresh app server on a free loopback port, for tests, benchmarks and screenshots."""

import http.client
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
COMMAND = (sys.executable, "-m", "dmpviz", "--no-browser", "--port")


@dataclass(frozen=True)
class Server:
    url: str
    pid: int
    log: Path


@contextmanager
def serving(
    command: Sequence[str] = COMMAND,
    folder: Path = ROOT,
    env: Mapping[str, str] | None = None,
    root: str = "",
) -> Iterator[Server]:
    """``command`` is run with the port added as its last word. ``root`` is the app's base path."""
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    with tempfile.TemporaryDirectory() as scratch:
        log = Path(scratch) / "server.log"
        with log.open("w") as output:
            process = subprocess.Popen(
                [*command, str(port)], cwd=folder, env=env, stdout=output, stderr=output
            )
        try:
            deadline = time.monotonic() + 90
            while not _is_up(port, root):
                if process.poll() is not None or time.monotonic() > deadline:
                    raise RuntimeError(f"The server did not start:\n{log.read_text()}")
                time.sleep(0.05)
            yield Server(f"http://localhost:{port}{root}", process.pid, log)
        finally:
            process.kill()
            process.wait()


def _is_up(port: int, root: str) -> bool:
    try:
        with closing(http.client.HTTPConnection("localhost", port, timeout=2)) as connection:
            connection.request("GET", f"{root}/_stcore/health")
            return connection.getresponse().status == 200
    except OSError:
        return False
