"""The shipped town: it has every component, and runs as a study."""

import sys

import pytest
import yaml
from report.studies import drawn_figures
from study.studies import rows, run
from support import ROOT

from interlink import load_case, load_result
from interlink.case.frames import is_default
from interlink.case.schema import TABLES
from interlink.report.catalog import FIGURE_GROUPS
from interlink.study import init_study

TOWN = load_case(ROOT / "resources/cases/town")


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    """The full system alone. `test_plan.py` has the config's other jobs."""
    folder = tmp_path_factory.mktemp("town")
    init_study(folder)
    config = yaml.safe_load((folder / "config/town.yaml").read_text())
    del config["custom_variants"], config["sweeps"], config["transient_gas"]
    (folder / "config/town.yaml").write_text(yaml.safe_dump(config))
    run([sys.executable, "-m", "interlink", "run", "--configfile", "config/town.yaml"], folder)
    return folder / "results/town"


def test_the_columns_of_the_general_components_that_it_leaves_unused():
    """Each of these would change the town's reference costs, and has small cases of its own."""
    names = ("sources", "stores", "converters", "links", "valves", "wells", "fuel_curves", "buses")
    columns = [(name, column) for name in names for column in TABLES[name].columns[1:]]
    unused = {f"{name}-{c.name}" for name, c in columns if is_default(c, getattr(TOWN, name)[c.name]).all()}
    assert unused - set(TOWN.varying) == {
        *("sources-reserve", "stores-reserve", "converters-reserve", "sources-day_ahead", "wells-day_ahead"),
        *("stores-final_value", "links-cost", "wells-ramp_down"),
    }
    assert "invented" in TOWN.description


@pytest.mark.slow
def test_the_study_is_audited_and_drawn(results):
    assert [row["passed"] for row in rows(results / "tables/audit.csv")] == ["true"] * 4
    assert drawn_figures(results / "figures") >= set(FIGURE_GROUPS["schedules"]) - {"durations"}


@pytest.mark.slow
def test_every_component_works_and_the_cap_binds_in_low_wind(results):
    operation = {row["wind"]: row for row in rows(results / "tables/operation.csv")}
    flows = [name for name in operation["lower"] if name.split("_")[1:2] in (["from"], ["to"], ["through"])]
    assert len(flows) > 60
    assert [name for name in flows if max(float(row[name]) for row in operation.values()) < 1e-3] == []
    assert float(operation["lower"]["emissions_t"]) == pytest.approx(TOWN.co2_limit_t, abs=0.5)

    (result,) = (r for r in map(load_result, results.glob("solves/*")) if r.settings.wind == "forecast")
    for switch in (("valve", "open"), ("compressor", "bypassed"), ("compressor", "shut")):
        assert set(result.table(*switch).round().stack()) == {0, 1}
