"""What the user has declared about the spelling of their files."""

from collections.abc import Mapping
from dataclasses import dataclass
from zoneinfo import ZoneInfo

from interlink.case.faults import listing, warn
from interlink.formats.reading.decoding import likeliest_code_page, unicode_encoding
from interlink.formats.reading.numbers import Marks, NumberStyle


@dataclass(frozen=True)
class Dialect:
    """Whatever is empty here has to be evident from the files."""

    encoding: str = ""
    decimal: str = ""
    date_order: str = ""
    timezone: ZoneInfo | None = None

    def code_page(self, files: Mapping[str, bytes]) -> str:
        """One code page for all the files that are not Unicode, so that their names agree."""
        legacy = {name: data for name, data in files.items() if not unicode_encoding(data)}
        if self.encoding or not legacy:
            return self.encoding or "utf-8"
        page = likeliest_code_page(legacy.values())
        warn(
            f"{listing(legacy)}: not UTF-8, so read as {page}. No number depends on that. If names "
            "look wrong, save as UTF-8 or set `encoding` in the case's settings."
        )
        return page

    def number_styles(self, marks: Mapping[str, tuple[str, Marks]]) -> dict[str, NumberStyle]:
        """A style for each table, from its separator and its marks.

        A table without evidence of its own follows the others that have the same separator.
        """
        if self.decimal:
            return dict.fromkeys(marks, NumberStyle.declared(self.decimal))
        pooled: dict[str, Marks] = {}
        for separator, own in marks.values():
            pooled[separator] = pooled.get(separator, Marks()) | own
        return {
            name: (pooled[separator] if own == Marks() else own).style(separator)
            for name, (separator, own) in marks.items()
        }
