"""The scheduling problem in Pyomo. Numbers in brackets are the equations of Nasiri et al. (2021)."""

from interlink.model.build import build_model
from interlink.model.scaling import GasScale, scale_gas

__all__ = ["GasScale", "build_model", "scale_gas"]
