"""A scenario as a versioned JSON file. docs/sharing.md describes the format."""

import json
from dataclasses import asdict, fields
from typing import Any

from dmpviz.checks import shown, whole_number
from dmpviz.errors import InputError
from dmpviz.scenario import Scenario

FORMAT, VERSION = "dmpviz-scenario", 1
MAX_BYTES = 1_000_000


def to_json(scenario: Scenario) -> str:
    return json.dumps({"format": FORMAT, "version": VERSION, **asdict(scenario)}, indent=2) + "\n"


def from_json(content: bytes) -> Scenario:
    if len(content) > MAX_BYTES:
        raise InputError(f"A scenario file has at most {MAX_BYTES:,} bytes, and this is larger.")
    record = _parse(content)
    if not isinstance(record, dict) or record.pop("format", None) != FORMAT:
        raise InputError(f'This is not a dmpviz scenario: the field format must be "{FORMAT}".')
    if (version := whole_number("version", record.pop("version", None), low=1)) > VERSION:
        raise InputError(
            f"The field version is {version}, and this dmpviz reads up to {VERSION}. Update dmpviz."
        )

    names = [field.name for field in fields(Scenario)]
    _expect(record, names)
    for name in ("network_settings", "rates"):
        if not isinstance(record[name], dict):
            raise InputError(f"{name} must map names to numbers, not {shown(record[name])}.")
    if (sources := record["sources"]) is not None:
        if not isinstance(sources, list) or any(type(s) not in (str, int) for s in sources):
            raise InputError(f"sources must be a list of labels or null, not {shown(sources)}.")
        record["sources"] = tuple(dict.fromkeys(map(str, sources)))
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
        return json.loads(content, object_pairs_hook=_without_repeats)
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
