"""The ``dmpviz`` command."""

import sys
from collections.abc import Sequence

import click

from dmpviz.base.errors import InputError, LimitError
from dmpviz.cli.figure import figure
from dmpviz.cli.fit import fit
from dmpviz.cli.infer import infer
from dmpviz.cli.run import run
from dmpviz.cli.serve import serve
from dmpviz.cli.sweep import sweep

for command in (run, sweep, fit, infer, figure):
    serve.add_command(command)


def main(arguments: Sequence[str] | None = None) -> None:
    """Exit codes: 1 for a job that cannot be done, 2 for bad input, 130 for an interruption."""
    try:
        # On Windows, click would otherwise expand *, ~ and %NAME% in labels and rules.
        code = serve.main(
            arguments, prog_name="dmpviz", standalone_mode=False, windows_expand_args=False
        )
    except click.ClickException as error:
        code = _fail(error.format_message(), error.exit_code)
    except InputError as error:
        code = _fail(str(error), 2)
    except LimitError as error:
        code = _fail(str(error), 1)
    except OSError as error:
        code = _fail(f"{error.strerror}: {error.filename}" if error.filename else str(error), 1)
    except click.Abort as error:
        code = _fail(str(error) or "Interrupted.", 130)
    sys.exit(code or 0)


def _fail(message: str, code: int) -> int:
    click.echo(f"dmpviz: {' '.join(message.split())}", err=True)
    return code
