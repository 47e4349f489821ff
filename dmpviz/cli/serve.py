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
    from dmpviz.ui.server import warm_up
    from dmpviz.ui.streamlit_internals import serving

    shown_host = "localhost" if host in ("0.0.0.0", "::") else host
    options: dict[str, object] = {"server.address": host, "browser.serverAddress": shown_host}
    if port is not None:
        options["server.port"] = port
    if no_browser:
        options["server.headless"] = True
    warm_up.start()
    serving.serve(APP_ROOT / "app.py", options)
