"""MATPOWER's names for columns, and checked access to the rows of its matrices."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import KW_ONLY, dataclass
from typing import Any

from interlink._moved import old_names
from interlink.formats.importers.conversion import LARGEST, Conversion, Part
from interlink.formats.importers.matlab import Script


def _from(first: int, names: str) -> dict[str, int]:
    return {name: place for place, name in enumerate(names.split(), first)}


# In the order of each function's outputs, which is not always that of the columns.
INDEX_FUNCTIONS = {
    "idx_bus": _from(1, "PQ PV REF NONE")
    | _from(
        1, "BUS_I BUS_TYPE PD QD GS BS BUS_AREA VM VA BASE_KV ZONE VMAX VMIN LAM_P LAM_Q MU_VMAX MU_VMIN"
    ),
    "idx_gen": _from(1, "GEN_BUS PG QG QMAX QMIN VG MBASE GEN_STATUS PMAX PMIN")
    | _from(22, "MU_PMAX MU_PMIN MU_QMAX MU_QMIN")
    | _from(11, "PC1 PC2 QC1MIN QC1MAX QC2MIN QC2MAX RAMP_AGC RAMP_10 RAMP_30 RAMP_Q APF"),
    "idx_brch": _from(1, "F_BUS T_BUS BR_R BR_X BR_B RATE_A RATE_B RATE_C TAP SHIFT BR_STATUS")
    | _from(14, "PF QF PT QT MU_SF MU_ST")
    | _from(12, "ANGMIN ANGMAX")
    | _from(20, "MU_ANGMIN MU_ANGMAX"),
    "idx_cost": _from(1, "PW_LINEAR POLYNOMIAL") | _from(1, "MODEL STARTUP SHUTDOWN NCOST COST"),
}
_PLACES = {name: place - 1 for names in INDEX_FUNCTIONS.values() for name, place in names.items()}
_LEAST_COLUMNS = {"bus": 13, "gen": 10, "branch": 11, "gencost": 4, "dcline": 17}
_DC_LINE = _from(0, "F_BUS T_BUS BR_STATUS PF PT QF QT VF VT PMIN PMAX QMINF QMAXF QMINT QMAXT LOSS0 LOSS1")


@dataclass(frozen=True)
class MatpowerRow(Part):
    """A row, whose `id` is its number from 1. A bad cell is noted as a fault, and 1 stands in for it."""

    _: KW_ONLY
    cells: list[Any]
    places: Mapping[str, int]

    def value(self, column: str, offset: int = 0, unlimited: bool = False) -> float:
        """The number `offset` places after `column`: 0 past the end, and infinite only if `unlimited`."""
        place = self.places[column] + offset
        cell = self.cells[place] if place < len(self.cells) else 0.0
        if not isinstance(cell, str) and abs(cell) <= LARGEST:
            return float(cell)
        if unlimited and not isinstance(cell, str) and not math.isnan(cell):
            return math.copysign(math.inf, cell)
        self.fault(f"{column} (column {place + 1}) is {cell!r}; give a number no larger than {LARGEST:g}")
        return 1.0

    def bus(self, column: str) -> str:
        """The bus number in `column`, as an identifier."""
        if isinstance(cell := self.cells[self.places[column]], int):
            return str(cell)
        return f"{self.value(column):.15g}"


def rows(conversion: Conversion, script: Script, field: str) -> Iterator[MatpowerRow]:
    """The rows of the matrix `field` in `script`, which note their faults in `conversion`.

    Only those of `gencost` say how long they are, and so may differ.
    """
    if matrix := script.matrix(field, ragged=field == "gencost"):
        if (width := matrix.cells.shape[1]) < _LEAST_COLUMNS[field]:
            raise script.fault(field, f"has {width} columns; the format has at least {_LEAST_COLUMNS[field]}")
        places = _DC_LINE if field == "dcline" else _PLACES
        for number, (line, cells) in enumerate(zip(matrix.lines, matrix.cells.tolist(), strict=True), 1):
            row = f"{script.prefix}{field} row {number}"
            place = f"line {line}, {row}" if line else row
            yield MatpowerRow(conversion, field, str(number), place, cells=cells, places=places)


__getattr__ = old_names(__name__)
