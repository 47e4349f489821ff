"""The shape that docs/architecture.md describes."""

import ast
import re

import pytest

from scripts.server import ROOT

PACKAGE = ROOT / "dmpviz"
LAYERS = ["base", "networks", "reading", "models", "solvers"]
LAYERS += ["scenario", "studies", "views", "ui", "cli"]
UI_LAYERS = ["streamlit_internals", "server", "session", "parts", "sidebar"]
PAGES = [page.stem for page in ROOT.glob("pages/*.py")]


def imports(folder):
    """(file, dotted name) for everything that a folder's code imports."""
    for path in folder.rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                yield from ((path, alias.name) for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                yield from ((path, f"{node.module}.{alias.name}") for alias in node.names)


def reaching(folder, packages):
    prefixes = tuple(f"{package}." for package in packages)
    return [found for found in imports(folder) if f"{found[1]}.".startswith(prefixes)]


def folders(parent):
    return {path.parent.name for path in parent.glob("*/__init__.py")}


def test_every_folder_has_its_place_in_the_order():
    assert folders(PACKAGE) == set(LAYERS)
    assert folders(PACKAGE / "ui") <= {*UI_LAYERS, *PAGES}


@pytest.mark.parametrize("layer", LAYERS)
def test_imports_run_one_way(layer):
    above = [f"dmpviz.{name}" for name in LAYERS[LAYERS.index(layer) + 1 :]]
    assert reaching(PACKAGE / layer, above + ["streamlit"] * (layer not in ("ui", "cli"))) == []


@pytest.mark.parametrize("layer", ["models", "solvers"])
def test_solvers_know_nothing_of_files(layer):
    assert reaching(PACKAGE / layer, ["dmpviz.reading"]) == []


@pytest.mark.parametrize("folder", [*UI_LAYERS, *PAGES])
def test_the_app_imports_one_way_and_no_page_imports_another(folder):
    above = UI_LAYERS[UI_LAYERS.index(folder) + 1 :] if folder in UI_LAYERS else []
    barred = [f"dmpviz.ui.{name}" for name in [*above, *PAGES] if name != folder]
    assert reaching(PACKAGE / "ui" / folder, barred) == []


@pytest.mark.parametrize("page", PAGES)
def test_every_page_has_the_same_parts(page):
    parts = {path.name.removesuffix(".py") for path in (PACKAGE / "ui" / page).iterdir()}
    assert {"settings", "panels", "lessons" if page == "learn" else "results"} <= parts


def test_the_tests_mirror_the_package():
    tested = {path.parent.relative_to(ROOT / "tests") for path in ROOT.glob("tests/**/test_*.py")}
    strays = {str(folder) for folder in tested if not (PACKAGE / folder).is_dir()}
    assert strays == {"browser", "released"}


def test_no_code_reads_an_errors_wording():
    reading = r"str\(error\)\.\w|in str\(error\)|error\.args"
    assert sources_with(reading, ".py") == set()


@pytest.mark.parametrize(
    ("signs", "place"),
    [
        (r"data-testid|streamlit\.runtime|net_util|starlette|pushState", "ui/streamlit_internals/"),
        (r"_fullLayout|_validate|window\.Plotly|js-plotly", "views/plotly_internals/"),
    ],
    ids=["streamlit", "plotly"],
)
def test_private_parts_are_used_in_one_place(signs, place):
    users = sources_with(signs, ".py", ".js", ".css", ".html")
    assert users
    assert [path for path in users if place not in path] == []


def sources_with(pattern, *endings):
    paths = [p for p in (*PACKAGE.rglob("*"), *ROOT.glob("pages/*")) if p.suffix in endings]
    found = [path for path in paths if re.search(pattern, path.read_text(encoding="utf-8"))]
    return {path.relative_to(ROOT).as_posix() for path in found}
