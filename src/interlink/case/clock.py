"""Hours that a decimal can only approximate."""

from math import isfinite

TOLERANCE = 1e-3  # lets 0.0833 stand for five minutes


def clock_hours(hours: float) -> float:
    """The whole number of minutes, or else of seconds, that a figure in hours stands for."""
    for parts in (60, 3600) if isfinite(hours) else ():
        whole = round(hours * parts) / parts
        if abs(whole - hours) <= TOLERANCE * abs(hours):
            return whole
    return hours
