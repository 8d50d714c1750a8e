"""A two-bus system in RTS-GMLC's layout, worked by hand, and facts of the installed data."""

import pandas as pd
import pytest
from importers.samples import solve_and_audit

from interlink.errors import InputError
from interlink.formats import load_case
from interlink.formats.importers import import_case
from interlink.formats.importers.rts_gmlc.data import profile_history

TONNES_PER_POUND = 0.45359237e-3


def plant(name, bus, kind, p_max, p_min=0, **more):
    return {"GEN UID": name, "Bus ID": bus, "Unit Type": kind, "PMax MW": p_max, "PMin MW": p_min} | more


def burner(name, bus, fuel, price, co2):
    """500 MMBtu an hour at 50 MW, then 6 per MWh up to 75 MW and 8 up to 100 MW."""
    columns = {"Fuel": fuel, "Fuel Price $/MMBTU": price, "Emissions CO2 Lbs/MMBTU": co2}
    columns |= {"Ramp Rate MW/Min": 1, "Min Up Time Hr": 1, "Min Down Time Hr": 2}
    columns |= {"Output_pct_0": 0.5, "Output_pct_1": 0.75, "Output_pct_2": 1, "Output_pct_3": "NA"}
    columns |= {"HR_avg_0": 10_000, "HR_incr_1": 6000, "HR_incr_2": 8000}
    for state, hours, heat in (("Hot", 1, 10), ("Warm", 4, 20), ("Cold", 8, 40)):
        columns |= {f"Start Time {state} Hr": hours, f"Start Heat {state} MBTU": heat}
    return plant(name, bus, "STEAM", 100, 50, **columns)


GAS, COAL = burner("G", 2, "NG", 3, 120), burner("C", 1, "Coal", 2, 200)
BATTERY = plant("B", 2, "STORAGE", 10, **{"Pump Load MW": 10, "Storage Roundtrip Efficiency": 80})


def write_system(folder, plants, profiles=None, **tables):
    """All load is at bus 2, where 30 MW can come by line and 40 MW by DC line. 2 January has the profiles."""
    profiles = {("1", "MW Load"): [80] * 24} | (profiles or {})
    pointers = [
        {"Simulation": "DAY_AHEAD", "Category": "Generator", "Object": name, "Parameter": parameter}
        | {"Data File": f"../SERIES/{number}.csv"}
        for number, (name, parameter) in enumerate(profiles)
    ]
    defaults = {
        "bus": [{"Bus ID": bus, "Area": 1, "MW Load": load} for bus, load in ((1, 0), (2, 7))],
        "branch": [{"UID": "A", "From Bus": 1, "To Bus": 2, "X": 0.1, "Cont Rating": 30}],
        "dc_branch": [{"UID": "D", "From Bus": 2, "To Bus": 1, "MW Load": 40}],
        "gen": plants,
        "timeseries_pointers": pointers,
    }
    for name in ("SourceData", "series"):
        (folder / name).mkdir(exist_ok=True)
    for name, rows in (defaults | tables).items():
        pd.DataFrame(rows).to_csv(folder / "SourceData" / f"{name}.csv", index=False)
    for number, ((name, _), values) in enumerate(profiles.items()):
        hours = {"Year": 2020, "Month": 1, "Day": [1] * 24 + [2] * 24, "Period": [*range(1, 25)] * 2}
        frame = pd.DataFrame(hours | {name: [0] * 24 + values})
        frame.to_csv(folder / "series" / f"{number}.csv", index=False)


def solve_day(folder, *system, **tables):
    write_system(folder, *system, **tables)
    import_case("rts-gmlc", folder, folder / "case", start="2020-01-02")
    return solve_and_audit(load_case(folder / "case"), gap=0)


def test_heat_rates_the_two_lines_and_emissions(tmp_path):
    """Coal sends all that the lines take, 70 MW for 620 MMBtu. Gas gives 80 MW for 690 MMBtu."""
    result = solve_day(tmp_path, [GAS, COAL], {("1", "MW Load"): [150] * 24})
    assert result.cost["forecast"] == pytest.approx(24 * (620 * 2 + 690 * 3))
    pounds = 690 * 120 + 70 * 8.5 * 200  # coal at its full-load heat rate
    assert result.summary["emissions_t"]["forecast"] == pytest.approx(24 * pounds * TONNES_PER_POUND)


@pytest.mark.parametrize("fuel", ["NG", "Oil"])
@pytest.mark.parametrize(("hours_off", "heat"), [(2, 10), (4, 20), (7, 20), (8, 40)])
def test_a_start_burns_more_after_a_longer_pause(tmp_path, fuel, hours_off, heat):
    load = {("1", "MW Load"): [50] * 24}
    result = solve_day(tmp_path, [GAS | {"Fuel": fuel}], load, initial_status=[{"G": -hours_off}])
    assert result.cost["forecast"] == pytest.approx(3 * (24 * 500 + heat))


def test_solar_and_wind_may_be_curtailed_and_hydro_may_not(tmp_path):
    plants = [GAS, plant("H", 2, "HYDRO", 50), plant("S", 2, "PV", 50), plant("W", 2, "WIND", 50)]
    profiles = {("H", "PMax MW"): [5] * 24, ("H", "PMin MW"): [5] * 24}
    profiles |= {("S", "PMax MW"): [0] * 12 + [30] * 12, ("W", "PMax MW"): [10] * 24}
    result = solve_day(tmp_path, plants, profiles)
    assert result.cost["forecast"] == pytest.approx(3 * 12 * (590 + 500))  # at 65 MW, then at its least
    assert list(result.table("source", "supply")["H"]) == pytest.approx([5] * 24)


def test_a_battery_moves_its_volume_and_loses_on_charging(tmp_path):
    """15 MWh at 8 MMBtu are replaced by 15 / 0.8 at 6."""
    tanks = [
        {"GEN UID": "B", "Max Volume GWh": volume, "Initial Volume GWh": 0, "position": position}
        for volume, position in ((0.015, "head"), (1, "tail"))
    ]
    load = {("1", "MW Load"): [50] * 12 + [100] * 12}
    result = solve_day(tmp_path, [GAS, BATTERY], load, storage=tanks)
    assert result.cost["forecast"] == pytest.approx(3 * (12 * (500 + 850) - 15 * 8 + 15 / 0.8 * 6))


@pytest.mark.parametrize(("limit", "stored"), [("NA", 30), (0.012, 12)])
def test_concentrating_solar_keeps_what_its_tank_holds_and_takes(tmp_path, limit, stored):
    """Of 100 MWh in one hour, 20 pass the turbine and some the tank. Each saves 8 MMBtu."""
    tanks = [{"GEN UID": "T", "Storage": "tank", "Max Volume GWh": 0.03, "Inflow Limit GWh": limit}]
    profiles = {("1", "MW Load"): [100] * 24, ("tank", "Natural_Inflow"): [100] + [0] * 23}
    result = solve_day(tmp_path, [GAS, plant("T", 2, "CSP", 20, 5)], profiles, storage=tanks)
    assert result.cost["forecast"] == pytest.approx(3 * (24 * 850 - (20 + stored) * 8))


@pytest.mark.parametrize(
    ("plants", "options", "message"),
    [
        ([GAS], {"start": None}, "--start: is missing"),
        ([GAS], {"start": "2/1/2020"}, "write it like 2020-07-05"),
        ([GAS], {"start": "2021-01-01"}, "cover 2020-01-01 to 2020-01-02"),
        ([GAS], {"days": 2}, "give at most 1"),
        ([GAS], {"days": 0}, "at least 1"),
        ([GAS], {"weeks": 1}, "--weeks: is not an option of rts-gmlc"),
        ([GAS | {"HR_incr_2": "high"}], {}, r"gen.csv, row 2, column HR_incr_2: is 'high'"),
        ([GAS, COAL | {"Bus ID": 9}], {}, r"gen.csv, row 3: .*unit C, bus: '9' is not in buses\."),
        ([GAS, BATTERY], {}, "B has no row in storage.csv"),
    ],
)
def test_bad_input(tmp_path, plants, options, message):
    write_system(tmp_path, plants)
    with pytest.raises(InputError, match=message):
        import_case("rts-gmlc", tmp_path, tmp_path / "case", **{"start": "2020-01-02"} | options)
    assert not (tmp_path / "case").exists()


def test_the_installed_data_over_the_leap_day(tmp_path):
    warnings = import_case("rts-gmlc", None, tmp_path, start="2020-02-28", days=3)
    case = load_case(tmp_path)
    counts = [len(table) for table in (case.buses, case.lines, case.units, case.wind_farms, case.links)]
    assert counts == [73, 120, 73, 4, 1]
    assert case.sources.kind.value_counts().to_dict() == {
        "rooftop solar": 31,
        "solar": 25,
        "hydro": 20,
        "concentrating solar": 1,
    }
    assert [str(pd.Timestamp(case.timestamps[hour]))[:16] for hour in (24, -1)] == [
        "2020-02-29 00:00",
        "2020-03-01 23:00",
    ]
    # The spinning reserve is defined as 3 % of the load.
    assert list(case.reserve_demand["system"]) == pytest.approx(
        list(0.03 * case.power_demand.sum(axis=1)), 1e-4
    )
    assert list(case.buses.loc["101", ["x", "y"]]) == pytest.approx([-113.84, 33.40], abs=0.01)
    assert case.lines.loc["A1", ["limit_mw", "emergency_limit_mw"]].tolist() == [175, 200]
    assert "NREL" in case.description
    assert "this entire notice" in (tmp_path / "RTS-GMLC-NOTICE.md").read_text(encoding="utf-8")
    assert any("Flex_Up" in warning and "left out" in warning for warning in warnings)
    assert any("Spin_Up" in warning and "bars nuclear" in warning for warning in warnings)


def test_a_real_day_passes_the_audit(tmp_path):
    import_case("rts-gmlc", None, tmp_path, start="2020-04-11")
    result = solve_and_audit(load_case(tmp_path), gap=0.005)
    assert result.table("converter", "output")["212_CSP_1"].max() > 30


@pytest.mark.slow
def test_a_real_day_costs_what_egret_finds(tmp_path):
    """Egret's range is from benchmarks/rts_gmlc.py. Its parser leaves out storage."""
    import_case("rts-gmlc", None, tmp_path, start="2020-07-17")
    for table in ("stores", "converters"):
        (tmp_path / f"{table}.csv").unlink()
    result = solve_and_audit(load_case(tmp_path), gap=0.005)
    assert result.summary["lower_bound"] <= 2_304_310
    assert result.cost["forecast"] >= 2_303_986


def test_the_wind_history_is_hourly():
    forecast, actual, capacities = profile_history(["WIND"])
    assert capacities == {"309_WIND_1": 148.3, "317_WIND_1": 799.1, "303_WIND_1": 847, "122_WIND_1": 713.5}
    assert forecast.index.equals(actual.index)
    assert len(actual) == 366 * 24
    assert actual.loc["2020-01-01 01:00", "317_WIND_1"] == pytest.approx(776.5, abs=0.05)
