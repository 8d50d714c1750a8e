"""Scenarios and bands as input."""

import pytest
from support import write_case

from interlink import InputError, load_case
from interlink.case import apply_variant
from interlink.case.edits import apply_edits
from interlink.case.outcomes import at_level, scenario_outcomes, values_of
from interlink.case.windows import window

BASE = {
    "buses": "bus|A|B",
    "units": "unit,bus,p_min_mw,p_max_mw,initial_status_h,availability|G,A,0,50,1,0.9",
    "sources": "source,carrier,place,supply_min,supply_max|sun,power,A,4,10",
    "wind_farms": "farm,bus,capacity_mw|W,A,20",
    "wind_forecast": "time,W|2026-01-15 00:00,10|2026-01-15 01:00,10|2026-01-15 02:00,10",
    "power_demand": "time,A,B|2026-01-15 00:00,10,-10|2026-01-15 01:00,20,-10|2026-01-15 02:00,30,-10",
    "scenarios": "scenario,parent,known_from|a,,1|b,a,2|c,b,3",
}
VALUES, BANDS = "scenario,series,id,period,value|", "series,id,down,up|"
TIMES = "scenario,series,id,time,value|"


def test_a_scenario_has_its_parents_values_and_its_own(tmp_path):
    rows = "scenario,series,id,time,value|b,power_demand,A,,5|b,power_demand,A,2026-01-15 02:00,6"
    rows += "|c,sources-cost,sun,,7"
    case = load_case(write_case(tmp_path, **BASE, scenario_values=rows))
    outcomes = scenario_outcomes(case)
    assert [one.power_demand["A"].tolist() for one in outcomes.values()] == [
        [10, 20, 30],
        [10, 5, 6],
        [10, 5, 6],
    ]
    assert values_of(outcomes["c"], "sources-cost")["sun"].tolist() == [0, 0, 7]
    assert scenario_outcomes(apply_variant(case, ["grid"]))["c"].power_demand["system"].tolist() == [
        0,
        -5,
        -4,
    ]
    assert scenario_outcomes(window(case, 2, 2))["c"].power_demand["A"].tolist() == [5, 6]


@pytest.mark.parametrize("dated", [True, False])
@pytest.mark.parametrize("time", ["15.01.2026 02:00", "1/15/2026 2:00 AM", "2026-01-15 2:00", "02:00"])
def test_a_time_may_be_spelt_as_in_a_series(tmp_path, time, dated):
    tables = {name: text if dated else text.replace("2026-01-15 ", "") for name, text in BASE.items()}
    case = load_case(write_case(tmp_path, **tables, scenario_values=f"{TIMES}b,power_demand,A,{time},5"))
    assert case.scenario_values["period"].tolist() == [3]


def test_a_limit_that_a_scenario_leaves_empty_still_follows_the_other(tmp_path):
    lines = "line,from_bus,to_bus,reactance_pu,limit_mw|K,A,B,0.1,50|L,A,B,0.1,50"
    rows = f"{VALUES}b,lines-limit_reverse_mw,K,,40|c,lines-limit_mw,L,,7"
    outcome = scenario_outcomes(load_case(write_case(tmp_path, **BASE, lines=lines, scenario_values=rows)))[
        "c"
    ]
    assert outcome.varying["lines-limit_reverse_mw"].loc[3].tolist() == [40, 7]


def test_a_component_that_is_removed_takes_its_values_and_bands_along(tmp_path):
    rows = f"{VALUES}b,sources-cost,sun,,7|b,units-availability,G,,50%"
    bands = f"{BANDS}sources-supply_max,,0.1,0|wind_forecast,W,0.1,0|power_demand,,0.1,0"
    case = load_case(write_case(tmp_path, **BASE, scenario_values=rows, bands=bands))
    case = apply_edits(case, [{"table": table, "remove": True} for table in ("sources", "wind_farms")])
    assert case.scenario_values["value"].tolist() == [0.5]
    assert case.bands["series"].tolist() == ["power_demand"]


@pytest.mark.parametrize(("up", "warned"), [("5", True), ("500%", False), ("0.05", False)])
def test_a_rise_that_looks_like_a_percentage_is_warned_of(tmp_path, up, warned):
    case = load_case(write_case(tmp_path, **BASE, bands=f"{BANDS}power_demand,,0,{up}"))
    assert any("a rise of 500 %" in text for text in case.origin.warnings) == warned


def test_an_empty_weight_beside_probabilities_is_warned_of(tmp_path):
    case = load_case(write_case(tmp_path, **BASE | {"scenarios": "scenario,weight|a,|b,0.25"}))
    assert any("a probability of 80 %" in text for text in case.origin.warnings)


def test_the_ends_of_the_bands(tmp_path):
    bands = f"{BANDS}power_demand,,10%,0.2|sources-supply_max,sun,0.5,0|units-availability,,0,0.5"
    upper = {"power_demand-upper": "period,A|1,11|2,21|3,31"}
    case = load_case(write_case(tmp_path, **BASE | upper, bands=bands))
    lower, upper = (at_level(case, level, 0.5) for level in ("lower", "upper"))
    assert lower.power_demand.loc[3].tolist() == pytest.approx([31, -8])
    assert upper.power_demand.loc[3].tolist() == pytest.approx([27, -11])
    for series, ends in (
        ("wind_forecast", [5, 15]),
        ("sources-supply_max", [5, 10]),
        ("units-availability", [0.9, 1]),
    ):
        assert [values_of(end, series).iat[0, 0] for end in (lower, upper)] == ends
    assert at_level(apply_variant(case, ["grid"]), "lower", 0).power_demand.at[3, "system"] == pytest.approx(
        23
    )


@pytest.mark.parametrize(
    ("table", "text", "message"),
    [
        ("scenarios", "scenario,parent|a,b|b,a", r"row 2 \(a\), column parent: leads back"),
        ("scenarios", "scenario,weight|a,0.7|b,0.3|Total,1", "row 4 .*column weight: is the sum"),
        ("scenarios", "scenario,known_from|a,4", "column known_from: 4 is not one of the case's periods"),
        (
            "scenario_values",
            f"{VALUES}b,power_demand,A,1,5",
            "row 2 .*column period: 1 is before the scenario's",
        ),
        ("scenario_values", f"{VALUES}b,power_demand,A,4,5", "column period: 4 is not one of"),
        ("scenario_values", f"{VALUES}b,power_demnd,A,2,5", "column series: .*power_demand"),
        ("scenario_values", f"{VALUES}b,power_demand,Z,2,5", "column id: 'Z' is not in buses.csv"),
        ("scenario_values", f"{VALUES}b,power_demand,A,,5|b,power_demand,A,,6", "row 3 .*already in .*row 2"),
        ("scenario_values", f"{VALUES}b,units-availability,G,2,1.5", "column value: for units-availability"),
        (
            "scenario_values",
            f"{VALUES}b,sources-supply_max,sun,2,3",
            "column value: in period 2, .*would be 4",
        ),
        ("scenario_values", f"{VALUES}b,wind_forecast,W,,21", "column value: .*above capacity_mw"),
        ("scenario_values", "scenario,series,id,time,value|b,power_demand,A,2026-01-16,5", "column time"),
        ("scenario_values", f"{TIMES}a,power_demand,A,2026-01-15,5", "column time: .*just one period"),
        ("scenario_values", f"{TIMES}b,power_demand,A,05/01/2026 01:00,5", "column time: .*is ambiguous"),
        ("scenario_values", f"{VALUES}b,power_demand,A,2,110%", "row 2 .*column value: is a percentage"),
        ("wind_scenarios", "scenario,farm,period,mw|c,W,2,5|c,W,3,5", "row 2 .*2 is before the scenario's"),
        (
            "bands",
            f"{BANDS}sources-cost,,0.1,0.1",
            "column series: sources-cost is a price, so it takes scenarios",
        ),
        ("bands", f"{BANDS}sources-supply_max,,0.7,0", "row 2 .*column down: the band lets"),
        ("bands", f"{BANDS}heat_demand,,0.1,0", "the case has no heat_demand"),
        ("sources-cost-upper", "period,sun|1,1|2,1|3,1", "is a price, so it takes scenarios"),
        (
            "power_demand-lower",
            "period,A|1,5|2,25|3,5",
            "power_demand-lower.csv.*row 3.*column A: 25 is above 20",
        ),
    ],
)
def test_faults_name_their_place(tmp_path, table, text, message):
    with pytest.raises(InputError, match=message):
        load_case(write_case(tmp_path, **BASE | {table: text}))
