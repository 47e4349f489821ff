"""All that leans on Plotly's private parts. A browser test fails when one changes."""

from pathlib import Path

# Defines drawnCharts, plotArea and pagePlotly for the scripts that follow it.
SCRIPT = Path(__file__).with_name("plotly.js").read_text(encoding="utf-8")
