"""Small files of GasLib and pandapipes, written for these tests."""

import json


def element(tag, attributes="", **quantities):
    """Each quantity is a text such as `40 bar`."""
    parts = ((name, *f"{text} ".split(" ")[:2]) for name, text in quantities.items())
    children = "".join(f'<{name} value="{value}" unit="{unit}"/>\n' for name, value, unit in parts)
    return f"<{tag} {attributes}>\n{children}</{tag}>\n".replace(' unit=""', "")


def connection(tag, attributes="", start="in", end="out", **quantities):
    limits = {"flowMin": "-900 1000m_cube_per_hour", "flowMax": "250 m_cube_per_s"}
    return element(tag, f'id="{tag}" from="{start}" to="{end}" {attributes}', **limits | quantities)


def pipe(**changes):
    return connection("pipe", **{"length": "50 km", "diameter": "500 mm", "roughness": "0.005 cm"} | changes)


def gaslib(connections=None, **sink):
    """A source and a sink. The pseudocritical pressure is so high that the gas is ideal."""
    node = {"height": "0 m", "pressureMin": "10 bar", "pressureMax": "7e6 Pa"}
    node |= {"flowMin": "0 m_cube_per_hour", "flowMax": "500 1000m_cube_per_hour"}
    gas = {"gasTemperature": "50 Fahrenheit", "normDensity": "0.8 kg_per_m_cube"}
    gas |= {"calorificValue": "36 MJ_per_m_cube", "molarMass": "18 kg_per_kmol"}
    gas |= {"pseudocriticalPressure": "1e9 bar", "pseudocriticalTemperature": "-80 Celsius"}
    nodes = element("source", 'id="in"', **node, **gas) + element("sink", 'id="out"', **node | sink)
    return (
        '<network xmlns="http://gaslib.zib.de/Gas" xmlns:f="http://gaslib.zib.de/Framework">\n'
        f"<f:nodes>\n{nodes}</f:nodes>\n<f:connections>\n{connections or pipe()}</f:connections>\n</network>"
    )


def nomination(path, taken=180, exit="out"):
    """180,000 m³/h, or 40 kg/s, enter at 50 bar above the atmosphere."""
    flow = '<flow bound="both" value="{}" unit="1000m_cube_per_hour"/>'.format
    held = '<pressure bound="both" value="50" unit="barg"/>'
    nodes = f'<node type="entry" id="in">{held}{flow(180)}</node>'
    nodes += f'<node type="exit" id="{exit}">{flow(taken)}</node>'
    path.write_text(f'<boundaryValue><scenario id="day">{nodes}</scenario></boundaryValue>')
    return path


EVERY_CONNECTION = "".join(
    [
        pipe(flowMax="99 1000m_cube_per_hour", pressureMax="65 bar"),
        *map(connection, ("shortPipe", "valve")),
        connection("resistor", dragFactor="9", diameter="1 m"),
        connection("controlValve", pressureLossIn="1 bar", pressureDifferentialMax="20 bar"),
        connection("compressorStation", pressureInMin="20 bar", pressureOutMax="60 bar"),
    ]
)


def _saved(kind, content):
    return {"_module": "pandapipes", "_class": kind, "_object": json.dumps(content)}


def junctions(count, **cells):
    return [{"tfluid_k": 283.15, "height_m": 0} | cells for _ in range(count)]


def between(start, end, **cells):
    return {"from_junction": start, "to_junction": end, "in_service": True} | cells


def tube(start, end, **cells):
    return between(start, end, length_km=2, inner_diameter_mm=100, k_mm=0.1, loss_coefficient=0) | cells


def sink(junction, flow, scaling=1):
    return {"junction": junction, "mdot_kg_per_s": flow, "scaling": scaling}


def grid(junction, bar):
    return {"junction": junction, "p_bar": bar, "t_k": 283.15, "type": "pt"}


def pandapipes(is_gas=True, model="nikuradse", **tables):
    """By default, one pipe takes 0.2 kg/s from a grid at 4 bar."""
    properties = {
        "density": _saved("FluidPropertyInterExtra", {"x": [263.15, 283.15], "y": [0.82, 0.78]}),
        "viscosity": _saved("FluidPropertyConstant", {"value": 1e-5}),
        "compressibility": _saved("FluidPropertyLinear", {"slope": -0.002, "offset": 1}),
    }
    fields = {"fluid": _saved("Fluid", {"is_gas": is_gas, "all_properties": properties})}
    usual = {"junction": junctions(2), "pipe": [tube(0, 1)], "ext_grid": [grid(0, 4)], "sink": [sink(1, 0.2)]}
    for name, rows in (usual | tables).items():
        columns = list(rows[0]) if rows else []
        data = [[row[column] for column in columns] for row in rows]
        fields[name] = _saved(
            "DataFrame", {"columns": columns, "index": list(range(len(rows))), "data": data}
        )
    return json.dumps(
        {"_class": "pandapipesNet", "_object": fields | {"user_pf_options": {"friction_model": model}}}
    )


def _valve(junction, element, et, opened, loss):
    cells = {"et": et, "inner_diameter_mm": 50, "opened": opened, "loss_coefficient": loss}
    return {"junction": junction, "element": element} | cells


MESH = {
    "junction": junctions(4, height_m=200) + junctions(4, height_m=200, tfluid_k=300),
    "ext_grid": [grid(0, 4), grid(3, 3.8)],
    "pipe": [tube(0, 1), tube(1, 2, loss_coefficient=40), tube(0, 2), tube(2, 3), tube(4, 5), tube(0, 3)],
    "valve": [
        _valve(1, 3, "ju", True, 90),
        _valve(0, 2, "pi", True, 9),
        _valve(0, 5, "pi", False, 0),
        _valve(6, 7, "ju", True, 0),
    ],
    "compressor": [between(2, 4, pressure_ratio=1.3)],
    "press_control": [between(1, 6, controlled_junction=6, controlled_p_bar=1, control_active=True)],
    "flow_control": [between(5, 7, controlled_mdot_kg_per_s=0.02, control_active=True)],
    "sink": [sink(1, 0.2), sink(5, 0.3, 0.5), sink(7, 0.1)],
    "source": [sink(2, 0.05)],
    "mass_storage": [sink(2, 0.01)],
}
