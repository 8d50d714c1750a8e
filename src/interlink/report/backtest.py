"""What a back-test found: sentences, and the page's tables."""

from collections.abc import Iterator
from itertools import groupby
from typing import Any

import pandas as pd

from interlink.analysis.backtest.outcomes import QUICK_START
from interlink.analysis.backtest.scores import FEWEST_DAYS, SHED_PRICE, check_table, policy_table, worth_table
from interlink.analysis.study import NEGLIGIBLE, Study
from interlink.report import wording
from interlink.report.page_cells import Column, PageTable, number_columns, page_table, span, text_column
from interlink.report.wording import FEATURE_NAMES, count, listing, percent, sentence_case

_NAMES = {
    "forecast": "the forecast",
    "reserve": "the forecast with reserve",
    "stochastic": "scenarios",
    "perfect": "perfect foresight",
}


def policy_names(study: Study) -> dict[str, str]:
    """What each policy of a `study` plans for, to follow the word "for"."""
    rows = study.backtest.rows.drop_duplicates("policy")
    names = _NAMES | {"band": f"the ±{100 * study.width:.6g} % band"}
    for row in rows.dropna(subset="coverage").itertuples():
        band = f"{100 * row.coverage:.6g} % band"
        if pd.isna(row.weight):
            worst = "outcome" if pd.isna(row.budget) else count(int(row.budget), "value")
            names[row.policy] = f"the worst {worst} in the {band}"
        else:
            weight = f" at weight {row.weight:g}" if row.weight != 1 else ""
            names[row.policy] = f"the calibrated {band}{weight}"
    return {policy: names[policy] for policy in rows["policy"]}


def shed_price(study: Study, factor: float) -> str:
    """In words, `factor` times the price at which the back-test of `study` sheds power."""
    price = study.backtest.setup["shed_cost"].get("power")
    if not price:
        return f"{factor:g} times its price"
    return f"{wording.amount(factor * price, study.case.currency)} per MWh"


def uses_rts(study: Study) -> bool:
    """Whether the back-test of a `study` takes any history from RTS-GMLC."""
    settings = study.backtest.setup["settings"]
    return any(source["history"] for source in (settings, *settings.get("series", {}).values()))


def describe_backtest(study: Study) -> Iterator[str]:
    """Sentences on the back-test of `study`, of which the first is the answer."""
    if study.backtest.rows.empty:
        return
    table, names = policy_table(study.backtest), policy_names(study)
    rivals = table[table["policy"] != "perfect"].sort_values(["no_dispatch", "excess_share"], kind="stable")
    yield from _answer(rivals.dropna(subset="excess_share"), names, table["days"].max())
    if failed := [
        f"{row.no_dispatch} for {names[row.policy]}" for row in table.itertuples() if row.no_dispatch
    ]:
        yield (
            f"Days without a dispatch, of {table['days'].max():,}: {listing(failed)}. Costs are compared on "
            "the days that all of them serve, which flatters a policy that fails. backtest.csv says why."
        )
    if shed := [f"{r.shedding_days} for {names[r.policy]}" for r in table.itertuples() if r.shedding_days]:
        yield f"Days on which demand is shed: {listing(shed)}. The costs include its price."
    if hurried := study.backtest.under()["status"].eq("feasible").sum():
        yield f"A time limit cut the search short in {count(hurried, 'row')} of backtest.csv."
    yield from _worth(study, names)
    checks = check_table(study.backtest).dropna(subset="excess_share")
    yield from _fairness(study, checks, names)
    yield from _prices(study, checks[checks["check"] == SHED_PRICE], names)
    yield _source(study)


def _answer(rivals: pd.DataFrame, names: dict[str, str], days: int) -> Iterator[str]:
    if rivals.empty:
        yield f"On none of the {count(days, 'day')} can a policy be compared with perfect foresight."
        return
    compared = rivals["compared"].max()
    if compared < FEWEST_DAYS:
        costs = listing(
            f"{percent(r.excess_share)} for {names[r.policy]}" for r in rivals.sort_index().itertuples()
        )
        yield (
            f"On {count(compared, 'day')}, which is too few to rank the policies, the cost above perfect "
            f"foresight is {costs}. One day with shedding can decide such a figure; a ranking needs at least "
            f"{FEWEST_DAYS} days."
        )
        return
    best, *others = rivals.itertuples()
    against = [f"{percent(row.excess_share)} for {names[row.policy]}" for row in others]
    yield (
        f"Over {count(compared, 'day')}, planning for {names[best.policy]} does best, at "
        f"{percent(best.excess_share)} above perfect foresight (95 % interval {_interval(best)})"
        + (f", against {listing(against)}." if against else ".")
    )
    if close := [names[row.policy] for row in others if not row.behind_best]:
        yield f"These days cannot tell {listing(close, 'or')} apart from {names[best.policy]}."
    elif others:
        yield "Compared day by day, every other policy is behind it by more than chance explains."


def _interval(row: Any) -> str:
    return f"{percent(row.share_low).removesuffix(' %')} to {percent(row.share_high)}"


def _worth(study: Study, names: dict[str, str]) -> Iterator[str]:
    for feature, rows in worth_table(study.backtest).groupby("feature", sort=False):
        savings = [_saving(row, names, study.case.currency) for row in rows.itertuples()]
        subject = sentence_case(FEATURE_NAMES[str(feature)])
        few = " The days are too few to rely on that." if rows["days"].max() < FEWEST_DAYS else ""
        yield f"{subject} saves {'; and '.join(savings)}.{few}"


def _saving(row: Any, names: dict[str, str], currency: str) -> str:
    when = "with perfect foresight" if row.policy == "perfect" else f"when planning for {names[row.policy]}"
    remarks = [percent(row.share)] if pd.notna(row.share) else []
    if pd.notna(row.saving_low):
        remarks.append(f"95 % interval {span(row.saving_low, row.saving_high)}")
    if abs(row.shedding_saving) > NEGLIGIBLE:
        remarks.append(f"{wording.number(row.shedding_saving)} of it in shedding")
    if row.failures or row.failures_without:
        remarks.append(f"days not served: {row.failures} with it, {row.failures_without} without")
    size = f"{wording.amount(row.saving, currency)} a day" if row.days else "an unknown amount"
    return f"{size} {when}" + (f" ({'; '.join(remarks)})" if remarks else "")


def _fairness(study: Study, checks: pd.DataFrame, names: dict[str, str]) -> Iterator[str]:
    setup = study.backtest.setup
    for option, rows in checks[checks["check"] != SHED_PRICE].groupby("check", sort=False):
        units, hours = setup["quick_units"], setup["settings"]["fairness"]["foresight_hours"]
        if option == QUICK_START:
            which = listing(units) if len(units) < 5 else count(len(units), "unit")
            rule = f"{which} may be recommitted on the day"
        else:
            rule = f"the dispatch sees the real day only {hours:g} h ahead"
        ordered = rows.sort_values(["no_dispatch", "excess_share"], kind="stable")
        order = "is the same" if ordered["usual_share"].is_monotonic_increasing else "changes"
        days = rows["days"].max()
        moves = (
            f"from {percent(row.usual_share)} to {percent(row.excess_share)} for {names[row.policy]}"
            + (f" ({count(row.no_dispatch, 'day')} without a dispatch)" if row.no_dispatch else "")
            for row in ordered.itertuples()
        )
        few = ", too few to rank" if rows["rank"].isna().all() else ""
        yield f"If {rule}, the order {order} ({count(days, 'day')}{few}). The excess goes {listing(moves)}."


def _prices(study: Study, rows: pd.DataFrame, names: dict[str, str]) -> Iterator[str]:
    leaders = rows[rows["rank"].eq(1)].drop_duplicates("price_factor")
    spans = []
    for policy, group in groupby(leaders.itertuples(), lambda row: row.policy):
        first, *rest = (shed_price(study, row.price_factor) for row in group)
        spans.append(f"{names[policy]} " + (f"from {first} to {rest[-1]}" if rest else f"at {first}"))
    if spans:
        yield f"With the same schedules and shedding at another price, the best is {listing(spans)}."


def _source(study: Study) -> str:
    from interlink.formats.importers.rts_gmlc.data import CREDIT

    settings = study.backtest.setup["settings"]
    text = (
        f"The test is of {wording.variant_phrase(settings['variant'])}, from {settings['days'][0]} to "
        f"{settings['days'][-1]}. The policies learnt from {settings['train']['start']} to "
        f"{settings['train']['stop']}, and every schedule passed its audit."
    )
    if not uses_rts(study):
        return text
    return f"{text} RTS-GMLC's series are study profiles, not metered output. {CREDIT}"


def backtest_tables(study: Study, tables: dict[str, pd.DataFrame]) -> Iterator[PageTable]:
    """The page's tables of the back-test of `study`, from the `tables` that are saved."""
    if study.backtest.rows.empty:
        return
    names = policy_names(study)

    def check(row: Any) -> str:
        if pd.isna(row.price_factor):
            return sentence_case(row.check.replace("_", " "))
        return f"Shedding at {shed_price(study, row.price_factor)}"

    policy = text_column("Planned for", lambda row: names[row.policy], "; ".join)
    excess = (
        *number_columns({"days": "Days", "no_dispatch": "Without a dispatch"}),
        *number_columns({"excess_share": "Above perfect foresight"}, percent),
        Column("95 % interval", _interval_cell),
    )
    shedding = number_columns({"shedding_days": "Days with shedding", "shed_mwh": "Shed (MWh)"})
    shedding += number_columns({"worst_excess_share": "Worst day"}, percent)
    usual = number_columns({"usual_share": "Usually"}, percent)
    coverage = (
        Column("Band", lambda row: percent(row.coverage)),
        text_column("Series", lambda row: str(row.series)),
        text_column("Of", lambda row: str(row.farm), ", ".join),
        text_column("Forecast", lambda row: str(row.forecast_level)),
        *number_columns({"periods": "Periods", "width_mw": "Mean width"}),
        *number_columns({"covered": "Inside", "below": "Below"}, percent),
    )
    worth = (
        text_column("Feature", lambda row: sentence_case(FEATURE_NAMES[row.feature])),
        policy,
        *number_columns({"days": "Days", "saving": "Saving a day"}),
        Column("95 % interval", lambda row: span(row.saving_low, row.saving_high)),
        *number_columns({"share": "Share"}, percent),
        *number_columns({"shedding_saving": "Of it in shedding"}),
    )
    checks = (text_column("Check", check), policy, *excess, *usual)
    for name, title, columns in (
        ("backtest_policies", "The policies", (policy, *excess, *shedding)),
        ("backtest_worth", "What each feature saves", worth),
        ("backtest_checks", "Under other rules and prices", checks),
        ("backtest_coverage", "How often the band held", coverage),
    ):
        yield page_table(name, title, columns, tables[name].itertuples())


def _interval_cell(row: Any) -> str:
    return "–" if pd.isna(row.share_low) else f"{percent(row.share_low)} to {percent(row.share_high)}"
