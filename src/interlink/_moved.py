"""Keep the modules of earlier releases importable under their old names."""

import sys
from collections.abc import Callable
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any


def _into(old: str, new: str, names: str) -> dict[str, str]:
    return {f"{old}.{name}": f"{new}.{name}" for name in names.split()}


MOVED = {
    **_into("case", "formats", "importers reading raw records series periods sources options"),
    **_into("case", "formats", "parquet layout load"),
    **_into("report", "analysis", "study front savings operation wind_paths"),
    **_into("analysis", "report", "claims networks replay verdicts wording"),
    **_into("model", "model.components", "commitment cost_curves gas grid heat paper_flow units"),
    **_into("audit", "audit.components", "gas grid units"),
    **_into("solve", "solve.backends", "adapter highs gurobi session"),
    **_into("solve", "solve.gas_flow", "weymouth exact_flow proof tightening"),
    **_into("solve", "solve.intervals", "objective wind_cap"),
    "audit.claims": "audit.summary_form",
    "audit.cost": "audit.ledger",
    "audit.heat": "audit.components.units",
    "audit.figures": "audit.summary",
    "audit.hydrogen": "audit.components.stores",
    "analysis.backtest.rounding": "solve.milp.rounding",
    "analysis.calibrate.farms": "analysis.calibrate.matches",
    "audit.components.wind": "audit.components.sources",
    "calibrate": "analysis.calibrate",
    "case.checks.scenarios": "case.checks.uncertainty",
    "case.reserve": "case.declare",
    "cli.export": "cli.convert",
    "cli.replay": "cli.check",
    "formats.drafting": "formats.case_reader",
    "formats.given": "case.frames",
    "formats.importers.matgas.branches": "formats.importers.matgas.links",
    "formats.importers.matpower.dc_lines": "formats.importers.matpower.grid",
    "formats.layout": "formats.folder_kind",
    "formats.load": "formats",
    "formats.raw": "formats.case_reader",
    "formats.sources": "formats.opening",
    "model.hydrogen": "model.components.stores",
    "report.export": "formats.text_tables",
    "report.figures.hydrogen": "report.figures.stores",
    "report.figures.layout": "report.layout",
    "report.figures.savings": "report.figures.accounts",
    "report.page_backtest": "report.backtest",
    "robustness": "analysis.robustness",
    "solve.branching": "solve.milp.staged",
    "solve.compile": "solve.milp.compile",
    "solve.early.schedule": "solve.early.stages",
    "solve.exact_search": "solve.gas_flow.state",
    "solve.gas_flow.exact_search": "solve.gas_flow.state",
    "solve.gas_flow.large": "solve.gas_flow.summed",
    "solve.gas_flow.search": "solve.search",
    "solve.guards": "solve.lazy",
    "solve.intervals.answer": "solve.methods.interval",
    "solve.intervals.joint": "solve.intervals.objective",
    "solve.levels": "solve.plan",
    "solve.milp.limits": "solve.lazy",
    "solve.shared": "solve.plan",
    "solve.interval": "solve.methods.interval",
    "solve.merit_order": "solve.early.merit_order",
    "study.replays": "study.audits",
    "terminal": "cli.terminal",
}
# Functions and classes that have left a module, or have another name in it.
RENAMED = {
    "formats.importers.json_record.Record": "formats.importers.json_record.JsonObject",
    "formats.importers.matgas.network.Network": "formats.importers.matgas.network.MatgasNetwork",
    "formats.importers.matgas.tables.Row": "formats.importers.matgas.tables.MatgasRow",
    "formats.importers.matpower.columns.Row": "formats.importers.matpower.columns.MatpowerRow",
    "formats.importers.rts_gmlc.data.Row": "formats.importers.rts_gmlc.data.RtsRow",
    "formats.importers.pypsa.network.Network": "formats.importers.pypsa.network.PypsaNetwork",
    "case.load_case": "formats.load_case",
    "case.draft.Draft": "case.draft.CaseDraft",
    "case.draft.Record": "case.draft.TableRow",
    "analysis.backtest.history.Record": "analysis.backtest.history.Shares",
    "analysis.calibrate.matches.Farm": "analysis.calibrate.matches.Match",
    "analysis.calibrate.matches.match_farms": "analysis.calibrate.matches.match_options",
    "report.topology.Network": "report.topology.NetworkMap",
    "solve.transient.network.Network": "solve.transient.network.SimulatedNetwork",
}


def old_names(module: str) -> Callable[[str], Any]:
    """A `__getattr__` for `module`, which finds its entries in `RENAMED`."""

    def find(name: str) -> Any:
        new = RENAMED.get(f"{module}.{name}".removeprefix("interlink."))
        if new is None:
            raise AttributeError(f"module {module!r} has no attribute {name!r}")
        home, _, attribute = new.rpartition(".")
        return getattr(import_module(f"interlink.{home}"), attribute)

    return find


def _new_name(name: str) -> str | None:
    for old, new in MOVED.items():
        if f"{name}.".startswith(f"interlink.{old}."):
            return f"interlink.{new}" + name.removeprefix(f"interlink.{old}")
    return None


class _Finder(MetaPathFinder, Loader):
    """An old name gives the very module that the new name gives, so classes stay the same objects."""

    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        return ModuleSpec(name, self) if name.startswith("interlink.") and _new_name(name) else None

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(str(_new_name(module.__name__)))


sys.meta_path.insert(0, _Finder())
