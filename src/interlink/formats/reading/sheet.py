"""A table as text cells: finding its header and cutting it into columns."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from itertools import islice

from interlink.case.checks.cells import is_notes
from interlink.case.faults import Faults, UnreadableError, listing, quote
from interlink.formats.reading.timestamps import looks_like_time

Row = tuple[int, list[str]]  # its number as a spreadsheet shows it, and its trimmed cells
HeaderScore = Callable[[list[str]], int]  # how many of a row's cells are expected column names

HEADER_WITHIN = 50
_UNNAMED = re.compile(r"^Unnamed: \d+$")  # what pandas makes of an empty heading
_NUMBER = re.compile(r"[-+]?\d[\d.,]*")


class Covered(str):
    """A cell under a merged one to its left. It is empty in a title or header, and `value` in a table."""

    value: str

    def __new__(cls, value: str) -> "Covered":
        cell = super().__new__(cls, "")
        cell.value = value
        return cell


@dataclass(frozen=True)
class Sheet:
    """Named columns of text. `separator` is empty for a workbook's sheet.

    `width` and `lengths` count the cells that the header and each row were written with. `units` has those
    that were taken off the headings, by what is left of each.
    """

    source: str
    separator: str
    header: list[str]
    columns: list[Sequence[str]]
    rows: list[int]
    whole: bool = True  # False if faulty rows were left out
    width: int = 0
    lengths: Sequence[int] = ()
    units: dict[str, str] = field(default_factory=dict)


def find_header(rows: Iterable[Row], score: HeaderScore) -> tuple[int, int, int]:
    """The header's score, its count of names and its position among non-empty rows.

    Without any expected name, it is the first row that is as wide as any.
    """
    head = list(islice(rows, HEADER_WITHIN))
    ranks = [(score(cells), sum(map(bool, cells))) for _, cells in head]
    if not ranks:
        return 0, 0, 0
    best = max(rank[0] for rank in ranks)
    position = max(range(len(ranks)), key=lambda i: ranks[i][0] if best > 0 else ranks[i])
    if best > 0 and position + 1 < len(head) and ranks[position + 1][0] == best:
        # A title may read like the header. But directly below `bus` may stand a bus of that name.
        position += best > 1 or head[position + 1][0] > head[position][0] + 1
    return *ranks[position], position


def make_sheet(source: str, separator: str, rows: list[Row], score: HeaderScore, faults: Faults) -> Sheet:
    """Cut non-empty `rows` into columns under the header with the best `score`, adding to `faults`.

    A title and empty columns are left out. `source` and `separator` are as in `Sheet`.
    """
    if not rows:
        raise UnreadableError("is empty. Give it a header row, or remove it.")
    _, named, position = find_header(rows, score)
    header = rows[position][1]
    for number, cells in rows[:position]:
        if _looks_like_data(cells, named):
            text = "looks like data, but stands above the header. Move it below, or remove it."
            faults.add(source, text, f"row {number}")
    body = rows[position + 1 :]
    header, body = _resolve_index([_UNNAMED.sub("", name) for name in header], body, score)
    kept = [i for i, name in enumerate(header) if name]
    sound = _sound_rows(source, separator, header, body, faults)
    columns: list[Sequence[str]] = [[cells[i] if i < len(cells) else "" for _, cells in sound] for i in kept]
    if not separator:
        columns = [[cell.value if isinstance(cell, Covered) else cell for cell in cells] for cells in columns]
    numbers, lengths = [number for number, _ in sound], [len(cells) for _, cells in sound]
    names = [header[i] for i in kept]
    return Sheet(source, separator, names, columns, numbers, len(sound) == len(body), len(header), lengths)


def _resolve_index(header: list[str], body: list[Row], score: HeaderScore) -> tuple[list[str], list[Row]]:
    """Name or empty a first column that pandas or R wrote without a name."""
    if header[0] or not body:
        return header, body
    if looks_like_time(body[0][1][0]):
        return ["time", *header[1:]], body
    index = {cells[0] for _, cells in body}
    first = 0 if "0" in index else 1
    if index != set(map(str, range(first, first + len(body)))):
        return header, body
    if first == 1 and score(periods := ["period", *header[1:]]) > score(header):
        return periods, body
    return header, [(number, ["", *cells[1:]]) for number, cells in body]


def _looks_like_data(cells: list[str], columns: int) -> bool:
    """A title such as `Heat demand, 2024` has a number too, but few cells and words in front."""
    filled = list(filter(None, cells))
    if len(filled) <= 2 and re.match(r"[^\W\d]", filled[0]):
        return False
    return len(filled) > max(1, columns / 2) and any(map(_NUMBER.fullmatch, filled))


def _sound_rows(source: str, separator: str, header: list[str], body: list[Row], faults: Faults) -> list[Row]:
    """The rows whose cells line up with the header. In any other, values may have slipped a column."""
    width = len(header)
    needed = max((i + 1 for i, name in enumerate(header) if name and not is_notes(name)), default=0)
    unnamed = [i for i, name in enumerate(header) if not name]
    exact = separator == "," and any(len(cells) == width for _, cells in body)
    comma = " A comma inside a number or name splits it in two." if separator == "," else ""
    sound = []
    for number, cells in body:
        stray = [cells[i] for i in unnamed if i < len(cells) and cells[i]] + list(filter(None, cells[width:]))
        if stray:
            text = (
                f"{quote(stray[0])} is in a column without a name. Name the column or remove the cell.{comma}"
            )
        elif separator and len(cells) < needed:
            lacking = listing(list(filter(None, header[len(cells) : needed])))
            text = (
                f"has only {len(cells)} of the header's {needed} cells, and none for {lacking}. "
                "Check that no value has slipped a column, then add a separator for each empty cell."
            )
        elif exact and len(cells) > width and re.search(r"(^|,)-?\d+,\d+(\.\d+)?,", ",".join(cells)):
            text = f"has {len(cells)} cells, but the header has {width}. Remove the extra comma.{comma}"
        else:
            sound.append((number, cells))
            continue
        faults.add(source, text, f"row {number}")
    return sound
