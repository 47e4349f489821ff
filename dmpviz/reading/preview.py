"""What each answer to a file's question would give."""

from collections.abc import Callable

from dmpviz.base.checks import counted
from dmpviz.base.errors import AmbiguityError, InputError, LimitError
from dmpviz.base.progress import Progress, ignore_progress
from dmpviz.networks.network import Network
from dmpviz.reading.opening import recognise
from dmpviz.reading.options import Reading
from dmpviz.reading.upload import Upload

_ROWS_IN_ALL = 1_500_000  # shared by the choices, so a large file is tried on its first rows
_ON_TIMES = ("time", "day_first")
_FURTHER_QUESTIONS = 3


def previews(
    upload: Upload,
    error: AmbiguityError,
    table_of: Network | None = None,
    progress: Progress = ignore_progress,
) -> list[str]:
    """A line for each choice. With ``table_of``, the file is that network's node table."""
    lines, rows = [], _ROWS_IN_ALL // len(error.choices)

    def describe(trial: Upload) -> str:
        if table_of is None:
            return _of_network(trial, rows, error.argument in _ON_TIMES)
        table = trial.node_table(table_of)
        nodes = len(trial.joined_to(table_of, table).nodes)
        return f"{counted(nodes, 'node')}, with the columns {', '.join(list(table.columns)[:4])}"

    for value in error.choices.values():
        lines.append(_tried(upload.with_options({error.argument: value}), describe))
        progress(len(lines) / len(error.choices))
    return lines


def _tried(trial: Upload, describe: Callable[[Upload], str]) -> str:
    """A further question gets its likeliest answer."""
    for asked in range(_FURTHER_QUESTIONS + 1):
        try:
            return describe(trial) + " (after another question)" * bool(asked)
        except AmbiguityError as further:
            trial = trial.with_options({further.argument: next(iter(further.choices.values()))})
        except (InputError, LimitError) as error:
            return f"Fails: {error}"
    return "More questions follow."


def _of_network(trial: Upload, most_rows: int, with_steps: bool) -> str:
    reading = Reading(trial.options, trial.limits, most_rows=most_rows)
    trial.kept["listing"] = recognise.read(trial.name, trial.content, reading)
    network = trial.network(None, trial.usual_step_length() if with_steps else None)
    size = f"{counted(len(network.nodes), 'node')}, {counted(len(network.edges), 'edge')}"
    size += " in the first rows" * reading.is_cut_short
    if network.contacts is not None:
        return f"{size}. {network.contacts.describe()}"
    edges = network.report.facts().get("First edges") if network.report else None
    return f"{size}: {edges}" if edges else size
