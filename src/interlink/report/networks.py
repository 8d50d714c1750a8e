"""What ignoring the gas network or the grid does to a schedule, at forecast wind."""

import math

import pandas as pd

from interlink.analysis.front import cost_tolerance
from interlink.analysis.operation import totals
from interlink.analysis.savings import Saving, forecasts
from interlink.analysis.study import Study
from interlink.analysis.variants import BLIND, BUILT_IN, networks_in
from interlink.analysis.wind_paths import SHED
from interlink.report import wording
from interlink.report.verdicts import Untestable, Verdict, failures, require
from interlink.settings import NETWORKS, variant_name

# Without the networks, a saving is taken to be judged well enough if it errs by at most this share.
SAVING_LIMIT = 0.1


def network_table(study: Study) -> pd.DataFrame:
    """The variants of `study` without a network beside those with both, and the blind commitment's trial."""
    found, rows = forecasts(study), []
    ignoring = [name for name in found if set(NETWORKS) & set(BUILT_IN[name])]
    twins = {name: variant_name([n for n in BUILT_IN[name] if n not in NETWORKS]) for name in ignoring}
    for name in (name for name in found if name in {*twins, *twins.values()}):
        solve, twin = found[name], found.get(twins.get(name, name))
        row = {"variant": name, "commitment": name, "cost": solve.cost(), "status": solve.status}
        row["lower_bound"] = solve.number("lower_bound")
        if solve.solved:
            row |= totals(study.case, solve.result)
            row["changes"] = solve.commitment_changes(twin) if twin and twin.solved else math.nan
        rows.append(row)
    if study.trial:
        rows.append(study.trial | {"variant": "full", "commitment": BLIND})
    return pd.DataFrame(
        rows, columns=["variant", "commitment", "changes", "cost", "lower_bound", *SHED, "status"]
    )


def describe_trial(study: Study) -> str:
    """What the commitment that `study` made without the gas network costs or sheds on it."""
    trial, full, currency = study.trial, forecasts(study)["full"], study.case.currency
    if not trial["changes"]:
        return "Without the gas network the units are committed just the same."
    text = f"Without the gas network, {wording.count(trial['changes'], 'unit-period')} "
    text += f"{'is' if trial['changes'] == 1 else 'are'} committed otherwise. "
    shed = wording.shed(trial, study.case) if "shed_gas" in trial else ""
    if "cost" in trial:
        extra = trial["cost"] - full.cost()
        return (
            f"{text}Run on the network, that commitment costs {wording.amount(trial['cost'], currency)}, "
            f"{wording.amount(abs(extra), currency)} {'more' if extra >= 0 else 'less'} than the one made "
            f"with it" + (f", and sheds {shed}" if shed else "") + "."
        )
    if trial["status"] == "infeasible":
        text += "That commitment cannot meet demand on the network."
    else:
        text += "No dispatch of that commitment was found on the network, though one may exist."
    return text + (f" Where shedding is allowed, it sheds {shed}." if shed else "")


def _pair(study: Study, baseline: str, variant: str) -> Saving:
    found = forecasts(study)
    for name in (variant, baseline):
        hint = " The config's key `claims` adds it." if set(NETWORKS) & set(BUILT_IN[name]) else ""
        require(name in found, f"The study does not solve {wording.variant_phrase(name)}.{hint}")
    return Saving(found[baseline], found[variant])


def gas_limits_matter(study: Study) -> Verdict:
    """The verdict of `study` on the claim that the limits of the gas network change the schedule."""
    require("gas_network" in networks_in(study.case), "The case has no gas network.")
    pair = _pair(study, BLIND, "full")
    full, trial = pair.solve, study.trial
    if pair.baseline.solved and full.status == "infeasible":
        return Verdict(holds=True, note="Only without the gas network does a schedule exist.")
    require(pair.solved, failures(pair))
    require(trial, "The commitment made without the gas network was not run on it.")
    note = describe_trial(study)
    if trial["status"] == "no_schedule":
        raise Untestable(note)
    if trial["status"] == "infeasible":
        holds = proven = True
    else:
        holds = trial["cost"] - full.cost() > cost_tolerance(full)
        # Each commitment's best dispatch lies between its bound and its cost.
        if holds:
            proven = (trial["lower_bound"] or -math.inf) > full.cost()
        else:
            proven = trial["cost"] - full.number("lower_bound") <= cost_tolerance(full)
    return Verdict(trial["changes"], holds, "unit-periods", not proven, note)


def storage_needs_networks(study: Study) -> Verdict:
    """The verdict of `study` on the claim that the networks add to the worth of hydrogen storage."""
    require("hes" in study.features, "The case has no hydrogen storage.")
    networks = networks_in(study.case)
    require(networks, "The case has no network.")
    real = _pair(study, "no_hes", "full")
    blind = _pair(study, variant_name(("hes", *networks)), variant_name(networks))
    if blind.solved and real.solve.solved and real.baseline.status == "infeasible":
        return Verdict(holds=True, note="Only with the networks is the storage needed for feasibility.")
    for pair in (real, blind):
        require(pair.solved, failures(pair))
    error, least, most = real.value - blind.value, real.least - blind.most, real.most - blind.least
    limit, currency = max(SAVING_LIMIT * abs(real.value), real.rounding), study.case.currency
    proven = -limit <= least <= most <= limit or least > limit or most < -limit
    with_them, without = (wording.amount(pair.value, currency) for pair in (real, blind))
    note = f"At forecast wind it saves {with_them} with the networks, and {without} without them."
    return Verdict(error, abs(error) > limit, currency, not proven, note)
