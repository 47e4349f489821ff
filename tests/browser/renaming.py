"""``python renaming.py NAME,NAME MODULE …`` runs the module on a Streamlit whose source has other
names for these, as a new release might."""

import re
import runpy
import sys
from importlib.machinery import SourceFileLoader


def run(names, module, *arguments):
    pattern, usual = re.compile(rf"\b({names.replace(',', '|')})\b"), SourceFileLoader.get_code

    def get_code(loader, name):
        if name.startswith("streamlit.") and pattern.search(source := loader.get_source(name)):
            return compile(pattern.sub(r"\1_renamed", source), loader.path, "exec")
        return usual(loader, name)

    SourceFileLoader.get_code = get_code
    sys.argv, sys.path[0] = [module, *arguments], ""
    runpy.run_module(module, run_name="__main__")


if __name__ == "__main__":
    run(*sys.argv[1:])
