"""The config is closed, and says all its faults at once."""

import re

import pytest
from study.studies import write_tiny_case

from interlink.errors import InputError
from interlink.study import run_workflow
from interlink.study.config_files import load_config
from interlink.study.inputs import read_inputs

BOMB = "a0: &a0 {x: 1}\n" + "".join(
    f"a{n}: &a{n} {{{', '.join(f'k{k}: *a{n - 1}' for k in range(9))}}}\n" for n in range(1, 12)
)


@pytest.fixture
def load(tmp_path):
    def read(text, **overrides):
        path = tmp_path / "study.yaml"
        path.write_text(f"study: s\ncase: c\n{text}\n", encoding="utf-8")
        return load_config([path], overrides)

    return read


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("wieghts: [1]", "wieghts: unknown key. Did you mean 'weights'?"),
        ("solver: {time_limt: 5}", "solver.time_limt: unknown key. Did you mean 'time_limit'?"),
        ("solver: {3: 4}", "solver.3: unknown key."),
        ("time_limit: 5", "time_limit: unknown key. It belongs under solver."),
        (
            "variants: [no_linpack]",
            "variants, item 1: 'no_linpack' is not a variant. Did you mean 'no_linepack'?",
        ),
        ("variants: []", "variants: this may not be empty."),
        ("width: 20", "width: 20 is not at most 1."),
        ("width: 20 %", "width: '20 %' is not a number."),
        ("width:", "width: an empty value is not a number."),
        ("weights: [0, .nan]", "weights, item 2: nan is not"),
        ("weights: [true]", "weights, item 1: true is not a number."),
        ("weights: {start: 0, stop: 1}", "weights: a range is written"),
        ("weights: {start: 0, stop: 1, step: 0}", "weights: a range is written"),
        ("weights: {start: 0, stop: .nan, step: 1}", "weights: a range is written"),
        ("weights: {start: 0, stop: 1, step: 1.0e-12}", "weights: the range has more than 1,001 values"),
        ("deviation_limits: [-1]", "deviation_limits, item 1: -1 is not at least 0."),
        ("solver: highs", "solver: 'highs' is not a section of keys and values"),
        ("solver: {name: cplex}", "solver.name: 'cplex' is not one of auto, highs, gurobi."),
        ("solver: {threads: 1.5}", "solver.threads: 1.5 is not a whole number."),
        ("paper_gas: {grid: 1}", "paper_gas.grid: 1 is not a whole number from 2 to 100."),
        ("plans: {budgets: [2, 1.5]}", "plans.budgets, item 2: 1.5 is not a whole number from 0, or all."),
        ("solver: {lookahead: 6}", "solver: a lookahead needs a window"),
        ("width_sweep: {variants: [full]}", "width_sweep.widths: this key is required."),
    ],
)
def test_a_fault_names_its_file_and_key(load, text, message):
    with pytest.raises(InputError, match=re.escape(f"study.yaml: {message}")):
        load(text)


def test_all_faults_come_at_once(load):
    with pytest.raises(InputError) as caught:
        load("widht: 0.2\nweights: [2, x]\nsolver: {gap: -1, seed: -1}")
    assert len(caught.value.faults) == 5


def test_the_faults_of_the_case_come_with_those_of_the_config(tmp_path):
    case = write_tiny_case(tmp_path / "case", wells="well,node,supply_max,cost|S,N9,10,2")
    (tmp_path / "study.yaml").write_text("widht: 0.2\nweights: [2]\n3: 4")
    with pytest.raises(InputError) as caught:
        read_inputs([tmp_path / "study.yaml"], {"case": str(case)})
    for words in ("study: this key is required", "widht: unknown", "weights, item 1", "wells.csv", "N9"):
        assert words in str(caught.value)


@pytest.mark.parametrize("name", ["../up", "a/b", ".", "{x}", "", "ends."])
def test_a_study_cannot_be_named_out_of_its_folder(load, name):
    with pytest.raises(InputError, match=r"with --config: study: .* cannot name a folder"):
        load("", study=name)


def test_a_key_given_twice_is_refused(load):
    with pytest.raises(InputError, match="width"):
        load("width: 0.1\nwidth: 0.3")


def test_an_alias_bomb_is_refused_before_snakemake_expands_it(tmp_path):
    path = tmp_path / "bomb.yaml"
    path.write_text(BOMB)
    with pytest.raises(InputError, match=r"bomb\.yaml"):
        run_workflow(["--configfile", str(path), "-n"])


def test_a_config_that_snakemake_cannot_decode_gets_a_message(tmp_path):
    path = tmp_path / "windows.yaml"
    path.write_bytes("study: été\n".encode("cp1252"))
    with pytest.raises(InputError, match="UTF-8"):
        run_workflow([f"--configfile={path}", "-n"])


def test_numbers_are_read_in_every_usual_spelling(load):
    config = load("weights: [0.1, 0.10, 1e-1, '0.1', -0.0, 0]\nsolver: {gap: 1e-3}")
    assert [repr(weight) for weight in config.weights] == ["0.1", "0.0"]
    assert config.solver.gap == 0.001


def test_a_range_lands_on_round_numbers(load):
    assert load("weights: {start: 0.1, stop: 0.45, step: 0.1}").weights == [0.1, 0.2, 0.3, 0.4]


def test_an_override_changes_one_key_of_a_section(load):
    solver = load("solver: {name: highs, gap: 0.5}", solver={"gap": "0.01"}).solver
    assert (solver.name, solver.gap) == ("highs", 0.01)


def test_an_override_of_null_clears_a_key_or_a_section(load):
    config = load("paper_gas: {}\nsolver: {gap: 0.1}", paper_gas="null", solver={"gap": "null"})
    assert (config.paper_gas, config.solver.gap) == (None, None)


def test_a_folder_without_a_config_says_how_to_get_one(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(InputError, match="interlink init"):
        load_config()
