"""How much demand a schedule leaves unmet, and how to say so."""

from collections.abc import Mapping

import pandas as pd

from interlink.case import Case
from interlink.case.carriers import SHEDDABLE

_ROUNDING = 1e-7  # of a place's peak demand


def shed_amounts(schedule: pd.DataFrame, step_hours: float, case: Case | None = None) -> dict[str, float]:
    """The demand not met, in MWh or gas units, for each carrier that has places, and for priced reserve.

    Args:
        schedule: The rows of one level.
        step_hours: The length of a period.
        case: Its demands say what is only rounding. Without it, each counts as 1.
    """
    rows, amounts = schedule[schedule["quantity"] == "shed"], {}
    for name, carrier in SHEDDABLE.items():
        own = rows[rows["component"] == carrier.component]
        if len(own):
            shed = own["value"].to_numpy(float)
            peak = getattr(case, carrier.demand).max().reindex(own["id"]).fillna(1).to_numpy() if case else 1
            amounts[name] = float(shed[shed > _ROUNDING * abs(peak)].sum()) * step_hours
    return amounts


def shed_unit(carrier: str, gas_unit: str) -> str:
    """The unit of an amount of `carrier`, where the case measures gas in `gas_unit`."""
    return (gas_unit or "units") if carrier == "gas" else SHEDDABLE[carrier].amount


def describe_shed(amounts: Mapping[str, float], gas_unit: str = "") -> str:
    """Such as `12 MWh of power and 3 kcf of gas`, or the empty string if nothing is shed.

    Args:
        amounts: The demand not met, by carrier.
        gas_unit: The case's unit of gas.
    """
    return " and ".join(
        f"{_figure(amount)} {shed_unit(name, gas_unit)} of {name}"
        for name, amount in amounts.items()
        if amount > 0
    )


def _figure(amount: float) -> str:
    return f"{amount:,.0f}" if amount >= 1000 else f"{amount:.4g}"
