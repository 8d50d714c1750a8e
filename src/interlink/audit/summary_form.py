"""Read what a summary claims, and refuse one that is malformed."""

import sys
from dataclasses import fields
from numbers import Real
from typing import Any

from interlink.audit.methods import method_of
from interlink.errors import InputError
from interlink.results.storage import SOLVED
from interlink.settings import SolveSettings

_NEEDED_SETTINGS = ("wind", "width", "without", "gas")


def read_settings(summary: dict[str, Any], source: str) -> SolveSettings:
    """The settings in `summary`, once they and every figure have the right form. Faults name `source`."""
    try:
        settings = _settings(summary.get("settings"))
        faults = _figure_faults(summary, settings)
    except InputError as error:
        faults = [f"settings: {fault}" for fault in error.faults]
    if faults:
        raise InputError(f"{source}: {fault}" for fault in faults)
    return settings


def _settings(given: Any) -> SolveSettings:
    if not isinstance(given, dict):
        raise InputError("must be an object with the solve's settings")
    known = {item.name for item in fields(SolveSettings)}
    missing = [f"{name} is missing" for name in _NEEDED_SETTINGS if name not in given]
    faults = [f"{name!r} is not a setting of this release" for name in given if name not in known]
    without = given.get("without", ())
    if not isinstance(without, list | tuple | str) or not all(isinstance(name, str) for name in without):
        faults.append(f"without: {without!r} is not a list of names")
    faults += [
        f"{name}: {value!r} is not a finite number"
        for name, value in given.items()
        if isinstance(value, Real) and not is_number(value) and name != "secure"
    ]
    if faults:
        raise InputError(missing + faults)
    settings = SolveSettings(**given)
    missing += [f"{name} is missing" for name in method_of(settings).SETTINGS if name not in given]
    if missing:
        raise InputError(missing)
    return settings


def _figure_faults(summary: dict[str, Any], settings: SolveSettings) -> list[str]:
    method = method_of(settings)
    names = ["objective", "lower_bound", "gap", "weymouth_residual", *method.FIGURES]
    by_level = ["cost"]
    if "emissions_t" in summary or summary.get("format_version", 1) != 1:
        by_level.append("emissions_t")
    faults = [f"{name} is missing" for name in ("status", *by_level, *names) if name not in summary]
    if summary.get("status", SOLVED[0]) not in SOLVED:
        faults.append(f"status: {summary['status']!r} is not that of a solve with a schedule")
    if summary.get("worst_case_proven") and summary.get("worst_case") is None:
        faults.append("worst_case_proven: is true, but there is no worst_case")

    figures = {name: summary[name] for name in (*names, *method.SHARES, "worst_case") if name in summary}
    for name in by_level:
        if isinstance(values := summary.get(name, {}), dict):
            figures |= {f"{name}.{level}": value for level, value in values.items()}
        else:
            faults.append(f"{name}: must be an object with one number per wind level")
    shed = summary.get("shed", {})
    if isinstance(shed, dict) and all(isinstance(amounts, dict) for amounts in shed.values()):
        figures |= {f"shed.{level}.{name}": shed[level][name] for level in shed for name in shed[level]}
    else:
        faults.append("shed: must be an object by level, with one number per carrier in each")
    optional = {"lower_bound", "gap", *({"worst_case"} - set(method.FIGURES))}
    for name, value in figures.items():
        if not (is_number(value) or (value is None and name in optional)):
            faults.append(f"{name}: {value!r} is not a finite number")
        elif name in method.SHARES and not 0 <= value <= 1:
            faults.append(f"{name}: {value!r} is not a number from 0 to 1")
    return faults


def is_number(value: Any) -> bool:
    """Whether `value` is a finite number, and no Boolean."""
    return isinstance(value, Real) and not isinstance(value, bool) and abs(value) <= sys.float_info.max  # type: ignore[operator]
