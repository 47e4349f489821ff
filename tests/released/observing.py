"""What a user can see of the product, through its public names, flags and links alone."""

import inspect
import re
from io import StringIO
from urllib.parse import parse_qs

import numpy as np
import pandas as pd
from driving import alerts, dmpviz, open_page, press

import dmpviz as dv

MEMBERS = {
    "Marginals": ["to_frame"],
    "Network": ["to_networkx"],
    "RuleModel": ["parse"],
    "Schedule": ["at"],
    "SIR": ["cascade"],
}


def signature(name):
    found = dv
    for part in name.split("."):
        found = getattr(found, part)
    if found is dv.InputError:
        return []
    return [
        [p.name, p.kind.name, None if p.default is p.empty else repr(p.default)]
        for p in inspect.signature(found).parameters.values()
    ]


def flags(command):
    text = dmpviz(*command.split(), "--help").out
    return re.findall(r"^  (?:-\w, )?(--[\w-]+)", text, re.MULTILINE)


def numbers(code):
    """The value of the last line, as a flat list."""
    *set_up, last = code.splitlines()
    names = {"dv": dv}
    exec("\n".join(set_up), names)
    return np.asarray(eval(last, names), dtype=float).ravel().tolist()


def table(text):
    """A CSV's header, its length, and sums that notice a changed or a moved number."""
    frame = pd.read_csv(StringIO(text))
    values = frame.select_dtypes("number").to_numpy(float)
    place = np.arange(1, len(frame) + 1) / len(frame)
    return {"columns": list(frame), "rows": len(frame), "sums": (place @ values).tolist()}


def visit(link):
    """The address that a link settles on, and the page that it opens."""
    page, _, query = link.removeprefix("/").partition("?")
    app = open_page(page or None, **parse_qs(query, keep_blank_values=True))
    address = {k: v if isinstance(v, list) else [v] for k, v in app.query_params.items()}
    return address, app


def true_source(link):
    app = press(visit(link)[1], "Just show me")
    while "It began" not in alerts(app):
        app.run()
    return re.search(r"It began at node (\w+)", alerts(app))[1]
