"""Pipes given by length, diameter and friction."""

import pytest
from support import write_case

from interlink import load_case

# By hand, for L = 10 km, D = 0.5 m, f = 0.01 and a = 350 m/s: A = 0.19635 m², so
# f·L·a²/(D·A²) = 6.35486e8 Pa² per (kg/s)², and one Pa holds A·L/a² = 0.0160285 kg.
RESISTANCE, CAPACITY = 6.35486e8, 0.0160285


def case(tmp_path, settings, linepack=""):
    return write_case(
        tmp_path,
        settings,
        gas_nodes="node,pressure_min,pressure_max|A,30,60|B,30,60",
        pipes=f"pipe,from_node,to_node,length_m,diameter_m,friction,linepack|P,A,B,10000,0.5,0.01,{linepack}",
        gas_demand="period,B|1,5",
    )


@pytest.mark.parametrize(
    ("settings", "kilograms", "pascals", "speed"),
    [
        ("gas_unit: kg\npressure_unit: bar", 1, 1e5, 1),
        ("gas_unit: t\npressure_unit: MPa\nstep_hours: 2", 1000, 1e6, 1),
        ("gas_unit: kcf\ngas_unit_kg: 21\npressure_unit: PSI", 21, 6894.76, 1),
        ("gas_unit: kg\npressure_unit: Pa\nsound_speed_m_s: 700", 1, 1, 2),
    ],
)
def test_constants(tmp_path, settings, kilograms, pascals, speed):
    pipe = load_case(case(tmp_path, settings)).pipes.loc["P"]
    kilograms_per_second = pipe["weymouth"] * kilograms / 3600  # at a squared pressure drop of 1
    assert RESISTANCE * speed**2 * kilograms_per_second**2 == pytest.approx(pascals**2, rel=1e-5)
    assert pipe["linepack"] * kilograms == pytest.approx(CAPACITY / speed**2 * pascals, rel=1e-5)


def test_explicit_linepack_wins(tmp_path):
    pipe = load_case(case(tmp_path, "gas_unit: kg\npressure_unit: bar", linepack="0")).pipes.loc["P"]
    assert (pipe["linepack"], round(pipe["weymouth"])) == (0, 14281)


@pytest.mark.parametrize(
    ("settings", "expected"),
    [
        ("gas_unit: kcf\npressure_unit: bar", "Set gas_unit_kg"),
        ("gas_unit: kg\npressure_unit: barg", "absolute pressure_unit, not 'barg'"),
        ("gas_unit: t\ngas_unit_kg: 5\npressure_unit: bar", "one t is 1000 kg"),
    ],
)
def test_unknown_units(tmp_path, faults_of, settings, expected):
    (fault,) = faults_of(case(tmp_path, settings))
    assert expected in fault
