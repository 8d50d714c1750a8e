"""The units of a matgas file, and the gas properties that they depend on."""

import math
from dataclasses import dataclass

from interlink.formats.importers.conversion import Conversion
from interlink.formats.importers.gas import PASCAL_PER_BAR, SECONDS_PER_HOUR
from interlink.formats.importers.matlab import Script

# The fields that are read here, or that only label, scale or serve what has its own warning.
SETTINGS = (
    *("units", "is_per_unit", "per_unit", "base_pressure", "base_length", "base_flow", "base_time"),
    *("sound_speed", "temperature", "R", "gas_molar_mass", "gas_specific_gravity", "compressibility_factor"),
    *("economic_weighting", "specific_heat_capacity_ratio", "name", "version"),
)

_AIR_KG_PER_MOL = 0.02896
_PASCAL_PER_PSI = 6894.75729
_METRES_PER_MILE, _METRES_PER_INCH, _METRES_PER_FOOT = 1609.344, 0.0254, 0.3048
_ATMOSPHERE_PA = 101_325


@dataclass(frozen=True)
class Units:
    """What one of the file's units is in bar, kg/h, kg and metres. The speed of sound is in m/s."""

    pressure: float
    flow: float
    mass: float
    length: float
    diameter: float
    sound_speed: float


def read_units(conversion: Conversion, script: Script) -> Units:
    """The units of `script`. What is not used of them is noted in `conversion`."""
    script.required("units", "matgas")
    customary = script.choice("units", ("si", "usc"), "si") == "usc"
    gravity = script.positive("gas_specific_gravity", 0.6)
    energy_per_mol = script.positive("R", 8.314) * script.positive("temperature", 288.706)
    speed = _sound_speed(conversion, script, energy_per_mol, gravity)
    _warn_of_weighting(conversion, script)
    if script.choice("is_per_unit", (0, 1), script.choice("per_unit", (0, 1), 0)):
        if customary:
            conversion.warn(
                "field", f"{script.prefix}units", "base values are read as Pa, m and kg/s, as in GasModels"
            )
        for base in ("base_pressure", "base_length"):
            script.required(base, "per-unit matgas")
        pascal, length, diameter = script.positive("base_pressure", 1), script.positive("base_length", 1), 1.0
        kg_per_s = script.positive("base_flow", pascal / speed)
        seconds = length / speed
    elif customary:
        pascal, length, diameter = _PASCAL_PER_PSI, _METRES_PER_MILE, _METRES_PER_INCH
        standard_density = _ATMOSPHERE_PA * gravity * _AIR_KG_PER_MOL / energy_per_mol
        seconds = 24 * SECONDS_PER_HOUR
        kg_per_s = 1e6 * _METRES_PER_FOOT**3 * standard_density / seconds
    else:
        pascal = length = diameter = kg_per_s = seconds = 1.0
    return Units(
        pascal / PASCAL_PER_BAR, kg_per_s * SECONDS_PER_HOUR, kg_per_s * seconds, length, diameter, speed
    )


def _sound_speed(conversion: Conversion, script: Script, energy_per_mol: float, gravity: float) -> float:
    ideal = math.sqrt(energy_per_mol / script.positive("gas_molar_mass", gravity * _AIR_KG_PER_MOL))
    if script.matrix("sound_speed") is None and script.positive("compressibility_factor", 1) != 1:
        message = "is not used: without sound_speed the gas is taken as ideal, as in GasModels"
        conversion.warn("field", f"{script.prefix}compressibility_factor", message)
    return script.positive("sound_speed", ideal)


def _warn_of_weighting(conversion: Conversion, script: Script) -> None:
    weighting = script.matrix("economic_weighting")
    if weighting and weighting.cells.tolist() != [[1]]:
        message = "is taken as 1: the cost counts gas alone, and no compressor power"
        conversion.warn("field", f"{script.prefix}economic_weighting", message)
