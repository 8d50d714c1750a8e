"""The component tables of a matgas file, as rows with named cells."""

import math
from dataclasses import KW_ONLY, dataclass, replace
from typing import Any

from interlink._moved import old_names
from interlink.formats.importers.conversion import LARGEST, Conversion, Part
from interlink.formats.importers.matlab import Matrix, Script

_ENDS = "id fr_junction to_junction"
_WITHDRAWAL = "id junction_id withdrawal_min withdrawal_max withdrawal_nominal is_dispatchable status"
# The columns that a table must have, then those that may follow, up to the last that matters.
_COLUMNS = {
    "junction": ("id p_min p_max p_nominal junction_type status", ""),
    "pipe": (f"{_ENDS} diameter length friction_factor p_min p_max status", "is_bidirectional"),
    "compressor": (
        f"{_ENDS} c_ratio_min c_ratio_max power_max flow_min flow_max inlet_p_min inlet_p_max outlet_p_min "
        "outlet_p_max status",
        "operating_cost directionality",
    ),
    "short_pipe": (f"{_ENDS} status", "is_bidirectional"),
    "resistor": (f"{_ENDS} drag diameter status", "is_bidirectional"),
    "loss_resistor": (f"{_ENDS} p_loss status", "is_bidirectional"),
    "regulator": (f"{_ENDS} reduction_factor_min reduction_factor_max flow_min flow_max status", ""),
    "valve": (f"{_ENDS} status", ""),
    "receipt": (
        "id junction_id injection_min injection_max injection_nominal is_dispatchable status",
        "offer_price",
    ),
    "delivery": (_WITHDRAWAL, "bid_price"),
    "transfer": (_WITHDRAWAL, "bid_price offer_price"),
    "storage": (
        "id junction_id well_diameter well_depth well_friction_factor reservoir_p_max base_gas_capacity "
        "total_field_capacity initial_field_capacity_percent reduction_factor_max c_ratio_max status "
        "flow_injection_rate_min flow_injection_rate_max flow_withdrawal_rate_min flow_withdrawal_rate_max",
        "",
    ),
    "ne_pipe": ("id", ""),
    "ne_compressor": ("id", ""),
}
_AT_ONE = ("receipt", "delivery", "transfer", "storage")
_MARKER = "%column_names%"
_DIRECTIONS = ("flow_direction", "is_bidirectional")
_NO_LIMIT_KG_H = 1e12  # far above any real flow
_LABELS = ("name", "pipeline_name", "edi_id", "lat", "lon")


def _label(cell: Any) -> str:
    return str(cell) if isinstance(cell, str | int) else f"{cell:.15g}"


@dataclass(frozen=True)
class MatgasRow(Part):
    """A component. A bad cell is noted as a fault in the conversion, and 1 stands in for it."""

    _: KW_ONLY
    cells: dict[str, Any]

    @classmethod
    def of(cls, conversion: Conversion, kind: str, line: int, cells: dict[str, Any]) -> "MatgasRow":
        """The `cells` on a `line` of the table `kind`, with a name that is unique in `conversion`."""
        id, columns = _label(cells["id"]), ("junction_id",) if kind in _AT_ONE else _ENDS.split()[1:]
        ends = tuple(_label(cells[column]) for column in columns if column in cells)
        return cls(conversion, kind, id, f"line {line}, {kind} {id}", f"{kind}_{id}", ends, cells=cells)

    def label(self, column: str) -> str:
        """The cell in `column`, as an identifier."""
        return _label(self.cells[column])

    def value(self, column: str, minimum: float = -math.inf, unlimited: bool = False) -> float:
        """The number in `column`, which is at least `minimum`. With `unlimited`, a huge one is infinite."""
        cell = self.cells[column]
        if isinstance(cell, str) or math.isnan(cell) or (abs(cell) > LARGEST and not unlimited):
            self.fault(f"{column} is {cell!r}; give a number no larger than {LARGEST:g}")
        elif cell < minimum:
            self.fault(f"{column} is {cell:g}; give at least {minimum:g}")
        else:
            return float(cell) if abs(cell) <= LARGEST else math.copysign(math.inf, cell)
        return 1.0

    def choice(self, column: str, choices: tuple[int, ...], default: int = 0) -> int:
        """The cell in `column`, or else `default`. One outside `choices` is a fault."""
        cell = self.cells.get(column, default)
        if cell not in choices:
            self.fault(f"{column} is {self.label(column)}; give one of {', '.join(map(str, choices))}")
            return default
        return int(cell)

    def between(self, low: str, high: str, minimum: float = -math.inf) -> tuple[float, float]:
        """The limits `low` and `high`, in order and at least `minimum`. The outer sides may be infinite."""
        least, most = self.value(low, minimum, unlimited=True), self.value(high, minimum, unlimited=True)
        if least > most or least == math.inf or most == -math.inf:
            self.fault(f"nothing lies between {low} {least:g} and {high} {most:g}; correct one")
            return 1.0, 1.0
        return least, most

    def flows(self, low: str, high: str, kg_per_hour: float) -> tuple[float, float]:
        """The columns `low` and `high` × `kg_per_hour`. One that is absent or huge is infinite."""
        limits = replace(self, cells={low: -math.inf, high: math.inf} | self.cells).between(low, high)
        least, most = (limit * kg_per_hour for limit in limits)
        return -math.inf if least <= -_NO_LIMIT_KG_H else least, math.inf if most >= _NO_LIMIT_KG_H else most


class Tables:
    """Reads tables, merges their extensions, and remembers what was not asked for."""

    def __init__(self, conversion: Conversion, script: Script) -> None:
        self._conversion, self._script = conversion, script
        self._unread = dict.fromkeys(script.fields())

    def unread(self) -> list[str]:
        return list(self._unread)

    def rows(self, kind: str) -> list[MatgasRow]:
        """The components of a `kind`, whose table then counts as read."""
        if (matrix := self._script.matrix(kind)) is None:
            return []
        del self._unread[kind]
        names, cells = self._names(kind, matrix), matrix.cells.tolist()
        for field in [field for field in self._unread if field.startswith(f"{kind}_")]:
            self._extend(kind, field, names, cells)
        missing = [name for name in _COLUMNS[kind][0].split() if name not in names]
        if kind == "storage" and (missing or isinstance(cells[0][names.index("status")], str)):
            for row in cells:
                message = "is not in GasModels' present columns, and is left out"
                self._conversion.warn(kind, _label(row[0]), message)
            return []
        if missing:
            raise self._script.fault(kind, f"lacks the columns {', '.join(missing)}; add them")
        self._warn_of_unused(kind, names)
        rows = [
            MatgasRow.of(self._conversion, kind, line, dict(zip(names, row, strict=True)))
            for line, row in zip(matrix.lines, cells, strict=True)
        ]
        _check_identifiers(rows)
        return rows

    def _names(self, kind: str, matrix: Matrix) -> list[str]:
        """A name for each column, empty for those of the standard order that only describe.

        GasModels goes by position unless the names are marked. An ordinary comment counts here only if
        it names all required columns: real files have such comments with old or misspelt names.
        """
        width = matrix.cells.shape[1]
        if _MARKER in matrix.comment:
            return self._marked_names(kind, matrix)
        required, optional = (names.split() for names in _COLUMNS[kind])
        standard, header = [*required, *optional], _split(matrix.comment.lstrip("%"))[:width]
        names = (standard + [""] * width)[:width]
        if not (header[:1] == ["id"] and set(required) <= set(header) and len(set(header)) == len(header)):
            return names
        if header[: len(required)] != required or any(
            name in standard and name != usual for name, usual in zip(header, names, strict=False)
        ):
            self._conversion.warn(
                "table", kind, "columns are read in the order of its comment, not the standard order"
            )
            return header + [""] * (width - len(header))
        for place, name in enumerate(header):
            if name in (*_DIRECTIONS, "elevation", "priority") and name not in names:
                names[place] = name
        return names

    def _marked_names(self, field: str, matrix: Matrix) -> list[str]:
        names, width = _split(matrix.comment.partition(_MARKER)[2]), matrix.cells.shape[1]
        if len(set(names)) != width or len(names) != width:
            raise self._script.fault(
                field, f"has {width} columns; give as many different names after {_MARKER}"
            )
        return names

    def _extend(self, kind: str, field: str, names: list[str], cells: list[list[Any]]) -> None:
        """Append the columns of a table such as `pipe_data`, which has a row for each row of `pipe`."""
        extension = self._script.matrix(field)
        if extension is None or _MARKER not in extension.comment:
            return
        added = self._marked_names(field, extension)
        if len(extension.cells) != len(cells):
            raise self._script.fault(field, f"has {len(extension.cells)} rows; give one for each {kind}")
        if repeated := [name for name in added if name in names]:
            raise self._script.fault(field, f"repeats the column {repeated[0]} of {kind}; remove one")
        del self._unread[field]
        names += added
        for row, more in zip(cells, extension.cells.tolist(), strict=True):
            row += more

    def _warn_of_unused(self, kind: str, names: list[str]) -> None:
        used = [*" ".join(_COLUMNS[kind]).split(), *_LABELS]
        if kind == "compressor":
            used.append("flow_direction")  # `directionality` takes the place of `is_bidirectional`
        elif _ENDS in _COLUMNS[kind][0]:
            used += [*_DIRECTIONS, "flow_min", "flow_max"]
        for name in names:
            if name and name not in used and _COLUMNS[kind][0] != "id":
                self._conversion.warn("column", f"{kind}.{name}", "has no place in a case and is left out")


def _split(names: str) -> list[str]:
    return names.replace(",", " ").replace(";", " ").split()


def _check_identifiers(rows: list[MatgasRow]) -> None:
    seen = set()
    for row in rows:
        if not (row.id.isascii() and row.id.removeprefix("-").isdecimal()):
            row.fault("the id must be a whole number")
        elif row.id in seen:
            row.fault("the id appears twice; renumber or remove one")
        seen.add(row.id)


__getattr__ = old_names(__name__)
