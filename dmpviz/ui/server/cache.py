"""Results shared by all visitors. A key spells out every setting, and the total size is bounded."""

import threading
from collections.abc import Hashable
from typing import Any, NamedTuple

from cachetools import LRUCache

from dmpviz.ui.server.limits import CACHE_BYTES

_OVERHEAD_BYTES = 2000


class ResultKey(NamedTuple):
    """Of work that puts its own result in the cache. Only such a key lets a job look there."""

    solver: str
    settings: str


class SizedCache:
    def __init__(self, capacity: float) -> None:
        self._entries: LRUCache[Hashable, tuple[Any, int]] = LRUCache(capacity, lambda e: e[1])
        self._lock = threading.Lock()

    def get(self, key: Hashable) -> Any:
        """None if it is not there."""
        with self._lock:
            return self._entries.get(key, (None, 0))[0]

    def put(self, key: Hashable, value: object, size: int) -> None:
        size += _OVERHEAD_BYTES
        if size <= self._entries.maxsize:
            with self._lock:
                self._entries[key] = value, size


RESULTS = SizedCache(CACHE_BYTES)
