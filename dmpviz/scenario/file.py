"""A scenario as a versioned JSON file. docs/sharing.md describes the format."""

import base64
import gzip
import io
import json
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

from dmpviz.base.checks import shown, whole_number
from dmpviz.base.errors import InputError, LimitError
from dmpviz.reading.opening.archives import DAMAGE, read_within
from dmpviz.reading.options import FileLimits, ReadOptions
from dmpviz.reading.record import Record
from dmpviz.reading.upload import Upload
from dmpviz.scenario.kinds import File, Numbers
from dmpviz.scenario.value import FIELDS, Scenario

FORMAT, VERSION = "dmpviz-scenario", max(each.about.since for each in FIELDS)
_RECORDED_SINCE = 5  # the version from which a file's reading is saved with it
_MOST_VALUES = 1_000_000


@dataclass(frozen=True)
class Opened:
    scenario: Scenario
    notes: list[str]  # on files that are not read as they were when it was saved


def to_json(scenario: Scenario) -> str:
    record: dict[str, object] = {"format": FORMAT, "version": VERSION}
    for each in FIELDS:
        kind, value = each.about.kind, getattr(scenario, each.name)
        is_file = isinstance(kind, File)
        record[each.name] = _packed(scenario, each.name) if is_file else kind.to_json(value)
    return json.dumps(record, indent=2) + "\n"


def _packed(scenario: Scenario, name: str) -> dict[str, object] | None:
    if (upload := getattr(scenario, name)) is None:
        return None
    reading = None
    with suppress(InputError, LimitError):  # a file with an open question is saved all the same
        reading = scenario.source_of(name).record(upload).to_json()
    return {
        "name": upload.name,
        "options": upload.stated_options,
        "reading": reading,
        "content": base64.b64encode(gzip.compress(upload.content, 3, mtime=0)).decode(),
    }


def _unpacked(
    name: str, record: object, version: int, limits: FileLimits
) -> tuple[Upload | None, Record | None]:
    if record is None:
        return None, None
    kinds, reading = {"name": str, "options": dict, "content": str}, None
    if isinstance(record, dict) and version >= _RECORDED_SINCE:
        reading = record.pop("reading", None)
    if not isinstance(record, dict) or {k: type(v) for k, v in record.items()} != kinds:
        raise InputError(f"{name} must be null, or have a name, options and content.")
    try:
        with gzip.open(io.BytesIO(base64.b64decode(record["content"], validate=True))) as stream:
            content = read_within(stream, limits)
    except DAMAGE:
        raise InputError(f"The content of {name} is damaged.") from None
    upload = Upload(record["name"], content, ReadOptions.of(record["options"]), limits)
    return upload, None if reading is None else Record.from_json(f"{name}.reading", reading)


def from_json(content: bytes, limits: FileLimits) -> Scenario:
    return open_saved(content, limits).scenario


def open_saved(content: bytes, limits: FileLimits) -> Opened:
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
    values: dict[str, Any] = {}
    readings: dict[str, Record | None] = {}
    for name, kind in known.items():
        if isinstance(kind, File):
            values[name], readings[name] = _unpacked(name, record[name], version, limits)
        else:
            values[name] = kind.from_json(name, record[name])
    scenario = Scenario(**values)
    # Defaults may change between releases, so a file must not rely on them.
    for name, kind in known.items():
        if isinstance(kind, Numbers):
            _expect(record[name], list(getattr(scenario, name)), f"{name}.")
    return _reopened(scenario, readings)


def _reopened(scenario: Scenario, readings: dict[str, Record | None]) -> Opened:
    notes = []
    for name, reading in readings.items():
        # What keeps the network from loading is said when the scenario is used.
        with suppress(InputError, LimitError):
            if (upload := getattr(scenario, name)) is not None:
                upload, changes = scenario.source_of(name).reopened(upload, reading)
                file: dict[str, Any] = {name: upload}
                scenario = replace(scenario, **file)
                if changes:
                    notes.append(f"{upload.name} is now read differently. {' '.join(changes)}")
    return Opened(scenario, notes)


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
