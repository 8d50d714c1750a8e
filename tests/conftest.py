import csv
import shutil
from collections import Counter

import openpyxl
import pytest
import yaml
from support import SIX_BUS

from interlink import InputError, load_case


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    seen = Counter()
    for item in items:
        if quick := item.get_closest_marker("slow_after"):
            seen[item.function] += 1
            if seen[item.function] > quick.args[0]:
                item.add_marker("slow")


class Folder:
    """A copy of the six-bus case to edit."""

    def __init__(self, path):
        self.path = shutil.copytree(SIX_BUS, path)

    def rows(self, table):
        return list(csv.reader((self.path / f"{table}.csv").read_text("utf-8").splitlines()))

    def write(self, table, text):
        (self.path / f"{table}.csv").write_text(text.replace("|", "\n") + "\n", "utf-8")

    def save(self, table, rows, encoding="utf-8", **options):
        with (self.path / f"{table}.csv").open("w", encoding=encoding, newline="") as file:
            csv.writer(file, **options).writerows(rows)

    def resave(self, change=lambda rows: rows, **options):
        for path in sorted(self.path.glob("*.csv")):
            self.save(path.stem, change(self.rows(path.stem)), **options)

    def set(self, table, row, **cells):
        """Set cells of a row, numbered as in a spreadsheet. A new column is added."""
        rows = self.rows(table)
        for column, value in cells.items():
            if column not in rows[0]:
                rows = [[*rows[0], column], *([*other, ""] for other in rows[1:])]
            rows[row - 1][rows[0].index(column)] = value
        self.save(table, rows)

    def settings(self, text):
        with (self.path / "case.yaml").open("a", encoding="utf-8") as file:
            file.write(text + "\n")

    def workbook(self):
        """The case as an unsaved workbook, with numbers stored as numbers."""
        book = openpyxl.Workbook()
        book.active.title = "case"
        for pair in [("key", "value"), *yaml.safe_load((self.path / "case.yaml").read_text("utf-8")).items()]:
            book.active.append([str(cell) if isinstance(cell, dict) else cell for cell in pair])
        for path in sorted(self.path.glob("*.csv")):
            sheet = book.create_sheet(path.stem)
            for row in self.rows(path.stem):
                sheet.append(
                    [float(cell) if cell.replace(".", "").isdigit() else cell or None for cell in row]
                )
        return book


@pytest.fixture
def six(tmp_path):
    return Folder(tmp_path / "six")


@pytest.fixture(scope="session")
def clean():
    """The fingerprint of the six-bus case as it is shipped."""
    return load_case(SIX_BUS).fingerprint()


@pytest.fixture
def faults_of():
    def faults(path):
        with pytest.raises(InputError) as caught:
            load_case(path)
        return caught.value.faults

    return faults
