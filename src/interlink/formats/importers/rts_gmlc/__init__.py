"""The RTS-GMLC test system of DOE, NREL and the Alliance for Sustainable Energy."""
