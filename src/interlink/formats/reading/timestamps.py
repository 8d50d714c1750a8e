"""Dates and times in the usual spellings."""

import re
from datetime import datetime, timedelta, timezone

from interlink.case.faults import UnreadableError, quote

NO_DATE = datetime(1, 1, 1)  # the day of a time that has none

_MONTHS = "january february march april may june july august september october november december"
_ZONES = {
    **dict.fromkeys(("z", "utc", "gmt", "wet"), 0),
    **{"west": 1, "bst": 1, "cet": 1, "mez": 1, "cest": 2, "mesz": 2, "eet": 2, "eest": 3},
    **{"est": -5, "edt": -4, "cst": -6, "cdt": -5, "mst": -7, "mdt": -6, "pst": -8, "pdt": -7},
}
_ISO = re.compile(r"[12]\d{3}-\d\d-\d\d[T ][012]\d:\d\d(:\d\d)?(Z|[+-]\d\d:[0-5]\d)?", re.ASCII)
_COMPACT = re.compile(r"([12]\d{3})(\d\d)(\d\d)[t ]?(\d\d)(\d\d)(\d\d)?(z|[+-][\d:]+)?")
_CLOCK = re.compile(
    r"(?:^|(?<=\d)t|[ ,_])(?P<hour>\d\d?)"
    r"(?::(?P<minute>[0-5]\d)(?::(?P<second>[0-5]\d(?:[.,]\d+)?))?|(?= ?[ap]))"
    r" ?(?:(?P<half>[ap])\.?m\.?)? ?\(?(?P<zone>[a-z]{1,4})?"
    r"(?:(?P<sign>[+-])(?P<hours>[01]?\d):?(?P<minutes>[0-5]\d)?)?\)?$"
)
_ELAPSED = re.compile(r"(?:(\d{1,4}) days?,? )?(\d{1,5}):([0-5]\d)(?::([0-5]\d))?", re.ASCII)
_TRAILER = re.compile(r" ?\*$| dst$| uhr$")  # the order of the rows places a repeated hour, not its mark
_WEEKDAY = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? ")
_YEAR_FIRST = re.compile(r"(\d{4})([-/.]) ?(\d\d?)\2 ?(\d\d?)\.?")
_YEAR_FIRST_OTHER = re.compile(r"(\d{4})(\d\d)(\d\d)|(\d{4})[年년] ?(\d\d?)[月월] ?(\d\d?)[日일]")
_NO_YEAR = re.compile(r"\d\d?[-/]\d\d?|\d\d?\.\d\d?\.")
_YEAR_LAST = re.compile(r"(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4}|\d\d)")
_NAMED = (
    re.compile(
        r"(?P<day>\d\d?)(?:st|nd|rd|th|\.)?[- /]?(?P<month>[a-z]{3,9})[.,]?[- /]?(?P<year>\d{4}|\d\d)"
    ),
    re.compile(r"(?P<month>[a-z]{3,9})\.?[- ](?P<day>\d\d?)(?:st|nd|rd|th)?,?[- ](?P<year>\d{4}|\d\d)"),
    re.compile(r"(?P<year>\d{4})[- /](?P<month>[a-z]{3,9})[- /](?P<day>\d\d?)"),
)
_LOOKS_LIKE = re.compile(
    r"\d:\d\d|\d[-/.]\d\d?[-/.]\d|^[12]\d{7}[T ]?\d{4}|^\d\d/\d\d$"
    r"|\d[- /.]{1,2}[A-Za-z]{3,9}[.,]?[- /]\d\d|[A-Za-z]{3}\.? \d\d?,? \d{4}"
)
_EITHER_ORDER = re.compile(r"(?<![\d/-])(\d\d?)([-/]) ?(\d\d?)\2 ?\d\d")


class AmbiguousDateError(UnreadableError):
    """Day and month could be either way round."""


def looks_like_time(cell: str) -> bool:
    """Whether `cell` has the shape of a date or a time."""
    return bool(_LOOKS_LIKE.search(cell))


def date_order_in(cells: list[str]) -> str:
    """`day_first` or `month_first` if one of `cells`, such as 31/01/2024, shows it, or else nothing."""
    for cell in cells:
        if match := _EITHER_ORDER.search(cell):
            first, second = int(match[1]), int(match[3])
            if min(first, second) <= 12 < max(first, second):
                return "day_first" if first > 12 else "month_first"
    return ""


def read_timestamp(cell: str, date_order: str = "") -> datetime:
    """The date or time in `cell`, with any offset, by `date_order`. Of `start - end`, the start."""
    try:
        if _ISO.fullmatch(cell) and cell[11:13] != "24":
            return datetime.fromisoformat(cell)
        return _read(cell, date_order)
    except (ValueError, KeyError, OverflowError):
        raise UnreadableError(
            f"{quote(cell)} is not a valid date and time. Write it like 2024-01-31 13:00."
        ) from None


def _read(cell: str, date_order: str) -> datetime:
    if len(cell) > 100:
        raise ValueError
    text = _WEEKDAY.sub("", " ".join(cell.lower().split()).split(" - ")[0])
    text = _TRAILER.sub("", text)
    if match := _ELAPSED.fullmatch(text):
        days, hours, minutes, seconds = map(int, match.groups("0"))
        return NO_DATE + timedelta(days, hours=hours, minutes=minutes, seconds=seconds)
    if match := _COMPACT.fullmatch(text):
        text = "{}-{}-{} {}:{}:{}".format(*match.groups("00")[:6]) + (match[7] or "")
    clock = _CLOCK.search(text)
    day = text[: clock.start()].strip(" ,") if clock else text
    stamp = NO_DATE if clock and not day else _date(day, date_order, cell)
    if not clock:
        return stamp
    return (stamp + _time_of_day(clock)).replace(tzinfo=_offset(clock) if day else None)


def _date(text: str, date_order: str, cell: str) -> datetime:
    if match := _YEAR_FIRST.fullmatch(text):
        return datetime(_year(match[1]), int(match[3]), int(match[4]))
    if match := _YEAR_FIRST_OTHER.fullmatch(text):
        parts = list(filter(None, match.groups()))
        return datetime(_year(parts[0]), int(parts[1]), int(parts[2]))
    if _NO_YEAR.fullmatch(text):
        raise AmbiguousDateError(
            f"{quote(cell)} is ambiguous: it has no year, and the day or the month may come first. "
            "Write dates like 2024-01-31."
        )
    if match := _YEAR_LAST.fullmatch(text):
        day, month = int(match[1]), int(match[3])
        order = date_order or ("day_first" if match[2] == "." else "")
        if not order and day != month and max(day, month) <= 12:
            raise AmbiguousDateError(
                f"{quote(cell)} is ambiguous: the day may be {day} or {month}. Write dates like 2024-01-31, "
                "or set `date_order` to day_first or month_first in the case's settings."
            )
        if order == "month_first":
            day, month = month, day
        return datetime(_year(match[4]), month, day)
    for pattern in _NAMED:
        if match := pattern.fullmatch(text):
            for month, name in enumerate(_MONTHS.split(), 1):
                if name.startswith(match["month"]):
                    return datetime(_year(match["year"]), month, int(match["day"]))
    raise ValueError


def _year(text: str) -> int:
    year = int(text)
    if len(text) == 2:
        return year + (2000 if year < 69 else 1900)
    if not 1000 <= year < 3000:
        raise ValueError
    return year


def _time_of_day(clock: re.Match[str]) -> timedelta:
    hour = int(clock["hour"])
    if clock["half"]:
        if not 1 <= hour <= 12:
            raise ValueError
        hour = hour % 12 + (12 if clock["half"] == "p" else 0)
    seconds = round(float((clock["second"] or "0").replace(",", ".")))
    since_midnight = timedelta(hours=hour, minutes=int(clock["minute"] or 0), seconds=seconds)
    if since_midnight > timedelta(days=1):
        raise ValueError
    return since_midnight


def _offset(clock: re.Match[str]) -> timezone | None:
    named = timedelta(hours=_ZONES[clock["zone"]]) if clock["zone"] else None
    if clock["sign"]:
        offset = timedelta(hours=int(clock["hours"]), minutes=int(clock["minutes"] or 0))
        return timezone(-offset if clock["sign"] == "-" else offset)
    return None if named is None else timezone(named)
