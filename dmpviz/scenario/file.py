"""A scenario as a versioned JSON file. docs/sharing.md describes the format."""

import base64
import gzip
import io
import json
from dataclasses import fields
from typing import Any

from dmpviz.base.checks import shown, whole_number
from dmpviz.base.errors import InputError
from dmpviz.networks.files.archives import DAMAGE, read_within
from dmpviz.networks.files.options import FileLimits, ReadOptions
from dmpviz.networks.upload import Upload
from dmpviz.scenario.value import Change, Scenario

FORMAT, VERSION = "dmpviz-scenario", 2
_MOST_VALUES = 1_000_000
_FILES = ("upload", "node_table")
# What a file of version 1 means by not having these fields.
_NEW_IN_2: dict[str, Any] = {
    "upload": None,
    "node_table": None,
    "step_length": 0,
    "rules": "",
    "start": "",
    "columns": {},
    "contacts": {},
    "changes": [],
}


def to_json(scenario: Scenario) -> str:
    record = vars(scenario) | {name: _packed(getattr(scenario, name)) for name in _FILES}
    record["changes"] = list(map(str, scenario.changes))
    return json.dumps({"format": FORMAT, "version": VERSION, **record}, indent=2) + "\n"


def _packed(upload: Upload | None) -> dict[str, object] | None:
    if upload is None:
        return None
    content = base64.b64encode(gzip.compress(upload.content, compresslevel=3, mtime=0)).decode()
    return {"name": upload.name, "options": upload.options.given(), "content": content}


def _unpacked(name: str, record: object, limits: FileLimits) -> Upload | None:
    if record is None:
        return None
    kinds = {"name": str, "options": dict, "content": str}
    if not isinstance(record, dict) or {k: type(v) for k, v in record.items()} != kinds:
        raise InputError(f"{name} must be null, or have a name, options and content.")
    try:
        with gzip.open(io.BytesIO(base64.b64decode(record["content"], validate=True))) as stream:
            content = read_within(stream, limits)
    except DAMAGE:
        raise InputError(f"The content of {name} is damaged.") from None
    return Upload(record["name"], content, ReadOptions.of(record["options"]), limits)


def from_json(content: bytes, limits: FileLimits) -> Scenario:
    """``limits`` hold for this file, and for those that it carries."""
    limits.check("bytes", len(content))
    if content.count(b",") > _MOST_VALUES:  # packed files have no commas
        raise InputError("The file is not JSON text that a scenario could be.")
    record = _parse(content)
    if not isinstance(record, dict) or record.pop("format", None) != FORMAT:
        raise InputError(f'This is not a dmpviz scenario: the field format must be "{FORMAT}".')
    if (version := whole_number("version", record.pop("version", None), low=1)) > VERSION:
        raise InputError(
            f"The field version is {version}, and this dmpviz reads up to {VERSION}. Update dmpviz."
        )

    names = [field.name for field in fields(Scenario)]
    _expect(record, [name for name in names if version > 1 or name not in _NEW_IN_2])
    record = _NEW_IN_2 | record
    for name in ("network_settings", "rates", "columns", "contacts"):
        if not isinstance(record[name], dict):
            raise InputError(f"{name} must map names to values, not {shown(record[name])}.")
    if (sources := record["sources"]) is not None:
        if not isinstance(sources, list) or any(type(s) not in (str, int) for s in sources):
            raise InputError(f"sources must be a list of labels or null, not {shown(sources)}.")
        record["sources"] = tuple(dict.fromkeys(map(str, sources)))
    if not isinstance(changes := record["changes"], list):
        raise InputError(f"changes must be a list, not {shown(changes)}.")
    record["changes"] = tuple(Change.parse(str(change)) for change in changes)
    record |= {name: _unpacked(name, record[name], limits) for name in _FILES}
    scenario = Scenario(**record)
    # Defaults may change between releases, so a file must not rely on them.
    for name in ("network_settings", "rates"):
        _expect(record[name], list(getattr(scenario, name)), f"{name}.")
    return scenario


def _expect(record: dict[str, Any], names: list[str], prefix: str = "") -> None:
    for name in record:
        if name not in names:
            raise InputError(f"The field {shown(prefix + name)} is unknown.")
    for name in names:
        if name not in record:
            raise InputError(f"The field {prefix}{name} is missing.")


def _parse(content: bytes) -> object:
    try:
        record = json.loads(content, object_pairs_hook=_without_repeats)
        json.dumps(record, ensure_ascii=False).encode()  # JSON can spell half a character
        return record
    except json.JSONDecodeError as error:
        place = f"line {error.lineno}, column {error.colno}"
        raise InputError(f"The file is not valid JSON at {place}: {error.msg}.") from None
    except InputError:
        raise
    except (ValueError, RecursionError):
        raise InputError("The file is not JSON text that a scenario could be.") from None


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    record: dict[str, Any] = {}
    for name, value in pairs:
        if name in record:
            raise InputError(f"The field {shown(name)} is given twice.")
        record[name] = value
    return record
