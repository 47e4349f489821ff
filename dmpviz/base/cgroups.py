"""The limits that Linux's control groups put on this process. No limit reads as infinity.

Containers, Slurm and systemd all nest their groups, and the tightest ancestor wins.
"""

import math
import os
import re
from collections.abc import Iterator
from pathlib import Path, PurePosixPath

ROOT = Path("/")

_MOUNT = re.compile(r"^\S+ \S+ \S+ (\S+) (\S+) .* - (cgroup2?) \S* (\S+)$", re.MULTILINE)
_MEMBERSHIP = re.compile(r"^\d+:([^:\n]*):(.*)$", re.MULTILINE)
# Past memory.high a process is not killed, but slowed to a crawl.
_MEMORY_FILES = ("memory.max", "memory.high", "memory.limit_in_bytes")


def memory_allowed() -> float:
    """In bytes."""
    limits = []
    for group in _groups("memory"):
        limits += [_read(group / name) for name in _MEMORY_FILES]
        # Version 1 also tells of the ancestors that a container cannot see.
        limits += re.findall(r"hierarchical_memory_limit (\d+)", _read(group / "memory.stat"))
    return min(map(_limit, limits), default=math.inf)


def cpu_quota() -> float:
    """In cores, which need not be whole."""
    cores = math.inf
    for group in _groups("cpu"):
        quota, _, period = _read(group / "cpu.max").partition(" ")
        if not quota:
            quota, period = _read(group / "cpu.cfs_quota_us"), _read(group / "cpu.cfs_period_us")
        if _limit(period) < math.inf:
            cores = min(cores, _limit(quota) / _limit(period))
    return cores


def _groups(controller: str) -> Iterator[Path]:
    """The folders of this process's group and of its ancestors, in either version."""
    paths = {
        name: PurePosixPath(path)
        for names, path in _MEMBERSHIP.findall(_read(ROOT / "proc/self/cgroup"))
        for name in names.split(",")
    }
    mounts = _MOUNT.findall(_read(ROOT / "proc/self/mountinfo"))
    for shown, point, kind, options in mounts or [("/", "/sys/fs/cgroup", "cgroup2", "")]:
        if kind == "cgroup" and controller not in options.split(","):
            continue
        folder = ROOT / _unescape(point).lstrip("/")
        yield folder
        # A container's mount may show only its own part of the tree.
        own, top = paths.get(controller if kind == "cgroup" else ""), _unescape(shown)
        if own and own.is_relative_to(top) and ".." not in own.parts:
            for part in own.relative_to(top).parts:
                folder /= part
                yield folder


def _unescape(path: str) -> str:
    return re.sub(r"\\([0-7]{3})", lambda code: chr(int(code[1], 8)), path)


def _limit(text: str) -> float:
    """Version 2 writes "max" for no limit, and version 1 writes -1."""
    return int(text) if text.isdecimal() and int(text) > 0 else math.inf


def _read(path: Path) -> str:
    try:
        return os.fsdecode(path.read_bytes()).strip()
    except OSError:
        return ""
