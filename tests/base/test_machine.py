"""Cores and memory under control groups, on made-up copies of /proc and /sys."""

import os
import shutil
from types import SimpleNamespace

import psutil
import pytest

from dmpviz.base import cgroups, machine

GB = 2**30
HOST_CORES, HOST_MEMORY = 64, 256 * GB
V1_UNLIMITED = 9223372036854771712


def mount(point, kind="cgroup2", options="rw", shown="/"):
    return f"35 24 0:30 {shown} {point} rw,nosuid shared:9 - {kind} cgroup {options}\n"


V2 = "22 1 8:1 / / rw - ext4 /dev/sda1 rw\n" + mount("/sys/fs/cgroup")


def v1(shown="/"):
    return "".join(
        mount(f"/sys/fs/cgroup/{names}", "cgroup", f"rw,{names}", shown)
        for names in ("cpuset", "cpu,cpuacct", "memory")
    )


def forget():
    machine._cpu_quota.cache_clear()
    machine._total_memory.cache_clear()


@pytest.fixture
def limits(tmp_path, monkeypatch):
    """Lays out a big host with these groups, and gives the cores and memory found on it."""
    monkeypatch.setattr(cgroups, "ROOT", tmp_path)
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(HOST_CORES), raising=False)
    monkeypatch.setattr(psutil, "virtual_memory", lambda: SimpleNamespace(total=HOST_MEMORY))

    def find(mounts, membership, files):
        tree = {f"sys/fs/cgroup/{name}": f"{value}\n" for name, value in files.items()}
        if mounts:
            tree |= {"proc/self/mountinfo": mounts, "proc/self/cgroup": membership}
        for name, text in tree.items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_bytes(text.encode())
        return machine.core_count(), 2 * machine.memory_limit(None)

    forget()
    yield find
    forget()


def test_a_machine_without_groups_is_all_ours(limits):
    assert limits(None, None, {}) == (HOST_CORES, HOST_MEMORY)


@pytest.mark.parametrize("mounts", [V2, None], ids=["with /proc", "without"])
def test_a_container_sees_its_group_as_the_root(limits, mounts):
    assert limits(mounts, "0::/\n", {"memory.max": GB, "cpu.max": "200000 100000"}) == (2, GB)


@pytest.mark.parametrize("tightest", ["slurm", "slurm/job", "slurm/job/step"])
def test_the_tightest_ancestor_wins_in_version_2(limits, tightest):
    files = {"slurm/other/memory.max": GB, "slurm/other/cpu.max": "100000 100000"}
    for group in ("slurm", "slurm/job", "slurm/job/step"):
        size = 3 if group == tightest else 8
        files |= {f"{group}/memory.max": size * GB, f"{group}/cpu.max": f"{size * 50000} 50000"}
    assert limits(V2, "0::/slurm/job/step\n", files) == (3, 3 * GB)


def test_version_1_has_a_tree_for_each_controller(limits):
    files = {
        "memory/slurm/job/memory.limit_in_bytes": 4 * GB,
        "memory/slurm/job/step/memory.limit_in_bytes": V1_UNLIMITED,
        "cpu,cpuacct/batch/cpu.cfs_quota_us": 300000,
        "cpu,cpuacct/batch/cpu.cfs_period_us": 100000,
        "cpu,cpuacct/batch/task/cpu.cfs_quota_us": -1,
        "cpu,cpuacct/batch/task/cpu.cfs_period_us": 100000,
    }
    membership = "5:cpuset:/\n4:memory:/slurm/job/step\n3:cpu,cpuacct:/batch/task\n0::/\n"
    assert limits(v1() + mount("/sys/fs/cgroup/unified"), membership, files) == (3, 4 * GB)


def test_a_mount_may_show_only_part_of_the_tree(limits):
    files = {"memory/app/memory.limit_in_bytes": GB}
    assert limits(v1(r"/pods/my\040pod"), "4:memory:/pods/my pod/app\n", files)[1] == GB


def test_version_1_tells_of_hidden_ancestors(limits):
    files = {
        "memory/memory.limit_in_bytes": V1_UNLIMITED,
        "memory/memory.stat": f"cache 4096\nhierarchical_memory_limit {GB}\ntotal_rss 8192",
    }
    assert limits(v1("/docker/abc"), "4:memory:/docker/abc\n", files)[1] == GB


def test_the_throttling_limit_counts(limits):
    files = {"app.service/memory.max": "max", "app.service/memory.high": GB}
    assert limits(V2, "0::/app.service\n", files)[1] == GB


@pytest.mark.parametrize(("quota", "cores"), [(10, 1), (150, 2), (200, 2), (9900, HOST_CORES)])
def test_a_quota_rounds_up_to_cores_that_exist(limits, quota, cores):
    assert limits(V2, "0::/\n", {"cpu.max": f"{quota}000 100000"})[0] == cores


@pytest.mark.parametrize("text", ["max", "max 100000", "", "-1", "0 0", "100000 0", "what 1 2"])
def test_anything_but_a_limit_is_no_limit(limits, text):
    files = {"memory.max": text, "cpu.max": text}
    assert limits(V2, "0::/gone\nnonsense\n", files) == (HOST_CORES, HOST_MEMORY)


def test_the_files_are_read_once(limits, tmp_path):
    assert limits(V2, "0::/\n", {"memory.max": GB, "cpu.max": "200000 100000"}) == (2, GB)
    shutil.rmtree(tmp_path / "sys")
    assert (machine.core_count(), 2 * machine.memory_limit(None)) == (2, GB)
