"""Which column of the history stands for which farm, and at what capacity."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

import numpy as np

from interlink.case.faults import Faults, UnreadableError, listing, quote
from interlink.case.system import Case
from interlink.formats.reading.numbers import POINT, read_number

_OVERSHOOT = 1.1  # metered output passes the nameplate a little; more points to another farm or unit


@dataclass(frozen=True)
class Farm:
    """A farm of the case. `column_mw` is the capacity behind its column of the history."""

    name: str
    capacity_mw: float
    column: str
    column_mw: float


def match_farms(case: Case, columns: Sequence[str], capacities: Sequence[str], faults: Faults) -> list[Farm]:
    """Apply the options `FARM=COLUMN` and `COLUMN=MW`. Without them a farm has its own name and capacity."""
    capacity = case.wind_farms["capacity_mw"].to_dict()
    column = {name: name for name in capacity} | _assignments(
        "--column", "FARM=COLUMN", columns, capacity, faults
    )
    stated = {}
    for name, text in _assignments(
        "--capacity", "COLUMN=MW", capacities, set(column.values()), faults
    ).items():
        try:
            stated[name] = read_number(text, POINT)
            if stated[name] <= 0:
                raise UnreadableError(f"{quote(text)} must be above 0.")
        except UnreadableError as error:
            faults.add("--capacity", str(error))
    return [Farm(name, mw, column[name], stated.get(column[name], mw)) for name, mw in capacity.items()]


def check_range(farm: Farm, values: np.ndarray, source: str, mend: str, faults: Faults) -> None:
    """`values` are those of the farm's column, in MW. `mend` says how to state the column's capacity."""
    if farm.capacity_mw and values.max(initial=0) > _OVERSHOOT * farm.column_mw:
        text = f"reaches {values.max():g} MW, but the capacity is {farm.column_mw:g} MW."
        faults.add(source, f"{text} If it is the history of a larger farm, {mend}.", column=farm.column)
    if farm.capacity_mw and values.min(initial=0) < (1 - _OVERSHOOT) * farm.column_mw:
        text = f"falls to {values.min():g} MW. If that marks a missing value, leave the cell empty."
        faults.add(source, text, column=farm.column)


def _assignments(
    option: str, form: str, texts: Sequence[str], names: Collection[str], faults: Faults
) -> dict[str, str]:
    found: dict[str, str] = {}
    for text in texts:
        # A name may itself hold an equals sign.
        splits = [(text[:i].strip(), text[i + 1 :].strip()) for i, sign in enumerate(text) if sign == "="]
        name, value = next((pair for pair in splits if pair[0] in names), splits[0] if splits else ("", ""))
        if not (name and value):
            faults.add(option, f"{quote(text)} is not of the form {form}.")
        elif name not in names:
            fault = f"{quote(name)} is not a {form.partition('=')[0].lower()} in use."
            faults.add(option, fault, near=(name, names), otherwise=f"Use one of {listing(sorted(names))}.")
        elif found.setdefault(name, value) != value:
            faults.add(option, f"{quote(name)} is given twice. Remove one.")
    return found
