"""Driving the pages without a browser."""

import re

from streamlit.testing.v1 import AppTest

from scripts.server import ROOT


def open_page(script="app.py", **query):
    app = AppTest.from_file(ROOT / script, default_timeout=120)
    app.query_params.update({name: str(value) for name, value in query.items()})
    return checked(app.run())


def checked(app):
    assert not app.exception
    return app


def text_of(elements):
    """What the visitor reads, without the escapes that keep it from being Markdown."""
    return re.sub(r"\\(.)|\u2060", r"\1", " ".join(element.value for element in elements))


def alerts(app):
    return text_of([*app.success, *app.warning, *app.error, *app.info])
