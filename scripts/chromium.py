"""Find a Chromium for the browser tests. Run as a script, install one if there is none."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

from playwright.sync_api import Browser, Playwright, sync_playwright

_NAMES = ("chromium", "chromium-browser", "google-chrome", "google-chrome-stable")
_QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]


def find(playwright: Playwright) -> str | None:
    if chosen := os.environ.get("CHROMIUM"):
        if not Path(chosen).is_file():
            sys.exit(f"CHROMIUM is set to {chosen}, which is not a file.")
        return chosen
    candidates = [*map(shutil.which, _NAMES), playwright.chromium.executable_path]
    return next((path for path in candidates if path and Path(path).is_file()), None)


def launch(playwright: Playwright) -> Browser:
    return playwright.chromium.launch(executable_path=find(playwright), args=_QUIET)


def _installers() -> list[list[str]]:
    commands = [[sys.executable, "-m", "playwright", "install", "chromium"]]
    if shutil.which("apt-get") and os.geteuid() == 0:
        apt = "apt-get update; DEBIAN_FRONTEND=noninteractive apt-get install -y chromium"
        commands.insert(0, ["sh", "-c", apt])
    return commands


def main() -> None:
    with sync_playwright() as playwright:
        for command in _installers():
            if not find(playwright):
                subprocess.run(command, check=False)
        if not find(playwright):
            sys.exit("No Chromium was found or could be installed. Set CHROMIUM to its path.")


if __name__ == "__main__":
    main()
