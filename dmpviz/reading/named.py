"""The network that a scenario names or carries, with its node table."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from threading import Lock

from dmpviz.networks.catalogue import UPLOAD, NamedNetwork, from_catalogue
from dmpviz.reading.upload import Upload


def named_network(
    source: str | Upload,
    settings: Mapping[str, float],
    directed: bool,
    step_length: float | None,
    node_table: Upload | None,
    start_time: str | None = None,
) -> NamedNetwork:
    variant = directed, step_length, start_time
    if isinstance(source, str):
        named = from_catalogue(source, tuple(settings.items()), *variant)
    else:
        layouts = source.kept.setdefault("layouts", {})
        named = _kept_by(
            source,
            variant,
            lambda: NamedNetwork(UPLOAD, {}, source.network(*variant), layouts),
        )
    if node_table is None:
        return named
    return _kept_by(
        node_table, named, lambda: replace(named, network=node_table.joined_to(named.network))
    )


def _kept_by(upload: Upload, key: object, build: Callable[[], NamedNetwork]) -> NamedNetwork:
    """Kept on the upload itself, so no other visitor can come by it. Two, for a pinned result."""
    with upload.kept.setdefault("lock", Lock()):
        kept: dict[object, NamedNetwork] = upload.kept.setdefault("networks", {})
        kept[key] = kept.pop(key) if key in kept else build()
        if len(kept) > 2:
            del kept[next(iter(kept))]
        return kept[key]
