"""The pins, the ranges and the lower bounds agree, on platforms that CI never sees."""

import tomllib

import pytest
from packaging.requirements import Requirement

from scripts.lower_bounds import at_lower_bound, oldest_requirements
from scripts.server import ROOT

RANGES = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]["dependencies"]
PINS = [line for line in (ROOT / "requirements.txt").read_text().splitlines() if line[:1].isalpha()]
PLATFORMS = ["linux x86_64", "linux aarch64", "win32 AMD64", "darwin arm64", "darwin x86_64"]


def chosen(lines, platform, python):
    system, processor = platform.split()
    facts = {"sys_platform": system, "platform_machine": processor, "python_version": python}
    return [r for r in map(Requirement, lines) if not r.marker or r.marker.evaluate(facts)]


@pytest.mark.parametrize("platform", PLATFORMS)
def test_each_dependency_has_one_pin_inside_its_range(platform):
    for python in ("3.11", "3.12", "3.13", "3.14", "3.15"):
        pins = chosen(PINS, platform, python)
        for allowed in chosen(RANGES, platform, python):
            [[pin]] = [pin.specifier for pin in pins if pin.name.lower() == allowed.name]
            assert allowed.specifier.contains(pin.version, prereleases=True), (python, allowed)


def test_the_oldest_requirements_are_the_bounds_and_the_other_tools(tmp_path):
    (tmp_path / "pyproject.toml").write_text("""
        build-system.requires = ["builder>=1.2"]
        project.dependencies = ["a-b>=0.3.2,<0.4", "c<3,>=2; python_version >= '3.12'"]
        project.optional-dependencies.cluster = ["extra>=2025.1"]
    """)
    (tmp_path / "requirements-dev.txt").write_text("-r requirements.txt\nExtra==2026\ntool==9\n")
    assert oldest_requirements(tmp_path) == [
        "a-b==0.3.2",
        "c==2; python_version >= '3.12'",
        "builder==1.2",
        "extra==2025.1",
        "tool==9",
    ]


def test_a_range_needs_a_lower_bound():
    with pytest.raises(ValueError, match="no lower bound"):
        at_lower_bound("a<2; python_version >= '3.12'")
