"""What a case or an edit may say, but its author hardly meant, gets a warning. Nothing else does."""

import pytest
from support import ROOT, write_case

from interlink import apply_edits, load_case

BASE = {
    "buses": "bus|A|B",
    "gas_nodes": "node,pressure_min,pressure_max|N,1,9|M,1,9",
    "hydrogen_nodes": "node|H",
    "power_demand": "period,A|1,30|2,30",
    "heat_demand": "period,town|1,0|2,0",
}
UNIT = "unit,bus,gas_node,heat_area,p_min_mw,p_max_mw,initial_status_h,gas_linear|G,A,N,{},10,30,1,{}"
REGION = "unit,power_mw,heat_mw|G,10,10|G,30,30"
BOILER = "boiler,heat_area,gas_node,max_mw,{}|K,town,N,5,{}"
CONVERTER = (
    "converter,from_carrier,from_place,to_carrier,to_place,input_max,efficiency,"
    "byproduct_carrier,byproduct_place,byproduct_efficiency|C,{},{},5,{}"
)
PIPE = "pipe,from_node,to_node,friction,length_m,diameter_m|P,N,M,0.01,{}"
LINE = "line,from_bus,to_bus,reactance_pu,limit_mw,limit_reverse_mw|L,A,B,0.1,{}"
SOURCES = "source,carrier,place,supply_max,cost|grid,power,A,50,{}|PV,power,A,35,0"


def load(folder, **tables):
    return load_case(write_case(folder, "gas_unit: t\ngas_mwh: 10\npressure_unit: bar", **BASE | tables))


@pytest.mark.parametrize(
    ("tables", "text"),
    [
        ({"units": UNIT.format("town", 0.04), "chp_regions": REGION}, "an efficiency of 500 %"),
        ({"units": UNIT.format("town", 0.19), "chp_regions": REGION}, None),
        ({"units": UNIT.format("", 0.095)}, "an efficiency of 105 %"),
        ({"units": UNIT.format("", 0)}, "energy from no fuel"),
        ({"units": UNIT.format("", 0), "fuel_curves": "unit,power_mw,gas|G,10,3|G,30,6"}, None),
        ({"units": UNIT.format("", 0), "fuel_curves": "unit,power_mw,gas|G,10,1|G,30,2"}, "of 150 %"),
        ({"boilers": BOILER.format("gas_heat", 0.05)}, "an efficiency of 200 %"),
        ({"boilers": BOILER.format("efficiency", 92)}, "an efficiency of 9,200 %"),
        ({"boilers": BOILER.format("efficiency", 1.05)}, None),
        ({"converters": CONVERTER.format("power,A", "hydrogen,H", "65,,,")}, "an efficiency of 6,500 %"),
        ({"converters": CONVERTER.format("power,A", "hydrogen,H", "0.7,heat,town,0.5")}, "of 120 %"),
        ({"converters": CONVERTER.format("power,A", "gas,N", "0.6,,,")}, "an efficiency of 600 %"),
        ({"converters": CONVERTER.format("gas,N", "power,A", "5,,,")}, None),
        ({"converters": CONVERTER.format("power,A", "hydrogen,H", "1.1,heat,town,-0.3")}, None),
        ({"converters": CONVERTER.format("power,A", "heat,town", "3.5,,,")}, None),
        (
            {
                "converters": CONVERTER.format("power,A", "heat,town", "3.5,,,"),
                "converters-efficiency": "period,C|1,3|2,300",
            },
            "an efficiency of 30,000 %",
        ),
        ({"pipes": PIPE.format("6,300")}, "wider than it is long"),
        ({"pipes": PIPE.format("6000,300")}, "over 5 m wide"),
        ({"pipes": PIPE.format("6000,0.3")}, None),
        ({"lines": LINE.format("0,")}, "lines-in_service.csv"),
        ({"lines": LINE.format("9,"), "lines-limit_mw": "period,L|1,9|2,0"}, "lines-in_service.csv"),
        ({"lines": LINE.format("0,"), "lines-limit_mw": "period,L|1,9|2,9"}, None),
        ({"lines": LINE.format("0,9")}, None),
        ({"lines": LINE.format("0,"), "lines-in_service": "period,L|1,0|2,0"}, None),
        ({"sources": SOURCES.format(""), "sources-cost": "period|1|2"}, "has no column for grid, and"),
        ({"sources": SOURCES.format(""), "sources-cost": "period,PV|1,1|2,1"}, "has no column for grid, and"),
        ({"sources": SOURCES.format(0), "sources-cost": "period,PV|1,1|2,1"}, None),
        ({"sources": SOURCES.format(0), "sources-co2": "period|1|2"}, "has no column of values"),
    ],
)
def test_a_doubtful_figure(tmp_path, caplog, tables, text):
    load(tmp_path, **tables)
    assert [text in message for message in caplog.messages] == ([True] if text else [])


@pytest.mark.parametrize("name", ["six_bus", "town"])
def test_a_shipped_case_has_no_warning(name):
    assert load_case(ROOT / "resources" / "cases" / name).origin.warnings == ()


@pytest.fixture(scope="module")
def sunny(tmp_path_factory):
    tables = {
        "sources": SOURCES.format(100),
        "sources-supply_max": "period,PV|1,0|2,20",
        "wind_farms": "farm,bus,capacity_mw|W,A,10",
        "wind_forecast": "period,W|1,8|2,8",
        "lines": LINE.format(","),
        "pipes": "pipe,from_node,to_node,weymouth,linepack,length_m|P,N,M,1,1,50",
    }
    return load(tmp_path_factory.mktemp("sunny"), **tables)


PV = {"table": "sources", "id": "PV", "column": "supply_max"}
CAPACITY = {"table": "wind_farms", "column": "capacity_mw", "scale": 2}
PRICE = {"table": "sources", "id": "grid", "column": "cost"}


@pytest.mark.parametrize(
    ("edits", "text"),
    [
        ([PV | {"set": 35}], "discards the series sources-supply_max of PV"),
        ([PV | {"scale": 2}], None),
        ([PV | {"scale": 1}], None),
        ([CAPACITY], "scale wind_forecast too"),
        ([CAPACITY, {"table": "wind_forecast", "scale": 2}], None),
        ([PRICE | {"id": "PV", "scale": 2}], "the case is the same without it"),
        (
            [PRICE | {"scale": 2}, PRICE | {"set": 5}],
            "edit 1 (table: sources, id: grid, column: cost, scale: 2)",
        ),
        ([{"table": "lines", "column": "limit_mw", "scale": 2}], "cannot change a schedule"),
        ([{"table": "lines", "column": "limit_mw", "set": 2}, {"without": "grid"}], "edit 1"),
        ([{"table": "lines", "column": "limit_mw", "set": 0}], "lines-in_service.csv"),
        ([{"table": "pipes", "column": "length_m", "scale": 2}], "only fills in"),
        ([{"setting": "co2_price", "set": 80}], "nothing in the case emits"),
        ([{"setting": "co2_price", "set": 80}, PRICE | {"column": "co2", "set": 0.4}], None),
        ([{"setting": "gas_unit", "set": "MWh"}], "converts no value"),
        ([{"without": "hes"}], "cannot change a schedule"),
        ([{"without": "linepack"}], None),
    ],
)
def test_a_doubtful_edit(sunny, caplog, edits, text):
    edited = apply_edits(sunny, edits)
    assert [text in message for message in caplog.messages] == ([True] if text else [])
    assert [f"Warning: {warning}" for warning in edited.origin.warnings] == caplog.messages
