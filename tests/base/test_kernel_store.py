"""Kernels run whatever state their cache is in.

A file where a folder should be stands in for missing rights, since root has them all.
"""

import errno
import io
import os
import shutil
import subprocess
import sys
from pathlib import Path

import numba
import pytest

from dmpviz.base import kernel_store
from scripts.server import ROOT


def kept(folder):
    return list(folder.rglob("*.kernel"))


def test_the_library_solves_with_no_place_for_a_cache(tmp_path):
    shutil.copytree(ROOT / "dmpviz", tmp_path / "dmpviz", ignore=lambda *_: ["__pycache__"])
    for package in list(tmp_path.rglob("__init__.py")):
        (package.parent / "__pycache__").touch()
    (tmp_path / "home").touch()
    env = {name: value for name, value in os.environ.items() if "CACHE" not in name}
    env |= dict.fromkeys(("HOME", "LOCALAPPDATA"), str(tmp_path / "home"))
    script = (
        "import dmpviz as dv, networkx as nx;"
        "dmp = dv.solve(dv.load_network(nx.path_graph(2)), dv.SI(lam=0.25), sources=[0], steps=1);"
        "print(dv.__file__, dmp['S'][1, 1])"
    )
    said = subprocess.check_output([sys.executable, "-c", script], cwd=tmp_path, env=env, text=True)
    assert said.strip() == f"{tmp_path / 'dmpviz' / '__init__.py'} 0.75"
    assert kept(tmp_path) == []


def test_the_home_folder_serves_when_the_installation_is_closed(project, tmp_path):
    project.cache.touch()
    assert [project.run(), project.run()] == [(42, False), (42, True)]
    assert len(kept(tmp_path / "home")) == 1


def test_a_chosen_folder_is_the_only_one_used(project, tmp_path, monkeypatch):
    project.run()
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path / "chosen"))
    assert [project.run(), project.run()] == [(42, False), (42, True)]
    assert len(kept(tmp_path / "chosen")) == 1


def test_the_folders_may_close_after_the_import(project, tmp_path):
    main = project.start()
    project.cache.touch()
    (tmp_path / "home").touch()
    assert main.answer() == 42


def test_an_account_without_a_home_still_uses_the_installation(project, monkeypatch):
    def homeless():
        raise RuntimeError("Could not determine home directory.")

    monkeypatch.setattr(Path, "home", homeless)
    assert [project.run(), project.run()] == [(42, False), (42, True)]


def test_a_full_disk_leaves_no_scraps_and_revives_no_old_code(project, tmp_path, monkeypatch):
    class Full(io.FileIO):
        def write(self, content):
            super().write(content[:100])
            raise OSError(errno.ENOSPC, "No space left on device")

    project.run()
    project.edit("main", "42", "43")
    monkeypatch.setattr(kernel_store, "open", Full, raising=False)
    assert [project.run(), project.run()] == [(43, False), (43, False)]
    assert list(tmp_path.rglob("*.tmp")) == []


@pytest.mark.parametrize(
    "damage",
    [lambda _: b"", lambda code: code[:-200], lambda code: code.replace(b"answer", b"Answer")],
    ids=["emptied", "cut short", "altered"],
)
def test_a_damaged_file_is_replaced(project, damage):
    project.run()
    [file] = kept(project.cache)
    file.write_bytes(damage(file.read_bytes()))
    assert [project.run(), project.run()] == [(42, False), (42, True)]


if sys.platform != "win32":  # its files have no such owners and modes

    def test_a_home_that_anyone_can_write_is_not_used(project, tmp_path):
        project.cache.touch()
        (tmp_path / "home").mkdir()
        (tmp_path / "home").chmod(0o1777)
        assert project.run() == (42, False)
        assert list((tmp_path / "home").iterdir()) == []

    def test_a_file_of_another_account_is_not_loaded(project, monkeypatch):
        def foreign(descriptor, fstat=os.fstat):
            status = fstat(descriptor)
            return os.stat_result((*status[:4], status.st_uid + 1, *status[5:]))

        project.run()
        monkeypatch.setattr(os, "fstat", foreign)
        assert project.run() == (42, False)

    @pytest.mark.parametrize("mode", [0o664, 0o646], ids=["its group", "anyone"])
    def test_a_file_that_others_may_write_is_replaced_unread(project, mode):
        project.run()
        [file] = kept(project.cache)
        file.chmod(mode)
        assert [project.run(), project.run()] == [(42, False), (42, True)]
        assert file.stat().st_mode & 0o022 == 0
