"""A case while it is being converted, with the warnings and faults met on the way."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from interlink.case import limits
from interlink.errors import InputError

Cell = float | str | bool
# A larger number in a file is a fault, or where it is a limit, no limit.
LARGEST = limits.MAGNITUDE
_MAX_FAULTS = 50


class Conversion:
    """The settings, rows and time series of the case folder to write."""

    def __init__(self, source: Path, format: str) -> None:
        self.source = source
        name = source.name.encode(errors="replace").decode()
        self.settings: dict[str, Cell] = {
            "name": Path(name).stem,
            "description": f"Imported from the {format} file {name}",
        }
        self.tables: dict[str, list[dict[str, Cell]]] = defaultdict(list)
        self.series: dict[str, dict[str, Sequence[float]]] = defaultdict(dict)
        self.timestamps: Sequence[datetime] = ()  # the start of each period, if the source has dates
        self.notices: dict[str, str] = {}  # texts that must go with the data, by file name
        self.origins: dict[tuple[str, int], str] = {}  # by table and index of a row
        self._warnings: dict[tuple[str, str], dict[str, None]] = defaultdict(dict)
        self._faults: dict[str, None] = {}

    def add(self, table: str, origin: str = "", /, **cells: Cell) -> None:
        """Add a row. `origin` is its file and line, for any fault that the case's checks find in it."""
        if origin:
            self.origins[table, len(self.tables[table])] = origin
        self.tables[table].append(cells)

    def warn(self, kind: str, name: object, message: str) -> None:
        """Note what became of the component `name`. Those of one `kind` and `message` share a line."""
        self._warnings[kind, message][str(name)] = None

    def warnings(self) -> list[str]:
        return [f"{kind} {_runs(names)}: {message}" for (kind, message), names in self._warnings.items()]

    def fault(self, place: str, message: str) -> None:
        """Note the fault `message` at a `place` in the source file. Too many end the import at once."""
        self._faults[f"{self.source}, {place}: {message}"] = None
        if len(self._faults) >= _MAX_FAULTS:
            raise InputError([*self._faults, f"{self.source}: stopped after {_MAX_FAULTS} faults"])

    def raise_faults(self) -> None:
        if self._faults:
            raise InputError(self._faults)


@dataclass(frozen=True)
class Part:
    """A component: its `kind`, `id` and `place` in the file, and its `name` and `ends` in the case."""

    conversion: Conversion
    kind: str
    id: str
    place: str
    name: str = ""
    ends: tuple[str, ...] = ()

    def add(self, table: str, **cells: Cell) -> None:
        """Add a row of `cells` to `table`."""
        self.conversion.add(table, f"{self.conversion.source}, {self.place}", **cells)

    def warn(self, message: str) -> None:
        """Note a `message` on what became of it."""
        self.conversion.warn(self.kind, self.id, message)

    def fault(self, message: str) -> None:
        """Note a fault with this `message`."""
        self.conversion.fault(self.place, message)


def _runs(names: Iterable[str]) -> str:
    """Every name, with long runs of consecutive numbers shortened: `1, 2, 5 to 90`."""
    runs: list[list[str]] = []
    for name in names:
        last = runs[-1][-1] if runs else ""
        if last.isdecimal() and len(last) < 20 and name == str(int(last) + 1):
            runs[-1].append(name)
        else:
            runs.append([name])
    return ", ".join(f"{run[0]} to {run[-1]}" if len(run) > 5 else ", ".join(run) for run in runs)
