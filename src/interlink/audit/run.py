"""The audit from start to end."""

from pathlib import Path

import numpy as np

from interlink.audit.arrays import largest
from interlink.audit.balances import check_totals, unmet_demand
from interlink.audit.components import check_components
from interlink.audit.components.gas import weymouth_residuals
from interlink.audit.dispatch import SavedDispatch
from interlink.audit.findings import Findings
from interlink.audit.methods import Schedule, method_of
from interlink.audit.report import AuditReport
from interlink.audit.rows import read_rows
from interlink.audit.summary import Figures
from interlink.audit.summary_form import read_settings
from interlink.audit.tolerances import cost_tolerance, emission_tolerance
from interlink.case.hashes import as_solved, sealed
from interlink.case.system import Case
from interlink.case.variants import apply_variant
from interlink.results import Result, load_result
from interlink.results.storage import SUMMARY
from interlink.settings import SolveSettings

_PAPER = "The paper gas model does not keep to the Weymouth equation, so its residual cannot fail."
_EDITED = "This is not the case that was solved, or it has been edited since."
_EARLIER = (
    "An earlier release solved this case, and read its step or its default start-up and shut-down limits "
    "otherwise. The audit follows that reading. Solve it again to be sure of the cost."
)


def audit_result(case: Case, result: Result) -> AuditReport:
    """Recompute every rule and figure of `result`. The report has `passed`, `violations` and `describe()`.

    `case` is the whole case; the summary names the variant.
    A fault in the schedule or a wrong figure is a violation. A malformed summary raises `InputError`.
    """
    return _audit(case, result, "summary")


def audit_folder(case: Case, folder: str | Path) -> AuditReport:
    """Audit the result of `case` that a solve saved in `folder`. Without a schedule, raise `InputError`."""
    return _audit(case, load_result(folder), str(Path(folder) / SUMMARY))


@np.errstate(all="ignore")  # a corrupt schedule may overflow or divide by zero
def _audit(given: Case, result: Result, source: str) -> AuditReport:
    given, summary, findings = given.checked(), result.summary, Findings()
    settings, fingerprint = read_settings(summary, source), summary.get("case_fingerprint")
    solved = as_solved(given, fingerprint) if isinstance(fingerprint, str) else given
    earlier = solved is not None and solved is not given
    case = apply_variant(sealed(solved) if solved and earlier else given, settings.without)

    method = method_of(settings)
    main, *others = (_read(settings, item, findings) for item in method.schedules(case, result, settings))
    dispatches = {name: dispatch for group in (main, *others) for name, dispatch in group.items()}
    for dispatch in dispatches.values():
        check_components(dispatch)
        check_totals(dispatch)

    cost = {name: dispatch.ledger.cost for name, dispatch in dispatches.items()}
    emissions = {name: dispatch.ledger.emissions for name, dispatch in dispatches.items()}
    money = cost_tolerance(case, largest(np.array([total.gross for total in cost.values()])))
    figures = Figures(summary, settings, money, findings)
    figures.by_level("cost", {name: cost[name].net for name in main}, money)
    if "emissions_t" in summary:
        tonnes = emission_tolerance(largest(np.array([total.gross for total in emissions.values()])))
        figures.by_level("emissions_t", {name: emissions[name].net for name in main}, tonnes)
    unmet = {name: unmet_demand(dispatch) for name, dispatch in dispatches.items()}
    if "shed" in summary:
        figures.shed({name: unmet[name] for name in main})
    shed = {
        level: {name: 0.0 if abs(amount) <= slack.size else amount for name, (amount, slack) in own.items()}
        for level, own in unmet.items()
    }
    residual = float(np.max([weymouth_residuals(dispatch) for dispatch in main.values()], initial=0.0))
    figures.check(method.check(dispatches, figures), residual)
    if settings.secure:
        from interlink.audit.security import check_security

        check_security(list(dispatches.values()), figures)

    notes = {
        _PAPER: settings.gas == "paper" and len(case.pipes),
        _EDITED: solved is None and findings.violations,
        _EARLIER: earlier,
    }
    return AuditReport(
        tuple(findings.checks),
        tuple(findings.violations),
        {name: total.net for name, total in cost.items()},
        residual,
        tuple(note for note, applies in notes.items() if applies),
        {name: total.net for name, total in emissions.items()},
        shed,
        case.gas_unit,
    )


def _read(settings: SolveSettings, schedule: Schedule, findings: Findings) -> dict[str, SavedDispatch]:
    dispatches = {}
    for level, tables in read_rows(schedule.outcomes, schedule.rows, findings, schedule.label).items():
        name = schedule.label or level
        dispatches[name] = SavedDispatch(schedule.outcomes[level], settings, name, tables, findings)
    return dispatches
