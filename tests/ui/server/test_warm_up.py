import subprocess
import sys

from dmpviz.ui.server import warm_up
from scripts.server import ROOT


def test_the_compiling_process_runs_through_and_says_nothing(tmp_path):
    command = [sys.executable, "-m", warm_up.__name__]
    with (
        (log := tmp_path / "log").open("w") as said,
        subprocess.Popen(command, stdin=subprocess.PIPE, stderr=said, cwd=ROOT) as child,
    ):
        assert child.wait() == 0
    assert log.read_text() == ""
