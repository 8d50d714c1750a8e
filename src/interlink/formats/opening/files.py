"""A case's files or sheets, found but not yet read."""

from collections.abc import Callable
from dataclasses import dataclass

from interlink.case.faults import Faults, UnreadableError
from interlink.formats.options import Options
from interlink.formats.reading.sheet import HeaderScore, Row, Sheet, make_sheet


@dataclass(frozen=True)
class Source:
    """A file or sheet, named as messages name it. `split` gives its separator and rows."""

    label: str
    split: Callable[[HeaderScore], tuple[str, list[Row]]]

    def read(self, score: HeaderScore, faults: Faults) -> Sheet | None:
        """The table under the header that `score` rates best, or None after adding to `faults`."""
        try:
            return make_sheet(self.label, *self.split(score), score, faults)
        except UnreadableError as error:
            faults.add(self.label, str(error))
            return None


@dataclass(frozen=True)
class CaseFiles:
    """A case's settings, and a source for each table it has. One that cannot be opened is None."""

    options: Options
    sources: dict[str, Source | None]
    pattern: str = "{}.csv"

    def label(self, table: str) -> str:
        """How messages name `table`, or with "case" the settings."""
        if table == "case":
            return self.options.source
        source = self.sources.get(table)
        return source.label if source else self.pattern.format(table)
