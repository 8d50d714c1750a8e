"""The first job of a back-test: from a history to the winds of every day."""

import json
from pathlib import Path

from interlink.analysis.backtest.days import first_period, quick_units
from interlink.analysis.backtest.history import load_history
from interlink.analysis.backtest.settings import Backtest
from interlink.analysis.backtest.winds import coverage_table, wind_table
from interlink.case import Case
from interlink.case.faults import Faults, listing, quote
from interlink.files import atomic_path, write_text
from interlink.formats.reading.dialect import Dialect


def check_backtest(case: Case, settings: Backtest) -> None:
    """What can be said without reading the history. Raises `InputError`."""
    faults = Faults()
    for key in ("forecast", "actual"):
        if (path := getattr(settings, key)) and not Path(path).expanduser().is_file():
            faults.add(f"backtest.{key}", f"{path} is not a file. Check the path.")
    farms, units = list(case.wind_farms.index), list(case.units.index)
    quick = settings.fairness.quick_start if settings.fairness else False
    for key, given, known in (
        ("columns", settings.columns, farms),
        ("capacities", settings.capacities, sorted({*farms, *settings.columns.values()})),
        ("fairness.quick_start", quick if isinstance(quick, list) else (), units),
    ):
        for name in (name for name in given if name not in known):
            mend = f"Use one of {listing(known)}." if known else ""
            faults.add(f"backtest.{key}", f"{quote(name)} is not in use.", near=(name, known), otherwise=mend)
    if quick is True and not quick_units(case, quick).any():
        text = "no unit has minimum times of an hour or less. List the units that can start on the day."
        faults.add("backtest.fairness.quick_start", text)
    faults.raise_any()
    for day in settings.days:
        first_period(case, day)


def prepare(case: Case, settings: Backtest, dialect: Dialect, winds: Path, setup: Path) -> None:
    """Write the table of winds, and what the report must know beside the days' rows."""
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
