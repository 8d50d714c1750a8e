"""A back-test's tables as the page shows them."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from interlink.analysis.study import Study
from interlink.report.backtest import policy_names, shed_price
from interlink.report.page_cells import Column, PageTable, number_columns, page_table, span, text_column
from interlink.report.wording import FEATURE_NAMES, percent, sentence_case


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
        Column("95 % interval", _interval),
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
    for name, title, columns in (
        ("backtest_policies", "The policies", (policy, *excess, *shedding)),
        ("backtest_worth", "What each feature saves", worth),
        (
            "backtest_checks",
            "Under other rules and prices",
            (text_column("Check", check), policy, *excess, *usual),
        ),
        ("backtest_coverage", "How often the band held", coverage),
    ):
        yield page_table(name, title, columns, tables[name].itertuples())


def _interval(row: Any) -> str:
    return "–" if pd.isna(row.share_low) else f"{percent(row.share_low)} to {percent(row.share_high)}"
