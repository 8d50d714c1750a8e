"""Outcomes. Each is the case with other values in some series, and with nothing uncertain left in it."""

from dataclasses import fields

import pandas as pd

from interlink.case.system import Case
from interlink.case.wind import available_wind, scenario_winds, with_wind

# What no model reads.
_LABELS = ("name", "description", "origin", "timestamps")
_UNCERTAINTY = ("wind_lower", "wind_upper", "scenarios", "wind_scenarios")


def at_level(case: Case, level: str, width: float) -> Case:
    """The outcome `lower`, `forecast` or `upper`. `width` gives wind a band where the case has none."""
    return with_wind(case, available_wind(case, level, width))


def scenario_outcomes(case: Case) -> dict[str, Case]:
    """The outcome of each of the case's scenarios."""
    return {name: with_wind(case, wind) for name, wind in scenario_winds(case).items()}


def differences(first: Case, second: Case) -> set[str]:
    """The settings, tables and series in which the models of two cases would differ."""
    names = [item.name for item in fields(Case) if item.name not in (*_LABELS, *_UNCERTAINTY, "varying")]
    one, other = ({name: getattr(case, name) for name in names} | case.varying for case in (first, second))
    return {name for name in one | other if not _same(one.get(name), other.get(name))}


def _same(first: object, second: object) -> bool:
    if isinstance(first, pd.DataFrame):
        return first is second or first.equals(second)
    return not isinstance(second, pd.DataFrame) and first == second
