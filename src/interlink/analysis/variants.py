"""The variants that have a name without being defined in a config."""

from functools import lru_cache
from itertools import combinations

from interlink.case import Case
from interlink.case.bands import bands_of
from interlink.case.variants import components_by_feature
from interlink.settings import FEATURES, NETWORKS, variant_name

# What each leaves out, from the most complete down.
BUILT_IN = {
    variant_name(without): without
    for count in range(len(FEATURES + NETWORKS) + 1)
    for without in combinations(FEATURES + NETWORKS, count)
}
BLIND = "no_gas_network"  # the variant whose commitment is tried on the gas network


def features_in(case: Case) -> tuple[str, ...]:
    """The features that a case has. Leaving out any other changes nothing."""
    components = components_by_feature(case)
    return tuple(name for name in FEATURES if components[name])


def networks_in(case: Case) -> tuple[str, ...]:
    """The networks of `case` that have more than one place."""
    places = {"gas_network": case.gas_nodes, "grid": case.buses}
    return tuple(name for name in NETWORKS if len(places[name]) > 1)


def has_own_bounds(case: Case) -> bool:
    """Whether `case` gives both wind bounds, so that the width of the band changes nothing."""
    named = set(case.bands.loc[case.bands["series"] == "wind_forecast", "id"])
    if "" in named or (named and named >= set(case.wind_farms.index)):
        return True
    return len(case.wind_lower.columns) > 0 and len(case.wind_upper.columns) > 0


@lru_cache(maxsize=32)
def has_other_bands(case: Case) -> bool:
    """Whether `case` has a band on anything but wind."""
    return any(series != "wind_forecast" for series in bands_of(case, 0.0))


def has_wind_band(case: Case) -> bool:
    """Whether the levels of `case` differ in wind alone, so that the lower is sure to be the worst."""
    return len(case.wind_farms) > 0 and not has_other_bands(case)


def has_emergency_limits(case: Case) -> bool:
    """Whether `case` gives any line a limit of its own for after an outage."""
    return bool(case.lines["emergency_limit_mw"].notna().any()) or "lines-emergency_limit_mw" in case.varying
