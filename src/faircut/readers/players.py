"""Players from a column of names."""

from collections.abc import Hashable, Sequence

import numpy as np

from faircut.model.errors import InputError, quoted
from faircut.model.integers import Ints
from faircut.model.names import name_key
from faircut.readers.table import Cell, text_of
from faircut.readers.timeline import Where

_MOST_NOTICES = 5


def players_of(cells: Sequence[Cell], where: Where) -> tuple[list[str], Ints, list[str]]:
    """Return the names in order, each cell's player, and notices."""
    spellings: dict[str, int] = {}
    texts = (cell if type(cell) is str else text_of(cell) for cell in cells)
    owners = np.array([spellings.setdefault(text, len(spellings)) for text in texts], np.int64)
    keys = list(map(name_key, spellings))
    if "" in keys:
        row = int(np.argmax(owners == keys.index("")))
        raise InputError(f"{where(row)}: the name is missing; fill it in")
    if keys == list(spellings):
        return keys, owners, []
    numbers: dict[str, int] = {}
    names: list[str] = []
    notices = []
    for spelling, key in zip(spellings, keys, strict=True):
        if numbers.setdefault(key, len(numbers)) == len(names):
            names.append(spelling.strip())
        else:
            notices.append(
                f"{quoted(key)} is written with differing spaces around it or encodings of its "
                "accents, and counts as one player"
            )
    owners = np.array([numbers[key] for key in keys])[owners]
    return names, owners, list(dict.fromkeys(notices))[:_MOST_NOTICES]


def lookalikes(names: Sequence[Hashable]) -> list[str]:
    """Return a notice for names that differ only in case or spacing."""
    keys = ["".join(str(name).casefold().split()) for name in names]
    if len(set(keys)) == len(keys):
        return []
    first: dict[str, Hashable] = {}
    pairs = [(first.setdefault(key, name), name) for key, name in zip(keys, names, strict=True)]
    notices = [
        f"{quoted(one)} and {quoted(other)} differ only in case or spacing, and count as two "
        "players; spell them alike if they are one"
        for one, other in pairs
        if one is not other
    ]
    more = len(notices) - _MOST_NOTICES
    return notices[:_MOST_NOTICES] + [f"{more:,} more names differ in that way"] * (more > 0)
