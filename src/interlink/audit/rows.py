"""Turn a long schedule into arrays, reporting rows that are missing, doubled, unknown or not numbers."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from interlink.audit.arrays import Tables
from interlink.audit.findings import Findings
from interlink.audit.report import Violation
from interlink.case.flows import outputs_of
from interlink.case.system import Case
from interlink.errors import InputError
from interlink.results import SCHEDULE_COLUMNS

_Key = tuple[str, str, str, str]
_KEYS = ("wind", "component", "id", "quantity")


def read_rows(
    outcomes: Mapping[str, Case], schedule: pd.DataFrame, findings: Findings, label: str = ""
) -> dict[str, Tables]:
    """The `schedule` by level of the `outcomes`: an array of period × identifier per component and quantity.

    A bad row is NaN, and is added to the `findings`. There, a `label` replaces the level.
    """
    absent = [name for name in SCHEDULE_COLUMNS if name not in schedule.columns]
    if absent:
        raise InputError(f"The {label or 'schedule'} lacks the columns {', '.join(absent)}.")
    case = next(iter(outcomes.values()))
    blocks = [(level, kind, out.name) for level, own in outcomes.items() for kind, out in outputs_of(own)]
    ids = {kind: case.identifiers(kind) for _, kind, _ in blocks}
    series = [
        (level, kind, name, quantity) for level, kind, quantity in blocks for name in ids[kind].tolist()
    ]
    values, counts = _place(schedule, series, len(case.periods), findings, label)

    required = np.array([key[3] not in ("price", "price_ambiguous") for key in series], bool)[:, None]
    faults = {
        "row_missing": (required & (counts == 0), "is missing"),
        "row_duplicate": (counts > 1, "is given more than once"),
        "row_not_finite": (required & (counts == 1) & ~np.isfinite(values), "is not a finite number"),
    }
    for check, (mask, message) in faults.items():
        _report(findings, check, mask, series, message, label)
    values[(counts != 1) | ~np.isfinite(values)] = np.nan

    tables: dict[str, Tables] = {level: {} for level in outcomes}
    ends = np.cumsum([len(ids[kind]) for _, kind, _ in blocks])
    for (level, kind, quantity), block in zip(blocks, np.split(values, ends[:-1]), strict=True):
        tables[level][kind, quantity] = block.T
    return tables


def _place(
    schedule: pd.DataFrame, series: list[_Key], periods: int, findings: Findings, label: str
) -> tuple[np.ndarray, np.ndarray]:
    """The value and the number of rows for each series and period. Reports rows that fit nowhere."""
    keys = [schedule[name].astype(str).fillna("") for name in _KEYS]
    row = np.full(len(schedule), -1)
    if series and len(schedule):
        row = pd.MultiIndex.from_tuples(series).get_indexer(pd.MultiIndex.from_arrays(keys))
    period = _numbers(schedule["period"])
    in_horizon = (period >= 1) & (period <= periods) & (period == np.floor(period))

    findings.ran("row_unknown")
    strays = [(key, "does not belong to this case, variant and wind") for key in _distinct(keys, row < 0)]
    strays += [
        (key, f"has a period that is not one of 1 to {periods}")
        for key in _distinct(keys, (row >= 0) & ~in_horizon)
    ]
    for key, message in strays:
        findings.add(_violation("row_unknown", key, None, message, label))

    fits = (row >= 0) & in_horizon
    cell = row[fits] * periods + period[fits].astype(int) - 1
    values = np.full(len(series) * periods, np.nan)
    values[cell] = _numbers(schedule["value"])[fits]
    counts = np.bincount(cell, minlength=len(values))
    return values.reshape(len(series), periods), counts.reshape(len(series), periods)


def _numbers(cells: pd.Series) -> np.ndarray:
    if not pd.api.types.is_numeric_dtype(cells):
        cells = pd.to_numeric(cells.astype(str), errors="coerce")
    return cells.to_numpy(float, na_value=np.nan)


def _distinct(keys: list[pd.Series], mask: np.ndarray) -> list[_Key]:
    return list(dict.fromkeys(zip(*(key[mask].tolist() for key in keys), strict=True)))


def _report(
    findings: Findings, check: str, mask: np.ndarray, series: list[_Key], message: str, label: str
) -> None:
    """One violation per period, or one for a whole series."""
    findings.ran(check)
    for row in np.flatnonzero(mask.any(axis=1)):
        if mask.shape[1] > 1 and mask[row].all():
            findings.add(_violation(check, series[row], None, f"{message} in every period", label))
            continue
        for period in np.flatnonzero(mask[row]):
            findings.add(_violation(check, series[row], int(period) + 1, message, label))


def _violation(check: str, key: _Key, period: int | None, message: str, label: str) -> Violation:
    level, component, name, quantity = key
    return Violation(check, label or level, component, name, period, None, "", f"{quantity} {message}")
