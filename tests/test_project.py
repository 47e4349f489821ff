"""The docs' examples and links, and the direction of imports."""

import ast
import re

import pytest

from scripts.server import ROOT

DOCS = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
LAYERS = [
    "networks",
    "models",
    "solvers",
    "scenario",
    "scenario_file",
    "studies",
    "views",
    "ui",
    "cli",
]


def examples(page):
    return re.findall(r"```python\n(.*?)```", page.read_text(encoding="utf-8"), re.DOTALL)


@pytest.mark.parametrize("page", list(filter(examples, DOCS)), ids=lambda page: page.name)
def test_examples_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    namespace = {}
    for example in examples(page):
        exec(compile(example, page.name, "exec"), namespace)
    assert "dv" in namespace


def test_links_in_the_docs_lead_somewhere():
    for page in DOCS:
        for target in re.findall(r"\]\(([^)#]+)", page.read_text(encoding="utf-8")):
            assert (page.parent / target).exists(), f"{page.name}: {target}"


def imports(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name.split(".") for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield node.module.split(".")


@pytest.mark.parametrize("layer", LAYERS)
def test_imports_run_one_way(layer):
    package = ROOT / "dmpviz"
    paths = [*package.glob(f"{layer}/**/*.py"), *package.glob(f"{layer}.py")]
    above = [["dmpviz", name] for name in LAYERS[LAYERS.index(layer) + 1 :]]
    assert paths
    for path in paths:
        for module in imports(path):
            assert module[:2] not in above, path
            assert module[0] != "streamlit" or layer in ("ui", "cli"), path
