"""The config's own variants and sweeps."""

import re
import shutil

import pytest
from study.studies import (
    RESULTS,
    SUMMARIES,
    pending,
    rows,
    snakemake,
    write_config,
    write_study,
    write_tiny_case,
)
from support import SIX_BUS

from interlink import InputError, load_case, solve_case
from interlink.formats.parquet import save_parquet
from interlink.study.config import StudyConfig
from interlink.study.inputs import read_inputs
from interlink.study.plan import plan_study
from interlink.study.variants import edit_case

DEAR = [
    {"table": "units", "id": "G", "column": "cost_linear", "add": 10},
    {"table": "wells", "column": "cost", "scale": 2},
]
KEYS = {
    "variants": ["full"],
    "weights": [],
    "custom_variants": {
        "dear fuel+": DEAR,
        "calm": [{"case": "calm"}, {"table": "power_demand", "scale": 1.2}],
    },
    "sweeps": {"well": {"table": "wells", "column": "supply_max", "set": [5]}},
}


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    folder = write_study(tmp_path_factory.mktemp("variants"), **KEYS)
    write_tiny_case(folder / "calm", wind_farms=None, wind_forecast=None)
    snakemake(folder, "tables", "--cores", 2)
    return folder


@pytest.mark.slow
def test_a_custom_variant_costs_what_the_same_edit_of_the_files_costs(finished, tmp_path):
    """Power costs 110 × (50 − wind) an hour and gas 160. Without wind, 60 MW cost 6,000 an hour."""
    by_hand = write_tiny_case(
        tmp_path,
        units="unit,bus,p_max_mw,initial_status_h,cost_linear|G,A,200,1,110",
        wells="well,node,supply_max,cost|S,N1,10,4",
    )
    costs = {(r["variant"], r["wind"]): r["cost"] for r in rows(finished / RESULTS / "tables/costs.csv")}
    for wind, cost in {"lower": 15_120, "forecast": 13_360, "upper": 11_600}.items():
        assert float(costs["dear fuel+", wind]) == pytest.approx(cost)
        assert solve_case(load_case(by_hand), wind=wind, solver="highs").cost[wind] == pytest.approx(cost)
    assert [float(cost) for (variant, _), cost in costs.items() if variant == "calm"] == pytest.approx(
        [24_080]
    )


def test_what_follows_from_an_edited_value_follows_in_a_job_too(tmp_path):
    """A job edits the Parquet case, in which the default limits are already filled in."""
    header = "unit,bus,p_min_mw,p_max_mw,initial_status_h,cost_linear|"
    before, after = (
        load_case(write_tiny_case(tmp_path / least, units=f"{header}G,A,{least},200,-1,100"))
        for least in ("10", "30")
    )
    save_parquet(before, tmp_path / "checked")
    edited = edit_case(
        load_case(tmp_path / "checked"), [{"table": "units", "column": "p_min_mw", "scale": 3}]
    )
    assert edited.units.at["G", "startup_limit_mw"] != before.units.at["G", "startup_limit_mw"]
    assert edited.fingerprint() == after.fingerprint()


@pytest.mark.slow
def test_each_is_audited_and_compared_with_the_full_system(finished):
    tables = finished / RESULTS / "tables"
    savings = {r["variant"]: r for r in rows(tables / "savings.csv") if r["wind"] == "forecast"}
    for name, saving in {"dear fuel+": -1280, "calm": -12_000}.items():
        assert savings[name]["baseline"] == "full"
        figures = [float(savings[name][key]) for key in ("saving_min", "saving", "saving_max")]
        assert figures == pytest.approx([saving] * 3, abs=3)
    assert [r["passed"] for r in rows(tables / "audit.csv") if r["variant"] == "dear fuel+"] == ["true"] * 4
    points = [(r["sweep"], r["value"], r["wind"], r["status"]) for r in rows(tables / "sweeps.csv")]
    assert points == [("well", "5", wind, "infeasible") for wind in ("lower", "forecast", "upper")]


@pytest.mark.slow
def test_only_a_changed_variant_runs_again(finished, tmp_path):
    study = shutil.copytree(finished, tmp_path / "moved")
    own_jobs = dict.fromkeys(["edit_case", "variant", "audit"], 1)
    summaries = dict.fromkeys(SUMMARIES, 1)
    write_config(study, **KEYS | {"custom_variants": KEYS["custom_variants"] | {"dear fuel+": DEAR[:1]}})
    assert pending(study) == own_jobs | {"solve_level": 3, "solve_interval": 1} | summaries
    write_config(study, **KEYS | {"sweeps": {"well": KEYS["sweeps"]["well"] | {"set": [12, 5.0]}}})
    assert pending(study) == own_jobs | {"solve_level": 3} | summaries
    write_config(study, **KEYS)
    (study / "calm/wells.csv").write_text("well,node,supply_max,cost\nS,N1,10,3\n")
    assert pending(study) == own_jobs | {"solve_level": 1} | summaries


@pytest.fixture
def read(tmp_path):
    def read(text, **overrides):
        (tmp_path / "study.yaml").write_text(f"study: s\ncase: {SIX_BUS}\n{text}", encoding="utf-8")
        return read_inputs([tmp_path / "study.yaml"], overrides)[1]

    return read


def test_every_faulty_edit_and_edited_case_is_named_before_any_job(read, tmp_path):
    euros = write_tiny_case(tmp_path / "euros")
    (euros / "case.yaml").write_text("name: e\ncurrency: EUR")
    text = f"""
widht: 1
custom_variants:
  typo: [{{case: {SIX_BUS}}}, {{table: unit, remove: true}}]
  leaky: {{table: hydrogen_stores, column: charge_efficiency, set: 80}}
  no_hes: {{table: wells, column: cost, scale: 2}}
  Typo: {{without: hes}}
  late: [{{without: hes}}, {{case: {SIX_BUS}}}]
  lost: {{case: nowhere}}
  euros: {{case: {euros}}}
sweeps:
  size: {{table: units, id: G2, column: p_max_mw, set: [100, 5]}}
  price: {{table: wells, column: price, scale: [1, 2, 3]}}
"""
    with pytest.raises(InputError) as caught:
        read(text)
    for pattern in (
        "widht: unknown key",
        "custom_variants.typo: edit 2: 'unit' is not a table. Did you mean 'units'",
        "custom_variants.leaky: .*charge_efficiency",
        "custom_variants.no_hes: this name is taken by a built-in variant",
        "custom_variants.Typo: this name is taken by custom_variants.typo",
        "custom_variants.late: .* first edit",
        "custom_variants.lost: .*nowhere",
        "custom_variants.euros: .* counts in EUR",
        "sweeps.size, at 5: .*p_m",
    ):
        assert re.search(pattern, str(caught.value)), pattern
    assert str(caught.value).count("sweeps.price") == 1
    assert "at 100" not in str(caught.value)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("custom_variants: {a: []}", "custom_variants.a: this may not be empty."),
        ("custom_variants: {../a: {without: hes}}", "cannot name a folder"),
        ("custom_variants: [a]", "custom_variants: ['a'] is not a section"),
        ("custom_variants: {big: {without: hes}}\nfront_variants: [bigg]", "Did you mean 'big'?"),
        ("sweeps: {a: {table: wells, column: cost, scale: 2}}", "sweeps.a: a sweep gives one of set, scale"),
        ("sweeps: {a: {table: wells, column: cost, scale: []}}", "sweeps.a: a sweep has from 1"),
        ("sweeps: {a: {table: units, column: bus, set: [../B1]}}", "cannot name a folder"),
        ("sweeps: {a: [{setting: co2_price, set: [1, 2]}, {setting: gas_co2, set: [1]}]}", "these have 2, 1"),
        ("sweeps: {a: [{setting: co2_price, set: [1, 1]}, {setting: gas_co2, set: [1, 2]}]}", "not repeat"),
        ("sweeps: {a: [1, 2]}", "sweeps.a: a sweep is an edit or a list of edits"),
    ],
)
def test_a_malformed_section_is_refused(read, text, message):
    with pytest.raises(InputError, match=re.escape(message)):
        read(text)


def test_edits_can_come_from_the_command_line_where_all_is_text(read):
    edits = [
        {"table": "wells", "column": "cost", "scale": "2"},
        {"table": "units", "id": "G3", "remove": "true"},
    ]
    sweeps = {"co2": {"setting": "co2_price", "set": {"start": "0", "stop": "0.2", "step": "0.1"}}}
    plan = read("variants: [no_hes]", custom_variants={"mine": edits}, sweeps=sweeps)
    assert list(plan.defined) == ["full", "no_hes", "mine", "co2=0", "co2=0.1", "co2=0.2"]
    case = plan.defined["mine"].case
    assert (list(case.wells["cost"]), list(case.units.index)) == ([2.4, 3.0], ["G1", "G2"])


def test_a_sweep_moves_several_edits_together(read):
    edits = [
        {"table": "wells", "column": "cost", "set": 9},
        {"table": "hydrogen_stores", "column": "discharge_max_mw", "set": [30, 60]},
        {
            "table": "hydrogen_stores",
            "column": "level_max_mwh",
            "set": {"start": 400, "stop": 800, "step": 400},
        },
    ]
    defined = read("variants: [full]", sweeps={"size": edits}).defined
    assert list(defined) == ["full", "size=30", "size=60"]
    for name, sizes in {"size=30": [30, 400], "size=60": [60, 800]}.items():
        case = defined[name].case
        assert list(case.hydrogen_stores.iloc[0][["discharge_max_mw", "level_max_mwh"]]) == sizes
        assert set(case.wells["cost"]) == {9}
        assert defined[name].origin["axis"] == "maximum discharge of all hydrogen stores (more moves with it)"


def test_a_custom_variant_is_solved_like_a_built_in_one():
    custom = {"mine": {"without": "chp"}, "no_grid": {"without": "grid"}}
    config = StudyConfig(study="s", case="c", variants="all", weights=[0], custom_variants=custom)
    plan = plan_study(config, load_case(SIX_BUS))
    assert len(config.variants) == 8
    assert plan.variants == [*config.variants, "no_grid", "mine"]
    assert [name.replace("mine", "no_chp") for name in plan.names("mine")] == plan.names("no_chp")
