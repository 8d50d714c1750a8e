import math

import pytest
from importers.gas_samples import connection, gaslib, nomination, pipe
from typer.testing import CliRunner

from interlink.cli import app
from interlink.errors import InfeasibleError, InputError

INLET = 51.01325
SPEED_SQUARED = 8.314462 * 283.15 / 0.018


@pytest.fixture
def network(imported, tmp_path):
    return lambda text, **scn: imported("gaslib", text, nomination=nomination(tmp_path / "day.scn", **scn))


def outlet(source):
    return source.solve().table("gas_node", "pressure").loc[1, "out"]


@pytest.mark.parametrize(
    ("link", "drag"),
    [
        (pipe(), 50_000 / 0.5 / 9.14**2),
        (pipe(flowMax="180 1000m_cube_per_hour"), 50_000 / 0.5 / 9.14**2),
        (connection("resistor", dragFactor="300", diameter="0.5 meter"), 300),
        (connection("shortPipe"), 0),
        (connection("valve"), 0),
    ],
    ids=range(5),
)
def test_the_drop_follows_from_the_units_of_the_file(network, link, drag):
    drop = drag * SPEED_SQUARED * (40 / (math.pi * 0.25**2)) ** 2 / 1e10
    source = network(gaslib(link))
    assert outlet(source) == pytest.approx(math.sqrt(INLET**2 - drop))
    assert source.case.gas_mwh == pytest.approx(0.0125)


def test_papays_compressibility_sets_the_speed_of_sound(network):
    """The limits' mean is 45.5066 bar: z = 1 − 3.52·exp(−2.26·1.46596) + 0.274·exp(−1.878·1.46596)."""
    case = network(gaslib().replace("1e9", "45.506625")).case
    assert case.sound_speed_m_s**2 == pytest.approx(0.88932 * SPEED_SQUARED, rel=1e-4)


NO_BYPASS = 'internalBypassRequired="0"'
LOSSES = {"pressureLossIn": "1 bar", "pressureDifferentialMin": "2 barg", "pressureDifferentialMax": "9 bar"}


@pytest.mark.parametrize(
    ("link", "possible", "impossible"),
    [
        (connection("compressorStation"), 70, 50),
        (connection("compressorStation", start="out", end="in"), INLET, 50),
        (connection("controlValve", NO_BYPASS, **LOSSES), INLET - 3, INLET),
        (connection("controlValve", **LOSSES), INLET, INLET - 2.9),
        (connection("controlValve", flowMin="0 m_cube_per_s", **LOSSES), INLET, INLET - 10.1),
    ],
    ids=range(5),
)
def test_a_station_allows_its_outlet_pressures_and_no_others(network, link, possible, impossible):
    def held(bar):
        return network(gaslib(link, pressureMin=f"{bar} bar", pressureMax=f"{bar} bar"))

    assert outlet(held(possible)) == pytest.approx(possible)
    with pytest.raises(InfeasibleError):
        held(impossible).solve()


def test_small_effects_are_named(network):
    """The gas weighs 70 bar × 9.81 × 100 m / 130,791 m²/s²."""
    links = connection("resistor", pressureLoss="1 bar") + connection(
        "compressorStation", pressureOutMax="60 bar"
    )
    source = network(gaslib(links, height="0.1 km"))
    assert source.warned("node heights", "0.53 bar")
    assert source.warned("resistor resistor", "off by 1 bar")
    assert source.warned("compressorStation compressorStation", "maps")
    assert source.case.gas_nodes.loc["out", "pressure_max"] == 60


@pytest.mark.parametrize(
    ("text", "scn", "message"),
    [
        (gaslib(height="900 m"), {}, "cannot state heights"),
        (gaslib(connection("resistor", pressureLoss="9 bar")), {}, "cannot state its fixed pressureLoss"),
        (gaslib(pipe(length="5 miles")), {}, r"line \d+, length: the unit is 'miles'"),
        (gaslib(pipe(end="away")), {}, "pipe pipe: there is no node away"),
        (gaslib(pipe() + pipe()), {}, "appears twice"),
        (gaslib(), {"taken": 170}, "miss their balance by 10000"),
        (gaslib(), {"taken": 600}, r"day\.scn, line 1, node out: no flow meets"),
        (gaslib(), {"exit": "away"}, "node away: is no node of"),
        ('<!DOCTYPE a [<!ENTITY b "c">]>' + gaslib(), {}, "no DOCTYPE"),
        ("<a>" * 99, {}, "nested 20 deep"),
    ],
    ids=range(10),
)
def test_a_fault_is_named(network, text, scn, message):
    with pytest.raises(InputError, match=message):
        network(text, **scn)


def test_the_command_takes_the_network_and_then_the_nomination(tmp_path):
    net, scn = tmp_path / "a.net", nomination(tmp_path / "a.scn")
    net.write_text(gaslib())
    for arguments, words in (
        (["gaslib", net], "needs a nomination"),
        (["gaslib", scn, net], "give the .net file first"),
        (["matgas", net, scn], "only gaslib takes a second"),
        (["gaslib", net, scn], "Wrote"),
    ):
        run = CliRunner().invoke(app, ["import", *map(str, arguments), "--out", str(tmp_path / "case")])
        assert words in run.output + str(run.exception)
