"""Numbers and names as they are written in sentences, tables and figures."""

import math
from collections.abc import Iterable, Mapping

from interlink.analysis.plants import sentence_case as sentence_case
from interlink.analysis.study import NEGLIGIBLE, REDISPATCH, Solve, Study
from interlink.analysis.variants import BUILT_IN, has_own_bounds
from interlink.case import Case

FEATURE_NAMES = {"hes": "hydrogen storage", "chp": "CHP", "linepack": "linepack"}
LEVEL_NAMES = {"lower": "the lower wind bound", "forecast": "forecast wind", "upper": "the upper wind bound"}
STATUS_NAMES = {
    "optimal": "optimal",
    "feasible": "time limit",
    "windowed": "in windows",
    "infeasible": "infeasible",
    "no_schedule": "no schedule found",
}
PART_NAMES = {**FEATURE_NAMES, "gas_network": "gas network", "grid": "grid"}
_SHORT_NAMES = {**PART_NAMES, "hes": "hydrogen"}


def number(value: float) -> str:
    """Whole from 100 up and three significant digits below, with a dash for no value."""
    if value is None or math.isnan(value):
        return "–"
    if math.isinf(value):
        text = "∞"
    elif abs(value) >= 99.95:
        text = f"{abs(value):,.0f}"
    else:
        text = f"{round(abs(value), 4):.3g}"
    return f"−{text}" if value < 0 and text != "0" else text


def amount(value: float, unit: str) -> str:
    """A `value` with its `unit`, which may be empty."""
    return f"{number(value)} {unit}".strip()


def percent(share: float) -> str:
    """A `share` in per cent, with one decimal or below 1 % two."""
    if math.isnan(share):
        return "–"
    text = f"{100 * share:z,.{1 if abs(share) >= 0.00995 else 2}f}".replace("-", "−")
    return f"{'0' if text == '0.00' else text} %"


def residual(value: float) -> str:
    """A Weymouth residual's `value` to two digits."""
    return "–" if math.isnan(value) else f"{value:.2g}"


def count(size: int, noun: str) -> str:
    """Such as `1 solve` and `2 solves`, for a `size` and a `noun`."""
    return f"{size:,} {noun}{'' if size == 1 else 's'}"


def listing(names: Iterable[str], last: str = "and") -> str:
    """Some `names` with commas between, and the word `last` before the last."""
    *head, tail = names
    return f"{', '.join(head)} {last} {tail}" if head else tail


def features_name(features: Iterable[str]) -> str:
    """Some `features` as a list in words."""
    return listing(FEATURE_NAMES[name] for name in features)


def variant_label(variant: str) -> str:
    """A `variant` in a heading: `Full system`, `No hydrogen or CHP`, or the name that a config gives."""
    if (left_out := BUILT_IN.get(variant)) is None:
        return variant
    return f"No {listing((_SHORT_NAMES[name] for name in left_out), 'or')}" if left_out else "Full system"


def variant_phrase(variant: str) -> str:
    """For a sentence: `the full system`, `the system without CHP`, `the variant big_store`."""
    if variant not in BUILT_IN:
        return f"the variant {variant}"
    left_out = [PART_NAMES[name] for name in BUILT_IN[variant]]
    return f"the system without {listing(left_out, 'or')}" if left_out else "the full system"


def at_wind(case: Case, level: str) -> str:
    """To follow a subject: ` at forecast wind` for that `level`, or nothing if `case` has no wind."""
    return f" at {LEVEL_NAMES[level]}" if len(case.wind_farms) else ""


def parameter(method: str, value: float) -> str:
    """The `value` of a point of this `method`. A weight keeps all its digits, as 0.333 is not 0.3333."""
    return f"{value:.12g}" if method == "weight" else number(value)


def point_name(solve: Solve) -> str:
    """An interval `solve` by its weight or its deviation limit."""
    kind = "weight" if solve.method == "weight" else "deviation limit"
    return f"{kind} {parameter(solve.method, solve.parameter)}"


def shed(amounts: Mapping[str, float], case: Case, prefix: str = "") -> str:
    """What is shed, such as `12 MWh of power and 3 kcf of gas`, or the empty string.

    `amounts` has the columns of `SHED`, each after `prefix`, and `case` gives the unit of gas.
    """
    units = {
        "shed_power_mwh": "MWh of power",
        "shed_heat_mwh": "MWh of heat",
        "shed_hydrogen_mwh": "MWh of hydrogen",
        "shed_gas": f"{case.gas_unit or 'units'} of gas",
        "shed_reserve_mwh": "MWh of reserve",
    }
    sizes = {unit: amounts.get(prefix + name, 0.0) for name, unit in units.items()}
    parts = [amount(size, unit) for unit, size in sizes.items() if size > NEGLIGIBLE]
    return listing(parts) if parts else ""


def shed_by(solve: Solve, level: str | None = None) -> str:
    """What `solve` sheds at `level`, by default its only one, or the empty string."""
    return shed(solve.shed(level), solve.case) if solve.case else ""


def shedding(subject: str, solve: Solve, level: str | None = None) -> str:
    """A sentence to follow a cost, on what `subject` sheds in `solve` at `level`, if anything."""
    amounts = shed_by(solve, level)
    return f" {sentence_case(subject)} sheds {amounts}." if amounts else ""


def shedding_in_band(point: Solve, name: str = "") -> str:
    """The same for both ends of the range of an interval's `point`, which `name` tells from others."""
    of = f" of {name}" if name else ""
    return shedding(f"the worst case{of}", point, "lower") + shedding(f"the best case{of}", point, REDISPATCH)


def worst_for_wind(study: Study) -> str:
    """What `worst case` means for the intervals of `study`, and whether it is proven."""
    points = (solve for solve in study.solves if solve.solved and solve.settings.wind == "interval")
    text = "The worst case is for wind alone, at its lower bound."
    if all(point.summary.get("worst_case_proven", True) for point in points):
        return f"{text} It is proven, since any more wind can be curtailed."
    return f"{text} It is not proven, since the windows of another wind could fare worse."


def band_name(study: Study) -> str:
    """The wind band of `study`: `±20 %`, unless the case gives bounds itself."""
    case, width = study.case, f"{100 * study.width:.6g} %"
    if has_own_bounds(case):
        return "the case's own bounds"
    if (case.bands["series"] == "wind_forecast").any():
        return f"the case's own bands, and otherwise ±{width}"
    if len(case.wind_lower.columns):
        return f"the case's lower bound to +{width}"
    return f"−{width} to the case's upper bound" if len(case.wind_upper.columns) else f"±{width}"
