"""RTS-GMLC on HiGHS with one thread, beside Egret and the published PLEXOS costs.

    rts_gmlc.py imported GAP DAY...   each day as it is imported
    rts_gmlc.py egret GAP DAY...      each day without storage, in Interlink and in Egret
    rts_gmlc.py plexos GAP FILE       the cheapest dispatch of the commitment in PLEXOS's table of costs

Every Interlink schedule is audited. `cpu_s` covers building and solving a model, not reading the data.
"""

import json
import sys
import tempfile
import time
from dataclasses import replace
from datetime import date, timedelta

import pandas as pd

import interlink
from interlink.case import Case
from interlink.formats.importers import import_case
from interlink.formats.importers.rts_gmlc.data import source_folder


def imported(day: date, days: int = 1) -> Case:
    with tempfile.TemporaryDirectory() as folder:
        import_case("rts-gmlc", None, folder, start=day, days=days)
        return interlink.load_case(folder)


def without_storage(case: Case) -> Case:
    """Egret's parser and the published PLEXOS costs lack the battery and the concentrating solar plant."""
    return replace(case, stores=case.stores.iloc[:0], converters=case.converters.iloc[:0])


def in_interlink(case: Case, gap: float) -> dict[str, float]:
    started = time.process_time()
    result = interlink.solve_case(case, solver="highs", gap=gap, threads=1)
    seconds = time.process_time() - started
    if not (report := interlink.audit_result(case, result)).passed:
        raise SystemExit(report.describe())
    return {"cost": result.cost["forecast"], "bound": result.summary["lower_bound"], "cpu_s": seconds}


def in_egret(day: date, gap: float) -> dict[str, float]:
    """From Egret's own parser, with its three spinning reserves summed into one and no other reserve."""
    from egret.models.unit_commitment import create_tight_unit_commitment_model
    from egret.parsers.rts_gmlc.parser import create_ModelData
    from pyomo.contrib.solver.solvers.highs import Highs

    data = create_ModelData(str(source_folder()), str(day), str(day + timedelta(1)))
    system, areas = data.data["system"], data.data["elements"]["area"].values()
    spinning = [area.pop("spinning_reserve_requirement")["values"] for area in areas]
    for name in [name for name in system if name.endswith("_requirement")]:
        del system[name]
    system["reserve_requirement"] = {
        "data_type": "time_series",
        "values": [*map(sum, zip(*spinning, strict=True))],
    }
    started = time.process_time()
    model = create_tight_unit_commitment_model(data, network_constraints="btheta_power_flow")
    found = Highs().solve(model, rel_gap=gap, threads=1)
    seconds = time.process_time() - started
    return {"cost": found.incumbent_objective, "bound": found.objective_bound, "cpu_s": seconds}


def committed_as(costs: pd.DataFrame) -> Case:
    """Each unit runs in just the hours in which PLEXOS pays for its least output. No reserve is held."""
    case = without_storage(imported(costs.index[0].date(), len(costs) // 24))
    gas = case.fuel_curves.groupby("unit")["gas"].min() * case.wells["cost"].item()
    least = pd.concat([case.cost_curves.groupby("unit")["cost"].min(), gas])[case.units.index]
    on = (costs[least.index] > 0.99 * least).set_axis(case.power_demand.index)
    units = case.units.assign(
        must_run=True,
        initial_status_h=on.iloc[0].map({True: 1000.0, False: -1000.0}),
        initial_mw=float("nan"),
        startup_limit_mw=case.units["p_max_mw"],
        min_down_h=0.0,
    )
    varying = {**case.varying, "units-availability": on.astype(float)}
    return replace(case, units=units, varying=varying, reserve_demand=0 * case.reserve_demand)


def show(**figures: object) -> None:
    print(json.dumps(figures), flush=True)


def main(mode: str, gap: float, arguments: list[str]) -> None:
    if mode == "plexos":
        costs = pd.read_csv(arguments[0], index_col=0, parse_dates=True)
        show(plexos=costs.sum().sum(), interlink=in_interlink(committed_as(costs), gap))
        return
    for day in map(date.fromisoformat, arguments):
        if mode == "egret":
            ours = in_interlink(without_storage(imported(day)), gap)
            show(day=str(day), interlink=ours, egret=in_egret(day, gap))
        else:
            show(day=str(day), interlink=in_interlink(imported(day), gap))


if __name__ == "__main__":
    if len(sys.argv) < 4 or sys.argv[1] not in ("imported", "egret", "plexos"):
        raise SystemExit(__doc__)
    main(sys.argv[1], float(sys.argv[2]), sys.argv[3:])
