"""A case with hydrogen storage, CHP or linepack left out."""

from collections.abc import Iterable
from dataclasses import replace
from math import nan

from interlink.case.system import Case
from interlink.settings import FEATURES


def apply_variant(case: Case, without: Iterable[str]) -> Case:
    """Leave features out. Applying a variant twice changes nothing.

    Without `chp` a unit keeps its region and is held to the part of it with no heat. The tables
    do not show that; `Case.without` does.
    """
    names = {*case.without, *without}
    case = replace(case, without=tuple(name for name in FEATURES if name in names))
    if "hes" in names:
        case = replace(case, hydrogen_stores=case.hydrogen_stores.iloc[:0])
    if "linepack" in names:
        case = replace(case, pipes=case.pipes.assign(linepack=0.0, initial_linepack=nan))
    return case


def components_by_feature(case: Case) -> dict[str, list[str]]:
    """The stores, the units that give heat, and the pipes that hold gas."""
    return {
        "hes": list(case.hydrogen_stores.index),
        "chp": list(case.units.index[case.units["heat_area"] != ""]),
        "linepack": list(case.pipes.index[case.pipes["linepack"] > 0]),
    }
