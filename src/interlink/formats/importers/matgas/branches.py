"""Which way gas may pass a matgas link."""

from interlink._moved import old_names
from interlink.formats.importers.gas import Range
from interlink.formats.importers.matgas.network import MatgasNetwork
from interlink.formats.importers.matgas.tables import MatgasRow


def allowed_flows(
    network: MatgasNetwork, row: MatgasRow, one_way: bool = False, closable: bool = False
) -> Range:
    """The range of flow in kg/h through a `row` of `network`, which may be `one_way` or `closable`.

    As in GasModels each rule on direction counts, so two may leave only 0.
    """
    least, most = row.flows("flow_min", "flow_max", network.units.flow)
    direction = row.choice("flow_direction", (-1, 0, 1))
    if (
        one_way
        or direction > 0
        or (row.kind != "compressor" and not row.choice("is_bidirectional", (0, 1), 1))
    ):
        least = max(least, 0)
    if direction < 0:
        most = min(most, 0)
    if closable and (least > 0 or most < 0):
        row.warn("a least flow is left out, since it can shut, as in GasModels")
        return min(least, 0), max(most, 0)
    if least > most:
        row.fault("flow_min and flow_max allow no flow in the direction it is held to; correct one")
    elif least == most == 0:
        row.warn("its limits and directions allow no flow")
    return least, most


__getattr__ = old_names(__name__)
