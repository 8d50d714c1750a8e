"""A unit in a heading is accepted if right, converted if convertible, and refused if wrong."""

import openpyxl
import pytest
from support import reference_file, write_case

from interlink import apply_edits, load_case

SETTINGS = "currency: EUR\ngas_unit: t\ngas_mwh: 12.5\npressure_unit: bar"
PLAIN = {
    "buses": "bus|A|B",
    "gas_nodes": "node,pressure_min,pressure_max|N,1,9|M,1,9",
    "power_demand": "period,A|1,1|2,1",
    "heat_demand": "period,town|1,0|2,0",
}
ROWS = {
    "units": {"unit": "G", "bus": "A", "gas_node": "N", "p_max_mw": 9e9, "initial_status_h": 1},
    "lines": {"line": "L", "from_bus": "A", "to_bus": "B", "reactance_pu": 1},
    "wells": {"well": "W", "node": "N", "supply_max": 1, "cost": 1},
    "pipes": {
        "pipe": "P",
        "from_node": "N",
        "to_node": "M",
        "length_m": 9,
        "diameter_m": 1,
        "friction": 0.01,
    },
    "gas_nodes": {"node": "N", "pressure_min": 1, "pressure_max": 99},
    "links": {"link": "K", "carrier": "power", "from_place": "A", "to_place": "B", "flow_max": 1},
    "boilers": {"boiler": "K", "heat_area": "town", "gas_node": "N", "max_mw": 1},
    "scenarios": {"scenario": "calm"},
}


def case(folder, settings=SETTINGS, **tables):
    return write_case(folder, settings, **PLAIN | tables)


def with_cell(folder, table, column, heading, cell, settings=SETTINGS):
    row = {name: value for name, value in ROWS[table].items() if name != column} | {heading: cell}
    return case(folder, settings, **{table: f"{','.join(row)}|{','.join(map(str, row.values()))}"})


@pytest.mark.parametrize(
    ("table", "column", "heading", "cell", "value"),
    [
        ("units", "p_max_mw", "P max (kW)", 1500, 1.5),
        ("units", "p_max_mw", "P max （kW）", 1500, 1.5),
        ("units", "p_max_mw", "p_max_gw", 0.3, 300),
        ("units", "p_max_mw", "P max [MWel]", 7, 7),
        ("units", "ramp_up_mw_h", "Ramp up (MW/min)", 2, 120),
        ("units", "min_up_h", "Min up (min)", 90, 1.5),
        ("units", "cost_linear", "Cost linear (€/MWh)", 30, 30),
        ("units", "cost_linear", "Cost linear (ct/kWh)", 3, 30),
        ("units", "cost_linear", "Cost linear (€)", 30, 30),
        ("units", "cost_startup", "Cost startup (k€)", 2, 2000),
        ("units", "cost_quadratic", "Cost quadratic (EUR/MW²/h)", 2, 2),
        ("units", "co2_t_mwh", "CO2 (g CO2/kWh)", 400, 0.4),
        ("units", "gas_linear", "Gas linear (GJ/MWh)", 9, 0.2),
        ("units", "availability", "Availability (%)", 95, 0.95),
        ("units", "availability", "Availability (%)", "95%", 0.95),
        ("lines", "reactance_pu", "Reactance (%)", 12, 0.12),
        ("wells", "supply_max", "Supply max (kg/s)", 10, 36),
        ("wells", "supply_max", "Supply max (MW)", 250, 20),
        ("wells", "cost", "Cost (EUR per MWh)", 40, 500),
        ("pipes", "length_m", "Length (km)", 6, 6000),
        ("pipes", "diameter_m", "Diameter in mm", 300, 0.3),
        ("gas_nodes", "pressure_min", "Pressure min (bar)", 14, 14),
        ("gas_nodes", "pressure_min", "Pressure min (MPa)", 1.4, 14),
        ("links", "flow_max", "Flow max (kW)", 500, 0.5),
        ("links", "carrier", "Carrier", "Electricity", "power"),
        ("boilers", "gas_heat", "Efficiency", 0.8, 0.1),
        ("boilers", "gas_heat", "Efficiency", "80 %", 0.1),
        ("scenarios", "weight", "weight", "70%", 0.7),
    ],
)
def test_a_value_is_converted(tmp_path, table, column, heading, cell, value):
    frame = getattr(load_case(with_cell(tmp_path, table, column, heading, cell)), table)
    assert frame[column].tolist() == [value]


@pytest.mark.parametrize(
    ("table", "column", "heading", "settings", "text"),
    [
        ("units", "p_max_mw", "P max (MWh)", SETTINGS, "the unit 'MWh' cannot be converted to MW."),
        ("units", "p_max_mw", "P max (%)", SETTINGS, "the unit '%' cannot be converted to MW."),
        ("units", "gas_linear", "Gas linear (%)", SETTINGS, "cannot be converted to t/MWh."),
        ("units", "cost_linear", "Cost linear ($/MWh)", SETTINGS, "but the case's currency is 'EUR'"),
        ("units", "cost_linear", "Cost linear (€/MWh)", "currency: kEUR", "converted to kEUR/MWh."),
        ("gas_nodes", "pressure_min", "Pressure min (barg)", SETTINGS, "cannot be converted to bar."),
        ("gas_nodes", "pressure_min", "Pressure min (bar)", "", "the case has no pressure_unit"),
        ("wells", "supply_max", "Supply max (MW)", "gas_unit: kcf", "set gas_mwh"),
        ("boilers", "gas_heat", "Efficiency", "gas_unit: kcf", "Set gas_mwh"),
    ],
)
def test_a_wrong_unit_is_one_fault(tmp_path, faults_of, table, column, heading, settings, text):
    (fault,) = faults_of(with_cell(tmp_path, table, column, heading, 1, settings))
    assert fault.startswith(f"{table}.csv") and text in fault


def test_each_row_is_converted_for_its_own_carrier(tmp_path, faults_of):
    sources = "source,carrier,place,Supply max (MW)|grid,power,A,50|lng,Natural gas,N,50"
    assert load_case(case(tmp_path, sources=sources)).sources["supply_max"].tolist() == [50, 4]
    (fault,) = faults_of(case(tmp_path, "gas_unit: kcf", sources=sources))
    assert fault.startswith("sources.csv, row 3 (lng), column supply_max: the unit 'MW'")


def test_series_headings(tmp_path, faults_of):
    tables = {
        "buses": "bus|A|B (kW)",
        "power_demand": "Load in April|period,a (kW),B (kW)|1,1500,7|2,500,7",
        "gas_demand": "period,N [t/d]|1,48|2,24",
        "heat_demand": "period,town (kWth)|1,100|2,200",
        "boilers": "boiler,heat_area,gas_node,max_mw,gas_heat|K,town,N,1,0.1",
        "units": "unit,bus,p_max_mw,initial_status_h|G,A,9,1",
        "units-availability": "period,G|1,50%|2,100%",
    }
    loaded = load_case(case(tmp_path, **tables))
    assert loaded.power_demand.to_dict("list") == {"A": [1.5, 0.5], "B (kW)": [7, 7]}
    assert loaded.gas_demand["N"].tolist() == [2, 1]
    assert loaded.heat_demand.to_dict("list") == {"town": [0.1, 0.2]}
    assert loaded.varying["units-availability"]["G"].tolist() == [0.5, 1]
    (fault,) = faults_of(case(tmp_path, **tables | {"power_demand": "period,A (kWh)|1,1|2,1"}))
    assert fault.startswith("power_demand.csv, column A: the unit 'kWh' cannot be converted to MW.")


def test_shares_under_a_percent_heading_get_a_warning(tmp_path, caplog):
    loaded = load_case(with_cell(tmp_path, "units", "availability", "Availability (%)", 0.95))
    assert loaded.units["availability"].tolist() == [0.0095]
    assert "read as percentages, of at most 0.95 %" in caplog.text


def test_a_cell_shown_as_a_percentage_is_not_divided_again(tmp_path):
    book = openpyxl.Workbook()
    sheets = {
        "buses": [["bus"], ["A"]],
        "units": [["unit", "bus", "p_max_mw", "initial_status_h", "Availability (%)"]]
        + [[name, "A", 9, 1, value] for name, value in (("F", 0.95), ("G", 80), ("H", 70))],
        "units-on_max": [["period", "F (%)"], [1, 1], [2, 100]],
    }
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book["units"]["E2"].number_format = book["units-on_max"]["B2"].number_format = "0%"
    book["units"]["E4"].number_format = '0"%"'
    book.save(tmp_path / "case.xlsx")
    loaded = load_case(tmp_path / "case.xlsx")
    assert loaded.units["availability"].tolist() == [0.95, 0.8, 0.7]
    assert loaded.varying["units-on_max"]["F"].tolist() == [1, 1]


def test_a_boilers_gas_follows_its_efficiency(tmp_path, faults_of):
    loaded = load_case(with_cell(tmp_path, "boilers", "gas_heat", "efficiency", 0.8, "gas_unit: MWh"))
    assert loaded.boilers.at["K", "gas_heat"] == 1.25
    edited = apply_edits(loaded, {"table": "boilers", "column": "efficiency", "set": 0.5})
    assert edited.boilers.at["K", "gas_heat"] == 2
    both = "boiler,heat_area,gas_node,max_mw,gas_heat,efficiency|K,town,N,1,0.2,0.8"
    assert "means a gas_heat of 0.1, not 0.2" in faults_of(case(tmp_path, boilers=both))[0]


@pytest.mark.parametrize(
    ("sources", "text"),
    [
        (
            "source,carrier,place,supply_max|PV,power,A,|wind,power,A,",
            "row 3 (wind), column supply_max: is empty",
        ),
        ("source,carrier,place|PV,power,A|wind,power,A", "column supply_max is missing"),
    ],
)
def test_only_a_cell_that_a_series_replaces_may_be_empty(tmp_path, faults_of, sources, text):
    tables = {"sources": sources, "sources-supply_max": "period,PV|1,0|2,20"}
    (fault,) = faults_of(case(tmp_path, **tables))
    assert text in fault
    loaded = load_case(case(tmp_path, **tables | {"sources": sources.rpartition("|")[0]}))
    assert loaded.values("sources", "supply_max").tolist() == [[0], [20]]


@pytest.mark.external
def test_a_city_as_its_planner_typed_it_has_only_its_real_faults(faults_of):
    voltage, *pipes = faults_of(reference_file("faults/use/city_as_typed.xlsx"))
    assert "'Voltage (kV)' is not a column" in voltage
    assert len(pipes) == 4 and all("column friction: is empty" in fault for fault in pipes)
