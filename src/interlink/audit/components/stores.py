"""Modes and levels of the hydrogen stores."""

import numpy as np

from interlink.audit.arrays import column, last_period, previous
from interlink.audit.dispatch import SavedDispatch
from interlink.audit.tolerances import power_tolerance


def check_hydrogen(dispatch: SavedDispatch) -> None:
    _check_modes(dispatch)
    _check_levels(dispatch)


def _check_modes(dispatch: SavedDispatch) -> None:
    stores, check = dispatch.case.hydrogen_stores, dispatch.checker("hydrogen_store")
    for mode in ("charge", "discharge"):
        power = dispatch["hydrogen_store", mode]
        least = np.where(power > check.tolerance.size, column(stores, f"{mode}_min_mw"), 0.0)
        check.within("store_power", mode, power, least, column(stores, f"{mode}_max_mw"))
    both = np.minimum(dispatch["hydrogen_store", "charge"], dispatch["hydrogen_store", "discharge"])
    check.at_most("store_mode", both, 0.0, "charging and discharging overlap")


def _check_levels(dispatch: SavedDispatch) -> None:
    case, stores = dispatch.case, dispatch.case.hydrogen_stores
    level, initial = dispatch["hydrogen_store", "level"], column(stores, "level_initial_mwh")
    stored = dispatch["hydrogen_store", "charge"] * column(stores, "charge_efficiency")
    taken = dispatch["hydrogen_store", "discharge"] / column(stores, "discharge_efficiency")
    expected = previous(level, initial) + case.step_hours * (stored - taken)

    check = dispatch.checker("hydrogen_store", power_tolerance(case, "MWh"))
    check.equal("store_balance", level, expected, "level differs from what charge and discharge leave")
    check.within(
        "store_level", "level", level, column(stores, "level_min_mwh"), column(stores, "level_max_mwh")
    )
    check.at_least("store_end", level, initial, "level ends below its initial value", last_period(level))
