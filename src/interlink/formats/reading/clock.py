"""From local times to instants, across the changes to and from summer time."""

from collections.abc import Iterator, Sequence
from datetime import UTC, datetime
from itertools import pairwise
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

# One zone for each rule of clock changes in use.
_ZONES = (
    *("Europe/Berlin", "Europe/London", "Europe/Athens", "America/New_York", "Australia/Sydney"),
    *("Pacific/Auckland", "America/Santiago", "America/Havana", "America/Nuuk", "Atlantic/Azores"),
    *("Africa/Cairo", "Africa/Casablanca", "Asia/Jerusalem", "Asia/Beirut", "America/Mexico_City"),
)


def find_zone(name: str) -> ZoneInfo | None:
    """The time zone of this `name`, if there is one."""
    try:
        return ZoneInfo(name)
    except (ZoneInfoNotFoundError, ValueError, OSError):
        return None


def zones_with_clock_changes() -> Iterator[ZoneInfo]:
    """One zone for each rule of clock changes."""
    return filter(None, map(find_zone, _ZONES))


def to_instants(stamps: Sequence[datetime], zone: ZoneInfo) -> list[datetime | None]:
    """Each of `stamps` in UTC, or None where the clock of `zone` skipped it.

    Only the order of the rows tells the two passes of a repeated hour apart. If they are not in order
    of time, forwards or backwards, both passes get the same instant.
    """
    for direction in (1, -1):
        seen: set[datetime] = set()
        instants = []
        for stamp in stamps[::direction]:
            instants.append(_instant(stamp, zone, fold=stamp in seen))
            seen.add(stamp)
        if len(seen) == len(stamps) or all(a <= b for a, b in pairwise(filter(None, instants))):
            return instants[::direction]
    return [_instant(stamp, zone, fold=False) for stamp in stamps]


def _instant(stamp: datetime, zone: ZoneInfo, fold: bool) -> datetime | None:
    if stamp.tzinfo:
        return stamp.astimezone(UTC)
    instant = stamp.replace(tzinfo=zone, fold=fold).astimezone(UTC)
    return instant if instant.astimezone(zone).replace(tzinfo=None) == stamp else None
