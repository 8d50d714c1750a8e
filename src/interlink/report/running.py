"""How the most complete variant runs, in sentences made from its schedule."""

from collections.abc import Iterator

import pandas as pd

from interlink.analysis.operation import Operation, level_dispatches, price_spread
from interlink.analysis.plants import STORING, noun, titled
from interlink.analysis.study import NEGLIGIBLE, Study
from interlink.case.carriers import CARRIERS
from interlink.case.measures import unit_label
from interlink.report import wording
from interlink.report.wording import amount, count, listing, number, percent, sentence_case

_MOST_NAMED = 3


def setting(dispatch: Operation) -> str:
    """Such as `the full system at forecast wind`."""
    level = f" at {wording.LEVEL_NAMES[dispatch.level]}" if len(dispatch.case.wind_farms) else ""
    return wording.variant_phrase(dispatch.solve.variant) + level


def supply(dispatch: Operation) -> Iterator[str]:
    opening = f"In {setting(dispatch)}, "
    for carrier in CARRIERS:
        amounts = dispatch.balance(carrier)[0].sum()
        if len(amounts := amounts[amounts > NEGLIGIBLE]):
            largest = amounts.nlargest(_MOST_NAMED)
            shares = listing(f"{group} ({percent(part / amounts.sum())})" for group, part in largest.items())
            mostly = "the largest supplies of {} are" if len(amounts) > len(largest) else "{} comes from"
            yield sentence_case(f"{opening}{mostly.format(carrier)} {shares}.")
            opening = ""


def storage(dispatch: Operation) -> Iterator[str]:
    rows = dispatch.exchanges[dispatch.exchanges.index.get_level_values("component").isin(STORING)]
    taken, given = (_by_carrier(dispatch, side.clip(lower=0)) for side in (-rows, rows))
    if len(rows):
        yield f"In {setting(dispatch)}, the stores take in {taken}. They give out {given}."


def _by_carrier(dispatch: Operation, flows: pd.DataFrame) -> str:
    totals = flows.sum(axis=1).groupby(level="carrier").sum() * dispatch.case.step_hours
    parts = [
        f"{amount(totals[name], unit_label(dispatch.case, carrier.amount))} of {name}"
        for name, carrier in CARRIERS.items()
        if totals.get(name, 0.0) > NEGLIGIBLE
    ]
    return listing(parts or ["nothing"])


def curtailment(study: Study, dispatch: Operation) -> Iterator[str]:
    if not len(dispatch.case.wind_farms):
        return
    parts = []
    for level in level_dispatches(study, dispatch.solve.variant):
        used, unused = (level.total("wind_farm", name).sum() for name in ("power", "curtailed"))
        size = "nothing"
        if unused > NEGLIGIBLE:
            size = f"{amount(unused * level.case.step_hours, 'MWh')} ({percent(unused / (used + unused))})"
        parts.append(f"{size} at {wording.LEVEL_NAMES[level.level]}")
    yield f"{sentence_case(wording.variant_phrase(dispatch.solve.variant))} curtails {listing(parts)}."


def emissions(dispatch: Operation) -> Iterator[str]:
    case, tonnes = dispatch.case, dispatch.emissions().sum() * dispatch.case.step_hours
    if not len(tonnes):
        return
    text = f"{sentence_case(setting(dispatch))} emits {amount(tonnes.sum(), 't')} of CO₂"
    text += f", against a cap of {amount(case.co2_limit_t, 't')}." if case.co2_limit_t is not None else "."
    if len(tonnes) > 1 and tonnes.max() > NEGLIGIBLE:
        text += f" The largest part, {amount(tonnes.max(), 't')}, comes from {tonnes.idxmax()}."
    yield text


def prices(dispatch: Operation) -> Iterator[str]:
    opening = f"In {setting(dispatch)}, "
    for name, carrier in CARRIERS.items():
        table = dispatch.table(carrier.component, "price")
        if not table.notna().any(axis=None):
            continue
        low, high = table.min(axis=None), table.max(axis=None)
        span = f"from {number(low)} to " if number(low) != number(high) else ""
        unit = unit_label(dispatch.case, f"currency/{carrier.amount}").replace("cost/", "per ")
        text = f"{opening}the price of {name} {'runs ' if span else 'is '}{span}{amount(high, unit)}."
        if len(table.columns) > 1:
            periods = f"{price_spread(table).sum() or 'none'} of {count(len(table), 'period')}"
            text += f" It differs between places by more than 1 % in {periods}."
        yield sentence_case(text) + _congestion(dispatch.loading(name))
        opening = ""


def _congestion(loading: pd.DataFrame) -> str:
    periods = (loading > 99.9).sum()
    if not len(periods := periods[periods > 0]):
        return ""
    component, name = periods.idxmax()
    text = f" {titled(noun(component), name)} is at its limit in {count(periods.max(), 'period')}"
    return text + (f"; {len(periods)} branches reach a limit in all" if len(periods) > 1 else "") + "."
