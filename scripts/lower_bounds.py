"""Print the requirements of `make test-oldest`: every lower bound exactly, and the test tools."""

import re
import tomllib
from pathlib import Path

ROOT = Path(__file__).parent.parent


def name_of(requirement: str) -> str:
    return re.split(r"[^\w.-]", requirement)[0].lower()


def at_lower_bound(requirement: str) -> str:
    versions, semicolon, marker = requirement.partition(";")
    if not (bound := re.search(r">=\s*([\w.]+)", versions)):
        raise ValueError(f"{requirement} has no lower bound.")
    return f"{name_of(requirement)}=={bound[1]}{semicolon}{marker}"


def oldest_requirements(root: Path = ROOT) -> list[str]:
    settings = tomllib.loads((root / "pyproject.toml").read_text(encoding="utf-8"))
    ranges = [*settings["project"]["dependencies"], *settings["build-system"]["requires"]]
    for extra in settings["project"]["optional-dependencies"].values():
        ranges += extra
    bounded = set(map(name_of, ranges))
    lines = (root / "requirements-dev.txt").read_text(encoding="utf-8").splitlines()
    tools = [line for line in lines if line[:1].isalpha() and name_of(line) not in bounded]
    return [*map(at_lower_bound, ranges), *tools]


if __name__ == "__main__":
    print(*oldest_requirements(), sep="\n")
