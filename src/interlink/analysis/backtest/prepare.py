"""The first job of a back-test: from a history to the series of every day."""

import json
from collections.abc import Iterable
from pathlib import Path

from interlink.analysis.backtest.days import first_period, quick_units
from interlink.analysis.backtest.history import RTS_PROFILES, load_history
from interlink.analysis.backtest.settings import Backtest, HistorySource
from interlink.analysis.backtest.winds import coverage_table, wind_table
from interlink.analysis.variants import features_in
from interlink.case import Case
from interlink.case.bands import CURTAILED
from interlink.case.faults import Faults, listing, quote
from interlink.case.outcomes import values_of
from interlink.case.schema import AMOUNTS, TABLES
from interlink.files import atomic_path, write_text
from interlink.formats.reading.dialect import Dialect

_MAY_HAVE_HISTORY = [
    *AMOUNTS,
    *(
        name
        for table in TABLES.values()
        for column in table.columns
        if column.varies and not column.binary and (name := f"{table.name}-{column.name}") not in AMOUNTS
    ),
]


def check_backtest(case: Case, settings: Backtest) -> None:
    """What can be said of `settings` for `case` without reading a history. Raises `InputError`."""
    faults = Faults()
    for series, key, source in settings.sources():
        _check_source(case, series, key, source, faults)
    firm = [series for series in settings.series if series in AMOUNTS and series not in CURTAILED]
    if firm and "calibrated" in settings.policies and min(settings.weights) <= 0.5:
        text = f"an interval with a band on {listing(firm)} needs weights above 0.5."
        faults.add("backtest.weights", f"{text} For the worst case, use the policy robust.")
    quick = settings.fairness.quick_start if settings.fairness else False
    named = quick if isinstance(quick, list) else ()
    _check_names("backtest.fairness.quick_start", named, list(case.units.index), faults)
    for feature in settings.worth.of if settings.worth else ():
        if feature not in features_in(case):
            faults.add("backtest.worth.of", f"the case has no {feature}, so it has no worth. Remove it.")
    if quick is True and not quick_units(case, quick).any():
        text = "no unit has minimum times of an hour or less. List the units that can start on the day."
        faults.add("backtest.fairness.quick_start", text)
    faults.raise_any()
    for day in settings.days:
        first_period(case, day)


def _check_source(case: Case, series: str, key: str, source: HistorySource, faults: Faults) -> None:
    if series not in _MAY_HAVE_HISTORY:
        text, mend = f"{quote(series)} is not a series of amounts or prices.", "Name it as its file is."
        faults.add("backtest.series", text, near=(series, _MAY_HAVE_HISTORY), otherwise=mend)
        return
    if not (names := list(values_of(case, series).columns)):
        faults.add(key, f"the case has no {series}. Remove its history.")
        return
    if source.history and series not in RTS_PROFILES:
        faults.add(f"{key}.history", f"{source.history} has only {listing(RTS_PROFILES)}. Give two files.")
    if source.history and series == "power_demand" and not source.persistence:
        text = (
            f"the real-time load of {source.history} is its forecast times a constant, so it has no errors."
        )
        faults.add(f"{key}.history", f"{text} Set persistence: true.")
    for side in ("forecast", "actual"):
        if (path := getattr(source, side)) and not Path(path).expanduser().is_file():
            faults.add(f"{key}.{side}", f"{path} is not a file. Check the path.")
    _check_names(f"{key}.columns", source.columns, names, faults)
    _check_names(f"{key}.capacities", source.capacities, sorted({*names, *source.columns.values()}), faults)


def _check_names(key: str, given: Iterable[str], known: list[str], faults: Faults) -> None:
    for name in (name for name in given if name not in known):
        mend = f"Use one of {listing(known)}." if known else ""
        faults.add(key, f"{quote(name)} is not in use.", near=(name, known), otherwise=mend)


def prepare(case: Case, settings: Backtest, dialect: Dialect, winds: Path, setup: Path) -> None:
    """Write the table of `winds`, and in `setup` what the report must know beside the days' rows.

    `settings` name the histories for `case`, which are read in its `dialect`.
    """
    check_backtest(case, settings)
    table = wind_table(case, settings, *load_history(case, settings, dialect))
    with atomic_path(winds) as temporary:
        table.to_parquet(temporary)
    quick = quick_units(case, settings.fairness.quick_start if settings.fairness else False)
    record = {
        "settings": settings.model_dump(),
        "shed_cost": case.shed_cost | settings.shed_cost,
        "quick_units": list(case.units.index[quick]),
        "coverage": coverage_table(case, settings, table).to_dict("records"),
    }
    write_text(setup, json.dumps(record, indent=2, ensure_ascii=False) + "\n")
