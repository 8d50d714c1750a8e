"""The audit from start to end."""

from pathlib import Path

import numpy as np

from interlink.audit.arrays import largest
from interlink.audit.components.gas import check_gas, weymouth_residuals
from interlink.audit.components.grid import check_grid, check_wind
from interlink.audit.components.heat import check_heat
from interlink.audit.components.stores import check_hydrogen
from interlink.audit.components.units import check_same_commitment, check_units
from interlink.audit.cost import recompute_cost
from interlink.audit.dispatch import SavedDispatch
from interlink.audit.findings import Findings
from interlink.audit.report import AuditReport
from interlink.audit.rows import read_rows
from interlink.audit.summary import Figures
from interlink.audit.summary_form import read_settings
from interlink.audit.tolerances import cost_tolerance
from interlink.case.system import Case
from interlink.case.variants import apply_variant
from interlink.case.wind import available_wind
from interlink.results import Result, load_result
from interlink.results.storage import SUMMARY
from interlink.settings import SolveSettings


def audit_result(case: Case, result: Result) -> AuditReport:
    """Recompute every rule and figure of `result`. `case` is the whole case; the summary names the variant.

    A fault in the schedule or a wrong figure is a violation. A malformed summary raises `InputError`.
    """
    return _audit(case, result, "summary")


def audit_folder(case: Case, folder: str | Path) -> AuditReport:
    """Audit the result that a solve saved. A folder without a schedule raises `InputError`."""
    return _audit(case, load_result(folder), str(Path(folder) / SUMMARY))


@np.errstate(all="ignore")  # a corrupt schedule may overflow or divide by zero
def _audit(whole: Case, result: Result, source: str) -> AuditReport:
    settings, findings = read_settings(result.summary, source), Findings()
    case = apply_variant(whole, settings.without)
    dispatches = _read_dispatches(case, result, settings, findings)
    for dispatch in dispatches.values():
        _check_dispatch(dispatch, settings)
    if settings.wind == "interval":
        _check_interval(dispatches, settings, result.summary.get("wind_share", 1.0))

    costs = {name: recompute_cost(dispatch) for name, dispatch in dispatches.items()}
    totals = {name: cost.total for name, cost in costs.items()}
    residuals = [weymouth_residuals(item) for name, item in dispatches.items() if name != "redispatch"]
    residual = float(np.max(residuals, initial=0.0))
    money = cost_tolerance(case, largest(np.array([cost.gross for cost in costs.values()])))
    Figures(result.summary, settings, money, findings).check(totals, residual)

    notes = _notes(whole, result, settings, failed=bool(findings.violations))
    return AuditReport(tuple(findings.checks), tuple(findings.violations), totals, residual, notes)


def _read_dispatches(
    case: Case, result: Result, settings: SolveSettings, findings: Findings
) -> dict[str, SavedDispatch]:
    interval = settings.wind == "interval"
    tables = read_rows(case, result.schedule, ("lower", "upper") if interval else (settings.wind,), findings)
    if interval and result.redispatch is not None:
        tables["redispatch"] = read_rows(case, result.redispatch, ("upper",), findings, "redispatch")["upper"]
    return {name: SavedDispatch(case, name, values, findings) for name, values in tables.items()}


def _check_dispatch(dispatch: SavedDispatch, settings: SolveSettings) -> None:
    level = "upper" if dispatch.wind == "redispatch" else dispatch.wind
    check_units(dispatch)
    check_wind(dispatch, available_wind(dispatch.case, level, settings.width).to_numpy(float))
    check_grid(dispatch)
    check_heat(dispatch)
    check_hydrogen(dispatch)
    check_gas(dispatch, exact=settings.gas == "exact")


def _check_interval(dispatches: dict[str, SavedDispatch], settings: SolveSettings, wind_share: float) -> None:
    worst, best = dispatches["lower"], dispatches["upper"]
    for dispatch in dispatches.values():
        if dispatch is not worst:
            check_same_commitment(dispatch, worst)
    if wind_share < 1:
        low, high = (available_wind(best.case, x, settings.width).to_numpy(float) for x in ("lower", "upper"))
        cap, message = low + wind_share * (high - low), "power is above the cap that wind_share states"
        best.checker("wind_farm").at_most("wind_share", best["wind_farm", "power"], cap, message)


def _notes(case: Case, result: Result, settings: SolveSettings, failed: bool) -> tuple[str, ...]:
    notes = []
    if settings.gas == "paper" and len(case.pipes):
        notes.append(
            "The paper gas model does not keep to the Weymouth equation, so its residual cannot fail."
        )
    solved = result.summary.get("case_fingerprint")
    if failed and isinstance(solved, str) and solved != case.fingerprint():
        notes.append("This is not the case that was solved, or it has been edited since.")
    return tuple(notes)
