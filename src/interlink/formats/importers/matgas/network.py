"""The junctions of a matgas file, and which other components take part."""

from collections.abc import Iterator

from interlink._moved import old_names
from interlink.formats.importers.conversion import Conversion
from interlink.formats.importers.matgas.tables import MatgasRow, Tables
from interlink.formats.importers.matgas.units import Units

# What GasModels puts in place of a negative p_min.
_DEFAULT_MINIMUM_BAR = 13.7


class MatgasNetwork:
    """Holds the pressure range of each junction in service, in bar, until all links have had their say."""

    def __init__(self, conversion: Conversion, tables: Tables, units: Units) -> None:
        self.conversion, self.units, self._tables = conversion, units, tables
        self.pressures: dict[str, tuple[float, float]] = {}
        junctions = tables.rows("junction")
        self._known = {row.id for row in junctions}
        for row in junctions:
            if row.choice("status", (0, 1)):
                self.pressures[row.id] = self._range(row)
            else:
                row.warn("out of service, left out")
        if not self.pressures:
            junctions[0].fault("no junction is in service; set a status to 1")

    def in_service(
        self, kind: str, columns: tuple[str, ...] = ("fr_junction", "to_junction")
    ) -> Iterator[MatgasRow]:
        """The rows of a `kind` in service, as are the junctions in their `columns`. The rest are noted."""
        for row in self._tables.rows(kind):
            ends = [row.label(column) for column in columns]
            if unknown := [end for end in ends if end not in self._known]:
                row.fault(f"there is no junction {unknown[0]}; add it, or correct the number")
            elif not row.choice("status", (0, 1)):
                row.warn("out of service, left out")
            elif any(end not in self.pressures for end in ends):
                row.warn("at a junction that is out of service, left out")
            elif len(set(ends)) < len(ends):
                row.fault(f"joins junction {ends[0]} to itself; correct one end")
            else:
                yield row

    def limit_pressure(self, row: MatgasRow, end: str, low: str, high: str) -> None:
        """Pass the limits `low` and `high` of `row` to the junction at its `end`: only nodes have any."""
        junction = row.label(end)
        old = self.pressures[junction]
        least, most = (limit * self.units.pressure for limit in row.between(low, high))
        new = max(old[0], least), min(old[1], most)
        if new[0] > new[1]:
            row.warn(f"{low} and {high} leave a junction no pressure at all, and are left out there")
        elif new != old:
            self.pressures[junction] = new
            self.conversion.warn(
                "junction", junction, f"its pressure range is narrowed to that of a {row.kind}"
            )

    def _range(self, row: MatgasRow) -> tuple[float, float]:
        least, most = row.value("p_min") * self.units.pressure, row.value("p_max", 0) * self.units.pressure
        if least < 0:
            least = min(_DEFAULT_MINIMUM_BAR, most)
            row.warn(f"a negative p_min is taken as {_DEFAULT_MINIMUM_BAR} bar, as in GasModels")
        if least > most:
            row.fault("p_min is above p_max; correct one")
        if not row.choice("junction_type", (0, 1)):
            return least, most
        nominal = row.value("p_nominal", 0) * self.units.pressure
        if not least <= nominal <= most:
            row.fault("a slack junction is held at p_nominal, which is outside p_min to p_max; correct one")
        return nominal, nominal


__getattr__ = old_names(__name__)
