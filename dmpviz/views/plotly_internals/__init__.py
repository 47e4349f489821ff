"""All that leans on Plotly's private parts. Its tests fail when one of them changes."""

from pathlib import Path
from typing import Any

# Defines drawnCharts, plotArea and pagePlotly for the scripts that follow it.
SCRIPT = Path(__file__).with_name("plotly.js").read_text(encoding="utf-8")


def unchecked_figure(traces: list[dict[str, Any]], layout: dict[str, Any]) -> Any:
    """Plotly's checks would take half of the server's time for a slider move. Tests make them."""
    from plotly.graph_objects import Figure  # the player needs SCRIPT without the wait for this

    return Figure({"data": traces, "layout": layout}, _validate=False)
