"""Power limits cut down to what the system could ever use.

A limit multiplies a binary. With a limit of 1e9, a binary that is zero within the solver's tolerance would
still let 1,000 MW through.
"""

import pandas as pd

from interlink.case import Case

_HARMLESS_MW = 1000.0


def usable_stores(case: Case) -> pd.DataFrame:
    """The stores, with no more power than their tank or the rest of the system allows."""
    stores = case.hydrogen_stores
    tank = (stores["level_max_mwh"] - stores["level_min_mwh"]) / case.step_hours
    charge = stores["charge_max_mw"].clip(upper=tank / stores["charge_efficiency"])
    discharge = stores["discharge_max_mw"].clip(upper=tank * stores["discharge_efficiency"])
    supply = (
        case.units["p_max_mw"].clip(lower=0).sum()
        + case.wind_farms["capacity_mw"].sum()
        + peak(-case.power_demand)
    )
    charge = charge.clip(upper=supply + discharge.sum() - discharge)
    discharge = discharge.clip(upper=_load(case) + charge.sum() - charge)
    return stores.assign(charge_max_mw=charge, discharge_max_mw=discharge)


def usable_output(case: Case) -> float:
    """No less than any one unit could give with its reserve. Room is left to show an infeasible surplus."""
    most = _load(case) + usable_stores(case)["charge_max_mw"].sum() + peak(case.reserve_demand)
    return float(max(most, _HARMLESS_MW, *case.units["initial_mw"].dropna()))


def _load(case: Case) -> float:
    return peak(case.power_demand) - float(case.units["p_min_mw"].clip(upper=0).sum())


def peak(series: pd.DataFrame) -> float:
    """The highest sum of positive values in any period."""
    return float(series.to_numpy(float).clip(min=0).sum(axis=1).max())
