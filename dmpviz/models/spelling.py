"""States as people write them in a table."""

from collections.abc import Callable, Mapping, Sequence


def state_finder(
    states: Sequence[str], meanings: Mapping[str, str] | None = None
) -> Callable[[str], int | None]:
    """From a word to its state's index: by exact name, then in any case, then by meaning."""
    index = {meanings[s]: at for at, s in enumerate(states) if meanings and s in meanings}
    index |= {state.casefold(): at for at, state in enumerate(states)}
    index |= {state: at for at, state in enumerate(states)}
    return lambda word: index.get(word, index.get(word.casefold()))
