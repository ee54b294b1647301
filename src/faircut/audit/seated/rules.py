"""The piece rules, each by its definition, in the users' unit."""

from bisect import bisect_right, insort
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from faircut.audit.seated.overlay import Overlay
from faircut.model.verdict import Finding


class _Piece(NamedTuple):
    start: Fraction
    end: Fraction
    player: int
    resource: int
    seat: int | None


def findings_on(overlay: Overlay) -> list[Finding]:
    """Return a finding for each rule in use."""
    terms = overlay.case.terms
    audit, findings = _Audit(overlay), []
    for name, length, claim, witnesses in (
        ("min-piece", terms.min_piece, "No piece is shorter than {}.", audit.too_short),
        ("max-piece", terms.max_piece, "No piece is longer than {}.", audit.too_long),
        (
            "changeover",
            terms.changeover,
            "Pieces in one seat are at least {} apart.",
            audit.hurried,
        ),
        ("rest", terms.rest, "One player's pieces are at least {} apart.", audit.tired),
    ):
        if length is not None:
            findings.append(
                Finding(name, claim.format(audit.show(length)), next(witnesses(length), None))
            )
    return findings


class _Audit:
    """Each method yields witnesses against a rule."""

    def __init__(self, overlay: Overlay) -> None:
        self.case, self.seating, schedule = overlay.case, overlay.seating, overlay.schedule
        at, count = self.case.axis.exact, len(schedule)
        seats = [None] * count if schedule.seats is None else schedule.seats.tolist()
        rows = zip(
            map(schedule.piece, range(count)), overlay.pieces.numbers.tolist(), seats, strict=True
        )
        self.pieces = [_Piece(at(a), at(b), owner, k, seat) for (owner, a, b), k, seat in rows]

    def show(self, length: Fraction) -> str:
        return self.case.requests.axis.show_length(length, precise=True)

    def _tell(self, piece: _Piece) -> str:
        span = self.case.requests.axis.show_span(piece.start, piece.end)
        return f"{self.case.label(piece.player)} holds {span}{self.seating.on(piece.resource)}"

    def _grouped(self, key: Callable[[_Piece], Hashable]) -> list[list[_Piece]]:
        groups = defaultdict(list)
        for piece in self.pieces:
            groups[key(piece)].append(piece)
        return list(groups.values())

    def too_short(self, least: Fraction) -> Iterator[str]:
        for piece in self.pieces:
            if piece.end - piece.start < least:
                yield f"{self._tell(piece)}, which is only {self.show(piece.end - piece.start)}."

    def too_long(self, most: Fraction) -> Iterator[str]:
        """Moving to another seat of the same resource is no break."""
        for own in self._grouped(lambda piece: (piece.player, piece.resource)):
            whole = own[0]
            for piece in own:
                whole = (
                    whole._replace(end=max(whole.end, piece.end))
                    if piece.start <= whole.end
                    else piece
                )
                if whole.end - whole.start > most:
                    yield f"{self._tell(whole)}, which is {self.show(whole.end - whole.start)}."

    def _too_close(self, groups: list[list[_Piece]], least: Fraction, where: str) -> Iterator[str]:
        for own in groups:
            for one, other in pairwise(own):
                if (gap := other.start - one.end) < least:
                    between = f"only {self.show(gap)}" if gap > 0 else "no time"
                    yield (
                        f"{self._tell(one)}, and {self._tell(other)}{where}, with {between} "
                        "between."
                    )

    def tired(self, least: Fraction) -> Iterator[str]:
        return self._too_close(self._grouped(lambda piece: piece.player), least, "")

    def hurried(self, least: Fraction) -> Iterator[str]:
        """Go by the seats' numbers, and then by count, so that no absent seat is used."""
        most = self.seating.most_seats
        seats = self._grouped(lambda p: (p.resource, p.seat if most[p.resource] > 1 else 1))
        known = [own for own in seats if own[0].seat is not None or most[own[0].resource] <= 1]
        yield from self._too_close(known, least, " in the same seat" * int(most.max() > 1))
        supply, at = self.seating.supply, self.case.axis.exact
        for own in self._grouped(lambda piece: piece.resource):
            rows = supply.take(supply.owners == own[0].resource)
            starts, ends = (list(map(at, side.tolist())) for side in rows[1:3])
            busy: list[Fraction] = []
            for piece in own:
                del busy[: bisect_right(busy, piece.start - least)]
                insort(busy, piece.end)
                # All who have been seated since some moment need seats that have been there since.
                there, since = 0, bisect_right(ends, piece.start - least)
                for row in reversed(range(since, bisect_right(starts, piece.start))):
                    there = max(there, int(rows.numbers[row]))
                    if len(busy) - bisect_right(busy, starts[row]) > there:
                        yield (
                            f"{self._tell(piece)}, but at its start every seat is held or being "
                            "changed over."
                        )
