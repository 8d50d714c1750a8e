"""Two cases as one."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from interlink.case.faults import Faults
from interlink.case.frames import as_given
from interlink.case.schema import BOUNDS, SERIES, TABLES, VARYING
from interlink.case.system import Case, Origin
from interlink.errors import InputError
from interlink.formats import load_case
from interlink.formats.join.coupling import couple, read_coupling
from interlink.formats.join.horizon import common_horizon, read_profile, stretched
from interlink.formats.join.merging import merge, tell_apart
from interlink.formats.join.settings import read_chosen, reconcile
from interlink.formats.join.tables import Frames, TableSource

__all__ = ["join_cases"]


def join_cases(
    first: Case | str | Path,
    second: Case | str | Path,
    *,
    coupling: TableSource | None = None,
    profile: TableSource | None = None,
    settings: Mapping[str, Any] | None = None,
    prefix: str = "",
    share_places: bool = False,
    keep_costs: bool = False,
) -> Case:
    """Merge `first` and `second`, such as a grid and a gas network. Tables may be files or DataFrames.

    `coupling` ties units to gas nodes, and clears their running costs unless `keep_costs`, since they now
    buy their fuel at the wells. A case of one period is repeated over the periods of the other or of
    `profile`, whose factors scale its demands. `settings` decides where the cases disagree. `prefix` renames
    the second case's identifiers that clash, and with `share_places`, places of the same name are one.
    """
    cases = [_opened(case) for case in (first, second)]
    faults = Faults()
    chosen = read_chosen(settings or {}, faults)
    ties = [] if coupling is None else read_coupling(coupling, chosen.dialect, faults)
    factors = None if profile is None else read_profile(profile, chosen, cases, faults)
    faults.raise_any()
    horizon = common_horizon(cases, factors, chosen.values.get("step_hours"), faults)
    values = reconcile(cases, chosen.values, horizon, faults)
    parts = [_frames(case, values["base_mva"]) | stretched(case, horizon, factors) for case in cases]
    parts[1] = tell_apart(parts[0], parts[1], prefix, share_places, faults)
    faults.raise_any()
    frames = merge(parts[0], parts[1])
    couple(frames, ties, values, keep_costs, faults)
    faults.raise_any()
    joined = Case(
        **values,
        **{name: frames[name] for name in (*TABLES, *SERIES)},
        varying={name: frames[name] for name in VARYING if name in frames},
        timestamps=horizon.timestamps,
        origin=Origin(warnings=cases[0].origin.warnings + cases[1].origin.warnings),
    )
    try:
        return joined.checked()
    except InputError as error:
        raise InputError(f"The joined case is not valid: {fault}" for fault in error.faults) from None


def _opened(source: Case | str | Path) -> Case:
    try:
        case = source.checked() if isinstance(source, Case) else load_case(source)
    except InputError as error:
        label = source.name if isinstance(source, Case) else str(source)
        raise InputError(f if f.startswith(label) else f"{label}: {f}" for f in error.faults) from None
    if case.without:
        raise InputError(f"{case.name}: is a variant. Join the case that it was made from.")
    if len(case.scenario_values) or len(case.bands) or case.varying.keys() & BOUNDS.keys():
        raise InputError(
            f"{case.name}: has scenario_values.csv or bands, whose values a join would not keep true. "
            "Join the cases without them, and add them to the joined case."
        )
    return case


def _frames(case: Case, base_mva: float) -> Frames:
    """Reactances move to the common base, so that the same angles drive the same flows."""
    frames = {name: as_given(case, name) for name in TABLES}
    frames["lines"]["reactance_pu"] *= base_mva / case.base_mva
    return frames
