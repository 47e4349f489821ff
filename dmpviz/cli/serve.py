"""``dmpviz`` with no command: start the app."""

import click

from dmpviz.base.paths import APP_ROOT


@click.group(invoke_without_command=True, context_settings={"help_option_names": ["-h", "--help"]})
@click.option(
    "--port",
    type=click.IntRange(1, 65535),
    metavar="N",
    help="The port to listen on.  [default: the first free one from 8501]",
)
@click.option(
    "--host",
    default="localhost",
    show_default=True,
    metavar="H",
    help="The address to listen on. 0.0.0.0 lets other machines in.",
)
@click.option("--no-browser", is_flag=True, help="Do not open a browser.")
@click.pass_context
def serve(context: click.Context, port: int | None, host: str, no_browser: bool) -> None:
    """Watch things spread on networks. With no command, start the app."""
    if context.invoked_subcommand:
        return
    # Imported here, so that --help does not wait for Streamlit.
    from streamlit.web import cli

    from dmpviz.ui import streamlit_internals
    from dmpviz.ui.server import warm_up

    streamlit_internals.never_look_up_addresses()
    streamlit_internals.send_without_delay()
    shown_host = "localhost" if host in ("0.0.0.0", "::") else host
    flags = [f"--server.address={host}", f"--browser.serverAddress={shown_host}"]
    if port is not None:
        flags.append(f"--server.port={port}")
    if no_browser:
        flags.append("--server.headless=true")
    warm_up.start()
    cli.main(["run", str(APP_ROOT / "app.py"), *flags], prog_name="dmpviz")
