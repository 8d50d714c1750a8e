import matplotlib as mpl
import numpy as np
import pytest
from PIL import Image
from report.studies import (
    NOT_DRAWN,
    cut_short,
    drawn_figures,
    fleet_case,
    interval,
    peaker_case,
    run_study,
    stated,
    stated_study,
)

from interlink import InputError
from interlink.report.catalog import FIGURE_FORMATS, FIGURES
from interlink.report.figures import draw, write_figures
from interlink.report.figures.canvas import PlainNumbers
from interlink.report.figures.gas import draw_gas_network
from interlink.report.figures.intervals import draw_cost_intervals, draw_front
from interlink.report.figures.lettering import BASE_FONT, shown
from interlink.report.figures.units import draw_dispatch
from interlink.report.figures.wind import draw_curtailment
from interlink.report.layout import place_nodes

pytestmark = pytest.mark.filterwarnings("error::UserWarning")  # missing glyphs, collapsed layouts


def series(panel):
    return {line.get_label(): line.get_xydata() for line in panel.lines}


def row_labels(drawing):
    return [label.get_text() for label in drawing.figure.axes[0].get_yticklabels()]


@pytest.mark.slow
def test_every_figure_is_drawn_in_both_formats_despite_odd_names(odd_figures):
    assert drawn_figures(odd_figures) == set(FIGURES) - NOT_DRAWN
    expected = {f"{name}.{suffix}" for name in set(FIGURES) - NOT_DRAWN for suffix in FIGURE_FORMATS}
    assert {path.name for path in odd_figures.iterdir()} == expected
    with Image.open(odd_figures / "front.png") as image:
        assert image.width == 2160  # 7.2 inches at 300 dots


def test_files_are_the_same_each_time_whatever_the_user_s_style(odd_study, odd_figures, tmp_path):
    with mpl.rc_context({"axes.xmargin": 0.4, "text.usetex": True}):
        write_figures(odd_study, tmp_path, ["networks"])
    for name in ("networks.png", "networks.pdf"):
        assert (tmp_path / name).read_bytes() == (odd_figures / name).read_bytes()


def test_an_empty_figure_is_a_notice_if_it_was_promised_and_else_has_no_file(odd_study, tmp_path):
    write_figures(odd_study, tmp_path, ["sweeps"], promised=["sweeps"])
    assert (len(list(tmp_path.iterdir())), drawn_figures(tmp_path)) == (2, set())
    write_figures(odd_study, tmp_path, ["sweeps"])
    assert not list(tmp_path.iterdir())


def test_an_unknown_figure_is_refused(odd_study, tmp_path):
    with pytest.raises(InputError, match="'fornt' is not one of"):
        write_figures(odd_study, tmp_path, ["fornt"])


def test_the_front_shows_the_stated_and_the_re_dispatched_best_case(tmp_path):
    jobs = [interval(), interval(max_deviation=175), interval(weight=0)]
    study = run_study(peaker_case(tmp_path / "case", 100), tmp_path, jobs)
    left, right = map(series, draw_front(study).figure.axes)
    assert left["Fuzzy compromise"] == pytest.approx(np.array([[175, 875]]))
    assert right["Best case, as stated"][:, 1] == pytest.approx([1050, 700, 500])
    assert right["Best case, re-dispatched"][:, 1] == pytest.approx([500, 500, 500])


def test_variants_are_named_and_flagged_on_the_axes(odd_study):
    study = cut_short(odd_study, "no_hes")
    assert row_labels(draw_cost_intervals(study)) == [
        "Full system",
        "No hydrogen\n(time limit)",
        "No linepack\n(infeasible)",
        "No hydrogen or CHP",
    ]
    assert row_labels(draw_curtailment(study)) == [
        "Full system",
        "No hydrogen (time limit)",
        "No hydrogen or CHP",
    ]


def test_a_saving_is_drawn_with_its_proven_range():
    study = stated_study(
        stated(100, bound=90), stated(130, bound=125, without="hes"), stated(95, 95, without="chp")
    )
    (panel,) = draw(study, "savings").figure.axes
    assert [bar.get_width() for bar in panel.patches] == [30, -5]
    assert [list(line.get_xdata()) for line in panel.lines[:2]] == [[25, 40], [-5, 5]]


def test_a_periodic_day_s_linepack_ends_where_it_began(odd_study):
    stock = draw_gas_network(odd_study).figure.axes[2].lines[0].get_ydata()
    assert stock[0] == pytest.approx(stock[-1])
    assert stock[-2] > stock[-1] + 10  # the last hour's demand is 10 above what the well can give


def test_a_large_fleet_is_grouped(tmp_path):
    study = run_study(fleet_case(tmp_path / "case", 70, 50, 2), tmp_path, [{"gap": 0.05}])
    figure, note = draw_dispatch(study)
    assert "The 70 units are grouped" in note
    assert len(figure.legends[0].get_texts()) <= 3
    names = {"networks", "commitment", "prices"}
    write_figures(study, tmp_path / "figures", names)
    assert drawn_figures(tmp_path / "figures") == names


def test_names_are_cut_in_the_middle_and_never_lost():
    with mpl.rc_context({"font.family": [BASE_FONT]}):
        assert shown("Łódź  котёл\n$x$") == "Łódź котёл $x$"
        assert shown("北1") == "‹5317›1"
        assert shown("Combined cycle plant North 12") == "Combined … North 12"
        assert shown("_a") == "\u200b_a"


@pytest.mark.parametrize(
    ("ticks", "labels"),
    [([0, 250_000], ["0", "250,000"]), ([-0.25, -1e-17, 0.25], ["−0.25", "0.00", "0.25"])],
)
def test_tick_labels(ticks, labels):
    assert PlainNumbers().format_ticks(ticks) == labels


@pytest.mark.parametrize(
    ("size", "edges"),
    [(3, []), (5, [(0, 1), (0, 2), (0, 3), (0, 4)]), (4, [(0, 1), (0, 1), (2, 3)]), (3, [(0, 1), (1, 2)])],
)
def test_no_two_nodes_share_a_place(size, edges):
    points = place_nodes(size, np.array(edges, int).reshape(-1, 2))
    distances = np.linalg.norm(points[:, None] - points[None], axis=2)
    assert distances[np.triu_indices(size, 1)].min() > 0.3
