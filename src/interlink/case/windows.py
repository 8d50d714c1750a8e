"""A part of a case's horizon, the whole of it in longer periods, and a commitment given in advance."""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from interlink.case.declare import Column, Table
from interlink.case.frames import series_frame
from interlink.case.hashes import sealed
from interlink.case.schema import COMPONENTS, SERIES
from interlink.case.system import Case
from interlink.case.values import with_series_values
from interlink.errors import InputError

_VAST = 1e9  # stands for "no limit" in a mean


def window(case: Case, first: int, count: int) -> Case:
    """`count` periods of `case` from `first`, numbered from 1. Initial and final states stay as they are."""
    case = case.checked()
    if first < 1 or count < 1 or first + count - 1 > len(case.periods):
        raise InputError(f"Periods {first} to {first + count - 1} are not within 1 to {len(case.periods)}.")
    return sealed(of_periods(case, np.arange(first - 1, first - 1 + count)))


def of_periods(case: Case, rows: np.ndarray) -> Case:
    """The periods of `case` at the positions `rows`, which count from 0, unchecked."""
    numbers = pd.DataFrame({"period": rows + 1, "new": np.arange(1, len(rows) + 1)})

    def renumbered(values: pd.DataFrame) -> pd.DataFrame:
        kept = values.merge(numbers, on="period")
        return kept.assign(period=kept["new"].astype(float)).drop(columns="new")

    known, values = case.scenarios["known_from"], case.scenario_values
    case = _resampled(case, lambda _, values: values[rows])
    if len(known):
        first = (rows[:, None] + 1 < known.to_numpy()).sum(axis=0) + 1.0
        lasting = values[values["period"].isna() & values["scenario"].isin(known.index[first <= len(rows)])]
        case = case.with_tables(
            scenarios=case.scenarios.assign(known_from=np.minimum(first, len(rows))),
            wind_scenarios=renumbered(case.wind_scenarios),
            scenario_values=pd.concat([lasting, renumbered(values)], ignore_index=True),
        )
    return replace(case, timestamps=tuple(case.timestamps[row] for row in rows) if case.timestamps else ())


def coarsened(case: Case, count: int, mixed: int = 1) -> Case:
    """An outcome `case` in `count` longer periods, unchecked. It is a likeness, and no true relaxation.

    Series are averaged. That would hide their peaks and lulls, so each stretch of `mixed` longer periods is
    first sorted to bring like periods together. Units lose the limits that would hold them back for the whole
    of a longer period.
    """
    periods = len(case.periods)
    ends = np.arange(count + 1) * periods / count
    rows = np.minimum(ends.astype(int), periods - 1)
    stretches = np.split(np.arange(periods), ends[mixed:-1:mixed].round().astype(int))
    courses = _courses(case)
    order = np.concatenate([_alike(courses, stretch, mixed) for stretch in stretches])

    def longer(name: str, values: np.ndarray) -> np.ndarray:
        if name.startswith("stores-level"):
            return values[np.ceil(ends[1:] - 1e-9).astype(int) - 1]
        shares = np.clip(values[order], -_VAST, _VAST)
        totals = (shares.cumsum(axis=0) - shares)[rows] + (ends - rows)[:, None] * shares[rows]
        mean = np.diff(totals, axis=0) * count / periods
        mean = np.clip(mean, values.min(axis=0), values.max(axis=0))  # but for rounding, it is within them
        return mean.round() if name.endswith(("-in_service", "-on_min", "-on_max")) else mean

    free = dict.fromkeys(("min_up_h", "min_down_h", "startup_floor_mw", "shutdown_floor_mw"), 0.0)
    free |= dict.fromkeys(("ramp_up_mw_h", "ramp_down_mw_h", "startup_limit_mw", "shutdown_limit_mw"), np.inf)
    case = _resampled(case, longer).with_tables(units=case.units.assign(**free))
    return replace(case, step_hours=case.step_hours * periods / count, timestamps=())


def _courses(case: Case) -> np.ndarray:
    """All series side by side, each of which has the same spread over its columns together."""
    frames = [*(getattr(case, name) for name in SERIES), *case.varying.values()]
    arrays = (np.clip(frame.to_numpy(float), -_VAST, _VAST) for frame in frames)
    centred = (values - values.mean(axis=0) for values in arrays)
    return np.hstack([values / max(float(np.linalg.norm(values)), 1e-6) for values in centred])


def _alike(courses: np.ndarray, rows: np.ndarray, groups: int) -> np.ndarray:
    """Some rows in so many groups of like ones: halve them along their greatest spread, again and again."""
    if min(groups, len(rows)) < 2:
        return rows
    centred = courses[rows] - courses[rows].mean(axis=0)
    score = np.linalg.svd(centred, full_matrices=False)[0][:, 0]
    if score @ (rows - rows.mean()) < 0:  # keep as much of their order in time as may be
        score = -score
    ranked, half = rows[np.argsort(score, kind="stable")], groups // 2
    first, second = np.split(ranked, [round(len(rows) * half / groups)])
    return np.concatenate([_alike(courses, first, half), _alike(courses, second, groups - half)])


def _resampled(case: Case, change: Callable[[str, np.ndarray], np.ndarray]) -> Case:
    def changed(name: str, frame: pd.DataFrame) -> pd.DataFrame:
        values = change(name, frame.to_numpy(float))
        return series_frame(len(values), frame.columns, values)

    frames = {name: getattr(case, name) for name in SERIES} | case.varying
    return with_series_values(case, {name: changed(name, frame) for name, frame in frames.items()})


def stocks(case: Case) -> Iterator[tuple[Table, Column, Column]]:
    """Each table of `case` that holds a stock, with the columns of its initial and least final value."""
    for table in COMPONENTS.values():
        for final in table.columns if len(getattr(case, table.name)) else ():
            if final.follows and (initial := table.by_name[final.follows]).carries:
                yield table, initial, final


def without_final_stocks(case: Case) -> Case:
    """`case` with no least final value for any stock, unchecked."""
    free = {t.name: getattr(case, t.name).assign(**{final.name: 0.0}) for t, _, final in stocks(case)}
    return case.with_tables(**free)


def with_series(case: Case, table: str, column: str, values: np.ndarray) -> Case:
    """`case` with `values` by period and identifier in a `column` of `table`, unchecked."""
    frame = series_frame(len(values), getattr(case, table).index, values)
    return with_series_values(case, {f"{table}-{column}": frame})


def with_commitment(case: Case, on: pd.DataFrame) -> Case:
    """The case with units held on (1) or off (0), by period and unit. NaN leaves a unit as it was."""
    case, on, held = case.checked(), on.astype(float).round(), {}
    for column in ("on_min", "on_max"):
        name = f"units-{column}"
        held[name] = on.combine_first(case.varying.get(name, on)).fillna(case.units[column])
    return with_series_values(case, held).checked()
