"""The nodes of a GasLib network under a nomination, and its gas."""

import math
from statistics import fmean

from interlink.formats.importers.conversion import Conversion, Part
from interlink.formats.importers.gas import SECONDS_PER_HOUR, Offer, Range, close_balance
from interlink.formats.importers.gaslib.elements import FLOW, PRESSURE, TEMPERATURE, Element

_SIGNS = {"source": 1, "sink": -1, "innode": 0}
_NOMINATED = {"source": "entry", "sink": "exit"}
_GAS = {
    "normDensity": {"kg_per_m_cube": 1.0},
    "calorificValue": {"MJ_per_m_cube": 1.0},
    "molarMass": {"kg_per_kmol": 1e-3},
    "gasTemperature": TEMPERATURE,
    "pseudocriticalPressure": PRESSURE,
    "pseudocriticalTemperature": TEMPERATURE,
}
_GAS_CONSTANT = 8.314462  # J/(mol K)


class GaslibNetwork:
    """Holds each node's range of `pressures`, and of `volumes` in normal m³/h that enter or leave there."""

    def __init__(self, conversion: Conversion, nodes: Element, scenario: Element) -> None:
        self.conversion, self.nodes = conversion, by_id(nodes.children)
        self.pressures: dict[str, Range] = {}
        self.volumes: dict[str, Range] = {}
        nominated = by_id(scenario.all("node"))
        for name in nominated.keys() - self.nodes.keys():
            raise nominated[name].fault(
                f"is no node of {conversion.source.name}; give that network's .scn file"
            )
        for other in scenario.children:
            if other.tag not in ("node", "meta"):
                conversion.warn("nomination's element", other.tag, "has no place in a case and is left out")
        for name, node in self.nodes.items():
            self._read_node(name, node, nominated.get(name))
        if not (sources := nodes.all("source")):
            raise nodes.fault("has no source, so the gas is unknown; add one")
        self._read_gas(sources)

    def part(self, element: Element, *ends: str) -> Part:
        """`element` as a component between the nodes `ends`."""
        name = element.text("id")
        return Part(self.conversion, element.tag, name, element.place, name, ends)

    def _read_node(self, name: str, node: Element, nominated: Element | None) -> None:
        if node.tag not in _SIGNS:
            raise node.fault(f"is not one of {', '.join(_SIGNS)}")
        limits = node.quantity("pressureMin", PRESSURE), node.positive("pressureMax", PRESSURE)
        self.pressures[name] = _within(limits, nominated or node, "pressure", PRESSURE)
        if nominated and (node.tag in _NOMINATED or nominated.all("flow")):
            if nominated.text("type") != _NOMINATED.get(node.tag):
                raise nominated.fault(f"is an {nominated.text('type')}, but a {node.tag} in the network")
            if not nominated.all("flow"):
                raise nominated.fault("has no <flow>; nominate a flow in place of any <power>")
            limits = node.quantity("flowMin", FLOW), node.quantity("flowMax", FLOW)
            self.volumes[name] = _within(limits, nominated, "flow", FLOW)
            for tag in {child.tag for child in nominated.children} - {"flow", "pressure"}:
                self.part(nominated).warn(f"its {tag} is left out")
        elif node.tag in _NOMINATED:
            self.part(node).warn("is not in the nomination, so it has no flow")

    def _read_gas(self, sources: list[Element]) -> None:
        """One gas, mixed as nominated, with Papay's compressibility at the middle of the pressure limits."""
        weights = [abs(sum(self.volumes.get(source.text("id"), ()))) for source in sources]
        mixture = []
        for tag, units in _GAS.items():
            values = [source.positive(tag, units) for source in sources]
            mixture.append(fmean(values, weights if any(weights) else None))
            if (spread := (max(values) - min(values)) / mixture[-1]) > 1e-3:
                self.conversion.warn("gas", tag, f"differs by {spread:.1%} among sources; the mean is used")
        self.density, megajoules, molar_mass, kelvin, critical_bar, critical_kelvin = mixture
        self.pressure = fmean(map(fmean, self.pressures.values()))
        reduced, warmth = self.pressure / critical_bar, kelvin / critical_kelvin
        z = 1 - 3.52 * reduced * math.exp(-2.26 * warmth) + 0.274 * reduced**2 * math.exp(-1.878 * warmth)
        if z <= 0:
            raise sources[0].fault("its pseudocritical point describes no gas at these pressures; correct it")
        self.sound_speed = math.sqrt(z * _GAS_CONSTANT * kelvin / molar_mass)
        self.conversion.settings.update(
            gas_unit="kg",
            pressure_unit="bar",
            sound_speed_m_s=self.sound_speed,
            gas_mwh=megajoules / self.density / SECONDS_PER_HOUR,
        )
        text = f"is {z:.3f} throughout, as at {self.pressure:.0f} bar; with natural gas, a pipe's drop is off"
        self.conversion.warn("gas", "compressibility", f"{text} by about 2 % for each 10 bar from that")

    def add_trade(self) -> None:
        """A fixed exit is demand. Every other nomination is a well without cost."""
        demand, offers = dict.fromkeys(self.nodes, 0.0), []
        for name, volumes in self.volumes.items():
            sign = _SIGNS[self.nodes[name].tag]
            least, most = sorted(sign * volume * self.density for volume in volumes)
            if sign < 0 and least == most:
                demand[name] -= least
            else:
                offers.append(Offer(self.part(self.nodes[name]), name, least, most))
        total = sum(demand.values())
        if miss := close_balance(offers, total) if offers else total:
            text = f"entries and exits miss their balance by {miss / self.density:g} m³/h; correct one"
            self.conversion.fault("nomination", text)
        self.conversion.series["gas_demand"] = {node: [flow] for node, flow in demand.items()}
        for offer in offers:
            cells = {"supply_min": offer.least, "supply_max": offer.most, "cost": 0.0}
            offer.row.add("wells", well=offer.name, node=offer.name, **cells)


def by_id(elements: list[Element]) -> dict[str, Element]:
    """`elements` by their identifiers, which must differ."""
    found: dict[str, Element] = {}
    for element in elements:
        if found.setdefault(element.text("id"), element) is not element:
            raise element.fault("appears twice; rename or remove one")
    return found


def _within(limits: Range, nominated: Element, tag: str, units: dict[str, float]) -> Range:
    """The network's `limits`, narrowed by the bounds that a nomination gives."""
    least, most = limits
    for bound in nominated.all(tag):
        if (side := bound.text("bound")) not in ("lower", "upper", "both"):
            raise bound.fault(f"bound is {side!r}; give lower, upper or both")
        least = least if side == "upper" else max(least, bound.value(units))
        most = most if side == "lower" else min(most, bound.value(units))
    if least > most and not math.isclose(least, most):
        raise nominated.fault(f"no {tag} meets the limits of both network and nomination; widen one")
    return min(least, most), most
