"""What if something fails: sentences, and the page's tables."""

import math
from collections.abc import Iterator
from typing import Any

import pandas as pd

from interlink.analysis.plants import noun, titled
from interlink.analysis.savings import Saving
from interlink.analysis.security import failure_table, lacks_dispatch, secure_pairs, sheds, strike_together
from interlink.analysis.study import Study
from interlink.analysis.variants import has_emergency_limits
from interlink.case import Case
from interlink.report import wording
from interlink.report.page_cells import (
    VARIANT,
    Column,
    PageTable,
    cost_column,
    difference,
    number_columns,
    page_table,
    span,
    text_column,
)
from interlink.report.wording import amount, count, listing, number, percent, variant_phrase
from interlink.results.shedding import shed_unit

_MOST_NAMED = 3
_NOTICEABLE = 0.005  # in money
_GAS = ("well", "compressor", "pipe")
_KEY = ["component", "id", "period"]


def failure_name(row: Any) -> str:
    """Such as `Well S1`, for a `row` of the failures."""
    return titled(noun(row.component), row.id)


def describe_failures(study: Study) -> Iterator[str]:
    """The costliest failure in `study`, how its variants ride through, and the price of N-1."""
    tests = dict(tuple(failure_table(study).groupby("variant", sort=False)))
    for index, (variant, rows) in enumerate(tests.items()):
        text = tally(variant, rows)
        if anyway := shed_anyway(study, variant):
            text += f" Its schedule sheds {anyway} with no failure, which may be counted here too."
        if index:
            first = next(iter(tests))
            yield text + _ride_through(rows, tests[first], variant_phrase(first))
        else:
            yield text + _costliest(rows, study.case_of(variant))
    yield from (_price_of_security(pair, study.case.currency) for pair in secure_pairs(study))
    if any((rows["extra_cost"] < -_NOTICEABLE).any() for rows in tests.values()):
        yield (
            "An extra cost can be negative. A branch that is out no longer ties the pressures or angles at "
            "its ends, and each cost is only as exact as its solve's gap."
        )
    if tests:
        variant = next(iter(tests))
        yield _assumptions(study.stress[variant], study.case_of(variant))


def shed_anyway(study: Study, variant: str) -> str:
    """The demand that the tested schedule of a `variant` of `study` sheds, or the empty string."""
    solve = study.level(variant, "forecast")
    return wording.shed(solve.shed() | {"shed_reserve_mwh": 0.0}, study.case) if solve else ""


def tally(variant: str, rows: pd.DataFrame) -> str:
    """How many of the failures in `rows`, which are those of one `variant`, shed demand."""
    shedding, lost = int(sheds(rows).sum()), int(lacks_dispatch(rows).sum())
    tried = f"{count(len(rows), 'failure')} of {number(rows['hours'].max())} h"
    text = f"In {variant_phrase(variant)}, demand is shed after {shedding or 'none'} of the {tried} tried."
    if low := (rows["status"] == "low_pressure").sum():
        text += f" In {low}, a pressure must fall below its limit."
    return f"{text} For {lost}, no dispatch was found." if lost else text


def _costliest(rows: pd.DataFrame, case: Case) -> str:
    row = next(rows.dropna(subset="extra_cost").itertuples(), None)
    if row is None or row.extra_cost < _NOTICEABLE:
        return ""
    text = (
        f" The costliest is that of {failure_name(row)} in period {row.period}, which adds "
        f"{amount(row.extra_cost, case.currency)}"
    )
    if not (shed := wording.shed(row._asdict(), case)):
        return f"{text}."
    if math.isnan(row.ride_through_h):
        return f"{text} and sheds {shed}, because serving it would cost more."
    lasts = f"after {number(row.ride_through_h)} h" if row.ride_through_h else "at once"
    return f"{text} and sheds {shed}. Supply falls short {lasts}."


def _ride_through(rows: pd.DataFrame, base: pd.DataFrame, base_name: str) -> str:
    """Where a variant lasts for another time than the first."""
    if not strike_together(pd.concat([rows, base])):
        return " They strike in other periods. Set security.periods to compare the variants."
    own, other = (
        ride_through(table).set_axis(pd.MultiIndex.from_frame(table[_KEY])) for table in (rows, base)
    )
    shared = own.dropna().index.intersection(other.dropna().index, sort=False)
    changed = [key for key in shared if own[key] != other[key]]
    if not changed:
        return f" It rides through each for as long as {base_name} does."
    shorter = sum(own[key] < other[key] for key in changed)
    changed.sort(key=lambda key: key[0] not in _GAS)  # what linepack is for comes first
    parts = [
        f"{_lasts(own[key])} instead of {_lasts(other[key])} "
        f"if {titled(noun(key[0]), key[1])} fails in period {key[2]}"
        for key in changed[:_MOST_NAMED]
    ]
    return (
        f" Against {base_name}, the ride-through is shorter for {shorter or 'none'} and longer for "
        f"{len(changed) - shorter or 'none'}. All demand can be met {'; '.join(parts)}."
    )


def ride_through(rows: pd.DataFrame) -> pd.Series:
    """The hours for each of the failures in `rows`: ∞ if demand can always be met, NaN without a dispatch."""
    return rows["ride_through_h"].fillna(math.inf).mask(lacks_dispatch(rows))


def _lasts(hours: float) -> str:
    return "throughout" if math.isinf(hours) else f"for {number(hours)} h"


def _price_of_security(pair: Saving, currency: str) -> str:
    plain, secure, subject = pair.solve, pair.baseline, variant_phrase(pair.solve.variant)
    if not secure.solved:
        verdict = "No schedule is" if secure.status == "infeasible" else "No schedule was found that is"
        text = f"{verdict} secure against the loss of any one line (N-1) in {subject}."
    else:
        text = (
            f"Secure against the loss of any one line (N-1), {subject} costs "
            f"{amount(secure.cost(), currency)}{_premium(pair)}."
        )
        text += wording.shedding("the secure schedule", secure) + wording.shedding("the other", plain)
    if skipped := secure.summary.get("skipped_outages"):
        names = listing(skipped) if len(skipped) <= _MOST_NAMED else count(len(skipped), "line")
        text += f" That leaves out {names}, whose loss would split the grid."
    if factor := secure.origin.get("factor"):
        return f"{text} The case has no emergency limits, so {100 * factor:.6g} % of each limit is assumed."
    if secure.case and not has_emergency_limits(secure.case):
        return f"{text} The case has no emergency limits, so the usual ones apply after a loss too."
    return text


def _premium(pair: Saving) -> str:
    if not pair.solved:
        return ""
    if pair.value <= pair.rounding:
        return ", which is no more than otherwise"
    remarks = [percent(pair.value / abs(pair.solve.cost()))] if pair.solve.cost() else []
    remarks += ["within the proven gaps"] if pair.within_gaps else []
    return f", which is {number(pair.value)} more" + (f" ({'; '.join(remarks)})" if remarks else "")


def _assumptions(rows: pd.DataFrame, case: Case) -> str:
    """`rows` are those of one stress job."""
    text = "Each failure strikes the forecast's schedule alone and unannounced, and none has a probability."
    defaults = rows.filter(like="default_price_").iloc[0].rename(lambda n: n.removeprefix("default_price_"))
    prices = [
        f"{amount(price, case.currency)} per {shed_unit(carrier, case.gas_unit)} of {carrier}"
        for carrier, price in defaults.items()
    ]
    if len(case.pipes):
        text += (
            " A ride-through rests on the pipes' linepack and pressure limits, and is only as sure as those "
            "data. With pipes the search is local, so a dispatch that sheds less may exist."
        )
    if prices:
        text += f" Where the case gives no price for unmet demand, the extra costs assume {listing(prices)}."
    return text


def security_tables(tables: dict[str, pd.DataFrame], note: str) -> Iterator[PageTable]:
    """The `tables` on failures and N-1 for the page, with a `note` after each caption."""
    failures = (
        VARIANT,
        text_column("Failure", failure_name),
        *number_columns({"period": "Period"}),
        cost_column("Extra cost", "extra_cost"),
        Column("Ride-through (h)", _ride_through_cell),
        text_column("Status", lambda row: row.status.replace("_", " ")),
    )
    yield page_table("failures", "Every failure", failures, tables["failures"].itertuples(), note)
    secure = (
        VARIANT,
        cost_column("Cost", "cost"),
        cost_column("Secure", "secure_cost", "secure_", "status"),
        Column("Price of N-1", lambda row: difference(row.price, row)),
        Column("Proven range", lambda row: span(row.price_min, row.price_max)),
    )
    yield page_table("secure", "The price of N-1", secure, tables["secure"].itertuples(), note)


def _ride_through_cell(row: Any) -> str:
    always = math.isnan(row.ride_through_h) and not math.isnan(row.shed_power_mwh)
    return "throughout" if always else number(row.ride_through_h)
