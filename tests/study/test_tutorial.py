"""The tutorial's commands work, and give the costs that it works out by hand."""

import json
import os
import re
import sys
from pathlib import Path

import pytest
from study.studies import run
from support import ROOT


@pytest.mark.slow
def test_the_tutorial(tmp_path):
    text = (ROOT / "docs/tutorial.md").read_text(encoding="utf-8")
    commands = "".join(re.findall(r"```bash\n(.*?)```", text, re.DOTALL))
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    run(["bash", "-euc", commands], tmp_path, env=os.environ | {"PATH": path})

    solves = {
        "power": "forecast",
        "hydrogen": "forecast",
        "gas": "forecast",
        "interval": "upper",
        "results/island/solves/no_hes-forecast": "forecast",
    }
    costs = [
        json.loads((tmp_path / s / "summary.json").read_text())["cost"][wind] for s, wind in solves.items()
    ]
    stated = [float(cost.replace(",", "")) for cost in re.findall(r"\*\*([\d,]+)\*\*", text)]
    assert costs == pytest.approx(stated, rel=1e-4)
    made = ("schedule.xlsx", "dispatch.png", "results/island/report.html")
    assert [name for name in made if not (tmp_path / name).exists()] == []
