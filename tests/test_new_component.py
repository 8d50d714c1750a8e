"""The three files of docs/architecture.md, added to a copy of the package, make a whole component."""

import json
import os
import re
import shutil
import subprocess
import sys

import pytest
from support import ROOT, write_case

PROGRAM = """
import json, sys
from dataclasses import replace
from interlink import audit_result, load_case, save_result, solve_case
from interlink.analysis.operation import operation_table
from interlink.analysis.study import load_study

case = load_case("case")
result = solve_case(case)
report = audit_result(case, result)
found = {"cost": result.cost["forecast"], "failed": [violation.check for violation in report.violations]}
if report.passed:
    save_result(result, "solve")
    with open("solve/audit.json", "w") as file:
        json.dump(report.as_dict(), file)
    rows = result.schedule
    halved = rows.assign(value=rows["value"].where(rows["component"] != "fleet", rows["value"] / 2))
    found |= {
        "charge": list(result.table("fleet", "charge")["F"]),
        "total": operation_table(load_study(case, ["solve"]))["power_to_fleet"].item(),
        "legend": [text.get_text() for text in result.plot("dispatch").legends[0].get_texts()],
        "corrupt": sorted({v.check for v in audit_result(case, replace(result, schedule=halved)).violations}),
    }
print(json.dumps(found))
"""


@pytest.fixture
def folder(tmp_path):
    shutil.copytree(ROOT / "src" / "interlink", tmp_path / "interlink")
    page = (ROOT / "docs" / "architecture.md").read_text("utf-8")
    files = re.findall(r"(?s)it\*\* in `(\S+\.py)`.*?```python\n(.*?)```", page)
    assert [name.split("/")[0] for name, _ in files] == ["case", "model", "audit"]
    for name, code in files:
        (tmp_path / "interlink" / name).write_text(code, "utf-8")
    # The fleet draws far more than the demand, from a unit whose limit stands for none.
    write_case(
        tmp_path / "case",
        buses="bus|A",
        units="unit,bus,p_max_mw,initial_status_h,cost_linear|cheap,A,1e9,1,10|dear,A,1e9,1,99",
        fleets="fleet,bus,max_mw,energy_mwh,cost,kind|F,A,5000,6000,1,buses",
        power_demand="period,A|1,10|2,10",
        **{"units-cost_linear": "period,cheap|1,10|2,20", "fleets-max_mw": "period,F|1,4000|2,5000"},
    )
    return tmp_path


def run(folder):
    environment = os.environ | {"PYTHONPATH": str(folder)}
    done = subprocess.run(
        [sys.executable, "-c", PROGRAM], cwd=folder, env=environment, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout.splitlines()[-1])


def test_it_has_its_optimum_audit_totals_and_figure(folder):
    found = run(folder)
    assert found["cost"] == pytest.approx(4010 * 10 + 2010 * 20 + 6000 * 1)
    assert found["charge"] == pytest.approx([4000, 2000])
    assert found["failed"] == []
    assert {"fleet_energy", "power_balance", "cost"} <= set(found["corrupt"])
    assert found["total"] == pytest.approx(6000)
    assert "buses" in [label.lower() for label in found["legend"]]


def test_without_its_audit_it_fails(folder):
    (folder / "interlink" / "audit" / "components" / "fleets.py").unlink()
    assert "component_audited" in run(folder)["failed"]
