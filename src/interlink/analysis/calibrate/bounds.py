"""Writing the bounds of a case's series from its history."""

import csv
import io
from collections.abc import Sequence
from dataclasses import dataclass
from math import floor, log10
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
from interlink.analysis.calibrate.history import History, read_history
from interlink.analysis.calibrate.matches import (
    WIND,
    Match,
    bound_series,
    check_range,
    match_options,
    unit_of,
)
from interlink.case.checks.outcomes import ORDERS
from interlink.case.checks.uncertainty import no_band
from interlink.case.faults import Faults, listing, quote, shorten
from interlink.case.outcomes import values_of
from interlink.case.schema import ALL_SERIES, AMOUNTS
from interlink.case.system import Case
from interlink.errors import InputError
from interlink.files import write_text
from interlink.formats import load_case
from interlink.formats.case_reader import read_raw
from interlink.formats.folder_kind import is_parquet_case
from interlink.formats.opening import table_files
from interlink.formats.reading.dialect import Dialect

_WEAK_FIT = 0.05  # shortfall of held-out coverage that deserves a note


@dataclass(frozen=True)
class _Calibrated:
    """An identifier's bounds by period, and the lines that describe them."""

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
    series: str = WIND,
) -> str:
    """Write the lower and the upper bound of a series into a case, and describe the fit.

    Args:
        case_path: The case.
        forecast: A file of past forecasts.
        actual: A file of their outcomes.
        coverage: The share of outcomes that the band should hold.
        force: Whether to replace existing bounds.
        columns: `ID=COLUMN` for identifiers whose history has another name.
        capacities: `COLUMN=MW` for histories of another size than the identifier's.
        out: A folder for the two files, in place of the case's.
        series: A series of demand, supply or availability, named as its file is.
    """
    _check_series(series)
    path, names, faults = Path(case_path), bound_series(series), Faults()
    case, dialect = (load_case(path), Dialect()) if is_parquet_case(path) else read_raw(path, ignore=names)
    if not 0 < coverage < 1:
        mend = f" For {coverage:g} %, write {coverage / 100:g}." if 1 < coverage < 100 else ""
        faults.add("--coverage", f"{coverage:g} must lie above 0 and below 1.{mend}")
    if not len(values_of(case, series).columns):
        what = "wind farms" if series == WIND else series
        faults.add(str(case_path), f"has no {what}, so there is nothing to calibrate. See --series.")
    targets = _targets(path, names, out, force, [Path(forecast), Path(actual)], faults)
    matches = match_options(case, columns, capacities, faults, series)
    faults.raise_any()
    wanted = dict.fromkeys(match.column for match in matches)
    option = f"--column {'FARM' if series == WIND else 'NAME'}=COLUMN"
    optional = series != WIND and not columns
    history = read_history(Path(forecast), Path(actual), wanted, dialect, option, optional)
    matches = [match for match in matches if match.column in history.forecast]
    for match in matches:
        _check_history(match, history, coverage, (str(forecast), str(actual)), faults)
    faults.raise_any()
    fits = {match.name: _calibrate(case, match, history, coverage) for match in matches}
    _write(targets[0], {name: fit.lower for name, fit in fits.items()})
    _write(targets[1], {name: fit.upper for name, fit in fits.items()})
    lines = [f"Wrote {targets[0]} and {targets[1]} for a coverage of {100 * coverage:g} %."]
    if history.only_forecast or history.only_actual:
        lines.append(
            f"Rows left out for want of a partner: {history.only_forecast:,} of {forecast}, "
            f"{history.only_actual:,} of {actual}."
        )
    if others := [name for name, own in values_of(case, series).items() if name not in fits and own.any()]:
        lines.append(f"Without a history, and so without bounds: {listing([*map(str, others)])}.")
    return "\n".join(lines + [line for fit in fits.values() for line in fit.lines])


def _check_series(series: str) -> None:
    faults = Faults()
    if series not in ALL_SERIES:
        mend = f"Use one of {', '.join(AMOUNTS)}."
        faults.add(
            "--series", f"{quote(series)} is not a time series.", near=(series, AMOUNTS), otherwise=mend
        )
    elif series not in AMOUNTS:
        faults.add("--series", no_band(series))
    faults.raise_any()


def _targets(
    case: Path, names: list[str], out: str | Path | None, force: bool, inputs: list[Path], faults: Faults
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
    for name in names:
        existing = table_files(folder, name) if folder.exists() else []
        targets.append(existing[0] if existing else folder / f"{name}.csv")
        if existing and existing[0].resolve() in map(Path.resolve, inputs):
            faults.add(str(existing[0]), "is a history, and would be overwritten. Move it.")
        elif existing and not force:
            faults.add(str(existing[0]), "exists already. Pass --force to replace it.")
    return targets


def _pairs(match: Match, history: History) -> tuple[np.ndarray, np.ndarray]:
    """The forecasts and outcomes, where both are known."""
    forecast, actual = history.forecast[match.column], history.actual[match.column]
    known = ~np.isnan(forecast + actual)
    return forecast[known], actual[known]


def _check_history(
    match: Match, history: History, coverage: float, sources: tuple[str, str], faults: Faults
) -> None:
    pairs = _pairs(match, history)
    if (rows := len(pairs[0])) < rows_needed(coverage):
        text = f"{rows:,} rows have both a forecast and an outcome, and a coverage of {coverage:g} needs"
        mend = "Give a longer history, or lower --coverage."
        faults.add(sources[1], f"{text} {rows_needed(coverage):,}. {mend}", column=match.column)
        return
    for source, values in zip(sources, pairs, strict=True):
        check_range(match, values, source, f"pass --capacity {shorten(match.column)}=MW", faults)


def _calibrate(case: Case, match: Match, history: History, coverage: float) -> _Calibrated:
    expected, name = values_of(case, match.series)[match.name].to_numpy(), shorten(match.name)
    if not match.size:
        return _Calibrated(expected, expected, [f"{name}: has no capacity, so both bounds are 0."])
    shares, today = np.array(_pairs(match, history)) / match.column_size, expected / match.size
    forecast, actual = clipped = np.clip(shares, *match.limits)
    reach, unit = best_reach(forecast, actual, case.step_hours), unit_of(match.series)
    band = fit_band(forecast, actual, coverage, reach, match.limits)
    lower, upper = (bound * match.size for bound in band.bounds(np.clip(today, *match.limits)))
    held = held_out(forecast, actual, coverage, reach, match.limits)
    summary = (
        f"{name}: {len(forecast):,} rows of column {shorten(match.column)}, as shares of "
        f"{match.column_size:g}{unit}. The band covers {100 * band.holds(forecast, actual).mean():.1f} % of "
        f"them, and {100 * held.mean():.1f} % when held out."
    )
    beyond = np.abs(today - np.clip(today, forecast.min(), forecast.max()))
    counts = {
        "Rows left out for a missing value": len(history.forecast[match.column]) - len(forecast),
        "Values moved up to 0 or down to the capacity": np.sum(shares != clipped),
        "Periods whose forecast lies outside the history's range (check --capacity)": np.sum(beyond > 0.05),
    }
    least, most = np.array(match.limits) * match.size
    for low, high in ORDERS:
        if match.series == high:
            least = np.maximum(least, values_of(case, low)[match.name].to_numpy())
            counts[f"Periods whose lower bound was raised to {low}"] = np.sum(lower < least)
        elif match.series == low:
            most = np.minimum(most, values_of(case, high)[match.name].to_numpy())
            counts[f"Periods whose upper bound was lowered to {high}"] = np.sum(upper > most)
    notes = [f"  {text}: {count:,}." for text, count in counts.items() if count]
    if held.mean() < coverage - _WEAK_FIT:
        notes.append(
            "  The held-out coverage falls short: the history is brief, or its errors change over time."
        )
    # Rounded outwards, wind to a kW, which keeps the files readable and loses no coverage.
    steps = 1000 if match.series == WIND else 1000 * 10 ** max(0, -floor(log10(match.size)))
    lower = np.minimum(np.maximum(np.floor(lower * steps + 1e-6) / steps, least), expected)
    upper = np.maximum(np.minimum(np.ceil(upper * steps - 1e-6) / steps, most), expected)
    notes.append(f"  Mean width in the case: {np.mean(upper - lower):.4g}{unit}.")
    return _Calibrated(lower, upper, [summary, _by_level(match, forecast, held), *notes])


def _by_level(match: Match, forecast: np.ndarray, held: np.ndarray) -> str:
    parts = (
        f"{100 * rows.mean():.1f} % of {len(rows):,} rows {name}"
        for number, name in enumerate(QUARTERS)
        if len(rows := held[quarter_of(forecast) == number])
    )
    whole = "capacity" if np.isfinite(match.limits[1]) else "the peak"
    return f"  Held out, by the forecast's share of {whole}: {'; '.join(parts)}."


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
