"""The stress test, against answers worked by hand."""

import sys
from dataclasses import replace
from math import nan

import pytest
from support import SIX_BUS, reference_file, write_case

from interlink import InputError, audit_result, load_case, save_result, solve_case, stress
from interlink.analysis.stress import failure_scenarios
from interlink.case.windows import window
from interlink.cli import main

UNITS = "unit,bus,p_min_mw,p_max_mw,initial_status_h,min_up_h,cost_linear,quick_start"
STEADY = "period,B|1,10|2,10|3,10|4,10|5,10|6,10"


def pipeline(folder, settings="shed_cost: {gas: 100}", **changes):
    """A well feeds 10 an hour through a pipe that holds 50, and cannot fall below 25."""
    tables = {
        "gas_nodes": "node,pressure_min,pressure_max|A,25,60|B,25,60",
        "pipes": "pipe,from_node,to_node,weymouth,linepack,initial_linepack|P,A,B,1000,1,50",
        "wells": "well,node,supply_min,supply_max,cost,ramp|W,A,10,10,1,1",
        "gas_demand": STEADY,
    }
    return load_case(write_case(folder, settings, **tables | changes))


def grid(folder, settings="shed_cost: {power: 1000}", **changes):
    """G at A serves 50 MW at B for three hours."""
    tables = {
        "buses": "bus|A|B",
        "lines": "line,from_bus,to_bus,reactance_pu|L,A,B,0.1",
        "units": f"{UNITS}|G,A,20,100,1,9,10,",
        "power_demand": "period,B|1,50|2,50|3,50",
    }
    return load_case(write_case(folder, settings, **tables | changes))


def compressed(folder):
    """The pipeline behind a compressor, which draws its power over the line L."""
    return pipeline(
        folder,
        buses="bus|X|Y",
        lines="line,from_bus,to_bus,reactance_pu|L,X,Y,0.1",
        sources="source,carrier,place,supply_max|S,power,X,10",
        gas_nodes="node,pressure_min,pressure_max|IN,40,40|A,25,60|B,25,60",
        wells="well,node,supply_min,supply_max,cost|W,IN,10,10,1",
        compressors="compressor,from_node,to_node,ratio_min,ratio_max,flow_min,bus,power_mwh|C,IN,A,1.2,2,5,Y,0.1",
    )


def stressed(case, *arguments, solve=None, **options):
    result = solve_case(case, solver="highs", **solve or {})
    return stress(case, result, *arguments, **options).set_index("id")


def near(*values):
    return pytest.approx(values, abs=1e-3, nan_ok=True)


def figures(row, *columns):
    return tuple(row[[*columns, "ride_through_h"]])


@pytest.mark.parametrize(("without", "shed", "hours"), [("", 15, 2), ("linepack", 40, 0)])
def test_linepack_carries_demand_until_its_pressure_is_used_up(tmp_path, without, shed, hours):
    row = stressed(pipeline(tmp_path), "wells", [3], solve={"without": without}).loc["W"]
    assert figures(row, "shed_gas", "extra_cost") == near(shed, 99 * shed, hours)
    assert (row["component"], row["period"], row["status"]) == ("well", 3, "dispatched")


def test_a_lost_pipe_keeps_its_gas_and_a_well_returns_at_its_ramp(tmp_path):
    """After two hours the well gives 1 and then 2, and the pipe 25, of the 40 that are needed."""
    table = stressed(pipeline(tmp_path), periods=3, hours=1.5, threads=2)
    assert figures(table.loc["P"], "shed_gas") == near(20, 0)
    assert figures(table.loc["W"], "shed_gas") == near(12, 2)


def test_ride_through_is_the_longest_time_and_not_that_of_the_cheapest_dispatch(tmp_path):
    """The 100 MWh in store are worth most as heat in the last period, but could serve two hours of power."""
    case = grid(
        tmp_path,
        "shed_cost: {power: 1000, heat: 5000}",
        power_demand="period,B|1,50|2,50|3,0",
        heat_demand="period,town|1,0|2,0|3,100",
        stores="store,carrier,place,charge_max,discharge_max,level_max,level_initial|S,power,B,0,100,100,100",
        converters="converter,from_carrier,from_place,to_carrier,to_place,efficiency,input_max|"
        "E,power,B,heat,town,1,100",
    )
    assert figures(stressed(case, "lines", [1]).loc["L"], "shed_power", "shed_heat") == near(100, 0, 2)


def test_a_unit_that_is_cut_off_trips_against_its_minimum_run(tmp_path):
    """It starts again at 20 MW, so 50 and then 30 MW are shed."""
    row = stressed(grid(tmp_path), "lines", [2], hours=1).loc["L"]
    assert figures(row, "shed_power", "extra_cost") == near(80, 80 * 990, 0)


@pytest.mark.parametrize(("quick", "shed", "extra"), [("false", 100, 99_000), ("true", 0, 3000)])
def test_only_a_quick_start_unit_starts_outside_the_plan(tmp_path, quick, shed, extra):
    table = stressed(
        grid(tmp_path, units=f"{UNITS}|G,A,20,100,1,9,10,|Q,B,50,100,-1,1,40,{quick}"), "units", 2
    )
    assert tuple(table.loc["G", ["shed_power", "extra_cost"]]) == near(shed, extra)
    assert tuple(table.loc["Q", ["status", "extra_cost"]]) == ("unaffected", 0)


def test_no_unit_trips_only_to_save_money(tmp_path):
    """D must run at 20 MW for 90 each. It is still there when the source S fails, and takes its 10 MW."""
    case = grid(
        tmp_path,
        units=f"{UNITS}|G,A,0,20,1,9,10,|D,B,20,40,1,9,90,",
        sources="source,carrier,place,supply_max,cost|S,power,B,100,20",
    )
    assert figures(stressed(case, "sources", 2, hours=1).loc["S"], "shed_power", "extra_cost") == near(
        0, 700, nan
    )


def test_a_bus_that_loses_power_stops_its_electric_compressor(tmp_path):
    """While it works its outlet is at least 1.2 times its inlet, which the falling pipe would not allow."""
    case = compressed(tmp_path)
    table = stressed(case, "lines,sources,compressors", 3)
    assert [figures(row, "shed_gas") for _, row in table.iterrows()] == [near(15, 2)] * 3
    stopped = [("compressors-in_service", "C", period, 0) for period in (3, 4, 5, 6)]
    assert table.attrs["stops"] == {"line_L_3": stopped, "source_S_3": stopped}


def test_links_converters_and_boilers_fail_when_they_carry_most(tmp_path):
    case = load_case(
        write_case(
            tmp_path,
            buses="bus|A|B",
            gas_nodes="node,pressure_min,pressure_max|N,1,2",
            hydrogen_nodes="node|H",
            wells="well,node,supply_max,cost|W,N,100,2",
            sources="source,carrier,place,supply_max,cost|S,power,A,100,30",
            links="link,carrier,from_place,to_place,flow_min,flow_max|K,power,A,B,5,100",
            converters="converter,from_carrier,from_place,to_carrier,to_place,efficiency,input_min,input_max|"
            "E,power,A,hydrogen,H,0.5,1,50",
            boilers="boiler,heat_area,gas_node,max_mw,gas_heat|O,town,N,50,1",
            power_demand="period,B|1,30|2,10|3,10",
            hydrogen_demand="period,H|1,2|2,6|3,2",
            heat_demand="period,town|1,5|2,5|3,9",
        )
    )
    steps = []
    table = stressed(case, ["links", "converter", "boilers"], hours=1, progress=steps.append)
    assert steps == ["failure 1 of 3: link K", "failure 2 of 3: converter E", "failure 3 of 3: boiler O"]
    assert table["period"].to_dict() == {"K": 1, "E": 2, "O": 3}
    shed = table[["shed_power", "shed_hydrogen", "shed_heat"]].to_numpy().ravel()
    assert tuple(shed) == near(30, 0, 0, 0, 6, 0, 0, 0, 9)
    assert table.attrs["shed_cost"] == {"power": 10_000, "heat": 3000, "gas": 200, "hydrogen": 3000}
    assert tuple(table["extra_cost"]) == near(30 * 9970, 6 * 2940, 9 * 2998)


def test_fixed_injections_give_way_and_a_sale_that_must_be_made_is_shed(tmp_path):
    """An hour after the loss, G starts again at 20 MW beside the injection of 10."""
    case = grid(
        tmp_path,
        power_demand="period,A,B|1,-10,30|2,-10,30|3,-10,30",
        sources="source,carrier,place,supply_min,supply_max|sale,power,B,-5,-5",
    )
    assert figures(stressed(case, "lines", 2, hours=1).loc["L"], "shed_power") == near(35 + 5, 0)


@pytest.mark.parametrize("large", [False, True])
def test_pressure_limits_give_way_only_where_they_force_a_flow(tmp_path, monkeypatch, large):
    """Without the well, A cannot stay above all that B may have. Once it need not, the pipe gives 25."""
    monkeypatch.setattr("interlink.analysis.stress.redispatch.Redispatch._is_large", large)
    case = pipeline(
        tmp_path,
        gas_nodes="node,pressure_min,pressure_max|A,50.001,60|B,25,49.999",
        pipes="pipe,from_node,to_node,weymouth,linepack,initial_linepack|P,A,B,10,1,50",
    )
    table = stressed(case, "wells", 3)
    row = table.loc["W"]
    assert list(failure_scenarios(case, table.reset_index())["scenarios"]["scenario"]) == ["normal"]
    assert (row["status"], *figures(row, "shed_gas")) == ("low_pressure", pytest.approx(15, abs=0.01), 2)


def test_the_level_that_is_stressed(tmp_path):
    case = grid(tmp_path, wind_farms="farm,bus,capacity_mw|W,B,50", wind_forecast="period,W|1,20|2,20|3,20")
    result = solve_case(case, wind="interval", width=0.5)
    for level, shed in ((None, 40), ("upper", 20)):
        assert stress(case, result, "lines", 3, level=level)["shed_power"].item() == pytest.approx(shed)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"components": ["units", "stores"]}, "components: 'stores' is not one of units, lines"),
        ({"periods": [4]}, "periods: 4 is not one of 1 to 3"),
        ({"hours": 0}, "hours: 0 is not a number above 0"),
        ({"threads": 0}, "threads: 0 is not a whole number"),
        ({"level": "upper"}, "level: choose one of this result's levels: forecast"),
    ],
)
def test_bad_options_are_refused(tmp_path, options, message):
    with pytest.raises(InputError, match=message):
        stressed(grid(tmp_path), **options)


def test_the_result_of_another_case_is_refused(tmp_path):
    with pytest.raises(InputError, match="not the case that was solved"):
        stress(grid(tmp_path / "a", "shed_cost: {power: 7}"), solve_case(grid(tmp_path / "b")))


def test_the_worst_failure_becomes_a_scenario_that_a_plan_can_guard_against(tmp_path, monkeypatch, capsys):
    """The well gives 10 and no more, so no plan can fill the pipe: 15 are shed in the scenario."""
    case = pipeline(tmp_path / "case")
    save_result(solve_case(case), tmp_path)
    flags = "--components", "wells", "--periods", "3", "--worst", "2", "--probability", "0.1"
    monkeypatch.setattr(sys, "argv", ["interlink", "stress", str(tmp_path / "case"), str(tmp_path), *flags])
    with pytest.raises(SystemExit, match=r"^0$"):
        main()
    assert "well W, period 3: +1,485; sheds 15 units of gas; rides through 2 h" in capsys.readouterr().out
    head = "component,id,period,shed_power,shed_heat,shed_gas,shed_hydrogen,extra_cost,ride_through_h,status"
    assert (tmp_path / "stress.csv").read_text().splitlines()[0] == head
    for name in ("scenarios.csv", "scenario_values.csv"):
        (tmp_path / name).rename(tmp_path / "case" / name)
    case = load_case(tmp_path / "case")
    result = solve_case(case, wind="stochastic")
    assert audit_result(case, result).passed
    assert result.cost == pytest.approx({"normal": 60, "well_W_3": 1520}, abs=0.01)
    assert result.summary["objective"] == pytest.approx(0.9 * 60 + 0.1 * 1520, abs=0.01)


def test_the_terminal_says_what_is_not_due_to_a_failure(tmp_path, monkeypatch, capsys):
    """The unit gives up 20 MW of demand to hold them as reserve. The idle source is not missed."""
    tables = {
        "buses": "bus|A",
        "units": "unit,bus,p_max_mw,cost_linear,initial_status_h|G,A,100,10,5",
        "sources": "source,carrier,place,supply_max|S,power,A,0",
        "power_demand": "period,A|1,100",
        "reserve_demand": "period,system|1,20",
    }
    case, out = str(write_case(tmp_path / "case", "shed_cost: {power: 1000}", **tables)), str(tmp_path)

    def said(status, *arguments):
        monkeypatch.setattr(sys, "argv", ["interlink", *arguments])
        with pytest.raises(SystemExit, match=f"^{status}$"):
            main()
        return "".join(capsys.readouterr())

    assert "shed_cost.reserve lets it fall short" in said(0, "solve", case, "--out", out)
    text = said(0, "stress", case, out, "--components", "sources", "--worst", "1")
    assert "The schedule sheds 20 MWh of power with no failure" in text
    assert "No failure with an extra cost" in text
    assert "has no pipes to fail" in said(2, "stress", case, out, "--components", "pipes")


def with_a_spare_unit(folder):
    return grid(folder, units=f"{UNITS}|G,A,20,100,1,9,10,|D,B,10,50,-1,1,20,")


@pytest.mark.parametrize(
    ("system", "failure", "costs"),
    [
        # The well returns at its ramp, below its least supply: 20 + 1 + 2 are bought, and 12 are shed.
        (pipeline, ("wells", 3, 2), {"normal": 60, "well_W_3": 1223}),
        (compressed, ("lines", 3, 4), {"normal": 60, "line_L_3": 1520}),
        # G trips, and starts again at 20 MW. D runs all day at 10 MW, so that it can give 50 and then 30.
        (with_a_spare_unit, ("lines", 2, 1), {"normal": 1800, "line_L_2": 600 + 1000 + 800}),
    ],
)
def test_a_scenario_keeps_the_rules_of_the_emergency(tmp_path, system, failure, costs):
    case = system(tmp_path)
    table = stress(case, solve_case(case, solver="highs"), *failure)
    for name, rows in failure_scenarios(case, table, probability=0.1).items():
        rows.to_csv(tmp_path / f"{name}.csv", index=False)
    result = solve_case(load_case(tmp_path), wind="stochastic", solver="highs")
    assert result.cost == pytest.approx(costs, abs=0.01)
    assert audit_result(load_case(tmp_path), result).passed


@pytest.mark.external
def test_the_reference_case():
    row = stressed(load_case(reference_file("cases/risk/ride_through")), "wells", 3).loc["W"]
    assert figures(row, "shed_gas") == near(15, 2)


def test_six_buses_agree_with_an_outside_trial():
    """It held the commitment in a model of its own, and found no dispatch without S2."""
    case = window(load_case(SIX_BUS), 4, 3)
    table = stressed(case, "wells", 2, hours=1, solve={"without": "linepack"})
    assert table.at["S1", "shed_gas"] == pytest.approx(1424, abs=0.5)
    assert table["status"].to_dict() == {"S1": "dispatched", "S2": "low_pressure"}


@pytest.mark.parametrize(("bypass", "cost"), [("false", 10 + 1000), ("true", 10 + 10)])
def test_a_compressor_out_of_service_is_shut_or_bypassed(tmp_path, bypass, cost):
    tables = {
        "gas_nodes": "node,pressure_min,pressure_max|A,40,50|B,45,60",
        "compressors": "compressor,from_node,to_node,ratio_min,ratio_max,flow_min,bypass|"
        f"C,A,B,1.1,2,5,{bypass}",
        "compressors-in_service": "period,C|1,1|2,0",
        "wells": "well,node,supply_max,cost|W,A,10,1",
        "gas_demand": "period,B|1,10|2,10",
    }
    case = load_case(write_case(tmp_path, "shed_cost: {gas: 100}", **tables))
    result = solve_case(case, solver="highs")
    assert (result.cost["forecast"], audit_result(case, result).passed) == (pytest.approx(cost), True)
    out_at_first = replace(case, varying={name: 1 - frame for name, frame in case.varying.items()})
    found = {(v.check, v.period) for v in audit_result(out_at_first, result).violations}
    assert ("compressor_mode", 1) in found or bypass == "true"
