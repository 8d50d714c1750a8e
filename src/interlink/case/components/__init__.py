"""One declaration per kind of component. Each module lists its tables and series as `DECLARED`."""
