"""The junctions and branches that take part in pandapipes' pipe flow."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from statistics import fmean

from interlink.formats.importers.gas import ATMOSPHERE_BAR, SECONDS_PER_HOUR
from interlink.formats.importers.pandapipes.tables import PandapipesFile, PandapipesRow

_ENDS = ("from_junction", "to_junction")
_LOADS = {"sink": 1, "source": -1, "mass_storage": 1}
_READ = ("junction", "ext_grid", "pipe", "valve", "compressor", "press_control", "flow_control", *_LOADS)


@dataclass
class Branch:
    """A resistance and a `ratio` of pressures, unless it `holds` a junction's pressure or sets its `flow`."""

    row: PandapipesRow
    length: float = 0.0
    diameter: float = 1.0
    roughness: float = 1e-4
    drag: float = 0.0
    ratio: float = 1.0
    holds: tuple[str, float] | None = None
    flow: float | None = None


class PandapipesNetwork:
    """Has the `junctions` that are supplied, their `demand` in kg/s, and the pressures `held` by grids."""

    def __init__(self, file: PandapipesFile) -> None:
        self.file, self._all = file, {row.id: row for row in file.rows("junction")}
        self.junctions = {row.id: row for row in self._in_service("junction", ())}
        self.kelvin = {name: row.number("tfluid_k", 1) for name, row in self.junctions.items()}
        self.heights = {name: row.number("height_m", default=0.0) for name, row in self.junctions.items()}
        self.demand: dict[str, float] = defaultdict(float)
        self._refuse_other_tables()
        self._read_loads()
        self._read_grids()
        self.branches = [*self._pipes_and_valves(), *self._controls()]
        file.conversion.raise_faults()
        self._keep_supplied()

    def _in_service(self, kind: str, columns: tuple[str, ...] = _ENDS) -> Iterator[PandapipesRow]:
        return filter(None, (self._attached(row, columns) for row in self.file.rows(kind)))

    def _attached(self, row: PandapipesRow, columns: tuple[str, ...]) -> PandapipesRow | None:
        """`row` with the junctions in `columns` as its ends, if it takes part."""
        ends = tuple(map(row.label, columns))
        if unknown := [end for end in ends if end not in self._all]:
            row.fault(f"there is no junction {unknown[0]}; add it, or correct the number")
        elif not row.flag("in_service"):
            row.warn("out of service, left out")
        elif any(end not in self.junctions for end in ends):
            row.warn("at a junction that is out of service, left out")
        elif len(set(ends)) < len(ends):
            row.warn("joins a junction to itself, left out")
        else:
            return replace(row, ends=ends)
        return None

    def _absolute(self, row: PandapipesRow, column: str, junction: str) -> float:
        """pandapipes gives pressures above that of the air at a junction's height."""
        air = ATMOSPHERE_BAR * max(1 - 0.0065 * self.heights[junction] / 288.15, 0) ** 5.255
        return air + row.number(column, -0.99 * air)

    def _refuse_other_tables(self) -> None:
        for kind in self.file.tables():
            if kind in _READ or kind.endswith("geodata"):
                continue
            for row in self.file.rows(kind):
                if any("junction" in column for column in row.cells) and row.flag("in_service"):
                    row.fault(f"a case cannot state a {kind}; replace it, or take it out of service")
                else:
                    row.warn("has no part in one steady pipe flow, left out")

    def _read_loads(self) -> None:
        for kind, sign in _LOADS.items():
            for row in self._in_service(kind, ("junction",)):
                flow = row.number("mdot_kg_per_s", default=0.0) * row.number("scaling", default=1.0)
                self.demand[row.ends[0]] += sign * flow
                if kind == "mass_storage":
                    row.warn("its flow is fixed demand, as in pandapipes' pipe flow; its stock is left out")

    def _read_grids(self) -> None:
        """Several at one junction hold their mean."""
        self.grids: dict[str, PandapipesRow] = {}
        pressures = defaultdict(list)
        for row in self._in_service("ext_grid", ("junction",)):
            junction, kind = row.ends[0], row.cells.get("type", "pt")
            if kind in ("t", "pt"):
                self.kelvin[junction] = row.number("t_k", 1)
            if kind in ("p", "pt"):
                self.grids.setdefault(junction, row)
                pressures[junction].append(self._absolute(row, "p_bar", junction))
        self.held = {junction: fmean(values) for junction, values in pressures.items()}
        if not self.held:
            self.file.conversion.fault(
                "ext_grid", "none in service holds a pressure; add one of type p or pt"
            )

    def _pipes_and_valves(self) -> list[Branch]:
        pipes, valves = {row.id: _pipe(row) for row in self._in_service("pipe")}, []
        for row in self.file.rows("valve"):
            if row.cells.get("et") == "pi":
                _fit_to_pipe(row, pipes)
            elif not row.flag("opened"):
                row.warn("closed, left out")
            elif valve := self._attached(row, ("junction", "element") if "et" in row.cells else _ENDS):
                valves.append(Branch(valve, diameter=row.diameter(), drag=_drag(row)))
        return [*pipes.values(), *valves]

    def _controls(self) -> Iterator[Branch]:
        for row in self._in_service("compressor"):
            yield Branch(row, ratio=row.number("pressure_ratio", 1e-3))
        for row in self._in_service("flow_control"):
            yield Branch(
                row, flow=row.number("controlled_mdot_kg_per_s") if row.flag("control_active") else None
            )
        for row in self._in_service("press_control"):
            if not row.flag("control_active"):
                yield Branch(row, diameter=0.1, drag=_drag(row))
            elif (junction := row.label("controlled_junction")) in self.junctions:
                yield Branch(row, holds=(junction, self._absolute(row, "controlled_p_bar", junction)))
            else:
                row.fault(f"controls junction {junction}, which is not in service; correct the number")

    def _keep_supplied(self) -> None:
        """As in pandapipes, no pressure passes a flow control, or a pressure control in reverse."""
        import networkx as nx

        graph = nx.DiGraph(("", junction) for junction in self.held)
        for branch in self.branches:
            if branch.flow is None:
                graph.add_edge(*branch.row.ends)
                if branch.row.kind != "press_control":
                    graph.add_edge(*branch.row.ends[::-1])
        supplied = nx.descendants(graph, "")
        lost = sum(abs(flow) for name, flow in self.demand.items() if name not in supplied) * SECONDS_PER_HOUR
        for name in [name for name in self.junctions if name not in supplied]:
            text = (
                f"no ext_grid reaches it; left out as in pandapipes, with {lost:g} kg/h of sinks and sources"
            )
            self.junctions.pop(name).warn(f"{text} in all")
        self.branches = [branch for branch in self.branches if supplied.issuperset(branch.row.ends)]
        for branch in self.branches:
            if branch.holds and branch.holds[0] not in supplied:
                branch.row.fault(f"controls junction {branch.holds[0]}, which no ext_grid reaches")


def _drag(row: PandapipesRow) -> float:
    return row.number("loss_coefficient", 0, 0.0)


def _pipe(row: PandapipesRow) -> Branch:
    pipe = Branch(
        row, 1000 * row.number("length_km", 0), row.diameter(), row.number("k_mm", 1e-9) / 1000, _drag(row)
    )
    if pipe.roughness >= pipe.diameter:
        row.fault("its roughness is not below its diameter; check their units")
    return pipe


def _fit_to_pipe(valve: PandapipesRow, pipes: dict[str, Branch]) -> None:
    """A valve at the end of a pipe adds its drag, or shuts the pipe."""
    if (pipe := pipes.get(valve.label("element"))) is None:
        valve.warn("its pipe takes no part, left out")
    elif valve.flag("opened"):
        pipe.drag += _drag(valve) * (pipe.diameter / valve.diameter()) ** 4
    else:
        pipes.pop(pipe.row.id).row.warn("behind a closed valve, left out")
