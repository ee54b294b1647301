"""What the user can say about how files are read."""

from dataclasses import dataclass
from datetime import tzinfo
from typing import Literal, TypeAlias, get_args

from faircut.model.errors import InputError, quoted

Maybe: TypeAlias = Literal["no", "yes", "second"]
DateOrder: TypeAlias = Literal["dmy", "mdy"]
Purpose: TypeAlias = Literal["requests", "closed", "schedule"]


@dataclass(frozen=True)
class ReadOptions:
    """None leaves a matter to the file."""

    zone: tzinfo | None = None
    maybe: Maybe | None = None
    name_column: str | None = None
    start_column: str | None = None
    end_column: str | None = None
    date_order: DateOrder | None = None
    encoding: str | None = None
    sheet: str | None = None
    horizon: int | None = None
    """Seconds since the epoch up to which an endless recurrence is followed."""
    purpose: Purpose = "requests"

    def __post_init__(self) -> None:
        for value, kind, what in (
            (self.maybe, Maybe, "maybe"),
            (self.date_order, DateOrder, "date order"),
        ):
            if value is not None and value not in get_args(kind):
                raise InputError(
                    f"{what} {quoted(value)} is not one of {', '.join(get_args(kind))}"
                )
