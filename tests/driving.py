"""Driving the pages without a browser, and the command line without a shell."""

import json
import re
from typing import NamedTuple

import pytest
from click.testing import CliRunner
from streamlit.testing.v1 import AppTest

from dmpviz.cli import main
from dmpviz.models.catalogue import MODELS
from dmpviz.networks.catalogue import NETWORKS
from dmpviz.scenario.value import Scenario
from dmpviz.studies.sweep.view import SweepSpace
from dmpviz.ui.parts.sliders.following import answer
from scripts.server import ROOT


def open_page(page=None, **query):
    app = AppTest.from_file(ROOT / "app.py", default_timeout=120)
    if page:
        app.switch_page(f"pages/{page}.py")
    app.query_params.update({k: v if isinstance(v, list) else str(v) for k, v in query.items()})
    return checked(app.run())


def checked(app):
    assert not app.exception
    return app


def text_of(elements):
    """What the visitor reads, without the escapes that keep it from being Markdown."""
    return re.sub(r"\\(.)|\u2060", r"\1", " ".join(element.value for element in elements))


def alerts(app):
    return text_of([*app.success, *app.warning, *app.error, *app.info])


class Finished(NamedTuple):
    code: int
    out: str
    err: str


def dmpviz(*arguments):
    """Runs the command in this process."""
    with CliRunner().isolation() as (out, err, _):
        with pytest.raises(SystemExit) as stop:
            main(list(map(str, arguments)))
        return Finished(stop.value.code, out.getvalue().decode(), err.getvalue().decode())


def space(model):
    return SweepSpace.of(Scenario(model=model))


def upload(app, key, name, content):
    data = content.encode() if isinstance(content, str) else content
    return checked(app.file_uploader(key).set_value((name, data, "text/plain")).run())


def press(app, label):
    return checked(next(button for button in app.button if button.label == label).click().run())


def scenario_of(app):
    return app.session_state["settings"].get("scenario", Scenario())


EVERY_CHOICE = [
    *({"model": model} for model in [*MODELS, "custom"] if model not in ("sis", "sirs")),
    *({"network": network, "model": "sir", "lam": 0.6} for network in NETWORKS),
    {
        "network": "facebook-like",
        "model": "sir",
        "lam": 0.9,
        "step_length": "4 weeks",
        "directed": "true",
    },
    {"model": "seir", "lam": 0.9, "nu": 0.9, "change": "2:lam=0.5", "contacts.lam": "weight"},
]


def case_name(case):
    return "-".join(map(str, case.values()))


def components(app, name):
    """The data of each of our components with this name."""
    found = [element.proto for element in app.get("bidi_component")]
    return [json.loads(each.json) for each in found if each.component_name == f"dmpviz_{name}"]


def sliders_on_show(app):
    return {each["name"]: each for group in components(app, "sliders") for each in group["sliders"]}


def rates_on_show(app):
    group = next(each for each in components(app, "sliders") if each["key"] == "rates")
    return {each["name"].partition(".")[2]: each["value"] for each in group["sliders"]}


def _report(app, values):
    """What the browser says of these moves."""
    group = components(app, "sliders")[0]
    move = group["move"] + 1
    moved = {name: [move, value] for name, value in values.items()}
    assert moved.keys() <= sliders_on_show(app).keys()
    return {"move": move, "values": moved, "ticket": group["ticket"]}


def slide(app, values, stage="ended"):
    """Lets go of sliders, by their keys. Other widgets that were set change in the same run."""
    found = [element.proto for element in app.get("bidi_component")]
    reporter = next(each.id for each in found if each.component_name == "dmpviz_sliders")
    states = app._tree.get_widget_states()
    report = _report(app, values) | {"stage": stage}
    states.widgets.add(id=reporter, json_value=json.dumps({"change": report}))
    return checked(app._run(states))


def frame_at(app, values, **more):
    """What the page shows while sliders are dragged to these values, or None."""
    return json.loads(json.dumps(answer(_report(app, values) | more))).get("frame")


def set_rates(app, **rates):
    return slide(app, {f"{scenario_of(app).model}.{name}": value for name, value in rates.items()})
