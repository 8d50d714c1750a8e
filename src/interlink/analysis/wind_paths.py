"""The re-dispatched wind paths, summed up by commitment."""

import pandas as pd

from interlink.analysis.study import NEGLIGIBLE, Study, shed_columns

SHED = shed_columns("")
_COLUMNS = (
    "variant commitment band paths dispatched infeasible no_schedule time_limited with_shedding "
    "within_interval interval_low interval_high cost_min cost_mean cost_max cost_std cost_mean_common"
)


def advised_commitment(study: Study) -> str:
    """Its name in the paths of `study`, where it has rows of its own only if it is not the compromise."""
    return "recommended" if (study.paths["commitment"] == "recommended").any() else "compromise"


def robustness_table(study: Study) -> pd.DataFrame:
    """One row per commitment of `study` for the paths inside the band, and one for those outside."""
    paths = study.paths
    unserved = paths.loc[paths["cost"].isna(), "path"]
    rows = [
        {
            "variant": variant,
            "commitment": commitment,
            "band": "outside" if outside else "inside",
            "paths": len(group),
            "dispatched": group["cost"].count(),
            "infeasible": (group["status"] == "infeasible").sum(),
            "no_schedule": (group["status"] == "no_schedule").sum(),
            "time_limited": (group["status"] == "feasible").sum(),
            "with_shedding": (group[SHED] > NEGLIGIBLE).any(axis=1).sum(),
            "within_interval": group["within_interval"].sum(),
            **group[["interval_low", "interval_high"]].iloc[0],
            **{f"cost_{name}": group["cost"].agg(name) for name in ("min", "mean", "max", "std")},
            # A mean over served paths flatters a commitment that fails on the dear ones.
            "cost_mean_common": group.loc[~group["path"].isin(unserved), "cost"].mean(),
            **group[SHED].mean(),
            "recommended": bool(group["recommended"].all()),
        }
        for (variant, commitment, outside), group in paths.groupby(
            ["variant", "commitment", ~paths["inside"].astype(bool)]
        )
    ]
    return pd.DataFrame(rows, columns=[*_COLUMNS.split(), *SHED, "recommended"])
