"""The steady flow by pandapipes' equations, in kg/s and bar, which decides each pipe's friction factor."""

import warnings

import numpy as np

from interlink.errors import InputError
from interlink.formats.importers.gas import PASCAL_PER_BAR, rough_friction
from interlink.formats.importers.pandapipes.network import PandapipesNetwork

_MODELS = ("nikuradse", "colebrook", "swamee-jain")
_ROUNDS, _TOLERANCE = 100, 1e-10
_LEAST_REYNOLDS = 100  # below it, the formulas for turbulent flow break down


class SteadyFlow:
    """Newton's method on the branches' `flows` and the junctions' `squares` of pressure."""

    def __init__(self, network: PandapipesNetwork) -> None:
        self._network, self._file, branches = network, network.file, network.branches
        options = self._file.fields.get("user_pf_options")
        self._model = options.get("friction_model", _MODELS[0]) if isinstance(options, dict) else _MODELS[0]
        if self._model not in _MODELS:
            raise InputError(
                f"{self._file.conversion.source}, friction_model: is not one of {', '.join(_MODELS)}"
            )
        self._index = {name: place for place, name in enumerate(network.junctions)}
        ends = [[self._index[end] for end in branch.row.ends] for branch in branches]
        self._starts, self._ends = np.array(ends, int).reshape(-1, 2).T
        self._length, self._diameter, self._roughness, self._drag = (
            np.array([getattr(branch, name) for branch in branches], float)
            for name in ("length", "diameter", "roughness", "drag")
        )
        self._area = np.pi * self._diameter**2 / 4
        kelvin = np.array([network.kelvin[name] for name in self._index])
        self._kelvin = (kelvin[self._starts] + kelvin[self._ends]) / 2
        self.flows = np.full(len(branches), 1e-3)
        self.squares = np.full(len(self._index), max(network.held.values()) ** 2)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # a singular system gives NaN
            converged = any(self._step() for _ in range(_ROUNDS) if np.isfinite(self.squares).all())
        if not converged or self.squares.min() <= 0:
            text = "has no steady flow with pressures above 0; lower the sinks, or check the controls"
            raise InputError(f"{self._file.conversion.source}: {text}")
        self.pressures = dict(zip(self._index, np.sqrt(self.squares).tolist(), strict=True))

    def resistances(self, flows: np.ndarray) -> np.ndarray:
        """Each branch's f·L/D plus drag at these `flows`, times the square of its speed of sound."""
        start, end = (np.sqrt(np.maximum(self.squares[side], 1e-6)) for side in (self._starts, self._ends))
        mean = 2 / 3 * (start + end - start * end / (start + end))
        total = self._friction(flows) * self._length / self._diameter + self._drag
        return total * self._file.squared_sound_speed(mean, self._kelvin)

    def _friction(self, flows: np.ndarray) -> np.ndarray:
        reynolds = np.abs(flows) * self._diameter / (self._file.viscosity(self._kelvin) * self._area)
        roughness = self._roughness / self._diameter
        friction = rough_friction(1 / roughness)
        if self._model == "nikuradse":
            return friction + 64 / np.maximum(reynolds, 1e-9)
        reynolds = np.maximum(reynolds, _LEAST_REYNOLDS)
        if self._model == "swamee-jain":
            return 0.25 / np.log10(roughness / 3.7 + 5.74 / reynolds**0.9) ** 2
        for _ in range(30):
            friction = (2 * np.log10(2.51 / (reynolds * np.sqrt(friction)) + roughness / 3.71)) ** -2
        return friction

    def _drops(self, flows: np.ndarray) -> np.ndarray:
        return self.resistances(flows) * flows * np.abs(flows) / (self._area * PASCAL_PER_BAR) ** 2

    def _step(self) -> bool:
        """Solve the equations as linearised at the present flows. Return whether nothing moved."""
        from scipy.sparse import coo_array
        from scipy.sparse.linalg import spsolve

        network, count, size = self._network, len(self.flows), np.abs(self.flows) + 1e-9
        slopes = (self._drops(1.0001 * size) - self._drops(size)) / (0.0001 * size) + 1e-9
        right = [*(self._drops(self.flows) - slopes * self.flows)]
        entries: list[tuple[int, int, float]] = []
        for k, branch in enumerate(network.branches):
            start, end = count + self._starts[k], count + self._ends[k]
            if branch.holds:
                entries.append((k, count + self._index[branch.holds[0]], 1))
                right[k] = branch.holds[1] ** 2
            elif branch.flow is not None:
                entries.append((k, k, 1))
                right[k] = branch.flow
            else:
                ratio = branch.ratio if self.flows[k] > -_TOLERANCE else 1
                entries += [(k, start, ratio**2), (k, end, -1), (k, k, -slopes[k])]
            sides = zip(branch.row.ends, (start, end), (-1, 1), strict=True)
            entries += [(row, k, sign) for name, row, sign in sides if name not in network.held]
        entries += [(count + self._index[name], count + self._index[name], 1) for name in network.held]
        right += [
            network.held[name] ** 2 if name in network.held else network.demand[name] for name in self._index
        ]
        rows, columns, values = zip(*entries, strict=True)
        matrix = coo_array((values, (rows, columns)), (len(right), len(right)), float).tocsc()
        flows, squares = np.split(np.atleast_1d(spsolve(matrix, np.array(right))), [count])
        settled = np.allclose(squares, self.squares, _TOLERANCE, 0) and np.allclose(
            flows, self.flows, 1e-4, 1e-6
        )
        self.flows, self.squares = flows, squares
        return bool(settled)
