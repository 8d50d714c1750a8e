"""The rules of each kind of component, written from the mathematics and not from the model.

A module's `AUDITED` maps a component's name in the schedule to a function of its `SavedComponent`. That makes
the component's own checks, and enters its flows, costs and emissions in the ledger.
"""

from interlink.audit.dispatch import SavedComponent, SavedDispatch
from interlink.audit.report import Violation
from interlink.case.schema import COMPONENTS
from interlink.discovery import declared_in


def check_components(dispatch: SavedDispatch) -> None:
    """Run the audit of each component that `dispatch` has. One that has no audit fails."""
    audits = {name: audit for found in declared_in(__name__, "AUDITED") for name, audit in found.items()}
    dispatch.findings.ran("component_audited")
    for name, table in COMPONENTS.items():
        if not len(dispatch.case.identifiers(name)):
            continue
        if name in audits:
            audits[name](SavedComponent(dispatch, name))
        elif table.flows or table.outputs:
            message = "has no audit, so nothing vouches for its rows"
            dispatch.findings.add(
                Violation("component_audited", dispatch.wind, name, "", None, None, "", message)
            )
