"""Time one stage around a solve, in a process of its own: stages.py STAGE CASE SOLVE_FOLDER."""

import json
import resource
import sys
import tempfile
import time
from pathlib import Path

from interlink import SolveSettings, load_case
from interlink.analysis.study import load_study
from interlink.audit import audit_folder
from interlink.report.catalog import FIGURES
from interlink.report.figures import write_figures
from interlink.report.page import write_page
from interlink.report.tables import write_tables
from interlink.solve.problem import Problem


def report(source: Path, folder: Path) -> None:
    study = load_study(load_case(source), [folder], width=0.2)
    with tempfile.TemporaryDirectory() as scratch:
        out = Path(scratch)
        write_tables(study, out / "tables")
        write_figures(study, out / "figures", list(FIGURES))
        write_page(study, out / "report.html", figures=out / "figures", config={}, source=source)


def main(stage: str, source: Path, folder: Path) -> None:
    case = load_case(source)
    work = {
        "read": lambda: load_case(source),
        "build": lambda: Problem(case, SolveSettings()),
        "audit": lambda: (folder / "audit.json").write_text(json.dumps(audit_folder(case, folder).as_dict())),
        "report": lambda: report(source, folder),
    }[stage]
    before, started = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss, time.perf_counter()
    work()
    seconds, after = time.perf_counter() - started, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    print(json.dumps({"seconds": seconds, "share_of_peak": 1 - before / after}))


if __name__ == "__main__":
    main(sys.argv[1], Path(sys.argv[2]), Path(sys.argv[3]))
