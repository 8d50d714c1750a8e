"""Sizes beyond which input is refused. Each lies well above real use."""

SETTINGS_BYTES = 100_000
YAML_VALUES = 50_000  # with aliases expanded
FILE_BYTES = 100_000_000  # one table, or a workbook packed or unpacked
ROWS = 1_048_576  # of any file or sheet, empty rows included
COLUMNS = 16_384
CELLS = 10_000_000  # of one file, or of one time series with a column for every component
WORKBOOK_CELLS = 2_000_000
COMPONENTS = 100_000  # rows of one component table
POINTS = 2_000  # of one unit's region or curve
PERIODS = 110_000
IDENTIFIER_LENGTH = 200
MAGNITUDE = 1e15  # solvers take numbers not far above this for infinite
COST_SEGMENTS = 1000
