"""What fails in a study's stress tests, and when."""

from collections.abc import Sequence
from typing import Any

from interlink.case import Case
from interlink.case.carriers import CARRIERS
from interlink.errors import InputError
from interlink.study.config import Security


def failures(section: Security, case: Case, tested: Sequence[Case]) -> dict[str, Any]:
    """The arguments of each stress job. Raises `InputError`.

    Args:
        section: The config's section.
        case: The study's case, whose demand says when the peak and the trough are.
        tested: The cases of the variants that are tested.
    """
    totals = [getattr(case, carrier.demand).sum(axis=1) for carrier in CARRIERS.values()]
    demand = next((total for total in totals if total.any()), totals[0])
    named = {"peak": int(demand.idxmax()), "trough": int(demand.idxmin())}
    periods = sorted({named[period] if isinstance(period, str) else period for period in section.periods})
    last = min(len(one.periods) for one in tested or [case])
    faults = [
        f"periods: {period} is not one of 1 to {last}." for period in periods if not 1 <= period <= last
    ]
    if section.components:
        from interlink.analysis.stress.failures import failing_tables  # it loads the solvers

        try:
            failing_tables(section.components)
        except InputError as error:
            faults += error.faults
    if faults:
        raise InputError(f"security.{fault}" for fault in faults)
    return {"components": section.components, "periods": periods, "hours": section.hours}
