"""A user's file, with the way to read it. What is read from it lives and dies with this value."""

import hashlib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from dmpviz.base.errors import AmbiguityError, InputError, LimitError, LineError
from dmpviz.base.guesses import Guess
from dmpviz.base.progress import Progress, ignore_progress
from dmpviz.networks.contacts import stated_times, usual_length
from dmpviz.networks.network import Network
from dmpviz.reading.assemble import Steps, assemble, with_node_table
from dmpviz.reading.excerpt import Excerpt
from dmpviz.reading.listing import Listing
from dmpviz.reading.node_table import NodeTable, read_node_table
from dmpviz.reading.opening import recognise
from dmpviz.reading.options import BYTES_A_ROW, NODE_OPTIONS, FileLimits, Reading, ReadOptions
from dmpviz.reading.roles.time_columns import TimeColumns, time_columns
from dmpviz.reading.times import read_times


@dataclass(frozen=True)
class Upload:
    name: str  # only ever shown; never opened
    content: bytes = field(repr=False)
    options: ReadOptions
    limits: FileLimits = field(compare=False)
    # Options that only give the likeliest answer to a question which an earlier release did not
    # ask. They stay out of the digest, so that what was saved then keeps its key.
    implied: tuple[str, ...] = ()
    kept: dict[object, Any] = field(default_factory=dict, init=False, compare=False, repr=False)

    @cached_property
    def digest(self) -> str:
        return hashlib.sha256(repr(self.stated_options).encode() + self.content).hexdigest()

    @property
    def stated_options(self) -> dict[str, Any]:
        return {k: v for k, v in self.options.given().items() if k not in self.implied}

    def with_options(self, options: Mapping[str, Any]) -> "Upload":
        return replace(self, options=replace(self.options, **options), implied=())

    def new_reading(self, progress: Progress = ignore_progress, within: str = "") -> Reading:
        reading = Reading(self.options, self.limits, progress, implied=self.implied, within=within)
        self.kept["reading"] = reading
        return reading

    @property
    def excerpt(self) -> Excerpt | None:
        """From the last reading, even one that ended in a question. None if it found no table."""
        reading: Reading | None = self.kept.get("reading")
        return reading.excerpt if reading else None

    @property
    def guesses(self) -> list[Guess]:
        """Those of the last reading."""
        return list(self.kept["reading"].guesses) if "reading" in self.kept else []

    def listing(self, progress: Progress = ignore_progress) -> Listing:
        if "listing" not in self.kept:
            with self.naming_the_file():
                reading = self.new_reading(progress)
                self.kept["listing"] = recognise.read(self.name, self.content, reading)
        listing: Listing = self.kept["listing"]
        return listing

    @property
    def is_read(self) -> bool:
        return "listing" in self.kept

    @property
    def bytes_when_read(self) -> int:
        """Roughly what its rows and its network take, so far."""
        listing = self.kept.get("listing")
        return BYTES_A_ROW * (len(listing.ends) + len(listing.labels)) if listing else 0

    @property
    def times(self) -> TimeColumns:
        if "times" not in self.kept:
            listing = self.listing()
            with self.naming_the_file():
                self.kept["times"] = time_columns(listing, self.options)
        found: TimeColumns = self.kept["times"]
        return found

    @property
    def has_times(self) -> bool:
        if self.options.time is not None or self.options.until is not None:
            return True
        return bool(self.listing().timeline or self.times.likely)

    def usual_step_length(self) -> float:
        if "step length" not in self.kept:
            listing, found = self.listing(), self.times
            with self.naming_the_file():
                times = read_times(listing, self.options, found)
            known = stated_times(times.begin, times.lasting)
            self.kept["step length"] = usual_length(known, times.dated)
        return float(self.kept["step length"])

    def network(
        self, directed: bool | None, step_length: float | None = None, start_time: str | None = None
    ) -> Network:
        listing = self.listing()
        steps = None if step_length is None else Steps(step_length, start_time, self.limits)
        with self.naming_the_file():
            return assemble(listing, self.options, directed, steps)

    def node_table(self, network: Network) -> NodeTable:
        with self.naming_the_file():
            reading = self.new_reading(within=NODE_OPTIONS)
            return read_node_table(self.name, self.content, network, reading)

    def joined_to(self, network: Network, table: NodeTable | None = None) -> Network:
        """``network`` with this file as its node table. One from a file may gain nodes by it."""
        table = table or self.node_table(network)
        with self.naming_the_file():
            return with_node_table(network, table, may_grow=network.report is not None)

    @contextmanager
    def naming_the_file(self) -> Iterator[None]:
        try:
            yield
        except AmbiguityError as error:
            place = "" if error.line is None else f", line {error.line}"
            question = f"{self.name}{place}: {error.question}"
            raise AmbiguityError(question, error.argument, error.choices) from None
        except LineError as error:
            raise InputError(f"{self.name}, line {error.line}: {error.cause}") from None
        except (InputError, LimitError) as error:
            raise type(error)(f"{self.name}: {error}") from None
