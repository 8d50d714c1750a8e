"""The accounts in sentences and as a table: what the cost is made of, and where savings come from."""

from collections.abc import Iterator

import pandas as pd

from interlink.analysis.accounts import DEMAND, cost_by_kind, level_accounts
from interlink.analysis.operation import Operation, main_dispatch
from interlink.analysis.plants import STORING, noun, titled
from interlink.analysis.savings import Saving
from interlink.analysis.study import Study
from interlink.case.schema import COMPONENTS
from interlink.report.comparisons import comparisons
from interlink.report.page_cells import PageTable, number_columns, page_table, text_column
from interlink.report.running import setting
from interlink.report.wording import amount, listing, number

_MOST_NAMED = 4
_SMALL = 1e-6  # of the largest cost of a kind
_PLANTS = [name for name, table in COMPONENTS.items() if not table.ends]
_HEADERS = {
    "cost": "Cost",
    "energy_in_mwh": "In (MWh)",
    "energy_out_mwh": "Out (MWh)",
    "curtailed_mwh": "Curtailed (MWh)",
    "emissions_t": "CO₂ (t)",
    "revenue": "Revenue",
    "purchases": "Purchases",
    "margin": "Margin",
    "starts": "Starts",
}


def costs_of(study: Study, dispatch: Operation) -> pd.Series:
    """The cost of a `dispatch` of `study` by kind, the largest first."""
    costs = cost_by_kind(study, dispatch.solve, dispatch.level)
    return _noticeable(costs, costs.abs().max())


def origins_of(study: Study) -> dict[str, tuple[Saving, pd.Series]]:
    """By label, each comparison of `study` in which costs move, and how much less each kind costs."""
    found = {}
    for label, pair in comparisons(study).items():
        before, after = (cost_by_kind(study, solve) for solve in (pair.baseline, pair.solve))
        if len(saved := _noticeable(before.sub(after, fill_value=0), before.abs().max())):
            found[label] = pair, saved
    return found


def describe_accounts(study: Study) -> Iterator[str]:
    """For the most complete variant of `study` that has a schedule."""
    if not (dispatch := main_dispatch(study)):
        return
    rows, costs = level_accounts(study, dispatch.solve, dispatch.level), costs_of(study, dispatch)
    currency = dispatch.case.currency
    if costs.empty:
        yield f"For {setting(dispatch)}, nothing has a cost."
        return
    text = f"For {setting(dispatch)}, the cost by kind is {_parts(costs, currency)}."
    if co2 := round(rows["co2_cost"].sum(), 6):
        text += f" The price of CO₂ makes up {amount(co2, currency)} of the total."
    yield text
    if rows["margin"].notna().all():
        yield _earnings(rows, currency)


def describe_origins(study: Study) -> Iterator[str]:
    """A sentence for each comparison of `study`."""
    currency = study.case.currency
    for label, (pair, saved) in origins_of(study).items():
        net = f"{'a saving' if pair.value > 0 else 'an extra cost'} of {amount(abs(pair.value), currency)}"
        sides = {"fall": saved[saved > 0], "rise": -saved[saved < 0]}
        moves = [f"{verb} by {_parts(side, currency)}" for verb, side in sides.items() if len(side)]
        net = net if abs(pair.value) > pair.rounding else "no saving"
        yield f"{label}: {net} in all. Costs {', and they '.join(moves)}."


def asset_rows(study: Study, dispatch: Operation, note: str) -> PageTable:
    """The accounts of a `dispatch` of `study`, plants first, with a `note` for the caption."""
    rows = level_accounts(study, dispatch.solve, dispatch.level)
    rows = rows.assign(
        last=~rows["component"].isin(_PLANTS), size=-rows[["cost", "margin"]].abs().max(axis=1)
    )
    used = {key: header for key, header in _HEADERS.items() if rows[key].abs().max() > 0}
    columns = [
        text_column("Asset", lambda row: titled(noun(row.component), row.id)),
        text_column("Kind", lambda row: row.kind),
        *number_columns(used),
    ]
    ordered = rows.sort_values(["last", "size"], kind="stable").itertuples()
    return page_table("assets", "Accounts", columns, ordered, f" For {setting(dispatch)}.{note}")


def _earnings(rows: pd.DataFrame, currency: str) -> str:
    demand = rows[rows["kind"].eq(DEMAND) & ~rows["component"].isin(COMPONENTS)]
    bill = demand["purchases"].sum() - demand["revenue"].sum()
    text = f"At the nodal prices, the demand that is served pays {amount(bill, currency)}."
    plants = rows[rows["component"].isin(_PLANTS)].sort_values("margin", ascending=False, kind="stable")
    least = _SMALL * max(rows["cost"].abs().max(), 1.0)
    if len(best := plants[plants["margin"] > least].head(1)):
        text += f" The largest margin is {_margins(best, currency)}."
    if len(stores := plants[plants["component"].isin(STORING)].head(_MOST_NAMED)):
        cut = "best stores'" if plants["component"].isin(STORING).sum() > len(stores) else "stores'"
        subject = "store's margin is" if len(stores) == 1 else f"{cut} margins are"
        text += f" The {subject} {_margins(stores, currency)}."
    if len(worst := plants[plants["margin"] < -least].tail(1)):
        text += f" The lowest margin of all is {_margins(worst, currency)}."
    return text


def _margins(rows: pd.DataFrame, currency: str) -> str:
    return listing(f"{amount(row.margin, currency)} for {row.id}" for row in rows.itertuples())


def _parts(costs: pd.Series, currency: str) -> str:
    """Such as `120 EUR (well) and 30 (shedding)`."""
    named = costs if len(costs) <= _MOST_NAMED + 1 else costs.iloc[:_MOST_NAMED]
    parts = [f"{number(cost)} ({kind})" for kind, cost in named.items()]
    parts[0] = f"{amount(named.iloc[0], currency)} ({named.index[0]})"
    if len(named) < len(costs):
        parts.append(f"{number(costs.iloc[len(named) :].sum())} (all others)")
    return listing(parts)


def _noticeable(costs: pd.Series, scale: float) -> pd.Series:
    return costs[costs.abs() > _SMALL * scale].sort_values(key=abs, ascending=False, kind="stable")
