"""What if something fails, on one hour that is worked by hand."""

import pytest
from report.studies import run_config
from study.studies import rows, snakemake
from support import write_case

from interlink import InputError, load_case
from interlink.report.figures import draw
from interlink.report.key_figures import key_figures
from interlink.report.security import describe_failures
from interlink.report.tables import build_tables
from interlink.study.config import StudyConfig
from interlink.study.plan import plan_study


def two_lines(folder):
    """100 MW come from afar at 10, over two lines of 60 MW. At home 80 MW can be had at 30."""
    return write_case(
        folder,
        "currency: EUR\nshed_cost: {power: 1000}",
        buses="bus | A | B",
        lines="line,from_bus,to_bus,reactance_pu,limit_mw | L1,A,B,0.1,60 | L2,A,B,0.1,60",
        sources="source,carrier,place,supply_max,cost | far,power,A,200,10 | home,power,B,80,30",
        power_demand="period,B | 1,100",
    )


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    folder = tmp_path_factory.mktemp("failures")
    larger = {"table": "sources", "id": "home", "column": "supply_max", "set": 100}
    security = {"variants": ["full", "larger"], "hours": 1, "emergency_factor": 1.25}
    return run_config(
        two_lines(folder / "case"), folder, custom_variants={"larger": larger}, security=security
    )


def test_the_failures_are_ranked(study):
    """Without the far source, 80 MW cost 2,400 and 20 are shed. Without a line, 40 MW cost 20 more."""
    table = build_tables(study)["failures"].query("variant == 'full'")
    assert list(table["id"]) == ["far", "L1", "L2", "home"]
    assert list(table["extra_cost"]) == pytest.approx([21_400, 800, 800, 0], abs=0.01)
    assert list(table["shed_power_mwh"]) == pytest.approx([20, 0, 0, 0], abs=1e-4)
    assert ("Failures that shed demand", "1 of 4") in [key[:2] for key in key_figures(study)]
    bars = draw(study, "failures").figure.axes[0].patches
    assert [bar.get_width() for bar in bars] == pytest.approx(
        [21_400, 800, 800, 0, 2000, 800, 800, 0], abs=0.01
    )


def test_the_page_gives_the_ride_through_the_price_of_n_1_and_what_is_assumed(study):
    """One line may carry 75 MW, so 25 MW cost 20 more."""
    first, second, secure, _ = describe_failures(study)
    assert "Source far in period 1, which adds 21,400 EUR and sheds 20 MWh of power" in first
    assert "met throughout instead of for 0 h if Source far fails in period 1" in second
    assert "costs 1,500 EUR, which is 500 more (50.0 %)" in secure
    assert "125 % of each limit is assumed" in secure
    assert list(build_tables(study)["costs"]["cost"]) == pytest.approx([1000, 1000])


def test_what_is_shed_anyway_is_not_put_down_to_a_failure(tmp_path):
    """The lines and the source at home give 200 MW of 230."""
    case = two_lines(tmp_path / "case")
    (case / "power_demand.csv").write_text("period,B\n1,230\n")
    study = run_config(case, tmp_path, security={"hours": 1, "secure_variants": []})
    assert "sheds 30 MWh of power with no failure" in next(describe_failures(study))
    assert any("sheds with no failure" in key.note for key in key_figures(study))


def test_a_case_s_own_emergency_limits_are_kept(tmp_path):
    case = two_lines(tmp_path)
    (case / "lines-emergency_limit_mw.csv").write_text("period,L1\n1,70\n")
    plan = plan_study(StudyConfig(study="s", case="c", security={"emergency_factor": 2}), load_case(case))
    assert list(plan.solves) == ["full-forecast", "full-secure"]


@pytest.mark.parametrize(
    ("keys", "fault"), [({"periods": [2]}, "periods"), ({"components": ["line_s"]}, "lines")]
)
def test_a_failure_that_cannot_be_tried_is_refused_before_any_job(tmp_path, keys, fault):
    with pytest.raises(InputError, match=f"^security.*{fault}"):
        plan_study(StudyConfig(study="s", case="c", security=keys), load_case(two_lines(tmp_path)))


def test_the_workflow_runs_a_stress_test_as_a_job(tmp_path):
    two_lines(tmp_path / "case")
    (tmp_path / "s.yaml").write_text("study: s\ncase: case\nsecurity: {components: lines, hours: 1}\n")
    snakemake(tmp_path, "results/s/stress/full.csv", "--cores", 1, "--configfile", "s.yaml")
    costs = [float(row["extra_cost"]) for row in rows(tmp_path / "results/s/stress/full.csv")]
    assert costs == pytest.approx([800, 800], abs=0.01)
