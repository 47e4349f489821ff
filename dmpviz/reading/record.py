"""How a file was read, so that a saved scenario is read so again, or says that it is not."""

import hashlib
import json
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from dmpviz.base.checks import counted, shown
from dmpviz.base.errors import AmbiguityError, InputError, LimitError
from dmpviz.networks.network import Columns, Network, as_floats
from dmpviz.reading.options import ReadOptions
from dmpviz.reading.roles.former import former_time
from dmpviz.reading.upload import Upload

_MOST_QUESTIONS = 6
_AS_SAVED = "This scenario keeps the reading that it was saved with."


@dataclass(frozen=True)
class Record:
    choices: ReadOptions  # as they were detected
    gave: str  # in words
    sha256: str  # of all that was read

    @property
    def in_words(self) -> str:
        ends = sorted(map(shown, self.choices.ends or ()))
        columns = f", between {' and '.join(ends)}" if ends else ""
        return self.gave + columns + f", by {shown(self.choices.time)}" * bool(self.choices.time)

    def to_json(self) -> dict[str, object]:
        return {"choices": self.choices.given(), "gave": self.gave, "sha256": self.sha256}

    @classmethod
    def from_json(cls, name: str, value: object) -> "Record":
        kinds = {"choices": dict, "gave": str, "sha256": str}
        if not isinstance(value, dict) or {k: type(v) for k, v in value.items()} != kinds:
            raise InputError(f"{name} must be null, or have choices, gave and sha256.")
        return cls(ReadOptions.of(value["choices"]), value["gave"], value["sha256"])


@dataclass(frozen=True)
class Source:
    """How a file is put to use: as a network with or without steps, or as a node table."""

    has_steps: bool = False
    table_of: Network | None = None

    def record(self, upload: Upload) -> Record:
        """Raises what reading the file raises."""
        if self.table_of is not None:
            table = upload.node_table(self.table_of)
            gave = f"{counted(len(table.labels), 'row')} by {shown(table.key)}"
            digest = _fingerprint(table.labels, table.columns)
            return Record(ReadOptions(header=table.has_header, key=table.key), gave, digest)
        listing = upload.listing()
        choices = ReadOptions(header=listing.has_header or None, ends=listing.end_columns)
        choices = replace(choices, several=listing.several)
        if self.has_steps and not listing.timeline:
            upload.usual_step_length()
            choices = replace(choices, time=upload.times.time, until=upload.times.until)
        columns = {"": listing.ends.ravel(), " ": listing.one_way, **listing.edge_columns}
        words = [*map(str, listing.labels), str(choices.time or ""), str(choices.until or "")]
        gave = f"{counted(len(listing.labels), 'node')} in {counted(len(listing.ends), 'row')}"
        return Record(
            choices, gave, _fingerprint(words, {k: v for k, v in columns.items() if v is not None})
        )

    def revisions(self, upload: Upload) -> list[str]:
        """Where today's reading departs from the first release's."""
        if self.table_of is not None:
            return list(upload.node_table(self.table_of).revisions)
        listing = upload.listing()
        found = list(listing.revisions)
        if self.has_steps and "time" not in upload.stated_options:
            upload.usual_step_length()
            before, now = former_time(listing), None if listing.timeline else upload.times.time
            if before not in (None, now) and not found:
                place = f"in {shown(now)}" if now else "the file's own"
                found.append(f"The times are now {place}, and were in {shown(before)}.")
        return found

    def reopened(self, upload: Upload, saved: Record | None) -> tuple[Upload, list[str]]:
        """The file, to be read as it was saved if that can be, and what is different if not.

        With no record, it was saved by the first release. An open question is left for the reader.
        """
        try:
            if saved is None:
                upload = self._answered(upload, lambda trial: not self.revisions(trial))
                return self._unrecorded(upload)
            upload = self._answered(upload, lambda trial: self.record(trial).sha256 == saved.sha256)
            return self._as_recorded(upload, saved)
        except (InputError, LimitError):
            return upload, []

    def _answered(self, upload: Upload, is_as_before: Callable[[Upload], bool]) -> Upload:
        """A new question is not put if its likeliest answer gives what the file gave before."""
        trial = upload
        for _ in range(_MOST_QUESTIONS):
            try:
                self.record(trial)
            except AmbiguityError as error:
                if error.argument not in ("ends", "header", "time"):
                    break
                answer = {error.argument: next(iter(error.choices.values()))}
                trial = replace(trial.with_options(answer), implied=(*trial.implied, *answer))
            except InputError:
                break
            else:
                return trial if trial is upload or is_as_before(trial) else upload
        return upload

    def _unrecorded(self, upload: Upload) -> tuple[Upload, list[str]]:
        try:
            return upload, self.revisions(upload)
        except AmbiguityError as error:
            if error.argument != "blanks":
                raise
            note = _now_asks(upload, error)
        kept = upload.with_options({"missing": ()})  # the first release knew no marks for nobody
        return kept, [*self.revisions(kept), note]

    def _as_recorded(self, upload: Upload, saved: Record) -> tuple[Upload, list[str]]:
        with suppress(InputError):
            if self.record(upload).sha256 == saved.sha256:
                return upload, []
        for choices in self._former_choices(upload, saved):
            with suppress(InputError):
                trial = upload.with_options(choices | upload.options.given())
                if (record := self.record(trial)).sha256 == saved.sha256:
                    return trial, self._afresh(upload, record)
        now = self.record(upload).gave
        change = "as many with other values" if now == saved.gave else now
        return upload, [f"It gave {saved.gave}, and now gives {change}."]

    def _former_choices(self, upload: Upload, saved: Record) -> Iterator[dict[str, object]]:
        """The recorded ones, and then with those that older records leave out."""
        yield (choices := saved.choices.given())
        if self.table_of is None:
            yield {"several": "joined"} | choices
            yield {"several": "joined", "missing": ()} | choices
        elif excerpt := upload.excerpt:
            keys = [name for name in excerpt.names if saved.gave.endswith(f" by {shown(name)}")]
            yield from ({"key": key} | choices for key in keys)

    def _afresh(self, upload: Upload, saved: Record) -> list[str]:
        """The saved reading stands, but it may be one that we have since found wrong."""
        try:
            now = self.record(upload)
        except AmbiguityError as error:
            return [_now_asks(upload, error)]
        except InputError:
            return []
        if now.in_words == saved.in_words:
            return []
        return [f"{_AS_SAVED} That gives {saved.in_words}. Loaded anew, it gives {now.in_words}."]


def _now_asks(upload: Upload, error: AmbiguityError) -> str:
    question = error.question.removeprefix(upload.name).lstrip(",: ")
    return f"{_AS_SAVED} Loaded anew, it raises a question: {question}"


def _fingerprint(words: list[str], columns: Columns) -> str:
    digest = hashlib.sha256(json.dumps([words, list(columns)]).encode())
    for column in map(np.asarray, columns.values()):
        if column.dtype == object:
            digest.update(repr(column.tolist()).encode(errors="replace"))
        else:  # NaN has many spellings in bits
            digest.update(np.nan_to_num(as_floats(column), nan=-np.pi).astype("<f8").tobytes())
    return digest.hexdigest()
