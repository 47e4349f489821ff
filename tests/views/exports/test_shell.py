import re
import subprocess
import sys

import pytest
from hypothesis import given
from hypothesis import strategies as st

from dmpviz.models.custom import EXAMPLES, custom_entry
from dmpviz.scenario.value import Scenario
from dmpviz.views.exports.shell import Command
from dmpviz.views.exports.snippets import command_for

WORDS = st.lists(st.text("a é'\"\\%^&|<>$`!;*~#(", max_size=8), min_size=1, max_size=4)


def past_the_command_prompt(line):
    """What a program is given, by cmd.exe's rules. Fails on anything that it would act on."""
    assert not re.search(r"%\w+%", line)
    passed, is_quoted, characters = "", False, iter(line)
    for character in characters:
        is_quoted ^= character == '"'
        assert is_quoted or character not in "&|<>("
        passed += next(characters) if character == "^" and not is_quoted else character
    return passed


def split_as_windows_does(line):
    words, is_quoted, at = [""], False, 0
    while at < len(line):
        if slashes := re.match(r'(\\+)"', line[at:]):
            count = len(slashes[1])
            words[-1] += "\\" * (count // 2) + '"' * (count % 2)
            at += count + count % 2
            continue
        if is_quoted and line.startswith('""', at):
            words[-1], at = words[-1] + '"', at + 1
        elif line[at] == '"':
            is_quoted = not is_quoted
        elif line[at] == " " and not is_quoted:
            words.append("")
        else:
            words[-1] += line[at]
        at += 1
    return words


@given(WORDS)
def test_the_command_prompt_gets_the_words_back(words):
    assert split_as_windows_does(past_the_command_prompt(Command(tuple(words)).windows)) == words


@given(WORDS)
def test_this_machines_shell_gets_the_words_back(words):
    command = Command((sys.executable, "-Sc", "import sys; print(ascii(sys.argv[1:]))", *words))
    line = command.windows if sys.platform == "win32" else command.posix
    assert subprocess.check_output(line, shell=True, text=True).strip() == ascii(words)


@pytest.mark.parametrize("rules", EXAMPLES.values(), ids=EXAMPLES)
def test_typed_rules_make_one_line_for_every_shell(rules):
    command = command_for(Scenario(model="custom", rules=rules, sources=()))
    assert command.windows == command.posix
    assert "'" not in command.posix
    typed = command.words[command.words.index("--rules") + 1]
    assert custom_entry(typed).build() == custom_entry(rules).build()
