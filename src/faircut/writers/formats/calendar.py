"""iCalendar (RFC 5545): one event for each piece."""

import os
import uuid
from collections.abc import Iterable, Iterator
from datetime import UTC, datetime, timedelta
from itertools import pairwise

from icalendar import Calendar, Event, Timezone, TimezoneStandard, vText

from faircut.model.errors import InputError
from faircut.model.messages import Message, announce
from faircut.model.names import text_names
from faircut.model.reading import READING
from faircut.model.times import LATEST, to_datetime
from faircut.result import Result
from faircut.writers.cuts import cuts_of

_NAMESPACE = uuid.UUID("6f1d3c0e-5b7a-4c49-9a57-0fa1c07d1e55")
_ESCAPES = str.maketrans({"\\": "\\\\", ";": "\\;", ",": "\\,", "\n": "\\n"})


class _Text(vText):
    """The library takes a backslash before an N for a line break, even in text that it writes."""

    def to_ical(self) -> bytes:
        return self.translate(_ESCAPES).encode()


def ics_bytes(result: Result) -> bytes:
    """Return the calendar of all pieces."""
    return _Calendars(result).of(range(len(result.schedule)))


def own_calendars(result: Result, *, quiet: bool = False) -> Iterator[bytes]:
    """Yield each player's calendar, whose events are the same as in that of all."""
    calendars, (order, bounds) = _Calendars(result, quiet=quiet), result.schedule.by_player
    return (calendars.of(order[first:stop].tolist()) for first, stop in pairwise(bounds.tolist()))


class _Calendars:
    """Times are in UTC, or floating where the requests have no zone.

    A UID depends on its piece's player and times alone, so importing twice adds nothing.
    """

    def __init__(self, result: Result, *, quiet: bool = False) -> None:
        self.result, self.names = result, text_names(result.case.names)
        self.resources = text_names(result.resources) if result.resources else []
        self.zone = UTC if result.case.axis.zone else None
        if self.zone is None and not quiet:
            cause = "the times have no zone, so each calendar will show them as its own local time"
            cure = "give ", READING["tz"].mention(), " if players are in different zones"
            announce(Message(cause, cure))
        cuts, self.revised = cuts_of(result.case.axis, result.schedule), _time_of_revision()
        self.seconds, self.exact = cuts.rounded(0)[0].tolist(), cuts.texts()

    def of(self, pieces: Iterable[int]) -> bytes:
        calendar = Calendar()
        calendar.add("VERSION", "2.0")
        calendar.add("PRODID", "-//faircut//schedule//EN")
        for piece in pieces:
            calendar.add_component(self._event(piece))
        if not calendar.subcomponents:
            calendar.add_component(_filler())
        return bytes(calendar.to_ical())

    def _event(self, index: int) -> Event:
        result, schedule, event = self.result, self.result.schedule, Event()
        name, cuts = self.names[schedule.owners[index]], (index, index + len(schedule))
        (start, end), span = (self.seconds[k] for k in cuts), " ".join(self.exact[k] for k in cuts)
        event.add("UID", str(uuid.uuid5(_NAMESPACE, f"{span} {name}")))
        event.add("DTSTAMP", self.revised)
        event.add("SUMMARY", _Text(name))
        event.add("DTSTART", to_datetime(start, self.zone))
        if end > start:
            event.add("DTEND", to_datetime(end, self.zone))
        event.add("X-FAIRCUT-EXACT", span)
        place = ""
        if self.resources and schedule.resources is not None:
            place = self.resources[schedule.resources[index]]
        if result.has_seats:
            place += f"{', seat' if place else 'Seat'} {result.seat_of(index)}"
            event.add("X-FAIRCUT-SEAT", str(result.seat_of(index)))
        if place:
            event.add("LOCATION", _Text(place))
        return event


def _time_of_revision() -> datetime:
    """Return the present, or for a file that can be made again, the time in SOURCE_DATE_EPOCH."""
    setting = os.environ.get("SOURCE_DATE_EPOCH", "")
    if not setting:
        return datetime.now(UTC).replace(microsecond=0)
    if not (setting.isdecimal() and len(setting) < 20 and int(setting) < LATEST):
        raise InputError(
            "SOURCE_DATE_EPOCH is not a time", "set it to seconds since 1970, or unset it"
        )
    return to_datetime(int(setting), UTC)


def _filler() -> Timezone:
    """A calendar must hold a component. The definition of UTC is one that shows as nothing."""
    standard, zone = TimezoneStandard(), Timezone()
    standard.add("DTSTART", datetime(1970, 1, 1))
    standard.add("TZOFFSETFROM", timedelta(0))
    standard.add("TZOFFSETTO", timedelta(0))
    zone.add("TZID", "UTC")
    zone.add_component(standard)
    return zone
