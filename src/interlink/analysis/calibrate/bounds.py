"""Writing a case's wind bounds from the history of its farms."""

import csv
import io
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from interlink.analysis.calibrate.band import (
    QUARTERS,
    best_reach,
    fit_band,
    held_out,
    quarter_of,
    rows_needed,
)
from interlink.analysis.calibrate.farms import Farm, check_range, match_farms
from interlink.analysis.calibrate.history import History, read_history
from interlink.case.faults import Faults, shorten
from interlink.case.system import Case
from interlink.errors import InputError
from interlink.files import write_text
from interlink.formats import load_case
from interlink.formats.case_reader import read_raw
from interlink.formats.folder_kind import is_parquet_case
from interlink.formats.opening import table_files
from interlink.formats.reading.dialect import Dialect

_BOUNDS = ("wind_lower", "wind_upper")
_WEAK_FIT = 0.05  # shortfall of held-out coverage that deserves a note


@dataclass(frozen=True)
class _Calibrated:
    """A farm's bounds in MW by period, and the lines that describe them."""

    lower: np.ndarray
    upper: np.ndarray
    lines: list[str]


def calibrate_case(
    case_path: str | Path,
    forecast: str | Path,
    actual: str | Path,
    coverage: float = 0.9,
    force: bool = False,
    *,
    columns: Sequence[str] = (),
    capacities: Sequence[str] = (),
    out: str | Path | None = None,
) -> str:
    """Write wind_lower.csv and wind_upper.csv into the case, or into `out`, and describe the fit.

    `columns` holds `FARM=COLUMN` for farms whose history has another name, and `capacities` holds
    `COLUMN=MW` for histories of another capacity than the farm's. Only `force` replaces existing bounds.
    """
    path = Path(case_path)
    case, dialect = (load_case(path), Dialect()) if is_parquet_case(path) else read_raw(path, ignore=_BOUNDS)
    faults = Faults()
    if not 0 < coverage < 1:
        mend = f" For {coverage:g} %, write {coverage / 100:g}." if 1 < coverage < 100 else ""
        faults.add("--coverage", f"{coverage:g} must lie above 0 and below 1.{mend}")
    if not len(case.wind_farms):
        faults.add(str(case_path), "has no wind farms, so there is nothing to calibrate.")
    targets = _targets(path, out, force, [Path(forecast), Path(actual)], faults)
    farms = match_farms(case, columns, capacities, faults)
    faults.raise_any()
    history = read_history(Path(forecast), Path(actual), dict.fromkeys(f.column for f in farms), dialect)
    for farm in farms:
        _check_history(farm, history, coverage, (str(forecast), str(actual)), faults)
    faults.raise_any()
    fits = {farm.name: _calibrate(case, farm, history, coverage) for farm in farms}
    _write(targets[0], {name: fit.lower for name, fit in fits.items()})
    _write(targets[1], {name: fit.upper for name, fit in fits.items()})
    lines = [f"Wrote {targets[0]} and {targets[1]} for a coverage of {100 * coverage:g} %."]
    if history.only_forecast or history.only_actual:
        lines.append(
            f"Rows left out for want of a partner: {history.only_forecast:,} of {forecast}, "
            f"{history.only_actual:,} of {actual}."
        )
    return "\n".join(lines + [line for fit in fits.values() for line in fit.lines])


def _targets(
    case: Path, out: str | Path | None, force: bool, inputs: list[Path], faults: Faults
) -> list[Path]:
    """Where the two bounds go. A file that already holds one keeps its spelling of the name."""
    if out is None and (is_parquet_case(case) or not case.is_dir()):
        faults.add(str(case), "is not a folder of CSV files. Name a folder for the two bounds with --out.")
        return []
    folder = case if out is None else Path(out)
    if folder.exists() and not folder.is_dir():
        faults.add(str(folder), "is a file. Name a folder with --out.")
        return []
    targets = []
    for name in _BOUNDS:
        existing = table_files(folder, name) if folder.exists() else []
        targets.append(existing[0] if existing else folder / f"{name}.csv")
        if existing and existing[0].resolve() in map(Path.resolve, inputs):
            faults.add(str(existing[0]), "is a history, and would be overwritten. Move it.")
        elif existing and not force:
            faults.add(str(existing[0]), "exists already. Pass --force to replace it.")
    return targets


def _pairs(farm: Farm, history: History) -> tuple[np.ndarray, np.ndarray]:
    """The farm's forecasts and outcomes in MW, where both are known."""
    forecast, actual = history.forecast[farm.column], history.actual[farm.column]
    known = ~np.isnan(forecast + actual)
    return forecast[known], actual[known]


def _check_history(
    farm: Farm, history: History, coverage: float, sources: tuple[str, str], faults: Faults
) -> None:
    pairs = _pairs(farm, history)
    if (rows := len(pairs[0])) < rows_needed(coverage):
        text = f"{rows:,} rows have both a forecast and an outcome, and a coverage of {coverage:g} needs"
        mend = "Give a longer history, or lower --coverage."
        faults.add(sources[1], f"{text} {rows_needed(coverage):,}. {mend}", column=farm.column)
        return
    for source, values in zip(sources, pairs, strict=True):
        check_range(farm, values, source, f"pass --capacity {shorten(farm.column)}=MW", faults)


def _calibrate(case: Case, farm: Farm, history: History, coverage: float) -> _Calibrated:
    expected = case.wind_forecast[farm.name].to_numpy()
    if not farm.capacity_mw:
        return _Calibrated(
            expected, expected, [f"{shorten(farm.name)}: has no capacity, so both bounds are 0."]
        )
    shares = np.array(_pairs(farm, history)) / farm.column_mw
    forecast, actual = np.clip(shares, 0, 1)
    reach = best_reach(forecast, actual, case.step_hours)
    band = fit_band(forecast, actual, coverage, reach)
    lower, upper = (
        bound * farm.capacity_mw for bound in band.bounds(np.minimum(expected / farm.capacity_mw, 1))
    )
    minimum = case.wind_minimum[farm.name].to_numpy()
    held = held_out(forecast, actual, coverage, reach)
    summary = (
        f"{shorten(farm.name)}: {len(forecast):,} rows of column {shorten(farm.column)}, as shares of "
        f"{farm.column_mw:g} MW. The band covers {100 * band.holds(forecast, actual).mean():.1f} % of them, "
        f"and {100 * held.mean():.1f} % when held out."
    )
    beyond = np.abs(
        expected / farm.capacity_mw - np.clip(expected / farm.capacity_mw, forecast.min(), forecast.max())
    )
    counts = {
        "Rows left out for a missing value": len(history.forecast[farm.column]) - len(forecast),
        "Values moved up to 0 or down to the capacity": np.sum((shares < 0) | (shares > 1)),
        "Periods whose lower bound was raised to wind_minimum": np.sum(lower < minimum),
        "Periods whose forecast lies outside the history's range (check --capacity)": np.sum(beyond > 0.05),
    }
    notes = [f"  {text}: {count:,}." for text, count in counts.items() if count]
    if held.mean() < coverage - _WEAK_FIT:
        notes.append(
            "  The held-out coverage falls short: the history is brief, or its errors change over time."
        )
    # Rounded outwards to a kW, which keeps the files readable and loses no coverage.
    lower = np.minimum(np.maximum(np.floor(lower * 1000 + 1e-6) / 1000, minimum), expected)
    upper = np.maximum(np.minimum(np.ceil(upper * 1000 - 1e-6) / 1000, farm.capacity_mw), expected)
    notes.append(f"  Mean width in the case: {np.mean(upper - lower):.1f} MW.")
    return _Calibrated(lower, upper, [summary, _by_level(forecast, held), *notes])


def _by_level(forecast: np.ndarray, held: np.ndarray) -> str:
    parts = (
        f"{100 * rows.mean():.1f} % of {len(rows):,} rows {name}"
        for number, name in enumerate(QUARTERS)
        if len(rows := held[quarter_of(forecast) == number])
    )
    return f"  Held out, by the forecast's share of capacity: {'; '.join(parts)}."


def _write(path: Path, bounds: dict[str, np.ndarray]) -> None:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(["period", *bounds])
    for period, values in enumerate(zip(*bounds.values(), strict=True), 1):
        writer.writerow([period, *(_number(float(value)) for value in values)])
    try:
        write_text(path, text.getvalue())
    except OSError as error:
        raise InputError(
            f"{path}: cannot be written ({error.strerror}). Name another folder with --out."
        ) from None


def _number(value: float) -> str:
    """Never with exactly three decimals, which a case with decimal commas would take for thousands."""
    text = repr(value + 0.0).removesuffix(".0")
    return text + "0" if len(text.partition(".")[2]) == 3 and "e" not in text else text
