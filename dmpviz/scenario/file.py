"""A scenario as a versioned JSON file. docs/sharing.md describes the format."""

import base64
import gzip
import io
import json
from typing import Any

from dmpviz.base.checks import shown, whole_number
from dmpviz.base.errors import InputError
from dmpviz.networks.files.archives import DAMAGE, read_within
from dmpviz.networks.files.options import FileLimits, ReadOptions
from dmpviz.networks.upload import Upload
from dmpviz.scenario.kinds import File, Numbers
from dmpviz.scenario.value import FIELDS, Scenario

FORMAT, VERSION = "dmpviz-scenario", max(each.about.since for each in FIELDS)
_MOST_VALUES = 1_000_000


def to_json(scenario: Scenario) -> str:
    record: dict[str, object] = {"format": FORMAT, "version": VERSION}
    for each in FIELDS:
        kind, value = each.about.kind, getattr(scenario, each.name)
        record[each.name] = _packed(value) if isinstance(kind, File) else kind.to_json(value)
    return json.dumps(record, indent=2) + "\n"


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

    # The fields that came after the file's version take their defaults.
    known = {each.name: each.about.kind for each in FIELDS if each.about.since <= version}
    _expect(record, list(known))
    values: dict[str, Any] = {
        name: _unpacked(name, record[name], limits)
        if isinstance(kind, File)
        else kind.from_json(name, record[name])
        for name, kind in known.items()
    }
    scenario = Scenario(**values)
    # Defaults may change between releases, so a file must not rely on them.
    for name, kind in known.items():
        if isinstance(kind, Numbers):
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
