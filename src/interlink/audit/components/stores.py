"""Stores of any carrier, and hydrogen stores, which store power."""

import numpy as np

from interlink.audit.arrays import first_period, last_period, previous
from interlink.audit.dispatch import SavedComponent
from interlink.audit.findings import Values

_MODES = ("charge", "discharge")


def audit_stores(stores: SavedComponent) -> None:
    """Check the `stores` of one dispatch, and enter their flows and costs in its ledger."""
    for mode in _MODES:
        stores.checker("carrier").within("store_power", mode, stores[mode], 0.0, stores.column(f"{mode}_max"))
    kept = (1 - stores.column("loss_per_hour")) ** stores.case.step_hours
    _store(stores, "carrier", "place", kept)


def audit_hydrogen_stores(stores: SavedComponent) -> None:
    """Check the hydrogen `stores` of one dispatch, and enter their flows and costs in its ledger."""
    for mode in _MODES:
        low, high = stores.column(f"{mode}_min_mw"), stores.column(f"{mode}_max_mw")
        stores.checker("power").off_or_within("store_power", mode, stores[mode], low, high)
    _store(stores, "power", "bus", 1.0, "_mwh")


def _store(stores: SavedComponent, carrier: str, place: str, kept: Values, suffix: str = "") -> None:
    """`kept` is the share of the level that outlasts a period. `suffix` ends the level columns' names."""
    charge, discharge, level = stores["charge"], stores["discharge"], stores["level"]
    both = np.minimum(charge, discharge)
    stores.checker(carrier).at_most("store_mode", both, 0.0, "charging and discharging overlap")

    initial, final, low, high = (
        stores.column(f"level_{x}{suffix}") for x in ("initial", "final", "min", "max")
    )
    before = previous(level, np.where(np.isnan(initial[0]), level[-1], initial[0]))
    gain = charge * stores.column("charge_efficiency") - discharge / stores.column("discharge_efficiency")
    expected = kept * before + stores.case.step_hours * gain
    check = stores.checker(stores.dispatch.tolerances.stock(stores.labels(carrier), level))
    # An emergency's periodic stock opens as its parent's does, which the check of their shared past shows.
    opened = ~(first_period(level) & np.isnan(initial) & stores.case.opens_freely)
    check.equal(
        "store_balance", level, expected, "level differs from what charge and discharge leave", opened
    )
    check.within("store_level", "level", level, low, high)
    check.at_least("store_end", level, final, "level ends below its least final value", last_period(level))

    stores.ledger.inject(stores.labels(carrier), stores.labels(place), discharge - charge)
    stores.ledger.pay(stores.column("cost_discharge") * discharge)
    stores.ledger.pay_once(np.nan_to_num(stores.column("final_value")[-1]) * (before[0] - level[-1]))


AUDITED = {"store": audit_stores, "hydrogen_store": audit_hydrogen_stores}
