"""The checks that span cells and tables. They also fill in the values that follow from others."""

from interlink.case.checks.curves import check_curves, check_regions, check_startup_costs
from interlink.case.checks.networks import check_entries, resolve_pipes
from interlink.case.checks.plausible import warn_of_implausible
from interlink.case.checks.profiles import check_horizon, check_signs, check_wind, warn_of_unserved_heat
from interlink.case.checks.rows import check_identifiers, check_references, check_rows
from interlink.case.checks.uncertainty import check_scenarios, check_uncertainty
from interlink.case.checks.units import resolve_boilers, resolve_units
from interlink.case.checks.varying import check_varying, fill_from_series, warn_of_omissions
from interlink.case.draft import CaseDraft


def check_draft(draft: CaseDraft) -> None:
    """Add every remaining fault to `draft.faults`."""
    fill_from_series(draft)
    check_identifiers(draft)
    check_references(draft)
    check_rows(draft)
    resolve_units(draft, check_regions(draft))
    check_curves(draft)
    check_startup_costs(draft)
    resolve_boilers(draft)
    resolve_pipes(draft)
    check_entries(draft)
    check_horizon(draft)
    check_signs(draft)
    check_varying(draft)
    check_wind(draft)
    check_scenarios(draft)
    check_uncertainty(draft)
    if not draft.faults:
        warn_of_unserved_heat(draft)
        warn_of_omissions(draft)
        warn_of_implausible(draft)
