"""Files in and out: tables and workbooks, Parquet, and other tools' formats."""

from interlink.formats.load import load_case

__all__ = ["load_case"]
