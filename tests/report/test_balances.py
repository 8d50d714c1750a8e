"""Totals and figures that follow from the declarations, on cases that leave the solver no choice."""

from dataclasses import replace

import numpy as np
import pytest
from matplotlib.path import Path
from report.studies import run_study
from support import write_case

from interlink.analysis.operation import operation_table, typical_dispatch
from interlink.report.figures import canvas, draw
from interlink.report.layout import complete_places
from interlink.report.times import period_names

pytestmark = pytest.mark.filterwarnings("error::UserWarning")


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    """Two periods of 2 h. The heat pump needs 4 MW at B, so the cable takes 5 MW at A.

    Solar gives 8 MW in the first period, and the battery takes the spare 3 MW, which makes 3 MWh.
    In the second it returns 1.5 MW, and the other 3.5 MW are imported at 0.4 t/MWh.
    """
    folder = tmp_path_factory.mktemp("balances")
    write_case(
        folder / "case",
        "step_hours: 2",
        buses="bus,x,y | A,10,0 | B,30,10",
        sources="""source,carrier,place,supply_max,cost,co2,kind
                   PV,power,A,8,0,0,solar | Grid,power,A,20,50,0.4,""",
        stores="""store,carrier,place,charge_max,discharge_max,level_max,level_initial,charge_efficiency,kind
                  S,power,A,5,5,10,0,0.5,battery""",
        converters="""converter,from_carrier,from_place,to_carrier,to_place,efficiency,input_max,kind
                      HP,power,B,heat,H,3,10,heat pump""",
        links="link,carrier,from_place,to_place,flow_min,flow_max,efficiency | C,power,B,A,-10,2,0.8",
        heat_demand="time,H | 2024-02-29 22:00,12 | 2024-03-01 00:00,12",
        **{"sources-supply_max": "period,PV | 1,8 | 2,0"},
    )
    return run_study(folder / "case", folder, [{}, {"without": "grid"}])


def legend(figure):
    return [text.get_text() for text in figure.legends[0].get_texts()]


def test_each_component_and_kind_has_its_totals(study):
    full, merged = operation_table(study).to_dict("records")
    expected = {
        "emissions_t": 2.8,
        "shed_reserve_mwh": 0,
        **{"power_from_source": 23, "power_from_source:solar": 16},
        **{"power_from_store": 3, "power_from_store:battery": 3},
        **{"power_through_link": 16, "power_to_converter": 16, "power_to_converter:heat pump": 16},
        **{"power_to_link": 4, "power_to_store": 6, "power_to_store:battery": 6},
        **{"heat_from_converter": 48, "heat_from_converter:heat pump": 48},
    }
    assert list(full)[-len(expected) :] == list(expected)
    assert {name: full[name] for name in expected} == pytest.approx(expected)
    assert (merged["power_to_link"], merged["power_from_source"]) == pytest.approx((0, 20))


def test_a_balance_has_a_band_for_each_kind(study):
    dispatch = typical_dispatch(study, "full")
    supplied, drawn = dispatch.balance("power")
    assert supplied[["Solar", "Source Grid", "Battery"]].to_numpy() == pytest.approx(
        np.array([[8, 0, 0], [0, 3.5, 1.5]])
    )
    assert drawn[["Heat pump", "Losses in links", "Battery"]].to_numpy() == pytest.approx(
        np.array([[-4, -1, -3], [-4, -1, 0]])
    )
    figure = draw(study, "dispatch").figure
    assert set(legend(figure)) == {
        "Solar",
        "Source Grid",
        "Battery",
        "Heat pump",
        "Losses in links",
        "Demand",
    }
    assert figure.axes[0].dataLim.intervaly == pytest.approx([-8, 8])
    assert legend(draw(study, "heat_balance").figure) == ["Heat pump", "Demand"]


def test_emissions_loading_and_levels(study):
    dispatch = typical_dispatch(study, "full")
    assert dispatch.emissions()["Source Grid"].tolist() == pytest.approx([0, 1.4])
    assert dispatch.loading("power")["link", "C"].tolist() == pytest.approx([50, 50])  # of the reverse limit
    (panel,) = draw(study, "stores").figure.axes
    assert panel.lines[0].get_ydata() == pytest.approx([0, 3, 0])
    assert panel.get_ylabel() == "Level (MWh)"


def test_the_time_axis_shows_the_input_s_timestamps(study):
    def axis(case):
        panel = canvas.panels(1, 1, 2)[1][0, 0]
        canvas.time_axis(panel, case)
        return panel.get_xlabel(), [label.get_text() for label in panel.get_xticklabels()]

    assert axis(study.case) == (
        "Time from 2024-02-29 22:00",
        ["22:00\n02-29", "00:00\n03-01", "02:00\n03-01"],
    )
    spring = replace(study.case, timestamps=("2024-03-31T01:00:00+01:00", "2024-03-31T04:00:00+02:00"))
    assert axis(spring) == ("Time on 2024-03-31", ["01:00", "04:00", "06:00"])
    assert axis(replace(study.case, timestamps=("13:00:00", "15:00:00")))[0] == "Time"
    assert period_names(replace(study.case, timestamps=())) == ["0–2 h", "2–4 h"]


def test_the_network_keeps_given_positions_and_shows_links(study):
    figure = draw(study, "networks").figure
    places = {text.get_text(): text.get_position() for text in figure.axes[0].texts}
    assert (*places["A"], *places["B"]) == pytest.approx((-1, -0.5, 1, 0.5))
    assert legend(figure) == ["Source", "Store", "Converter", "Link"]


def test_a_node_without_a_position_goes_between_its_neighbours():
    given = np.array([[0, 0], [np.nan, np.nan], [4, 0], [np.nan, np.nan], [np.nan, np.nan]])
    points = complete_places(given, np.array([[0, 1], [1, 2], [2, 3]]))
    assert points[[0, 2]].tolist() == [[-1, 0], [1, 0]]
    assert np.linalg.norm(points - [[-1, 0], [0, 0], [1, 0], [1, 0], [0, 0]], axis=1).max() < 0.3
    assert len(np.unique(points.round(2), axis=0)) == 5


def test_many_kinds_leave_the_smallest_to_one_band(tmp_path):
    rows = [f"S{number},power,A,{1 + number % 30},kind {number % 30}" for number in range(150)]
    write_case(
        tmp_path / "case",
        buses="bus | A",
        sources="|".join(["source,carrier,place,supply_max,kind", *rows]),
        power_demand="period,A | 1,2325",  # 5 × (1 + … + 30): all at full output
    )
    figure, note = draw(run_study(tmp_path / "case", tmp_path, [{}]), "dispatch")
    assert set(legend(figure)) == {*(f"Kind {number}" for number in range(18, 30)), "All others", "Demand"}
    assert figure.axes[0].dataLim.ymax == pytest.approx(2325)
    assert note == "The 150 sources are grouped."


def test_a_notch_in_a_chp_region_stays_empty(tmp_path):
    write_case(
        tmp_path / "case",
        buses="bus | A",
        units="unit,bus,heat_area,p_max_mw,initial_status_h | U,A,H,10,1",
        chp_regions="unit,power_mw,heat_mw | U,0,0 | U,10,0 | U,10,10 | U,9,10 | U,9,1 | U,0,1",
        power_demand="period,A | 1,10",
        heat_demand="period,H | 1,5",
    )
    (panel,) = draw(run_study(tmp_path / "case", tmp_path, [{}]), "chp_region").figure.axes
    region = Path(panel.patches[0].get_xy())
    assert region.contains_points([(5, 9.5), (0.5, 2), (3, 7)]).tolist() == [True, True, False]
