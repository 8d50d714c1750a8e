"""The audit stands apart from the code that it judges."""

import ast
import subprocess
import sys
from pathlib import Path

from audit import worked

import interlink.audit
from interlink.results import save_result

FORBIDDEN = (
    "interlink.model",
    "interlink.solve",
    "pyomo",
    "highspy",
    "gurobipy",
    "pyscipopt",
    "scipy.optimize",
)
SCRIPT = """
import sys
from interlink.audit import audit_folder
from interlink.formats import load_case
assert audit_folder(load_case(sys.argv[1]), sys.argv[2]).passed
print(*sys.modules)
"""


def forbidden(modules):
    return [name for name in modules if f"{name}.".startswith(tuple(f"{root}." for root in FORBIDDEN))]


def test_audit_runs_without_loading_the_model_or_a_solver(tmp_path):
    save_result(worked.gas(tmp_path / "case")[1], tmp_path / "out")
    command = [sys.executable, "-c", SCRIPT, tmp_path / "case", tmp_path / "out"]
    modules = subprocess.run(command, capture_output=True, text=True, check=True).stdout.split()
    assert "interlink.audit.components.gas" in modules
    assert forbidden(modules) == []


def test_no_branch_of_the_audit_imports_them():
    modules = []
    for path in Path(interlink.audit.__file__).parent.rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                modules += [alias.name for alias in node.names]
            elif isinstance(node, ast.ImportFrom):
                assert node.level == 0
                modules += [f"{node.module}.{alias.name}" for alias in node.names]
    assert "numpy" in modules
    assert forbidden(modules) == []
