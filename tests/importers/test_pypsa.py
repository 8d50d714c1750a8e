"""What `import pypsa` makes of small folders, and what it says. Costs are compared in tests/references."""

import logging
import sys

import pytest
from importers.samples import solve_and_audit
from typer.testing import CliRunner

from interlink.cli import app
from interlink.errors import InputError
from interlink.formats import load_case
from interlink.formats.importers import import_case

pytestmark = [pytest.mark.external, pytest.mark.filterwarnings("ignore::FutureWarning")]
TOWN = {
    "snapshots": "snapshot,objective,stores,generators|2030-01-01 00:00,2,2,2|2030-01-01 02:00,2,2,2",
    "buses": "name,carrier|A,AC|hub,gas|town,Fernwaerme",
    "loads": "name,bus,p_set|homes,A,50|flats,town,6",
    "generators": """name,bus,carrier,p_nom,marginal_cost,efficiency
        turbine,A,OCGT,80,3,0.4|farm,A,onwind,20,0,1|sun,A,solar,10,0,1|field,hub,gas,500,10,1""",
    "generators-p_max_pu": "snapshot,farm,sun|2030-01-01 00:00,1,0|2030-01-01 02:00,0.5,1",
    "links": "name,bus0,bus1,p_nom,efficiency|boiler,hub,town,30,0.75",
    "storage_units": "name,bus,carrier,p_nom,efficiency_store|cell,A,battery,5,0.9",
}


@pytest.fixture
def folder(tmp_path):
    pytest.importorskip("pypsa")

    def write(**changes):
        (tmp_path / "network").mkdir(exist_ok=True)
        for name, text in (TOWN | changes).items():
            rows = [row.strip() for row in text.replace("|", "\n").splitlines()]
            (tmp_path / "network" / f"{name}.csv").write_text("\n".join(rows), encoding="utf-8")
        return tmp_path / "network"

    return write


def test_flags_name_a_carrier_and_tie_a_generator_to_gas(folder, tmp_path):
    """4 h × (30 × (3 + 10 / 0.4) + 8 × 10)."""
    flags = ["--carrier", "Fernwaerme=heat", "--gas-node", "OCGT=hub", "--out", str(tmp_path / "case")]
    handlers = list(logging.root.handlers)
    run = CliRunner().invoke(app, ["import", "pypsa", str(folder()), *flags])
    assert run.exit_code == 0
    assert "Generator turbine: now pays for its gas" in run.output
    assert logging.root.handlers == handlers

    case = load_case(tmp_path / "case")
    tables = ("units", "wind_farms", "sources", "converters", "stores")
    names = [["turbine"], ["farm"], ["field", "sun"], ["boiler"], ["cell"]]
    assert [sorted(getattr(case, table).index) for table in tables] == names
    assert (list(case.heat_demand), case.step_hours) == (["town"], 2)
    assert case.timestamps[1].startswith("2030-01-01T02:00")
    assert solve_and_audit(case, gap=0).cost["forecast"] == pytest.approx(3680)


def test_what_a_case_cannot_hold_is_named(folder, tmp_path):
    source = folder(
        lines="name,bus0,bus1,x,s_nom,s_nom_extendable,capital_cost|main,A,B,0.1,40,True,5",
        buses=TOWN["buses"] + "|B,AC",
        links="""name,bus0,bus1,bus2,p_nom,efficiency2,delay,p_min_pu
            ship,hub,town,,5,1,2,0|both,hub,town,A,5,0.2,0,-1""",
        stores="name,bus,e_nom,marginal_cost_storage|tank,town,9,1",
        global_constraints="name,type,sense,constant|grid,transmission_volume_expansion_limit,<=,5",
    )
    warnings = import_case("pypsa", source, tmp_path / "case")
    for start in (
        "carrier Fernwaerme: is no usual name",
        "Line main: investment and its cost are left out; the capacity is fixed at s_nom",
        "Link ship: delay is left out",
        "Link both: reverse flow is left out",
        "Store tank: marginal_cost_storage is left out",
        "GlobalConstraint grid: left out",
    ):
        assert any(line.startswith(start) for line in warnings), start


def test_solved_plan_gives_its_first_period_and_scenario_with_the_capacity_built(tmp_path):
    network = pytest.importorskip("pypsa").Network()
    network.set_snapshots(range(2))
    network.investment_periods = [2030, 2040]
    network.add("Bus", "A")
    network.add("Load", "L", bus="A", p_set=[5, 6, 7, 8])
    network.add("Generator", "old", bus="A", p_nom_extendable=True, capital_cost=1, marginal_cost=10)
    network.add("Generator", "new", bus="A", p_nom=50, build_year=2040, lifetime=20)
    network.generators["p_nom_opt"], network._objective = [30.0, 50.0], 1.0
    network.set_scenarios({"dry": 0.5, "wet": 0.5})
    network.export_to_netcdf(tmp_path / "plan.nc")
    warnings = "\n".join(import_case("pypsa", tmp_path / "plan.nc", tmp_path / "case"))
    assert "scenario wet: left out" in warnings and "investment period 2040: left out" in warnings
    case = load_case(tmp_path / "case")
    assert (case.units["p_max_mw"].to_dict(), case.power_demand["A"].tolist()) == ({"old": 30}, [5, 6])


@pytest.mark.parametrize(
    ("changes", "options", "message"),
    [
        ({"loads": "name,bus,p_set|homes,Z,5"}, {}, "Load homes: bus 'Z' is not a bus"),
        ({"generators": "name,bus,p_nom,p_set|G,A,5,9"}, {}, "Generator G: p_set lies outside its limits"),
        ({"generators": "name,bus,p_nom|G,A,much"}, {}, "cannot read it"),
        ({}, {"carrier": ["steam"]}, "--carrier: 'steam' is not of the form NAME=VALUE"),
        ({}, {"carrier": {"gas": "oil"}}, "--carrier: 'oil' is not one of power, heat, gas, hydrogen"),
        (
            {},
            {"gas_node": {"turbine": "A"}},
            "--gas-node: 'A' is not a gas bus of the network; use one of hub",
        ),
    ],
)
def test_fault_is_named(folder, tmp_path, changes, options, message):
    with pytest.raises(InputError, match=message):
        import_case("pypsa", folder(**changes), tmp_path / "case", **options)
    assert not (tmp_path / "case").exists()


def test_other_files_are_refused(tmp_path):
    pytest.importorskip("pypsa")
    (tmp_path / "broken.nc").write_text("no netCDF")
    for path, message in {
        "broken.nc": "cannot read it",
        "absent.nc": "is neither",
        ".": "no PyPSA network",
    }.items():
        with pytest.raises(InputError, match=message):
            import_case("pypsa", tmp_path / path, tmp_path / "case")


def test_missing_pypsa_says_how_to_install_it(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "pypsa", None)
    with pytest.raises(InputError, match=r"pip install 'interlink\[pypsa\]'"):
        import_case("pypsa", tmp_path, tmp_path / "case")
