"""How the most complete variant runs, in sentences made from its schedule."""

from collections.abc import Iterator

import pandas as pd

from interlink.analysis.operation import Operation, at_each_level, price_spread
from interlink.analysis.plants import STORING, WIND, curtailable, noun, titled
from interlink.analysis.study import NEGLIGIBLE, Study
from interlink.case import Case
from interlink.case.carriers import CARRIERS
from interlink.case.measures import unit_label
from interlink.report import wording
from interlink.report.wording import amount, count, listing, number, percent, sentence_case

_MOST_NAMED = 3


def setting(dispatch: Operation) -> str:
    """Which schedule a `dispatch` is, such as `the full system at forecast wind`."""
    return wording.variant_phrase(dispatch.solve.variant) + wording.at_wind(dispatch.case, dispatch.level)


def supply(dispatch: Operation) -> Iterator[str]:
    """Sentences on the largest suppliers of each carrier in a `dispatch`."""
    opening = f"In {setting(dispatch)}, "
    for carrier in CARRIERS:
        amounts = dispatch.origins(carrier)
        if len(amounts := amounts[amounts > NEGLIGIBLE]):
            largest = amounts.nlargest(_MOST_NAMED)
            shares = listing(f"{group} ({percent(part / amounts.sum())})" for group, part in largest.items())
            mostly = "the largest supplies of {} are" if len(amounts) > len(largest) else "{} comes from"
            yield sentence_case(f"{opening}{mostly.format(carrier)} {shares}.")
            opening = ""


def storage(dispatch: Operation) -> Iterator[str]:
    """Sentences on what the stores take and give in a `dispatch`."""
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


def renewable(case: Case) -> str:
    """The word for what `case` can curtail."""
    return "renewable energy" if len(curtailable(case).columns) else "wind"


def curtailment(study: Study, dispatch: Operation) -> Iterator[str]:
    """Sentences on the power left unused in a `dispatch`, and at its variant's other levels in `study`."""
    if dispatch.weather_power()[0].empty:
        return
    parts = [_curtailed(one) + wording.at_wind(one.case, one.level) for one in at_each_level(study, dispatch)]
    text = "; ".join(parts) if any(" and " in part for part in parts) else listing(parts)
    yield f"{sentence_case(wording.variant_phrase(dispatch.solve.variant))} curtails {text}."


def _curtailed(dispatch: Operation) -> str:
    used, unused = (table.sum() * dispatch.case.step_hours for table in dispatch.weather_power())
    parts = []
    for group, energy in unused[unused > NEGLIGIBLE].items():
        of = "" if list(unused.index) == [WIND] else f" of {group}"
        parts.append(f"{amount(energy, 'MWh')}{of} ({percent(energy / (used[group] + energy))})")
    return listing(parts or ["nothing"])


def emissions(dispatch: Operation) -> Iterator[str]:
    """Sentences on the CO₂ of a `dispatch`."""
    case, tonnes = dispatch.case, dispatch.emissions().sum() * dispatch.case.step_hours
    if not len(tonnes):
        return
    text = f"{sentence_case(setting(dispatch))} emits {amount(tonnes.sum(), 't')} of CO₂"
    text += f", against a cap of {amount(case.co2_limit_t, 't')}." if case.co2_limit_t is not None else "."
    if (tonnes.abs() > NEGLIGIBLE).sum() == 1:
        text += f" All of it comes from {tonnes.abs().idxmax()}."
    elif tonnes.max() > NEGLIGIBLE:
        text += f" The largest part, {amount(tonnes.max(), 't')}, comes from {tonnes.idxmax()}."
    text += " Only what has an emission factor in the case is counted"
    yield text + (", and not the burning of the gas demand." if case.gas_demand.to_numpy().any() else ".")


def prices(dispatch: Operation) -> Iterator[str]:
    """Sentences on the prices of each carrier in a `dispatch`."""
    opening = f"In {setting(dispatch)}, "
    for name, carrier in CARRIERS.items():
        table = dispatch.table(carrier.component, "price")
        ambiguous = dispatch.ambiguous_prices(carrier.component)
        table, marked = table.mask(ambiguous), int(ambiguous.to_numpy().sum())
        if not table.notna().any(axis=None):
            if marked:
                yield f"Every price of {name} is ambiguous: more demand there may cost more than it says."
            continue
        low, high = table.min(axis=None), table.max(axis=None)
        span = f"from {number(low)} to " if number(low) != number(high) else ""
        unit = unit_label(dispatch.case, f"currency/{carrier.amount}").replace("cost/", "per ")
        text = f"{opening}the price of {name} {'runs ' if span else 'is '}{span}{amount(high, unit)}."
        if apart := price_spread(table).sum():
            periods = f"{apart} of {count(len(table), 'period')}"
            text += f" It differs between places by more than 1 % in {periods}."
        elif len(table.columns) > 1:
            text += " It never differs between places by more than 1 %."
        if marked:
            text += f" That leaves out {count(marked, 'ambiguous price')}, at a kink in the cost."
        yield sentence_case(text) + _congestion(dispatch.loading(name))
        opening = ""


def _congestion(loading: pd.DataFrame) -> str:
    periods = (loading > 99.9).sum()
    if not len(periods := periods[periods > 0]):
        return ""
    component, name = periods.idxmax()
    text = f" {titled(noun(component), name)} is at its limit in {count(periods.max(), 'period')}"
    return text + (f"; {len(periods)} branches reach a limit in all" if len(periods) > 1 else "") + "."
