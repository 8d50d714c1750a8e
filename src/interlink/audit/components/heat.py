"""CHP regions, boilers and the heat balance."""

import numpy as np

from interlink.audit.arrays import column, total_at
from interlink.audit.dispatch import SavedDispatch
from interlink.audit.polygon import distance_to_hull


def check_heat(dispatch: SavedDispatch) -> None:
    case, areas, boiler_heat = dispatch.case, dispatch.case.heat_demand.columns, dispatch["boiler", "heat"]
    _check_unit_heat(dispatch)
    _check_regions(dispatch)
    dispatch.checker("boiler").within(
        "boiler_limits", "heat", boiler_heat, 0.0, column(case.boilers, "max_mw")
    )
    supply = (
        total_at(areas, case.units["heat_area"], dispatch["unit", "heat"])
        + total_at(areas, case.boilers["heat_area"], boiler_heat)
        + dispatch["heat_area", "shed"]
    )
    dispatch.checker("heat_area").balance("heat_balance", supply, case.heat_demand.to_numpy(float))
    dispatch.check_shedding("heat_area", "heat")


def _check_unit_heat(dispatch: SavedDispatch) -> None:
    case, heat, check = dispatch.case, dispatch["unit", "heat"], dispatch.checker("unit")
    chp = case.units.index.isin(case.chp_regions["unit"]) & (case.units["heat_area"] != "").to_numpy(bool)
    chp &= "chp" not in case.without
    check.equal("unit_heat", heat, 0.0, "gives no heat in this variant, but heat differs from 0", ~chp)
    check.equal("unit_heat", heat, 0.0, "is off, but heat differs from 0", chp & (dispatch.on == 0))


def _check_regions(dispatch: SavedDispatch) -> None:
    case, check = dispatch.case, dispatch.checker("unit")
    outputs = {"power and heat": dispatch["unit", "power"]}
    if len(case.reserve_demand.columns):
        outputs["power plus reserve and heat"] = dispatch["unit", "power"] + dispatch.reserve
    for name, power in outputs.items():
        points = power + 1j * dispatch["unit", "heat"]
        distance = np.full(points.shape, np.nan)
        for unit, region in case.chp_regions.groupby("unit"):
            k = case.units.index.get_loc(unit)
            corners = column(region, "power_mw") + 1j * column(region, "heat_mw")
            distance[:, k] = distance_to_hull(points[:, k], corners)
        check.at_most("chp_region", distance, 0.0, f"{name} lie outside its region", dispatch.on == 1)
