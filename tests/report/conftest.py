import pytest
from report.studies import LEVELS, interval, oddly_named_case, run_study

from interlink.analysis.robustness import PathSettings, run_batch
from interlink.analysis.study import load_study
from interlink.report.figures import write_figures


@pytest.fixture(scope="session")
def odd_study(tmp_path_factory):
    """A study with every kind of solve, one variant of which is infeasible."""
    folder = tmp_path_factory.mktemp("odd")
    jobs = [{**job, "without": name} for name in ("", "hes", "hes,chp") for job in LEVELS]
    jobs += [{"without": "linepack"}, interval(without="linepack"), {"gas": "paper"}]
    jobs += [interval(), interval(weight=0), interval(max_deviation=300), interval(width=0.5)]
    study = run_study(oddly_named_case(folder / "case"), folder, jobs, width=0.2)
    run_batch(study, folder / "batch.csv", PathSettings(inside=2, outside=1))
    return load_study(folder / "case", folder.glob("solves/*/summary.json"), batches=[folder / "batch.csv"])


@pytest.fixture(scope="session")
def odd_figures(odd_study, tmp_path_factory):
    folder = tmp_path_factory.mktemp("figures")
    write_figures(odd_study, folder)
    return folder
