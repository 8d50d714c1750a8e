"""A pipe's two constants from its length, diameter and friction factor.

For isothermal flow of q kg/s at a speed of sound a, through a cross-section A,
p_from² − p_to² = f·L·a²/(D·A²)·q·|q|, and the pipe holds A·L·p/a² kg at the mean pressure p.
"""

import math

SOUND_SPEED_M_S = 350.0
KILOGRAMS = {"kg": 1.0, "t": 1e3, "tonne": 1e3, "tonnes": 1e3, "kt": 1e6, "lb": 0.45359237}
PASCALS = {
    "Pa": 1.0,
    "kPa": 1e3,
    "MPa": 1e6,
    "mbar": 1e2,
    "bar": 1e5,
    "bara": 1e5,
    "atm": 101325.0,
    "psi": 6894.757293168,
    "psia": 6894.757293168,
}


def unit_size(label: str, sizes: dict[str, float]) -> float | None:
    """The size of the unit `label`, in any letter case, among `sizes` such as `KILOGRAMS`."""
    return next((size for name, size in sizes.items() if name.lower() == label.lower()), None)


def pipe_constants(
    length_m: float,
    diameter_m: float,
    friction: float,
    *,
    sound_speed_m_s: float = SOUND_SPEED_M_S,
    gas_unit_kg: float = 1.0,
    pressure_unit_pa: float = 1e5,
) -> tuple[float, float]:
    """`weymouth`, for flows per hour, and `linepack`, from `length_m`, `diameter_m` and Darcy's `friction`.

    `sound_speed_m_s` is the gas's. `gas_unit_kg` and `pressure_unit_pa` give the units: by default kg and
    bar.
    """
    area = math.pi * diameter_m**2 / 4
    scale = pressure_unit_pa / gas_unit_kg
    weymouth = area / sound_speed_m_s * math.sqrt(diameter_m / (friction * length_m))
    return 3600 * weymouth * scale, area * length_m / sound_speed_m_s**2 * scale
