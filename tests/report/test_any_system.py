"""Sentences and colours for a system that is not the paper's."""

import json
from dataclasses import replace

import pandas as pd
import pytest
from matplotlib.colors import to_hex
from report.studies import run_study
from support import write_case

from interlink.analysis.operation import operation_table, typical_dispatch
from interlink.formats import load_case
from interlink.formats.parquet import save_parquet
from interlink.report import assurance, running
from interlink.report.edits import describe_edits
from interlink.report.explorer import explorer_data
from interlink.report.figures import canvas, draw
from interlink.study.config import StudyConfig
from interlink.study.plan import plan_study


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    """The sun offers 30 MWh, of which 10 meet demand and 4 make both hours' hydrogen. The grid gives 10."""
    folder = tmp_path_factory.mktemp("solar")
    case = write_case(
        folder / "case",
        buses="bus | B",
        hydrogen_nodes="node | H",
        sources="source,carrier,place,supply_max,cost,kind | G,power,B,50,80,grid | S,power,B,30,0,solar",
        converters="converter,from_carrier,from_place,to_carrier,to_place,efficiency,input_max,kind"
        "| E,power,B,hydrogen,H,0.5,10,electrolyser",
        stores="store,carrier,place,charge_max,discharge_max,level_max | T,hydrogen,H,5,5,5",
        power_demand="period,B | 1,10 | 2,10",
        hydrogen_demand="period,H | 1,1 | 2,1",
        **{"sources-supply_max": "period,S | 1,30 | 2,0"},
    )
    return run_study(case, folder, [{}])


def test_curtailed_solar_is_counted(study):
    (text,) = running.curtailment(study, typical_dispatch(study, "full"))
    assert text == "The full system curtails 16 MWh of Solar (53.3 %)."
    assert list(operation_table(study)["sources_curtailed_mwh"]) == pytest.approx([16])
    assert draw(study, "curtailment").figure.axes[0].patches[0].get_width() == pytest.approx(16)


def test_a_store_is_no_origin(study):
    assert "Hydrogen comes from Electrolyser (100.0 %)." in running.supply(typical_dispatch(study, "full"))


def test_the_sun_is_yellow_and_the_grid_grey(study):
    areas = draw(study, "dispatch").figure.axes[0].collections
    colours = {area.get_label(): to_hex(area.get_facecolor()[0]).upper() for area in areas}
    assert (colours["Solar"], colours["Grid"]) == (canvas.YELLOW, canvas.GREY)


def test_an_ambiguous_price_is_never_shown_unmarked(study):
    solve = replace(study.solves[0])
    rows = solve.result.schedule.query("component == 'bus' and quantity == 'price'")
    marks = rows.assign(quantity="price_ambiguous", value=[1.0, 0.0])
    vars(solve)["result"] = replace(solve.result, schedule=pd.concat([solve.result.schedule, marks]))
    study = replace(study, solves=(solve,))
    text = next(running.prices(typical_dispatch(study, "full")))
    assert "the price of power is 80 " in text
    assert "leaves out 1 ambiguous price" in text
    lines = draw(study, "prices").figure.axes[0].lines
    assert [list(line.get_xdata()) for line in lines if line.get_label() == "Ambiguous price"] == [[0.5]]
    (schedule,) = json.loads(explorer_data(study)[0])
    assert schedule["networks"][0]["places"][0]["ambiguous"] == [1, 0]


@pytest.mark.parametrize(
    ("edit", "words"),
    [
        ({"table": "stores", "column": "level_max", "scale": 2.0}, "the maximum level of all stores × 2"),
        ({"table": "units", "id": ["G2", "G3"], "remove": True}, "without G2 and G3"),
        ({"table": "gas_demand", "id": "N1", "add": -5}, "the gas demand at N1 − 5"),
        ({"setting": "co2_price", "set": 80}, "the CO₂ price set to 80"),
        ({"table": "lines", "insert": {"line": "L9"}}, "with 1 new row in lines"),
        ({"without": "hes"}, "without hydrogen storage"),
    ],
)
def test_an_edit_is_put_in_words(edit, words):
    assert describe_edits([edit]) == words


def test_a_doubtful_edit_is_named_in_the_terminal_and_on_the_page(study, tmp_path):
    edit = {"table": "sources", "id": "S", "column": "supply_max", "set": 35}
    plan = plan_study(StudyConfig(study="s", case="c", custom_variants={"sunny": edit}), study.case)
    (note,) = (note for note in plan.notes if note.startswith("Warning: sunny: edit 1"))
    assert "scale" in note
    save_parquet(plan.defined["sunny"].case, tmp_path / "sunny")
    summary = study.solves[0].summary | {"variant": {"name": "sunny"}}
    sunny = replace(study.solves[0], summary=summary, edited=load_case(tmp_path / "sunny"))
    study = replace(study, solves=(*study.solves, sunny))
    assert assurance.troubles(study) == "1 warning on the input"
    assert list(assurance.warnings(study)) == [note.replace("Warning:", "The variant")]
