"""Hashes of a case: the fingerprint that results carry, and the seal that shows an edit."""

import hashlib
from dataclasses import fields, replace
from typing import Any

import pandas as pd

from interlink.case.frames import is_default
from interlink.case.schema import SERIES, SETTINGS, TABLES
from interlink.case.system import Case

# What format version 1 hashed, in its order: for a table, how many of its first columns.
_FIRST_SETTINGS = (
    *("name", "description", "step_hours", "base_mva", "cost_segments"),
    *("gas_unit", "pressure_unit", "currency"),
)
_FIRST_TABLES = {
    **{"buses": 1, "lines": 6, "units": 26, "chp_regions": 3, "cost_curves": 3, "startup_costs": 3},
    **{"boilers": 5, "wind_farms": 3, "hydrogen_stores": 12, "gas_nodes": 3, "pipes": 9, "compressors": 8},
    "wells": 5,
}
_FIRST_SERIES = (
    *("power_demand", "heat_demand", "gas_demand", "reserve_demand"),
    *("wind_forecast", "wind_lower", "wind_upper", "wind_minimum"),
)
_ONLY_THROUGH_PIPES = ("sound_speed_m_s", "gas_unit_kg")


def fingerprint(case: Case) -> str:
    """The hash of format version 1, extended by whatever later tables, columns and settings the case uses.

    So a new declaration changes no fingerprint, provided that a new column comes last in its table.
    """
    parts = [*(getattr(case, name) for name in _FIRST_SETTINGS), sorted(case.shed_cost.items()), case.without]
    later: dict[str, Any] = {
        name: value
        for name, setting in SETTINGS.items()
        if name not in (*_FIRST_SETTINGS, *_ONLY_THROUGH_PIPES)
        and (value := getattr(case, name)) not in (None, setting.default)
    }
    for name, count in _FIRST_TABLES.items():
        parts.append(_content(getattr(case, name).iloc[:, : count - (not TABLES[name].points)]))
    for name, table in TABLES.items():
        if len(frame := getattr(case, name)):
            for column in table.columns[_FIRST_TABLES.get(name, 0) :]:
                values = frame.get(column.name, frame.index)
                if not is_default(column, values).all():
                    later[f"{name}.{column.name}"] = values.tolist()
    parts += [_content(getattr(case, name)) for name in _FIRST_SERIES]
    series = {name: getattr(case, name) for name in SERIES if name not in _FIRST_SERIES} | case.varying
    later |= {name: _content(frame) for name, frame in series.items() if len(frame.columns)}
    return hashlib.sha256("".join(map(repr, [*parts, *sorted(later.items())])).encode()).hexdigest()


def as_solved(case: Case, stated: object) -> Case | None:
    """The checked `case` as it was read for a result with the fingerprint `stated`, or None if it differs.

    Format version 1 took `step_hours` as written, and a default switching limit from `p_min_mw` alone.
    """
    if stated == fingerprint(case):
        return case
    units = case.units.copy()
    for column in ("startup_limit_mw", "shutdown_limit_mw"):
        derived = case.origin.derived.get(f"units-{column}", {})
        chosen = [name for name, value in derived.items() if value is not None and name in units.index]
        least, most = units.loc[chosen, "p_min_mw"], units.loc[chosen, "p_max_mw"]
        units.loc[chosen, column] = least.where(least > 0, most)
    earlier = replace(
        case.with_tables(units=units), step_hours=case.origin.written_step_hours or case.step_hours
    )
    return earlier if stated == fingerprint(earlier) else None


def seal(case: Case) -> str:
    """A quick hash of everything in a case, checked or not."""
    digest = hashlib.sha256()
    items = [(item.name, getattr(case, item.name)) for item in fields(case) if item.name != "origin"]
    for name, value in [*items, *(case.varying.items() if isinstance(case.varying, dict) else ())]:
        if isinstance(value, pd.DataFrame) and not len(value):  # most tables of most cases
            value = value.shape
        elif isinstance(value, pd.DataFrame):
            cells = value.to_numpy()
            digest.update(repr(cells.tolist()).encode() if cells.dtype == object else cells.tobytes())
            value = value.index.tolist(), value.columns.tolist(), cells.dtype.str
        digest.update(repr((name, None if name == "varying" else value)).encode())
    return digest.hexdigest()


def sealed(case: Case) -> Case:
    """Mark a case as checked."""
    return replace(case, origin=replace(case.origin, seal=seal(case)))


def _content(frame: pd.DataFrame) -> tuple[list[Any], ...]:
    return frame.index.tolist(), frame.columns.tolist(), frame.to_numpy().tolist()
