"""The errors and uncomputed formulas of an .xls workbook.

It is a compound file ([MS-CFB]), whose stream `Workbook` is a run of records ([MS-XLS]).
"""

from collections.abc import Iterator, Sequence
from struct import unpack, unpack_from

from interlink.formats.reading.calamine import Scan
from interlink.formats.reading.workbook import check_span

SIGNATURE = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"
_FORMULA, _EOF, _SHEET, _BOOL_OR_ERROR, _BOF = 0x0006, 0x000A, 0x0085, 0x0205, 0x0809
_VALUES = (_FORMULA, _BOOL_OR_ERROR, 0x00BD, 0x00FD, 0x0203, 0x0204, 0x027E)
_ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!", 42: "#N/A"}
_EMPTY_TEXT = b"\x17\x00"  # the token "" in a formula


def scan_xls(data: bytes) -> list[Scan]:
    """A scan of each sheet in `data`.

    A library that computes nothing stores "" for every formula. So a workbook counts as uncomputed if all
    its formulas give that, and none of them holds the text "".
    """
    stream = _workbook_stream(data)
    starts = [unpack_from("<I", body)[0] for kind, body in _records(stream, 0) if kind == _SHEET]
    scans, is_computed = [Scan() for _ in starts], False
    for scan, start in zip(scans, starts, strict=True):
        height = width = 0
        for kind, body in (record for record in _records(stream, start) if record[0] in _VALUES):
            row, column = (index + 1 for index in unpack_from("<HH", body))
            height, width = max(height, row), max(width, column)
            result = body[6] if kind == _FORMULA and body[12:14] == b"\xff\xff" else None
            if result == 2 or (kind == _BOOL_OR_ERROR and body[7]):
                scan.errors[row, column] = _ERRORS.get(body[8 if result else 6], "#N/A")
            if result == 3 and _EMPTY_TEXT not in body[22:]:
                scan.uncomputed.append((row, column))
            elif kind == _FORMULA:
                is_computed = True
        check_span(height, height * width)
    return [Scan(scan.errors) for scan in scans] if is_computed else scans


def _records(stream: bytes, at: int) -> Iterator[tuple[int, bytes]]:
    """The records of the workbook's head, or of one sheet up to its first chart."""
    at += 4 + unpack_from("<HH", stream, at)[1]
    while (head := unpack_from("<HH", stream, at))[0] not in (_BOF, _EOF):
        yield head[0], stream[at + 4 : (at := at + 4 + head[1])]


def _workbook_stream(data: bytes) -> bytes:
    size = {9: 512, 12: 4096}[data[30]]
    sectors = [data[at : at + size] for at in range(size, len(data), size)]
    count, directory, _, cutoff, small_table, _, extension = unpack_from("<7I", data, 44)
    listed = _numbers(data[76:512])
    while len(listed) < min(count, len(sectors)):
        *more, extension = _numbers(sectors[extension])
        listed += more
    table = _numbers(b"".join(sectors[number] for number in listed[: min(count, len(sectors) // 100 + 2)]))
    entries = _chain(sectors, table, directory)
    streams = {
        entries[at : at + 64].decode("utf-16-le", "replace").partition("\0")[0].lower(): unpack_from(
            "<II", entries, at + 116
        )
        for at in reversed(range(0, len(entries), 128))
    }
    first, length = streams.get("workbook") or streams["book"]
    if length < cutoff:  # a short stream lies in small sectors within the root's stream
        root = _chain(sectors, table, unpack_from("<I", entries, 116)[0])
        table = _numbers(_chain(sectors, table, small_table))
        sectors = [root[at : at + 64] for at in range(0, len(root), 64)]
    return _chain(sectors, table, first)[:length]


def _numbers(data: bytes) -> list[int]:
    return list(unpack(f"<{len(data) // 4}I", data))


def _chain(sectors: Sequence[bytes], table: Sequence[int], number: int) -> bytes:
    parts: list[bytes] = []
    while number < len(sectors) > len(parts):
        parts.append(sectors[number])
        number = table[number]
    return b"".join(parts)
