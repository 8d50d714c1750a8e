"""The tables and the fluid of a pandapipes file. No class that the file names is loaded."""

import math
from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass
from typing import Any

import numpy as np

from interlink.errors import InputError
from interlink.formats.importers.conversion import LARGEST, Conversion, Part
from interlink.formats.importers.gas import ATMOSPHERE_BAR, PASCAL_PER_BAR, ZERO_CELSIUS
from interlink.formats.importers.json_record import parse_json
from interlink.formats.importers.source import read_source

_SMALLEST = 1e-9


@dataclass(frozen=True)
class PandapipesRow(Part):
    """A row of a table. A bad cell is noted as a fault in the conversion, and 1 stands in for it."""

    _: KW_ONLY
    cells: dict[str, Any]

    def number(self, column: str, minimum: float = -math.inf, default: float | None = None) -> float:
        """The number in `column`, which is at least `minimum`. Only with a `default` may it be empty."""
        cell = default if self.cells.get(column) is None else self.cells[column]
        if isinstance(cell, float) and max(minimum, -LARGEST) <= cell <= LARGEST:
            return cell
        wanted = "a number" if minimum == -math.inf else f"a number of at least {minimum:g}"
        self.fault(f"{column} is {'empty' if cell is None else repr(cell)[:40]}; give {wanted}")
        return 1.0

    def label(self, column: str) -> str:
        """The index to which `column` refers."""
        return f"{self.number(column):.15g}"

    def flag(self, column: str) -> bool:
        """The truth in `column`; true if the table lacks it."""
        if (cell := self.cells.get(column, True)) not in (True, False):
            self.fault(f"{column} is {repr(cell)[:40]}; give true or false")
        return bool(cell)

    def diameter(self) -> float:
        """In m, as older files have it."""
        if "inner_diameter_mm" in self.cells or "diameter_m" not in self.cells:
            return self.number("inner_diameter_mm", _SMALLEST) / 1000
        return self.number("diameter_m", _SMALLEST)


class PandapipesFile:
    """`fields` holds what the network in the source of a conversion has, by name."""

    def __init__(self, conversion: Conversion) -> None:
        self.conversion, self._file = conversion, conversion.source
        self.fields = self._content(parse_json(read_source(self._file), self._file))
        if not (isinstance(self.fields, dict) and {"junction", "fluid"} <= self.fields.keys()):
            raise InputError(f"{self._file}: has no junctions or no fluid; write it with pandapipes.to_json")
        fluid = self._content(self.fields["fluid"])
        if not (isinstance(fluid, dict) and fluid.get("is_gas") is True):
            raise InputError(f"{self._file}, fluid: is not a gas, and a case has hydraulics only for gas")
        self._properties: Any = fluid.get("all_properties")
        self.viscosity, self._compressibility = map(self.property, ("viscosity", "compressibility"))
        self._normal_density = self.property("density")(ZERO_CELSIUS)

    def _content(self, value: Any) -> Any:
        """An object is saved with its class, and its content often as JSON within a text."""
        if not (isinstance(value, dict) and "_object" in value):
            return value
        content = value["_object"]
        return parse_json(content, self._file) if isinstance(content, str) else content

    def tables(self) -> list[str]:
        """The names of the tables of input."""
        frames = (
            name for name, x in self.fields.items() if isinstance(x, dict) and x.get("_class") == "DataFrame"
        )
        return [name for name in frames if not name.startswith(("res_", "_"))]

    def rows(self, kind: str) -> list[PandapipesRow]:
        """The rows of the table `kind`, if there is one."""
        if kind not in self.fields:
            return []
        table = self._content(self.fields[kind])
        try:
            names = [f"{index:.15g}" if isinstance(index, float) else str(index) for index in table["index"]]
            cells = [dict(zip(map(str, table["columns"]), row, strict=True)) for row in table["data"]]
            if len(set(names)) == len(names) == len(cells):
                return [
                    PandapipesRow(self.conversion, kind, name, f"{kind} {name}", f"{kind}_{name}", cells=row)
                    for name, row in zip(names, cells, strict=True)
                ]
        except (KeyError, TypeError, ValueError):
            pass
        raise InputError(f"{self._file}, {kind}: is no table with one index a row; write it with to_json")

    def has_property(self, name: str) -> bool:
        """Whether the fluid has the property `name`."""
        return isinstance(self._properties, dict) and name in self._properties

    def property(self, name: str) -> Callable[[Any], Any]:
        """The fluid's property `name`, as a function of the temperature, or of the pressure."""
        from scipy.interpolate import make_interp_spline

        try:
            given = {key: self._content(cell) for key, cell in self._content(self._properties[name]).items()}
            if "x" in given:
                x, y = (np.array([float(self._content(cell)) for cell in given[axis]]) for axis in "xy")
                curve = make_interp_spline(np.sort(x), y[np.argsort(x)], k=1)
            else:
                terms = [given["value"]] if "value" in given else [given["offset"], given["slope"]]
                curve = np.polynomial.Polynomial([float(term) for term in terms])
        except (AttributeError, IndexError, KeyError, TypeError, ValueError):
            text = "is missing, or is not a constant, a line or a table of points"
            raise InputError(f"{self._file}, fluid: its {name} {text}") from None

        def at(argument: Any) -> Any:
            if not np.all((values := curve(argument)) > 0):
                raise InputError(f"{self._file}, fluid: its {name} is not above 0 throughout the network")
            return values

        return at

    def squared_sound_speed(self, pressure: Any, kelvin: Any) -> Any:
        """Pressure over density in m²/s², at this `pressure` and `kelvin`."""
        normal = ATMOSPHERE_BAR * PASCAL_PER_BAR / self._normal_density
        return normal * self._compressibility(pressure) * kelvin / ZERO_CELSIUS
