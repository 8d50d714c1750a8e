"""Finding the settings and tables of a case in a folder or a workbook."""
