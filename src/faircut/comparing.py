"""Run every mechanism that applies, and the booking sheet, on the same requests."""

from faircut.api import divided
from faircut.audit.comparison import Score, score
from faircut.mechanisms import MECHANISMS, first_come, honours
from faircut.model.errors import InputError
from faircut.model.outcome import Method
from faircut.model.requests import Requests
from faircut.writers.comparison import BOOKING_SHEET


def compared(requests: Requests, seed: int | None) -> tuple[dict[str, Score], dict[str, str]]:
    """Return each rule's score, and for those that refuse these requests, the reason."""
    scores, refused = {BOOKING_SHEET: score(requests, first_come.book(requests))}, {}
    for mechanism in MECHANISMS:
        method = Method(mechanism, seed=seed if honours(mechanism, "a seed") else None)
        try:
            scores[mechanism] = score(requests, divided(requests, method).schedule)
        except InputError as error:
            refused[str(mechanism)] = str(error)
    return scores, refused
