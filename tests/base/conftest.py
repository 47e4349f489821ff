import importlib
import os
import sys
import textwrap

import numba
import pytest


class Project:
    """A throwaway package of kernels. Its files all have the same time, whatever is done."""

    def __init__(self, folder):
        self.folder, self.cache = folder, folder / "__pycache__"
        folder.mkdir()
        self.write(__init__="")

    def write(self, **modules):
        for name, text in modules.items():
            head = "from dmpviz.base.arrays import inner_kernel, kernel\n"
            (self.folder / f"{name}.py").write_text(head + textwrap.dedent(text))
            os.utime(self.folder / f"{name}.py", (1e9, 1e9))

    def edit(self, name, old, new):
        path = self.folder / f"{name}.py"
        assert old in path.read_text()
        path.write_text(path.read_text().replace(old, new))
        os.utime(path, (1e9, 1e9))

    def unload(self):
        for name in [name for name in sys.modules if name.partition(".")[0] == "toy"]:
            del sys.modules[name]

    def start(self):
        """`toy.main`, as a new process would find it."""
        self.unload()
        importlib.invalidate_caches()
        return importlib.import_module("toy.main")

    def run(self):
        """The result of `toy.main.answer`, and whether its code came from disk."""
        answer = self.start().answer
        return answer(), bool(answer.stats.cache_hits)


@pytest.fixture
def project(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    # Numba reads its settings again whenever its variables change.
    monkeypatch.delenv("NUMBA_CACHE_DIR", raising=False)
    numba.config.reload_config()
    monkeypatch.setattr(numba.config, "CACHE_DIR", "")
    monkeypatch.delenv("XDG_CACHE_HOME", raising=False)
    for name in ("HOME", "LOCALAPPDATA"):
        monkeypatch.setenv(name, str(tmp_path / "home"))
    made = Project(tmp_path / "toy")
    made.write(main="@kernel\ndef answer():\n    return 42")
    yield made
    made.unload()
