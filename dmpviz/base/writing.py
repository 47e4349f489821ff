"""Writing a file whole or not at all, and never over another without being told to."""

import os
from pathlib import Path

from dmpviz.base.errors import InputError


def check_writable(path: Path, may_replace: bool, permission: str) -> None:
    """``permission`` is what the user would have to give for the file to be replaced."""
    if _is_stream(path):
        return
    if path.is_dir():
        raise InputError(f"{path} is a folder. Give a file's name.")
    if path.exists() and not may_replace:
        raise InputError(f"{path} exists. Choose another name, or replace it with {permission}.")
    if not path.parent.is_dir():
        raise InputError(f"The folder {path.parent} does not exist.")
    if not os.access(path.parent, os.W_OK):
        raise InputError(f"The folder {path.parent} cannot be written to.")


def _is_stream(path: Path) -> bool:
    return path.is_char_device() or path.is_fifo()


def write_whole(path: Path, content: str | bytes) -> None:
    data = content.encode() if isinstance(content, str) else content
    if _is_stream(path):  # renaming would replace the device itself
        path.write_bytes(data)
        return
    target = path.resolve()
    draft = target.with_name(f".{target.name}.{os.getpid()}.tmp")
    try:
        draft.write_bytes(data)
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)
