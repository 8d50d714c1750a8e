"""An infeasible case names the limit of the user's choosing that stands in the way."""

import pytest
from support import write_case

from interlink import InfeasibleError, load_case, solve_case

POWER = {"buses": "bus|A", "power_demand": "period,A|1,0|2,50|3,0"}
UNITS = "unit,bus,p_min_mw,p_max_mw,initial_status_h"
GAS = {"gas_nodes": "node,pressure_min,pressure_max|N,1,2", "gas_demand": "period,N|1,0|2,50"}


@pytest.mark.parametrize(
    ("settings", "tables", "causes"),
    [
        (
            "",
            POWER
            | {"units": "unit,bus,p_min_mw,p_max_mw,initial_status_h,shutdown_limit_mw|G,A,10,100,-5,30"},
            [
                "start at 50 MW in period 2, above its start-up limit of 10 MW (startup_limit_mw is empty",
                "stop from 50 MW in period 3, above its shut-down limit of 30 MW (shutdown_limit_mw)",
            ],
        ),
        (
            "co2_limit_t: 10",
            POWER | {"sources": "source,carrier,place,supply_max,co2|S,power,A,100,1"},
            ["power at A is short by 40 MW in period 2", "would have to pass co2_limit_t"],
        ),
        (
            "",
            GAS | {"wells": "well,node,supply_max,cost,ramp|W,N,99,1,20"},
            ["faster than its ramp in period 2"],
        ),
        (
            "",
            POWER
            | {
                "sources": "source,carrier,place,supply_max|S,power,A,100",
                "stores": "store,carrier,place,charge_max,discharge_max,level_max,level_initial,level_final"
                "|B,power,A,1,1,9,0,9",
            },
            ["store B cannot"],
        ),
        (
            "",
            {
                "hydrogen_nodes": "node|H",
                "hydrogen_demand": "period,H|1,8",
                "sources": "source,carrier,place,supply_max|S,hydrogen,H,5",
            },
            ["hydrogen at H is short by 3 MW in period 1"],
        ),
        ("", POWER | {"units": f"{UNITS},min_up_h|G,A,50,100,-5,2"}, ["break its min_up_h"]),
        ("", POWER | {"units": f"{UNITS},min_down_h|G,A,50,100,-1,3"}, ["break its min_down_h"]),
        ("", POWER | {"units": f"{UNITS},must_run,ramp_down_mw_h|G,A,0,100,1,1,9"}, ["its ramp_down_mw_h"]),
        (
            "",
            POWER | {"units": f"{UNITS}|G,A,50,100,-5", "reserve_demand": "period,system|1,0|2,5|3,0"},
            ["start at 55 MW with its reserve in period 2"],
        ),
    ],
)
def test_the_cause_is_named(tmp_path, settings, tables, causes):
    with pytest.raises(InfeasibleError) as caught:
        solve_case(load_case(write_case(tmp_path, settings, **tables)))
    assert [cause for cause in causes if cause not in str(caught.value)] == [], str(caught.value)


def test_a_stop_for_an_outage_is_not_blamed(tmp_path):
    tables = POWER | {"units": f"{UNITS}|G,A,10,100,-5", "units-availability": "period,G|1,1|2,1|3,0"}
    with pytest.raises(InfeasibleError, match="start at 50 MW") as caught:
        solve_case(load_case(write_case(tmp_path, **tables)))
    assert "stop from" not in str(caught.value)
