from dataclasses import replace
from math import nan

import pytest
from report.studies import interval, peaker_case, run_study
from support import SMALL, write_case

from interlink.analysis.study import load_study
from interlink.analysis.trial import run_trial
from interlink.report.claims import claims_table
from interlink.report.networks import network_table


def claim(study, start):
    table = claims_table(study)
    (row,) = table[table["claim"].str.startswith(start)].itertuples()
    return row


@pytest.mark.parametrize(
    ("start", "value", "verdict"),
    [
        # The store takes 20 MW of the first hour's surplus wind and returns 8 MWh in place of power at 50.
        ("Hydrogen storage returns", 8, "yes"),
        ("Hydrogen storage lowers", 400, "yes"),
        # There is a surplus at either bound, so it saves the same at both.
        ("Hydrogen storage offsets", 0, "no"),
        # The CHP unit must give 5 MW with its 20 MW of heat, which pushes out as much wind.
        ("CHP and hydrogen storage together make more use", 15, "yes"),
        ("CHP and hydrogen storage together make the system more flexible", 0, "no"),
        ("Interval optimisation manages", 100, "yes"),
    ],
)
def test_claims_on_a_case_worked_by_hand(odd_study, start, value, verdict):
    row = claim(odd_study, start)
    assert (row.value, row.verdict) == (pytest.approx(value, abs=0.5), verdict)


def test_a_path_outside_the_interval_refutes_the_interval(odd_study):
    paths = odd_study.paths
    spoilt = paths.assign(within_interval=paths["path"] > 1)
    row = claim(replace(odd_study, paths=spoilt), "Interval optimisation manages")
    assert (row.value, row.verdict) == (50, "no")


def test_linepack_that_makes_a_case_feasible_bears_the_claims_out(tmp_path):
    study = run_study(SMALL / "linepack_peak", tmp_path, [{}, {"without": "linepack"}])
    row = claim(study, "Linepack lowers")
    assert row.verdict == "yes"
    assert "infeasible" in row.note
    # Demand is 15 for two hours, and the well gives 10.
    assert claim(study, "Linepack makes the gas network").value == pytest.approx(10)


def test_the_paper_s_gas_model_fails_where_pressures_force_a_flow(tmp_path):
    study = run_study(SMALL / "forced_flow", tmp_path, [{}, {"gas": "paper"}])
    assert claim(study, "The Taylor-series model represents").verdict == "no"
    row = claim(study, "The Taylor-series model is close")
    assert (row.value, row.holds) == (pytest.approx(220 - 60), False)


def test_a_claim_that_cannot_be_tested_says_why(tmp_path):
    study = run_study(SMALL / "hydrogen_shift", tmp_path, [{}])
    assert claim(study, "Linepack lowers").note == "The case has no linepack."
    row = claim(study, "Hydrogen storage lowers")
    assert (row.holds, row.verdict) == (None, "not tested")
    assert row.note == "The study has no solves with and without hydrogen storage."


def test_a_front_that_does_not_narrow_blames_no_dearer_best_case(tmp_path):
    jobs = [interval(weight=0), interval(weight=1)]
    study = run_study(peaker_case(tmp_path / "case", None), tmp_path, jobs, width=0)
    assert claim(study, "Minimising the deviation").note.endswith("the deviation falls by 0 EUR.")


def gas_limited_study(folder, weymouth, settings=""):
    """100 MW from gas at 10, or from oil at 50 and 200 for being on. The pipe carries 30 × `weymouth`."""
    case = write_case(
        folder / "case",
        settings,
        buses="bus | A",
        units="""unit,bus,gas_node,p_max_mw,initial_status_h,gas_linear,cost_linear,cost_no_load
                 gas,A,N2,100,1,1,0,0 | oil,A,,100,-1,0,50,200""",
        power_demand="period,A | 1,100",
        gas_nodes="node,pressure_min,pressure_max | N1,40,50 | N2,40,50",
        pipes=f"pipe,from_node,to_node,weymouth | P,N1,N2,{weymouth}",
        wells="well,node,supply_max,cost | S,N1,500,10",
    )
    study = run_study(case, folder, [{}, {"without": "gas_network"}])
    run_trial(study, folder / "trial.json")
    return load_study(case, [solve.folder for solve in study.solves], trial=folder / "trial.json")


@pytest.mark.parametrize(
    ("settings", "cost", "status"), [("", nan, "infeasible"), ("shed_cost: {power: 100}", 4600, "optimal")]
)
def test_the_commitment_made_without_the_gas_network_sheds_on_it(tmp_path, settings, cost, status):
    """The pipe feeds only 60 MW, and that commitment leaves the oil unit off."""
    study = gas_limited_study(tmp_path, 2, settings)
    table = network_table(study)
    assert list(table["commitment"]) == ["full", "no_gas_network", "no_gas_network"]
    assert list(table["cost"]) == pytest.approx([2800, 1000, cost], rel=1e-4, nan_ok=True)
    assert list(table["shed_power_mwh"]) == pytest.approx([0, 0, 40], abs=0.01)
    assert table["status"].iloc[-1] == status
    row = claim(study, "The gas network's limits")
    assert (row.value, row.holds) == (1, True)
    assert "sheds 40 MWh of power" in row.note


def test_a_gas_network_that_does_not_bind_changes_no_commitment(tmp_path):
    row = claim(gas_limited_study(tmp_path, 5), "The gas network's limits")
    assert (row.value, row.verdict) == (0, "no")


@pytest.mark.parametrize(("limit", "error", "verdict"), [(50, -1000, "yes"), (98, -40, "no")])
def test_a_line_can_keep_spare_wind_from_the_store(tmp_path, limit, error, verdict):
    """Each MWh that passes the line beyond the demand of 50 returns as 0.4 MWh, worth 20."""
    case = write_case(
        tmp_path / "case",
        buses="bus | A | B",
        lines=f"line,from_bus,to_bus,reactance_pu,limit_mw | L,A,B,0.1,{limit}",
        units="unit,bus,p_max_mw,initial_status_h,cost_linear | G,B,100,1,50",
        wind_farms="farm,bus,capacity_mw | W,A,100",
        wind_forecast="period,W | 1,100 | 2,0",
        power_demand="period,B | 1,50 | 2,50",
        hydrogen_stores="store,bus,charge_max_mw,discharge_max_mw,charge_efficiency,discharge_efficiency,"
        "level_max_mwh,level_initial_mwh | H,B,50,50,0.8,0.5,100,0",
    )
    study = run_study(case, tmp_path, [{"without": names} for names in ("", "hes", "grid", "hes,grid")])
    row = claim(study, "The benefit of hydrogen")
    assert (row.value, row.verdict) == (pytest.approx(error, abs=0.5), verdict)


@pytest.mark.parametrize(("boiler", "fall", "verdict"), [(1.15, 22 / 146, "yes"), (2, 56 / 180, "no")])
def test_chp_s_emissions_and_efficiency(tmp_path, boiler, fall, verdict):
    """50 MW burn 100 of gas. 40 MW of heat burn 24 more in the unit, or 40 × `boiler` in the boiler."""
    case = write_case(
        tmp_path / "case",
        "gas_mwh: 1\ngas_co2: 0.2",
        buses="bus | A",
        units="""unit,bus,gas_node,heat_area,p_max_mw,initial_status_h,gas_linear,gas_heat
                 G,A,N,H,100,1,2,0.6""",
        chp_regions="unit,power_mw,heat_mw | G,0,0 | G,100,0 | G,100,50 | G,0,50",
        boilers=f"boiler,heat_area,gas_node,max_mw,gas_heat | K,H,N,50,{boiler}",
        gas_nodes="node,pressure_min,pressure_max | N,40,50",
        wells="well,node,supply_max,cost | S,N,500,10",
        power_demand="period,A | 1,50",
        heat_demand="period,H | 1,40",
    )
    row = claim(run_study(case, tmp_path, [{}, {"without": "chp"}]), "CHP cuts emissions")
    assert (row.value, row.verdict) == (pytest.approx(100 * fall), verdict)
    assert "efficiency of 72.6 %" in row.note  # 90 MWh from 124
