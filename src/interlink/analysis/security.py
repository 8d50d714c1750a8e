"""What failures cost, and what it costs to be secure against the loss of a line."""

import pandas as pd

from interlink.analysis.savings import Saving
from interlink.analysis.study import NEGLIGIBLE, SHED, Study, shed_columns

_FAILURE_COLUMNS = ("variant", "component", "id", "period", "hours", "extra_cost", "ride_through_h", "status")
_SECURE_COLUMNS = (
    "variant emergency_factor cost secure_cost price share price_min price_max within_gaps status"
)
_SHED = {name.removesuffix("_mwh"): name for name in SHED if "reserve" not in name}  # reserve is waived


def failure_table(study: Study) -> pd.DataFrame:
    """The stress tests of `study`: by variant, its failures from the costliest down.

    One that has no dispatch comes first.
    """
    tables = [
        study.stress[variant]
        .sort_values("extra_cost", ascending=False, na_position="first", kind="stable")
        .assign(variant=variant)
        for variant in study.variants
        if len(study.stress.get(variant, ()))
    ]
    table = pd.concat(tables, ignore_index=True) if tables else pd.DataFrame()
    return table.rename(columns=_SHED).reindex(columns=[*_FAILURE_COLUMNS, *_SHED.values()])


def strike_together(failures: pd.DataFrame) -> bool:
    """Whether each component of `failures` fails in the same periods in every variant that has it."""
    periods = failures.groupby(["component", "id", "variant"])["period"].agg(frozenset)
    return bool((periods.groupby(level=["component", "id"]).nunique() == 1).all())


def sheds(failures: pd.DataFrame) -> pd.Series:
    """Whether each of the `failures` leaves demand unmet."""
    return (failures[list(_SHED.values())] > NEGLIGIBLE).any(axis=1)


def lacks_dispatch(failures: pd.DataFrame) -> pd.Series:
    """Whether no dispatch was found after each of the `failures`."""
    return failures["status"].isin(["infeasible", "no_schedule"])


def secure_pairs(study: Study) -> list[Saving]:
    """For each N-1 solve of `study`, what its variant saves by not being secure."""
    solves = (solve for solve in study.guarded if solve.settings.secure)
    pairs = ((solve, study.level(solve.origin.get("of", solve.variant), "forecast")) for solve in solves)
    return [Saving(secure, plain) for secure, plain in pairs if plain]


def secure_table(study: Study) -> pd.DataFrame:
    """One row per N-1 solve of `study`."""
    rows = []
    for pair in secure_pairs(study):
        plain, secure = pair.solve, pair.baseline
        share = pair.value / abs(plain.cost() or float("nan"))
        costs = (plain.cost(), secure.cost(), pair.value, share, pair.least, pair.most, pair.within_gaps)
        rows.append((plain.variant, secure.origin.get("factor"), *costs, secure.status, *pair.shed))
    return pd.DataFrame(rows, columns=[*_SECURE_COLUMNS.split(), *shed_columns("", "secure_")])
