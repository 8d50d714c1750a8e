"""What the reader of a study sees: tables, figures and one HTML page.

The modules are imported one by one, so that a job pays only for the libraries that it uses.
"""
