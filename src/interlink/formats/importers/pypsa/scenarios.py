"""The scenarios of a stochastic network. PyPSA shares nothing between them but the capacities."""

import numpy as np

from interlink.formats.importers.pypsa.network import PypsaNetwork


def add_scenarios(network: PypsaNetwork) -> None:
    """Cut each series of `network`'s case to the likeliest scenario, and list where the others differ."""
    if not network.scenarios:
        return
    conversion, names = network.conversion, [str(name) for name in network.scenarios]
    weights = network.saved.scenario_weightings["weight"].loc[network.scenarios].tolist()
    likeliest = int(np.argmax(weights))
    for name, weight in zip(names, weights, strict=True):
        conversion.add("scenarios", scenario=name, weight=weight)
    for series, columns in conversion.series.items():
        for column, values in columns.items():
            courses = network.by_scenario(np.array(values))
            columns[column] = courses[likeliest].tolist()
            for name, course in zip(names, courses, strict=True):
                for cells in _differences(course, courses[likeliest]):
                    conversion.add("scenario_values", scenario=name, series=series, id=column, **cells)
    text = "is the case's forecast; solve with --method stochastic for all scenarios"
    conversion.warn("scenario", names[likeliest], text)


def _differences(course: np.ndarray, base: np.ndarray) -> list[dict[str, float]]:
    """A value without a period holds in all."""
    periods = np.flatnonzero(course != base).tolist()
    if periods and (course == course[0]).all():
        return [{"value": float(course[0])}]
    return [{"period": period + 1, "value": float(course[period])} for period in periods]
