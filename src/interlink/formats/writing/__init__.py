"""Writing tables as CSV files and workbooks."""
