"""The Weymouth equation as linear rows: tangents for exact flows, and planes for a lower bound.

Write s for the sum of a pipe's two pressures, d for their difference and r = flow / (weymouth · s) for its
loading. The equation is then d = s · r · |r|. It scales with s, so every tangent passes through the origin
and depends on r alone.
"""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from interlink.solve.program import Program, Rows, Values
from interlink.solve.tolerances import TINY

if TYPE_CHECKING:
    from interlink.solve.transient.network import SimulatedNetwork

_TANGENTS = 6


def loading_of(flow: np.ndarray, start: np.ndarray, end: np.ndarray) -> np.ndarray:
    """`flow` is divided by the Weymouth constant already, here and in `residuals_of`.

    `start` and `end` are the pressures at a pipe's two ends.
    """
    return np.clip(flow / np.maximum(start + end, TINY), -1, 1)


def residuals_of(flow: np.ndarray, start: np.ndarray, end: np.ndarray) -> np.ndarray:
    """The equation's error at a `flow`, over the square of the higher pressure of `start` and `end`."""
    error = flow * np.abs(flow) - (start**2 - end**2)
    return np.abs(error) / np.maximum(np.maximum(start, end), TINY) ** 2


@dataclass(frozen=True)
class Ranges:
    """The least and the greatest loading of each pipe in each period."""

    low: np.ndarray
    high: np.ndarray


@dataclass(frozen=True)
class Pipes:
    """One entry per outcome, pipe and period. `columns` holds flow, from-pressure and to-pressure."""

    columns: np.ndarray
    weymouth: np.ndarray
    networks: tuple["SimulatedNetwork", ...] = ()  # by outcome, if limits must hold between the hours too

    @property
    def hourly(self) -> "Pipes":
        return Pipes(self.columns, self.weymouth)

    def __len__(self) -> int:
        return len(self.weymouth)

    def take(self, chosen: np.ndarray | slice) -> "Pipes":
        """The `chosen` entries."""
        return Pipes(self.columns[chosen], self.weymouth[chosen])

    def loading(self, values: np.ndarray) -> np.ndarray:
        """The loading of each pipe and period in a program's `values`."""
        return loading_of(*self._states(values))

    def residuals(self, values: np.ndarray) -> np.ndarray:
        """The error of the equation for each pipe and period in a program's `values`."""
        return residuals_of(*self._states(values))

    def _states(self, values: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        flow, start, end = values[self.columns].T
        return flow / self.weymouth, start, end

    def rows(self, drop: Values, flow: Values, total: Values, lower: float, upper: float) -> Rows:
        """lower ≤ drop · d + flow · (s · r) + total · s ≤ upper, for each entry."""
        zero = np.zeros(len(self))
        values = np.stack([flow / self.weymouth, zero + total + drop, zero + total - drop], axis=1)
        return Rows.dense(self.columns, values, lower, upper)

    def tangents(self, loading: np.ndarray) -> Rows:
        """The equation, linearised at a loading."""
        return self.rows(1, -2 * np.abs(loading), loading * np.abs(loading), 0, 0)

    def ranges(self, program: Program) -> Ranges:
        """The loadings that the pressure limits of `program` allow."""
        (_, start_min, end_min), (_, start_max, end_max) = (
            program.lower[self.columns].T,
            program.upper[self.columns].T,
        )
        return Ranges(_loading_between(start_min, end_max), _loading_between(start_max, end_min))

    def planes(self, ranges: Ranges, tangents: int = _TANGENTS) -> Rows:
        """Rows that every exact flow within `ranges` obeys, with up to so many `tangents` a side."""
        limits = self.rows(0, 1, -ranges.low, 0, np.inf) + self.rows(0, 1, -ranges.high, -np.inf, 0)
        below = self._envelope(1, ranges.low, ranges.high, tangents)
        return limits + below + self._envelope(-1, -ranges.high, -ranges.low, tangents)

    def relaxation(self, program: Program) -> Program:
        """The program with the planes that its pressure limits give."""
        return program.with_rows(self.planes(self.ranges(program)))

    def valid_tangents(self, ranges: Ranges, loading: np.ndarray) -> Rows:
        """The tangents at a `loading`, where they are planes of the envelope over `ranges` too."""
        sign = np.where(loading < 0, -1.0, 1.0)
        valid = np.abs(loading) >= _first_tangent(np.where(loading < 0, -ranges.high, ranges.low))
        return self.rows(sign, -2 * loading, loading**2, 0, np.inf).take(valid)

    def _envelope(self, sign: int, low: np.ndarray, high: np.ndarray, tangents: int) -> Rows:
        """Planes under r·|r| from low to high. A sign of −1 mirrors the pipe, for those above."""
        first = _first_tangent(low)
        curved = first <= high
        slope = (high * np.abs(high) - low * np.abs(low)) / np.maximum(high - low, TINY)
        slope = np.where(high <= 0, -(low + high), slope)
        rows = self.rows(sign, -slope * sign, slope * low - low * np.abs(low), 0, np.inf).take(~curved)
        for share in np.linspace(0, 1, tangents):
            at = first + share * (high - first)
            rows += self.rows(sign, -2 * at * sign, at**2, 0, np.inf).take(curved)
        return rows


def _first_tangent(low: np.ndarray) -> np.ndarray:
    """The least loading whose tangent stays under r·|r| all the way down to `low`."""
    return np.maximum(low, (1 - np.sqrt(2)) * low)


def _loading_between(start: np.ndarray, end: np.ndarray) -> np.ndarray:
    return np.sign(start - end) * np.sqrt(np.abs(start - end) / np.maximum(start + end, TINY))
