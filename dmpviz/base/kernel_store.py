"""Where compiled kernels are kept on disk. A file that cannot be used counts as absent."""

import hashlib
import os
import stat
import sys
import uuid
from contextlib import suppress
from pathlib import Path

import numba

_SEAL_BYTES = hashlib.sha256().digest_size


def load(source: Path, name: str, stamp: bytes) -> bytes | None:
    """What was saved for a kernel of the file ``source``, if it is whole and has this stamp."""
    for folder in _folders(source):
        with suppress(OSError):
            content = _read_trusted(folder / name, source)
            seal, code = content[:_SEAL_BYTES], content[_SEAL_BYTES:]
            if seal == _seal(stamp, code):
                return code
    return None


def save(source: Path, name: str, stamp: bytes, code: bytes) -> None:
    """Write to the first folder that takes it, if any does."""
    for folder in _folders(source):
        with suppress(OSError):
            _replace(folder / name, _seal(stamp, code) + code)
            return


def _seal(stamp: bytes, code: bytes) -> bytes:
    return hashlib.sha256(stamp + code).digest()


def _folders(source: Path) -> list[Path]:
    # Installations that share a folder must not replace each other's kernels.
    own = f"{source.parent.name}-{hashlib.sha256(os.fsencode(source.parent)).hexdigest()[:16]}"
    if chosen := numba.config.CACHE_DIR:
        return [Path(chosen, own)]
    beside, personal = source.parent / "__pycache__", _personal_cache()
    return [beside, personal / "dmpviz" / own] if personal else [beside]


def _personal_cache() -> Path | None:
    try:
        if sys.platform == "win32":
            return Path(os.environ["LOCALAPPDATA"])
        folder = Path(os.environ.get("XDG_CACHE_HOME", ""))
        if not folder.is_absolute():
            folder = Path.home() / ("Library/Caches" if sys.platform == "darwin" else ".cache")
        nearest = next(path for path in (folder, *folder.parents) if path.exists())
        # Containers often make the temp folder their home.
        return None if nearest.stat().st_mode & stat.S_IWOTH else folder
    except (KeyError, OSError, RuntimeError):  # an account may have no home at all
        return None


def _read_trusted(path: Path, source: Path) -> bytes:
    """Loading a kernel runs it, so only those who could run code here anyway may write to it."""
    if sys.platform == "win32":
        return path.read_bytes()
    with os.fdopen(os.open(path, os.O_RDONLY | os.O_NOFOLLOW | os.O_NONBLOCK), "rb") as file:
        status = os.fstat(file.fileno())
        if status.st_uid not in (0, os.geteuid(), source.stat().st_uid):
            raise PermissionError(f"{path} belongs to another account.")
        if status.st_mode & (stat.S_IWGRP | stat.S_IWOTH):
            raise PermissionError(f"Other accounts may write to {path}.")
        return file.read()


def _replace(path: Path, content: bytes) -> None:
    """Unlike `write_whole`, this follows no link and lets no other account write to the file."""
    path.parent.mkdir(mode=0o755, parents=True, exist_ok=True)
    draft = path.with_name(f"{uuid.uuid4().hex}.tmp")
    try:
        with open(draft, "xb", opener=lambda name, flags: os.open(name, flags, 0o644)) as file:
            file.write(content)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
