"""The memory that all visitors' files share, and getting it back when a tab has closed."""

import gc
import os
import threading
import time
from collections.abc import Sequence
from functools import cache
from weakref import WeakValueDictionary

import pyarrow as pa
import streamlit as st

from dmpviz.base.checks import real_number
from dmpviz.base.errors import LimitError
from dmpviz.base.machine import memory_limit
from dmpviz.reading.upload import Upload
from dmpviz.scenario.link import parse_number
from dmpviz.ui import streamlit_internals

VARIABLE = "DMPVIZ_UPLOAD_MB"
_TIDYING_SECONDS = 20

_HELD: WeakValueDictionary[int, Upload] = WeakValueDictionary()
_OWNERS: set[str] = set()  # the sessions that have sent a file
_LOCK = threading.Lock()


def capacity() -> float:
    if text := os.environ.get(VARIABLE):
        return 1e6 * real_number(VARIABLE, parse_number(VARIABLE, text), low=0)
    return memory_limit(None)


def admit(upload: Upload) -> Upload:
    """Counts it from now on, or raises `LimitError`. Call it again once the file is read."""
    _start_tidying()
    with _LOCK:
        _OWNERS.add(streamlit_internals.session_id())
        if _used([*_HELD.values(), upload]) > capacity():
            _free()
        if _used([*_HELD.values(), upload]) > capacity():
            _HELD.pop(id(upload), None)
            raise LimitError(_no_room(upload))
        _HELD[id(upload)] = upload
    return upload


def _used(uploads: Sequence[Upload]) -> float:
    """One file that is read in two ways holds its bytes once."""
    contents = [*streamlit_internals.received_files(), *(upload.content for upload in uploads)]
    read = {id(upload): upload.bytes_when_read for upload in uploads}
    return sum({id(content): len(content) for content in contents}.values()) + sum(read.values())


def _no_room(upload: Upload) -> str:
    needed, room = len(upload.content) + upload.bytes_when_read, capacity()
    advice = "Try again a few minutes after a tab with a large file has closed, or use"
    return (
        f"The server has no room for {upload.name}. It needs about {needed / 1e6:,.3g} MB, and all "
        f"visitors' files share {room / 1e6:,.0f} MB. {advice if needed <= room else 'Use'} a "
        "smaller file. Your settings are unchanged."
    )


@cache
def _start_tidying() -> None:
    threading.Thread(target=_keep_tidying, daemon=True).start()


def _keep_tidying() -> None:
    """A session's parts refer to each other, so only a collection frees them. That stalls every
    visitor for a moment, and is done only when a session that held a file has ended."""
    rounds_left = 0
    while True:
        time.sleep(min(_TIDYING_SECONDS, max(1, st.get_option("server.disconnectedSessionTTL"))))
        streamlit_internals.end_expired_sessions()
        with _LOCK:
            gone = _OWNERS - streamlit_internals.session_ids()
            _OWNERS.difference_update(gone)
        # The second round is for the jobs that the first has told to stop.
        rounds_left = 2 if gone else max(rounds_left - 1, 0)
        if rounds_left:
            _free()


def _free() -> None:
    streamlit_internals.end_expired_sessions()
    gc.collect()
    pa.default_memory_pool().release_unused()
