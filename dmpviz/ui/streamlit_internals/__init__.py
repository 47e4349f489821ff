"""All that leans on Streamlit's private parts. Its tests fail when one of them changes.

`overrides.css` restyles elements by their test ids, and `history.js` rests on how Streamlit writes
the address.
"""

from pathlib import Path

from streamlit import net_util

OVERRIDES = Path(__file__).with_name("overrides.css")
HISTORY_SCRIPT = Path(__file__).with_name("history.js").read_text(encoding="utf-8")


def never_look_up_addresses() -> None:
    """Streamlit asks an outside service for our public address whenever a page of another origin
    tries to connect, and has no setting to prevent it."""
    vars(net_util).update(get_external_ip=lambda: None, get_internal_ip=lambda: None)
