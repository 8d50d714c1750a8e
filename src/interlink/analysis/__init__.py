"""Numbers from results: the front, savings, claims, wind paths and calibration."""
