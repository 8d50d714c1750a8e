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


def test_all_that_a_case_cannot_state_is_refused_by_name(folder, tmp_path):
    source = folder(
        buses=TOWN["buses"] + "|B,AC|store,gas",
        lines="name,bus0,bus1,x,r,s_nom|one,hub,store,1,1,5|two,hub,store,1,2,5",
        transformers="name,bus0,bus1,x,s_nom,phase_shift_max|shifter,A,B,0.1,40,5",
        generators="""name,bus,p_nom,committable,p_min_pu,p_nom_mod,maintainable,ramp_limit_up,p_init
            farm,A,9,True,0,3,False,,|sun,A,9,False,0,0,True,,|pump,A,9,True,-1,0,False,,
            cold,A,9,True,0.5,0,False,0.5,1|moody,A,9,True,0.5,0,False,,|crossed,A,9,False,2,0,False,,""",
        **{"generators-start_up_cost": "snapshot,moody|2030-01-01 00:00,1|2030-01-01 02:00,2"},
        links="name,bus0,bus1,p_nom,delay|ship,hub,town,5,2",
        stores="name,bus,carrier,e_nom,marginal_cost_storage,standing_loss|tank,town,oil,9,1,0.1",
        global_constraints="name,type,carrier_attribute,sense,constant|use,operational_limit,oil,<=,5",
    )
    with pytest.raises(InputError) as caught:
        import_case("pypsa", source, tmp_path / "case")
    for name, word in (
        *(("Line one", "loop"), ("Transformer shifter", "phase_shift"), ("Generator farm", "p_nom_mod")),
        *(("Generator sun", "maintainable"), ("Generator pump", "negative"), ("Generator cold", "p_init")),
        *(("Generator moody", "cost_startup"), ("Generator crossed", "p_min_pu is above p_max_pu")),
        *(("Link ship", "delay"), ("Store tank", "marginal_cost_storage"), ("Store tank", "share in use")),
    ):
        assert any(f"{name}: " in fault and word in fault for fault in caught.value.faults), name


def test_several_periods_are_refused(tmp_path):
    network = pytest.importorskip("pypsa").Network()
    network.investment_periods = [2030, 2040]
    network.add("Bus", "A")
    network.export_to_netcdf(tmp_path / "plan.nc")
    with pytest.raises(InputError, match="investment periods 2030, 2040: "):
        import_case("pypsa", tmp_path / "plan.nc", tmp_path / "case")


def test_scenarios_each_have_their_own_commitment_or_are_refused_by_name(tmp_path):
    """10 MW come at 50, and 80 MW at 20 after a start of 100. No shared commitment allows both."""
    network = pytest.importorskip("pypsa").Network()
    network.add("Bus", "A")
    network.add("Load", "homes", bus="A", p_set=10)
    network.add("Generator", "dear", bus="A", p_nom=99, marginal_cost=50)
    commitment = {"committable": True, "p_min_pu": 0.5, "start_up_cost": 100, "up_time_before": 0}
    network.add("Generator", "big", bus="A", p_nom=99, marginal_cost=20, **commitment)
    network.set_scenarios({"mild": 0.75, "cold": 0.25})
    network.c.loads.static.loc[("cold", "homes"), "p_set"] = 80
    network.export_to_netcdf(tmp_path / "plan.nc")
    warnings = import_case("pypsa", tmp_path / "plan.nc", tmp_path / "case")
    assert "--method stochastic" in warnings[-1]
    result = solve_and_audit(load_case(tmp_path / "case"), gap=0, method="stochastic")
    assert result.cost == pytest.approx({"mild": 500, "cold": 1700})
    assert result.summary["expected_cost"] == pytest.approx(800)

    network.c.generators.static.loc[("cold", "big"), ["min_up_time", "p_nom"]] = 3, 90
    network.export_to_netcdf(tmp_path / "plan.nc")
    with pytest.raises(
        InputError, match=r"(?s)Generator big: .* capacity .*big: .* min_up_time that differs"
    ):
        import_case("pypsa", tmp_path / "plan.nc", tmp_path / "other")


def test_set_point_that_saved_results_break_is_left_out_only_for_an_older_pypsa(folder, tmp_path):
    """The boiler was built for 8 MW: 4 h × (30 × 3 + 8 × 10)."""
    files = {
        "links": """name,bus0,bus1,efficiency,p_nom_extendable,capital_cost,p_nom_opt
            boiler,hub,town,0.75,True,1,8""",
        "links-p_set": "snapshot,boiler|2030-01-01 00:00,50|2030-01-01 02:00,50",
        "links-p0": "snapshot,boiler|2030-01-01 00:00,8|2030-01-01 02:00,8",
    }
    with pytest.raises(InputError, match="Link boiler: the saved results do not obey its p_set"):
        import_case("pypsa", folder(**files, network="name,pypsa_version|town,1.4.0"), tmp_path / "case")
    warnings = import_case(
        "pypsa", folder(**files, network="name,pypsa_version|town,0.19.1"), tmp_path / "case"
    )
    assert any(line.startswith("Link boiler: p_set is left out") for line in warnings)
    assert solve_and_audit(load_case(tmp_path / "case"), gap=0).cost["forecast"] == pytest.approx(680)


@pytest.mark.parametrize(
    ("stores", "cost", "settings"),
    [
        ("air,air,30,-5", 30 * 25 + 170 * 100, (30, 5)),
        ("air,air,inf,-5", 200 * 25, (None, 5)),
        ("air,air,30,0|more,air,50,0", 80 * 20 + 120 * 100, (None, 0)),
    ],
)
def test_bus_of_co2_is_a_cap_and_a_price_only_where_that_is_exact(folder, tmp_path, stores, cost, settings):
    """200 MWh come at 100, or at 20 with a tonne each."""
    source = folder(
        buses="name,carrier|A,AC|hub,gas|air,co2",
        loads="name,bus,p_set|homes,A,50",
        generators="name,bus,p_nom,marginal_cost|dear,A,50,100|field,hub,500,10|farm,A,0,0|sun,A,0,0",
        links="name,bus0,bus1,bus2,p_nom,efficiency,efficiency2|engine,hub,A,air,100,0.5,0.5",
        stores=f"name,bus,e_nom,marginal_cost|{stores}",
    )
    import_case("pypsa", source, tmp_path / "case")
    case = load_case(tmp_path / "case")
    assert (case.co2_limit_t, case.co2_price) == settings
    assert solve_and_audit(case, gap=0).cost["forecast"] == pytest.approx(cost)


def test_lossy_storage_unit_gets_rid_of_energy_where_congestion_makes_its_price_negative(folder, tmp_path):
    """Line BC is full when A sends 30 MW to B, and one more for each MW used at C. The cell wastes 5 MW."""
    source = folder(
        buses="name|A|B|C",
        lines="name,bus0,bus1,x,s_nom|AB,A,B,1,99|BC,B,C,1,10|AC,A,C,1,99",
        loads="name,bus,p_set|homes,B,50",
        generators="name,bus,p_nom,marginal_cost|cheap,A,99,10|dear,B,99,100|farm,A,0,0|sun,A,0,0",
        links="name,bus0,bus1",
        storage_units="name,bus,p_nom,max_hours,efficiency_store|cell,C,10,0,0.5",
    )
    import_case("pypsa", source, tmp_path / "case")
    cost = solve_and_audit(load_case(tmp_path / "case"), gap=0).cost["forecast"]
    assert cost == pytest.approx(4 * (40 * 10 + 15 * 100))


@pytest.mark.parametrize(
    ("changes", "options", "message"),
    [
        ({"loads": "name,bus,p_set|homes,Z,5"}, {}, "Load homes: bus 'Z' is not a bus"),
        ({"generators": "name,bus,p_nom,p_set|G,A,5,9"}, {}, "Generator G: p_set lies outside its limits"),
        (
            {"lines": "name,bus0,bus1,s_nom_extendable,capital_cost|main,A,hub,True,5"},
            {},
            "Line main: a case cannot choose s_nom; solve the network in PyPSA",
        ),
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
