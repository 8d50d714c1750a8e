"""What each policy cost above perfect foresight, how sure that is, and what it depends on."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from interlink.analysis.backtest.outcomes import FORESIGHT, QUICK_START, SHED, WITHOUT, Outcomes

FEWEST_DAYS = 30  # to rank policies on
SHED_PRICE = "shed_price"
PRICE_FACTORS = (0.25, 0.5, 1.0, 2.0, 4.0, 10.0)
_RESAMPLES = 4000
_TAILS = (0.025, 0.975)
_NEGLIGIBLE = 1e-3
_SCORES = (
    "policy coverage weight days no_dispatch compared mean_cost excess excess_share share_low share_high "
    "rank behind_best shedding_days shed_mwh worst_day worst_excess_share seconds budget"
)
_CHECKS = (
    "check price_factor policy days no_dispatch excess_share share_low share_high rank usual_share usual_rank"
)
_WORTH = "feature policy days failures failures_without saving saving_low saving_high share shedding_saving"


def score(rows: pd.DataFrame) -> pd.DataFrame:
    """A row per policy, from its rows under one option.

    Costs are compared on the days that every policy served, leaving aside any that served none. That flatters
    a policy which fails, so the one with fewer failures ranks first.
    """
    if rows.empty:
        return pd.DataFrame(columns=_SCORES.split())
    groups = rows.groupby("policy", sort=False)
    costs = rows.pivot(index="day", columns="policy", values="cost").astype(float)
    costs = costs[list(rows["policy"].unique())]
    sheds = (rows[list(SHED.values())] > _NEGLIGIBLE).any(axis=1)
    common = costs[costs.loc[:, costs.count() > 0].notna().all(axis=1) & costs["perfect"].notna()]
    excess, base = common.sub(common["perfect"], axis=0), common["perfect"].abs()
    daily = costs.sub(costs["perfect"], axis=0).div(_basis(costs["perfect"].abs()), axis=0)
    table = pd.DataFrame(
        {
            "days": groups.size(),
            "no_dispatch": costs.isna().sum(),
            "compared": common.count(),
            "mean_cost": common.mean(),
            "excess": excess.mean(),
            "excess_share": excess.mean() / _basis(base.mean()),
            "shedding_days": sheds.groupby(rows["policy"]).sum(),
            "shed_mwh": groups["shed_mwh"].sum(),
            "worst_day": daily.fillna(-np.inf).idxmax().where(daily.max() > 0),
            "worst_excess_share": daily.max(),
            "seconds": groups["seconds"].mean(),
        },
        costs.columns,
    ).join(groups[["coverage", "weight", "budget"]].first())
    return _ranked(table, _resampled(excess, base)).reset_index().reindex(columns=_SCORES.split())


def _basis(cost: Any) -> np.ndarray:
    """A share of no cost has no value."""
    return np.where(cost > _NEGLIGIBLE, cost, np.nan)


def _resampled(excess: pd.DataFrame, base: pd.Series) -> pd.DataFrame:
    """Each policy's share in series that are pieced together from runs of days, since weather persists.

    This is the circular block bootstrap, with blocks as long as the cube root of the number of days.
    """
    if (days := len(base)) < 2:
        return excess.iloc[:0]
    length = max(1, round(days ** (1 / 3)))
    starts = np.random.default_rng(0).integers(days, size=(_RESAMPLES, -(-days // length), 1))
    picks = (starts + np.arange(length)).reshape(_RESAMPLES, -1)[:, :days] % days
    totals = _basis(base.to_numpy()[picks].sum(axis=1))
    return pd.DataFrame({name: own.to_numpy()[picks].sum(axis=1) / totals for name, own in excess.items()})


def _ranked(table: pd.DataFrame, draws: pd.DataFrame) -> pd.DataFrame:
    """A policy is behind the best if it fails more often, or its paired difference is above 0 throughout."""
    table = table.assign(share_low=draws.quantile(_TAILS[0]), share_high=draws.quantile(_TAILS[1]))
    rivals = table.drop(index="perfect").dropna(subset="excess_share")
    if rivals.empty or rivals["compared"].max() < FEWEST_DAYS:
        return table
    keys = pd.Series(
        list(zip(rivals["no_dispatch"], rivals["excess_share"].round(9), strict=True)), rivals.index
    )
    ranks = keys.rank(method="min")
    best = ranks.idxmin()
    dearer = draws[rivals.index].sub(draws[best], axis=0).quantile(_TAILS[0]) > 1e-9
    return table.assign(
        rank=ranks, behind_best=dearer | (rivals["no_dispatch"] > rivals.at[best, "no_dispatch"])
    )


def policy_table(outcomes: Outcomes) -> pd.DataFrame:
    """The scores of the `outcomes` under the plans as they were committed."""
    return score(outcomes.under())


def worth_table(outcomes: Outcomes) -> pd.DataFrame:
    """What each feature saved a day under each policy of `outcomes`, on the days served with and without."""
    rows, found = outcomes.rows, []
    usual = outcomes.under().set_index(["policy", "day"])
    lesser = rows[rows["option"].str.startswith(WITHOUT)].set_index("day")
    for (option, policy), without in lesser.groupby(["option", "policy"], sort=False):
        sides = [side[["cost", "shedding_cost"]].astype(float) for side in (usual.loc[policy], without)]
        saving = (sides[1] - sides[0]).dropna(subset="cost")
        draws = _resampled(saving[["cost"]], pd.Series(1.0, saving.index))["cost"]
        mean, base = saving.mean(), sides[1]["cost"][saving.index].abs().mean()
        found.append(
            (
                *(str(option).removeprefix(WITHOUT), policy, len(saving)),
                *(side["cost"].isna().sum() for side in sides),
                *(mean["cost"], *draws.quantile(_TAILS), mean["cost"] / _basis(base), mean["shedding_cost"]),
            )
        )
    return pd.DataFrame(found, columns=_WORTH.split())


def check_table(outcomes: Outcomes) -> pd.DataFrame:
    """The scores of `outcomes` under each fairness option and price of shedding, beside the usual ones."""
    committed, tables = outcomes.under(), []
    for check, factor, rows in _checks(outcomes):
        usual = score(committed[committed["day"].isin(rows["day"])]).set_index("policy")
        usual = pd.DataFrame({"usual_share": usual["excess_share"], "usual_rank": usual["rank"]})
        tables.append(score(rows).assign(check=check, price_factor=factor).join(usual, on="policy"))
    table = pd.concat(tables, ignore_index=True) if tables else pd.DataFrame(columns=_CHECKS.split())
    return table.loc[table["policy"] != "perfect", _CHECKS.split()]


def _checks(outcomes: Outcomes) -> Iterator[tuple[str, float, pd.DataFrame]]:
    """Another price changes what the same schedules cost. The day's cheapest then stands for `perfect`."""
    for option in (QUICK_START, FORESIGHT):
        if len(rows := outcomes.under(option)):
            yield option, np.nan, rows
    rows = outcomes.under()
    for factor in PRICE_FACTORS if (rows["shedding_cost"] > 0).any() else ():
        cost = rows["cost"] + (factor - 1) * rows["shedding_cost"]
        cheapest = cost.groupby(rows["day"]).transform("min")
        yield SHED_PRICE, factor, rows.assign(cost=cost.where(rows["policy"] != "perfect", cheapest))
