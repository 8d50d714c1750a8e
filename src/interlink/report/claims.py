"""The claims in the abstract and introduction of Nasiri et al. (2021), tested against a study."""

import math
from collections.abc import Callable
from dataclasses import asdict
from functools import partial

import pandas as pd

from interlink.analysis.front import cheapest, cost_tolerance, front_points, front_variant
from interlink.analysis.operation import Operation, totals, typical_dispatches
from interlink.analysis.savings import Saving, savings_of, sign_is_open, underpricing
from interlink.analysis.study import LEVEL_PREFERENCE, Study
from interlink.analysis.wind_paths import advised_commitment, robustness_table
from interlink.report import wording
from interlink.report.networks import gas_limits_matter, storage_needs_networks
from interlink.report.verdicts import (
    Untestable,
    Verdict,
    compared,
    failures,
    feature_pair,
    require,
    solved_pair,
)

# The critical times of a gas network are the periods whose demand is this close to the peak.
CRITICAL_SHARE = 0.95
# A linearised gas model is taken to be right up to this Weymouth residual and this error in cost.
RESIDUAL_LIMIT = 0.01
COST_LIMIT = 0.001
# Amounts of energy and gas, and percentage points, below this count as none.
_NONE = 1e-3


def _bound_pairs(study: Study, features: tuple[str, ...]) -> tuple[Saving, Saving]:
    """The same two variants at the lower and at the upper wind bound."""
    feature_pair(study, features)
    require(len(study.case.wind_farms), "The case has no wind.")
    for lower in savings_of(study, features, "lower"):
        for upper in savings_of(study, features, "upper"):
            if lower.solve.variant == upper.solve.variant and lower.solved and upper.solved:
                return lower, upper
    name = wording.features_name(features)
    raise Untestable(f"The study has no schedules at both wind bounds with and without {name}.")


def _lowers_cost(features: tuple[str, ...], study: Study) -> Verdict:
    pair = feature_pair(study, features)
    if pair.solved:
        holds = pair.value > pair.rounding
        return Verdict(pair.value, holds, study.case.currency, pair.within_gaps, compared(pair))
    statuses = (pair.baseline.status, pair.solve.status)
    require("infeasible" in statuses and (pair.baseline.solved or pair.solve.solved), failures(pair))
    return Verdict(holds=pair.solve.solved, note=f"{compared(pair)} {failures(pair)}")


def _uses_most_wind(study: Study) -> Verdict:
    features = ("hes", "chp")
    solved_pair(study, features)
    require(len(study.case.wind_farms), "The case has no wind.")
    for pair in (p for wind in LEVEL_PREFERENCE for p in savings_of(study, features, wind) if p.solved):
        before, after = (totals(study.case, s.result)["curtailed_mwh"] for s in (pair.baseline, pair.solve))
        if max(before, after) > _NONE:
            change = f"Curtailment goes from {wording.number(before)} to {wording.number(after)} MWh."
            return Verdict(before - after, before - after > _NONE, "MWh", note=f"{compared(pair)} {change}")
    raise Untestable("No wind is curtailed, with or without them.")


def _absorbs_band(study: Study) -> Verdict:
    lower, upper = _bound_pairs(study, ("hes", "chp"))
    shares = []
    for low, high in ((lower.baseline, upper.baseline), (lower.solve, upper.solve)):
        extra = pd.Series(totals(study.case, high.result)) - pd.Series(totals(study.case, low.result))
        band = extra["wind_used_mwh"] + extra["curtailed_mwh"]
        require(band > _NONE, "The wind band has no width.")
        shares.append(extra["wind_used_mwh"] / band)
    gain = 100 * (shares[1] - shares[0])
    require(min(shares) < 1 - _NONE / 100, "All of the extra wind is used, with or without them.")
    change = f"The share goes from {wording.percent(shares[0])} to {wording.percent(shares[1])}."
    return Verdict(gain, gain > _NONE, "percentage points", note=f"{compared(lower, upper)} {change}")


def _offsets_uncertainty(study: Study) -> Verdict:
    lower, upper = _bound_pairs(study, ("hes",))
    fall = (lower.value - upper.value) / 2
    least, most = (lower.least - upper.most) / 2, (lower.most - upper.least) / 2
    worst, best = (wording.amount(pair.value, study.case.currency) for pair in (lower, upper))
    note = f"{compared(lower, upper)} Storage saves {worst} in the worst case and {best} in the best."
    open_sign = sign_is_open(least, most, lower.rounding)
    return Verdict(fall, fall > lower.rounding, study.case.currency, open_sign, note)


def _dispatch_with(study: Study, feature: str) -> Operation:
    name = wording.FEATURE_NAMES[feature]
    require(feature in study.features, f"The case has no {name}.")
    for dispatch in typical_dispatches(study).values():
        if feature not in dispatch.solve.settings.without:
            return dispatch
    raise Untestable(f"The study has no schedule with {name}.")


def _where(dispatch: Operation) -> str:
    where = f"{wording.variant_phrase(dispatch.solve.variant)} at {wording.LEVEL_NAMES[dispatch.level]}"
    return wording.sentence_case(where)


def _returns_power(study: Study) -> Verdict:
    dispatch = _dispatch_with(study, "hes")
    given = dispatch.total("hydrogen_store", "discharge").sum() * study.case.step_hours
    return Verdict(given, given > _NONE, "MWh", note=f"{_where(dispatch)}.")


def _critical_periods(study: Study) -> pd.Series:
    demand = study.case.gas_demand.sum(axis=1)
    critical = demand >= CRITICAL_SHARE * demand.max()
    require(critical.any() and not critical.all(), "Gas demand has no peak.")
    return critical


def _serves_peak(study: Study) -> Verdict:
    dispatch, critical = _dispatch_with(study, "linepack"), _critical_periods(study)
    net = dispatch.total("pipe", "outflow") - dispatch.total("pipe", "inflow")
    released = net[critical].sum() * study.case.step_hours
    note = f"{_where(dispatch)}, over {wording.count(critical.sum(), 'critical period')}."
    return Verdict(released, released > _NONE, study.case.gas_unit, note=note)


def _frees_units(study: Study) -> Verdict:
    pair, case = solved_pair(study, ("linepack",)), study.case
    fired = case.units.index[case.units["gas_node"] != ""]
    require(len(fired), "The case has no gas-fired unit.")
    critical = _critical_periods(study)
    before, after = (solve.result.table("unit", "power")[fired] for solve in (pair.baseline, pair.solve))
    gain = (after - before)[critical].sum(axis=None) * case.step_hours
    return Verdict(gain, gain > _NONE, "MWh", note=compared(pair))


def _obeys_physics(study: Study) -> Verdict:
    require(len(study.case.pipes), "The case has no pipes.")
    solves = [solve for solve in study.solves if solve.settings.gas == "paper" and solve.solved]
    require(solves, "The study has no schedule from the paper's gas model.")
    worst = max(solve.number("weymouth_residual") for solve in solves)
    return Verdict(worst, worst <= RESIDUAL_LIMIT, note=f"Over {wording.count(len(solves), 'schedule')}.")


def _prices_right(study: Study) -> Verdict:
    require(len(study.case.pipes), "The case has no pipes.")
    pairs = underpricing(study)
    require(pairs, "The study solves no variant with both gas models.")
    for pair in pairs:
        if pair.solve.solved and pair.baseline.status == "infeasible":
            return Verdict(holds=False, note=f"It schedules a system that cannot run. {failures(pair)}")
    solved = [pair for pair in pairs if pair.solved]
    require(solved, failures(pairs[0]))
    pair = max(solved, key=lambda pair: abs(pair.value))
    limit = max(COST_LIMIT * abs(pair.baseline.cost()), pair.rounding)
    holds = abs(pair.value) <= limit
    proven = -limit <= pair.least <= pair.most <= limit or pair.least > limit or pair.most < -limit
    note = f"{_where(Operation(study.case, pair.solve, pair.solve.settings.wind))}."
    return Verdict(pair.value, holds, study.case.currency, not proven, note)


def _trades_off(study: Study) -> Verdict:
    require(len(study.case.wind_farms), "The case has no wind.")
    variant = next((name for name in study.variants if len(front_points(study, name)) > 1), None)
    anchor = cheapest(study, variant) if variant else None
    if variant is None or anchor is None:
        raise Untestable("The study has no front of two or more points.")
    points = front_points(study, variant)
    gain = anchor.cost("lower") - min(point.cost("lower") for point in points)
    narrowing = anchor.number("deviation") - min(point.number("deviation") for point in points)
    note = (
        f"{wording.sentence_case(wording.variant_phrase(variant))}. Along the front the deviation falls by "
        f"{wording.amount(narrowing, study.case.currency)}."
    )
    if gain > cost_tolerance(anchor):
        gap = anchor.number("objective") - anchor.number("lower_bound")
        return Verdict(gain, True, study.case.currency, not gain > gap, note)
    cause = " Only a dearer best case brings that about." if narrowing > cost_tolerance(anchor) else ""
    return Verdict(gain, False, study.case.currency, note=note + cause)


def _interval_holds(study: Study) -> Verdict:
    require(len(study.case.wind_farms), "The case has no wind.")
    require(front_variant(study), "The study has no interval schedule.")
    rows = robustness_table(study).query(f"commitment == '{advised_commitment(study)}' and band == 'inside'")
    require(len(rows), "The study has no wind paths inside the band.")
    held, paths = int(rows["within_interval"].sum()), int(rows["paths"].sum())
    return Verdict(100 * held / paths, held == paths, "%", note=f"{held} of {wording.count(paths, 'path')}.")


def _cuts_emissions(study: Study) -> Verdict:
    pair, case = solved_pair(study, ("chp",)), study.case
    before, after = pair.baseline.emissions(), pair.solve.emissions()
    require(before > _NONE, "The case gives no emission factors, or emits nothing without CHP.")
    fall = 100 * (before - after) / before
    note = f"{compared(pair)} CO₂ goes from {wording.number(before)} to {wording.number(after)} t."
    units = case.units.index[(case.units["heat_area"] != "") & (case.units["gas_node"] != "")]
    power, heat, gas = (
        pair.solve.result.table("unit", quantity).reindex(columns=units).sum(axis=None) if len(units) else 0.0
        for quantity in ("power", "heat", "gas")
    )
    fuel = gas * (case.gas_mwh or math.nan)
    efficiency = (power + heat) / fuel if fuel > _NONE else math.nan
    if math.isnan(efficiency):
        note += " The efficiency needs a gas-fired CHP unit that runs, and the setting gas_mwh."
    else:
        note += f" The gas-fired CHP units run at an efficiency of {wording.percent(efficiency)}."
    return Verdict(fall, 13 <= fall <= 18 and not efficiency > 0.9, "%", note=note)


_SAVING = "Saving; holds above 0"
# The claim in our words, where the paper makes it, what is measured, and the test.
_CLAIMS: tuple[tuple[str, str, str, Callable[[Study], Verdict]], ...] = (
    ("CHP and hydrogen storage together lower the operating cost", "abstract",
     _SAVING, partial(_lowers_cost, ("hes", "chp"))),
    ("CHP and hydrogen storage together make more use of the wind", "abstract",
     "Fall in curtailed wind; holds above 0", _uses_most_wind),
    ("CHP and hydrogen storage together make the system more flexible", "abstract",
     "Rise in the share of the wind between the two bounds that is used; holds above 0", _absorbs_band),
    ("Hydrogen storage returns stored power to the grid", "abstract",
     "Energy discharged; holds above 0", _returns_power),
    ("Hydrogen storage offsets the uncertainty of wind", "abstract",
     "Fall in half the cost range between the two wind bounds; holds above 0", _offsets_uncertainty),
    ("Hydrogen storage lowers the operating cost", "introduction",
     _SAVING, partial(_lowers_cost, ("hes",))),
    ("CHP lowers the cost of supplying power and heat", "introduction",
     _SAVING, partial(_lowers_cost, ("chp",))),
    ("Linepack lowers the operating cost", "introduction",
     _SAVING, partial(_lowers_cost, ("linepack",))),
    ("Linepack makes the gas network more flexible at critical times", "abstract",
     "Net gas released from the pipes while gas demand is within 5 % of its peak; holds above 0",
     _serves_peak),
    ("Linepack gives gas-fired units more room at critical times", "introduction",
     "Rise in their output while gas demand is within 5 % of its peak; holds above 0", _frees_units),
    ("The Taylor-series model represents the gas network", "abstract",
     f"Largest Weymouth residual of its schedules; holds up to {RESIDUAL_LIMIT}", _obeys_physics),
    ("The Taylor-series model is close enough to cost a schedule", "abstract",
     "Largest underpricing; holds within 0.1 % of the exact cost", _prices_right),
    ("Interval optimisation manages the uncertainty of wind", "abstract",
     "Wind paths inside the band whose cost lies in the re-dispatched interval; holds at 100 %",
     _interval_holds),
    ("Minimising the deviation as well as the average lessens the harm from uncertain wind", "introduction",
     "Fall in the worst-case cost along the front; holds above the solver's gap", _trades_off),
    ("The gas network's limits change the commitment of units", "introduction",
     "Periods of a unit that are committed otherwise without the gas network; holds if that commitment "
     "cannot run on the network, or costs more there", gas_limits_matter),
    ("The benefit of hydrogen storage cannot be judged without the networks", "introduction",
     "Its saving with the networks less that without them; holds beyond ±10 % of the first",
     storage_needs_networks),
    ("CHP cuts emissions by 13 to 18 %, at an efficiency of up to 90 %", "introduction",
     "Fall in the system's CO₂; holds from 13 to 18 %, if the efficiency is at most 90 %", _cuts_emissions),
)  # fmt: skip


def claims_table(study: Study) -> pd.DataFrame:
    """One row per claim, the same rows for every study."""
    rows = []
    for claim, source, measure, test in _CLAIMS:
        try:
            verdict = test(study if test in (gas_limits_matter, storage_needs_networks) else study.standard)
        except Untestable as reason:
            verdict = Verdict(note=str(reason))
        about = {"claim": claim, "measure": measure, "source": source, "verdict": _in_words(verdict)}
        rows.append(about | asdict(verdict))
    columns = ["claim", "measure", "value", "holds", "unit", "verdict", "within_gaps", "source", "note"]
    return pd.DataFrame(rows, columns=columns)


def _in_words(verdict: Verdict) -> str:
    if verdict.holds is None:
        return "not tested"
    return ("yes" if verdict.holds else "no") + (", within the gaps" if verdict.within_gaps else "")
