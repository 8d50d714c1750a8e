"""An RTS-GMLC day with no gas network in another tool: grid_alone.py Egret|PyPSA CASE DAY GAP.

Egret reads the day itself. PyPSA is given the case's grid, wind and units, each with the chord of its cost
curve and gas at the cheapest well's price. It has no reserve, heat or stores, so its problem is the easier.
"""

import json
import sys
from datetime import date

import interlink
from interlink.case import Case


def in_pypsa(case: Case, gap: float) -> dict[str, float]:
    import pypsa

    units, lines, farms, price = case.units, case.lines, case.wind_farms, case.wells["cost"].min()
    points = case.cost_curves.sort_values("power_mw").groupby("unit")[["power_mw", "cost"]]
    first, rise = points.first(), points.last() - points.first()
    slope = rise["cost"] / rise["power_mw"]
    no_load = (first["cost"] - slope * first["power_mw"]).reindex(units.index, fill_value=0)
    size, status = units["p_max_mw"], units["initial_status_h"]
    network = pypsa.Network(snapshots=case.power_demand.index)
    network.add("Bus", case.buses.index)
    ends = {"bus0": lines["from_bus"], "bus1": lines["to_bus"]}
    network.add("Line", lines.index, **ends, x=lines["reactance_pu"], s_nom=lines["limit_mw"])
    network.add("Load", case.power_demand.columns, bus=case.power_demand.columns, p_set=case.power_demand)
    available = case.wind_forecast / farms["capacity_mw"]
    network.add("Generator", farms.index, bus=farms["bus"], p_nom=farms["capacity_mw"], p_max_pu=available)
    network.add(
        "Generator",
        units.index,
        bus=units["bus"],
        committable=True,
        p_nom=size,
        p_min_pu=units["p_min_mw"] / size,
        marginal_cost=slope.reindex(units.index, fill_value=0) + price * units["gas_linear"],
        stand_by_cost=no_load + price * units["gas_no_load"],
        start_up_cost=units["cost_startup"] + price * units["gas_startup"],
        min_up_time=units["min_up_h"].round().astype(int),
        min_down_time=units["min_down_h"].round().astype(int),
        up_time_before=status.clip(lower=0).astype(int),
        down_time_before=(-status).clip(lower=0).astype(int),
        ramp_limit_up=(units["ramp_up_mw_h"] / size).clip(upper=1),
        ramp_limit_down=(units["ramp_down_mw_h"] / size).clip(upper=1),
        ramp_limit_start_up=units["startup_limit_mw"] / size,
        ramp_limit_shut_down=units["shutdown_limit_mw"] / size,
    )
    network.optimize(solver_name="highs", solver_options={"mip_rel_gap": gap, "threads": 1})
    return {"cost": network.objective, "bound": network.model.solver_model.getInfo().mip_dual_bound}


def main(tool: str, case: str, day: str, gap: float) -> None:
    if tool == "Egret":
        from rts_gmlc import in_egret

        found = in_egret(date.fromisoformat(day), gap)
    else:
        found = in_pypsa(interlink.load_case(case), gap)
    print(json.dumps({"objective": found["cost"], "gap": 1 - found["bound"] / found["cost"]}))


if __name__ == "__main__":
    main(*sys.argv[1:4], float(sys.argv[4]))
