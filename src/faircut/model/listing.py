"""A result's pieces by name, in the users' unit: what one division hands on to another."""

from collections.abc import Hashable, Sequence
from fractions import Fraction
from typing import NamedTuple

from faircut.model.terms import KeptPiece


class ListedPiece(NamedTuple):
    """The player is an index into the listing's names."""

    player: int
    start: Fraction
    end: Fraction
    resource: Hashable | None
    seat: int
    uid: str | None = None
    sequence: int = 0


class Listing(NamedTuple):
    """Times are in seconds since the epoch."""

    names: Sequence[Hashable]
    weights: Sequence[Fraction]
    pieces: Sequence[ListedPiece]
    timed: bool
    cancelled: Sequence[KeptPiece] = ()
