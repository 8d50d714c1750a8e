"""The variants that have a name without being defined in a config."""

from itertools import combinations

from interlink.case import Case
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
    """The networks that have more than one place."""
    places = {"gas_network": case.gas_nodes, "grid": case.buses}
    return tuple(name for name in NETWORKS if len(places[name]) > 1)


def has_own_bounds(case: Case) -> bool:
    """Whether `case` gives both wind bounds, so that the width of the band changes nothing."""
    return len(case.wind_lower.columns) > 0 and len(case.wind_upper.columns) > 0
