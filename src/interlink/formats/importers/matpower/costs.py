"""Turn MATPOWER's cost functions into straight segments, fine enough for the optimal cost."""

import math
from dataclasses import dataclass, field

import numpy as np
from numpy.polynomial.polynomial import polyder, polyval

from interlink.case import limits
from interlink.formats.importers.conversion import Cell, Conversion
from interlink.formats.importers.curves import Point, add_curve, cost_at
from interlink.formats.importers.matpower.columns import MatpowerRow

# The segments may raise the optimal cost by this share of it, a tenth of what the comparisons allow.
_TOLERANCE = 5e-5
_FEWEST_SEGMENTS, _MOST_SEGMENTS = 20, limits.COST_SEGMENTS
_SAMPLES = 65
_OVERSIZED = 4


@dataclass(frozen=True)
class Generator:
    """Its cost is given by `points`, or else by `coefficients` from the constant upwards."""

    row: MatpowerRow
    p_min: float
    p_max: float
    cells: dict[str, Cell]
    coefficients: tuple[float, ...] = (0.0, 0.0, 0.0)
    points: list[Point] = field(default_factory=list)

    @property
    def name(self) -> str:
        return f"G{self.row.id}"

    def cost(self, outputs: np.ndarray) -> np.ndarray:
        """The cost per hour at each of the `outputs`."""
        if self.points:
            return np.array([cost_at(self.points, output) for output in outputs])
        return polyval(outputs, self.coefficients)


def add_costs(conversion: Conversion, generators: list[Generator], demand: float) -> list[dict[str, Cell]]:
    """Return the cost columns of `generators`, and give `conversion` their curves and `cost_segments`.

    The total `demand` in MW decides how fine these must be.
    """
    slack = max(demand - sum(unit.p_min for unit in generators), 0)
    tops = [_finely_costed_up_to(unit, slack) for unit in generators]
    samples = [np.linspace(unit.p_min, top, _SAMPLES) for unit, top in zip(generators, tops, strict=True)]
    with np.errstate(all="ignore"):
        segments = _segments(conversion, generators, samples, slack)
    return [_add_cost(conversion, unit, top, segments) for unit, top in zip(generators, tops, strict=True)]


def _finely_costed_up_to(unit: Generator, slack: float) -> float:
    """A PMAX such as 9999 stands for no limit. Equal segments up to it would leave few where they count."""
    return unit.p_min + 2 * slack if 0 < _OVERSIZED * slack < unit.p_max - unit.p_min else unit.p_max


def _segments(
    conversion: Conversion, generators: list[Generator], samples: list[np.ndarray], slack: float
) -> int:
    """A secant of width w lies at most f″·w²/8 above a convex f."""
    excess = sum(
        np.abs(polyval(outputs, polyder(unit.coefficients, 2))).max() * np.ptp(outputs) ** 2 / 8
        for unit, outputs in zip(generators, samples, strict=True)
    )
    if not excess:
        return 1
    allowed = _TOLERANCE * abs(_cost_without_grid(generators, samples, slack))
    needed = math.sqrt(excess / allowed) if allowed else math.inf
    if needed <= _MOST_SEGMENTS:
        segments = max(math.ceil(needed), _FEWEST_SEGMENTS)
    else:
        segments = _MOST_SEGMENTS
        text = f"even {segments} segments may overstate the cost by up to {excess / segments**2:.3g} per hour"
        conversion.warn("field", "gencost", text)
    conversion.settings["cost_segments"] = segments
    return segments


def _cost_without_grid(generators: list[Generator], samples: list[np.ndarray], slack: float) -> float:
    """The merit order's cost, as a measure of how large the optimal cost is."""
    costs = np.array([unit.cost(outputs) for unit, outputs in zip(generators, samples, strict=True)])
    widths, rises = np.diff(samples).ravel(), np.diff(costs).ravel()
    order = np.argsort(rises / widths)
    return costs[:, 0].sum() + np.interp(
        slack, np.r_[0, widths[order].cumsum()], np.r_[0, rises[order].cumsum()]
    )


def _add_cost(conversion: Conversion, unit: Generator, top: float, segments: int) -> dict[str, Cell]:
    constant, linear, quadratic, *higher = unit.coefficients
    points = unit.points
    if not points:
        if not any(higher) and (quadratic == 0 or (quadratic > 0 and top == unit.p_max)):
            return {"cost_no_load": constant, "cost_linear": linear, "cost_quadratic": quadratic}
        outputs = np.unique(np.r_[np.linspace(unit.p_min, top, segments + 1), unit.p_max])
        points = list(zip(outputs.tolist(), unit.cost(outputs).tolist(), strict=True))
        coarse = ", coarse at outputs far above all demand" if top < unit.p_max else ""
        unit.row.warn(f"its polynomial cost is written as points in cost_curves.csv{coarse}")
    if not add_curve(conversion, unit.name, points, unit.p_min, unit.p_max):
        unit.row.warn("its cost is not convex; the convex hull is used, which is cheaper")
    return {}
