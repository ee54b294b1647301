"""The error for bad input, and safe ways to repeat a user's text."""

import unicodedata

from faircut.model.words import shortened

_QUOTE_WIDTH = 60
# Controls, line separators and lone surrogates; then the marks that reorder text on a screen.
_UNSAFE_CATEGORIES = {"Cc", "Cs", "Zl", "Zp"}
_DIRECTION_MARKS = frozenset("\u202a\u202b\u202c\u202d\u202e\u2066\u2067\u2068\u2069")


class InputError(ValueError):
    """The input cannot be used. The message says where, why, and what would cure it."""


def printable(text: object) -> str:
    """Return `text` on one line, with anything that would steer a terminal spelled out."""
    plain = str(text)
    if plain.isprintable():
        return plain
    return "".join(
        ascii(char)[1:-1]
        if unicodedata.category(char) in _UNSAFE_CATEGORIES or char in _DIRECTION_MARKS
        else char
        for char in plain
    )


def quoted(text: object) -> str:
    """Return a user's value for a message: printable, short, and in quotes."""
    try:
        plain = str(text)
    except ValueError:  # Python refuses to print integers of thousands of digits.
        return "a very long number"
    return f"'{printable(shortened(plain, _QUOTE_WIDTH))}'"
