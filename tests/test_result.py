"""A result in Python: its tables, its views and its figures, and the examples that show them."""

import re
import shutil
import sys

import nbformat
import pytest
from nbclient import NotebookClient
from PIL import Image
from report.studies import peaker_case
from support import ROOT

from interlink import InputError, apply_edits, load_case, load_result, save_result, solve_case


@pytest.fixture(scope="module")
def case(tmp_path_factory):
    case = load_case(peaker_case(tmp_path_factory.mktemp("peaker"), None))
    return apply_edits(case, [{"setting": "name", "set": "<b>"}])


@pytest.fixture(scope="module")
def result(case):
    return solve_case(case, wind="interval", width=0.4, solver="highs")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("units", "power", "lower"), "component: 'units' is not one of .*unit, .*store, .*bus"),
        (("unit", "output", "lower"), "quantity: unit has no 'output', only on, power, heat, gas, reserve"),
        (("gas_node", "flow", "lower"), "only pressure, shed, price"),
        (("unit", "power"), "wind: choose one of this result's levels: lower, upper"),
    ],
)
def test_a_wrong_name_is_answered_with_the_right_ones(result, arguments, message):
    with pytest.raises(InputError, match=message):
        result.table(*arguments)


def test_what_the_case_lacks_is_an_empty_table(result):
    assert result.table("hydrogen_store", "level", "lower").empty
    assert result.table("unit", "reserve", "lower").empty


def test_the_views_are_short_and_escaped(result):
    costs = "1,050 EUR (lower), 500.00 EUR (upper)"
    assert repr(result) == f"<Result of '<b>': cost {costs}; proven gap 0.00 %>"
    view = result._repr_html_()
    assert costs in view and "Result of &lt;b&gt;" in view and "power, curtailed" in view


def test_a_plot_shows_the_chosen_level(result, tmp_path):
    figure = result.plot("dispatch", wind="lower")
    bands = {band.get_label(): band.get_paths()[0].vertices[:, 1] for band in figure.axes[0].collections}
    tops = {label: heights.max() for label, heights in bands.items()}
    assert tops == pytest.approx({"Unit base": 55, "Unit peaker": 70, "Wind": 100})
    figure.savefig(tmp_path / "dispatch.png")
    with Image.open(tmp_path / "dispatch.png") as image:
        assert image.width == 2160
    assert len(result.plot("curtailment").axes[0].containers) == 2  # both bounds


def test_a_plot_says_what_it_needs(case, result, tmp_path):
    save_result(result, tmp_path)
    saved, other = load_result(tmp_path), apply_edits(case, [{"table": "power_demand", "scale": 2}])
    assert saved.plot("prices", case, wind="upper").axes[0].get_title("left") == "Power price at B"
    for arguments, message in [
        (("prices",), "case: a result that is read from disk needs it"),
        (("prices", other), "solved for another case"),
        (("price", case), "figure: 'price' is not one of networks, "),
        (("prices", case), "wind: choose one of"),
        (("stores", case), "The case has no store"),
    ]:
        with pytest.raises(InputError, match=message):
            saved.plot(*arguments)


def test_the_examples_of_the_manual_run(tmp_path, monkeypatch, capsys):
    shutil.copytree(ROOT / "resources", tmp_path / "resources")
    monkeypatch.chdir(tmp_path)
    page = (ROOT / "docs/python.md").read_text(encoding="utf-8")
    exec("\n".join(re.findall(r"```python\n(.*?)```", page, re.DOTALL)), {})
    assert "<Result of 'two_units': cost 1,900 (forecast)" in capsys.readouterr().out
    assert {"prices.pdf", "schedule.xlsx", "dear_gas.xlsx"} <= {path.name for path in tmp_path.iterdir()}


def test_the_notebook_runs_and_shows_its_figures(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "resources", tmp_path / "resources")
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path))
    notebook = nbformat.read(ROOT / "examples/town.ipynb", 4)
    assert not any(cell.get("outputs") for cell in notebook.cells)
    client = NotebookClient(notebook, resources={"metadata": {"path": tmp_path}})
    client.km = client.create_kernel_manager()
    client.km.kernel_spec.argv[0] = sys.executable
    client.execute(cleanup_kc=True)
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert sum("image/png" in output.get("data", {}) for output in outputs) == 3
    assert any("The battery saves" in output.get("text", "") for output in outputs)
