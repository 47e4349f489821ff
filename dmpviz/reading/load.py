"""The one entry for everything that can stand for a network."""

import os
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, TypeAlias

import networkx as nx
import numpy as np
import pandas as pd
from scipy import sparse

from dmpviz.base.checks import shown
from dmpviz.base.errors import AmbiguityError, InputError
from dmpviz.base.guesses import Guess, GuessWarning, warn_caller
from dmpviz.base.machine import memory_limit
from dmpviz.base.progress import Progress, reporter
from dmpviz.networks.bundled import BUNDLED
from dmpviz.networks.contacts import as_length
from dmpviz.networks.convert import from_networkx
from dmpviz.networks.network import Network
from dmpviz.reading.assemble import Steps, assemble
from dmpviz.reading.objects import IGraph, list_object
from dmpviz.reading.opening.archives import read_within
from dmpviz.reading.options import FileLimits, Reading, ReadOptions
from dmpviz.reading.upload import Upload

PathLike: TypeAlias = str | os.PathLike[str]
NetworkLike: TypeAlias = (
    Network
    | nx.Graph
    | PathLike
    | pd.DataFrame
    | np.ndarray
    | sparse.sparray
    | sparse.spmatrix
    | IGraph
)


def load_network(
    source: NetworkLike,
    directed: bool | None = None,
    *,
    nodes: PathLike | None = None,
    node_options: Mapping[str, Any] | None = None,
    step_length: object = None,
    start_time: object = None,
    progress: Progress | None = None,
    max_memory: float | None = None,
    **options: Any,
) -> Network:
    """A network from ``"karate"``, ``"facebook-like"``, a file's path, or an object.

    That can be a networkx graph or multigraph, an igraph Graph, a DataFrame of edges or of
    adjacencies, or a NumPy or SciPy matrix.

    Parameters
    ----------
    directed
        With None, a graph keeps its kind, a file is followed where it states a direction, and
        all else is undirected. In a directed network, u → v means that u acts on v.
    nodes, node_options
        The path of a table with a row for each node. Its columns become node attributes. The
        options are those below, for that file.
    step_length
        Makes a network that changes in time, from a file with times or from
        ``"facebook-like"``. A number in the times' own units, or text such as ``"1 day"``.
    start_time
        When step 0 begins: a date, or a number in the times' own units. Earlier contacts are left
        out.
    layers
        The column of an edge list that names each row's layer, for `ByLayer`.
    groups
        The columns of a table of people that name their households, classes or the like. Each is
        a layer, in which all who share a value are joined. ``key`` is the column of their labels.
    format, member, encoding, separator, decimal, header, comments, ends, blanks, zeros, repeats
    time, until, day_first, missing, several, twins, key
        Settle what a file leaves open. `AmbiguityError` names the one that is needed, and a
        `GuessWarning` those that confirm a guess. ``key`` is the node table's column of labels.

    A file's labels are text, and the result's ``report`` says what was understood.

    >>> load_network("facebook-like", directed=True)
    <Network: 1,899 nodes, 20,296 directed edges>
    """
    if directed is not None and not isinstance(directed, bool):
        raise InputError(f"directed must be True, False or None, not {shown(directed)}.")
    length = None if step_length is None else as_length(step_length)
    if start_time is not None and length is None:
        raise InputError("start_time applies only together with step_length.")
    start = None if start_time is None else str(start_time)
    limits, report = FileLimits.for_memory(memory_limit(max_memory)), reporter(progress)
    if nodes is not None and "key" in options and options.get("groups") is None:
        node_options = {"key": options.pop("key"), **(node_options or {})}
    how, is_bundled = ReadOptions.of(options), isinstance(source, str) and source in BUNDLED
    if isinstance(source, str | os.PathLike) and not is_bundled:
        upload = open_file(source, how, limits, known=BUNDLED)
        upload.listing(report)
        network = _checked(upload.network(directed, length, start), upload.name, step_length)
        report(1.0)
    elif (listing := list_object(source, Reading(how, limits))) is not None:
        steps = None if length is None else Steps(length, start, limits)
        network = _checked(assemble(listing, how, directed, steps), listing.format, step_length)
    elif given := how.given():
        raise InputError(
            f"{next(iter(given))} applies only to a network that is read from a file or a table."
        )
    elif is_bundled:
        network = BUNDLED[str(source)].load(bool(directed), length, start)
    elif length is not None:
        raise InputError("step_length applies to a file or table with times, and to facebook-like.")
    else:
        network = _converted(source, directed)
    if nodes is None:
        return network
    file = open_file(nodes, ReadOptions.of(node_options or {}), limits, "node table")
    try:
        table = file.node_table(network)
    except AmbiguityError as error:
        question = f"{error.question} The answer goes in node_options."
        raise AmbiguityError(question, error.argument, error.choices) from None
    warn_of(file.name, table.guesses)
    return file.joined_to(network, table)


def _checked(network: Network, name: str, step_length: object) -> Network:
    """Of one that was read. What may make a result wrong is also said as a warning."""
    if report := network.report:
        warn_of(name, report.guesses)
        for words in report.other_warnings:
            warn_caller(UserWarning(f"{name}: {words}"))
    contacts = network.contacts
    if isinstance(step_length, str) and contacts and not contacts.dated and contacts.steps == 1:
        raise InputError(
            f"The times in {name} are plain numbers, and as seconds they all fall "
            f"within {step_length}. Give step_length as a number in their own units."
        )
    return network


def warn_of(name: str, guesses: Sequence[Guess]) -> None:
    if guesses:
        warn_caller(GuessWarning(name, guesses))


def _converted(source: object, directed: bool | None) -> Network:
    if isinstance(source, Network):
        if directed in (None, source.directed):
            return source
        if source.contacts is not None:
            raise InputError("Give directed when a changing network is loaded, not afterwards.")
        source = source.to_networkx()
    if isinstance(source, nx.Graph):
        return from_networkx(source, directed)
    raise InputError(
        "A network must be a networkx graph, an igraph Graph, a DataFrame, a NumPy or SciPy "
        f"matrix, a path or one of {', '.join(BUNDLED)}, not {shown(source)}."
    )


def open_file(
    location: PathLike,
    options: ReadOptions,
    limits: FileLimits,
    role: str = "network",
    known: Iterable[str] = (),
) -> Upload:
    if not isinstance(location, str | os.PathLike):
        raise InputError(f"The {role} must be a file's path, not {shown(location)}.")
    try:
        path = Path(location).expanduser()
        limits.check("bytes", path.stat().st_size)
        with path.open("rb") as file:  # a pipe has no size to ask for
            content = read_within(file, limits)
    except (FileNotFoundError, ValueError):
        others = f" Choose from: {', '.join(known)}, or give a path." if known else ""
        raise InputError(
            f"Unknown {role} {os.fspath(location)!r}. There is no such file.{others}"
        ) from None
    except OSError as error:
        raise InputError(f"{location} cannot be read: {error.strerror}.") from None
    return Upload(path.name, content, options, limits)
