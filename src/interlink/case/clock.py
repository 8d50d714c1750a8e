"""Lengths of time, which a decimal can only approximate."""

from math import isfinite

TOLERANCE = 1e-3  # lets 0.0833 stand for five minutes


def clock_hours(hours: float) -> float:
    """The whole number of minutes, or else of seconds, that a figure in hours stands for."""
    for parts in (60, 3600) if isfinite(hours) else ():
        whole = round(hours * parts) / parts
        if abs(whole - hours) <= TOLERANCE * abs(hours):
            return whole
    return hours


def periods_within(hours: float | None, step_hours: float) -> int:
    """How many periods of `step_hours` make up `hours`, or 0 if no whole number does."""
    ratio = hours / step_hours if hours and step_hours > 0 else 0.0
    return round(ratio) if abs(ratio - round(ratio)) <= TOLERANCE * min(ratio, 100) else 0


def held_note(source: str, count: int, step_hours: float) -> str:
    """What to say of the series `source`, whose rows each last `count` periods of `step_hours`."""
    return f"{source} has a row every {count * step_hours:g} h, so each is held for {count} periods."
