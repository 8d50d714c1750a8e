"""MATLAB's binary `.mat` files of versions 5 to 7. SciPy's reader can crash Python on a damaged one."""

import math
import struct
import zlib
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

import numpy as np

from interlink.errors import InputError
from interlink.formats.importers import source
from interlink.formats.importers.matlab.script import Script
from interlink.formats.importers.matlab.syntax import MatlabError
from interlink.formats.importers.matlab.values import Matrix, check_size

Fields = dict[str, Matrix | None]  # None for what is not a matrix of real numbers or a text
_HEADER_BYTES, _MAX_VARIABLES = 128, 10_000
_COMPRESSED = 15
_TYPES = {1: "i1", 2: "u1", 3: "i2", 4: "u2", 5: "i4", 6: "u4", 7: "f4", 9: "f8", 12: "i8", 13: "u8"}
_TYPES |= {16: "u1", 17: "u2", 18: "u4"}  # text
_STRUCT, _TEXT, _NUMERIC = 2, 4, range(6, 16)  # classes of arrays


def is_binary(file: Path) -> bool:
    """Whether `file` begins as a `.mat` file does."""
    return source.read_bytes(file).startswith(b"MATLAB ")


class MatFile(Script):
    """The fields of the struct `name` in `file`, or of its only struct, or else its variables."""

    def __init__(self, file: Path, name: str) -> None:
        super().__init__("", file, name)
        data = memoryview(source.read_bytes(file))
        if data[:10] == b"MATLAB 7.3":
            raise InputError(f"{file}: version 7.3 is not read; save it in MATLAB with the option -v7")
        self._order = "<" if data[_HEADER_BYTES - 2 : _HEADER_BYTES] == b"IM" else ">"
        self._structs: dict[str, Fields] = {}
        try:
            fields = dict(self._array(array, top=True) for array in self._unpacked(data[_HEADER_BYTES:]))
        except (ValueError, LookupError, struct.error, zlib.error):
            raise InputError(f"{file}: is a damaged .mat file; save it again") from None
        if len(fields) == len(self._structs) == 1:
            (name,) = self._structs
        self.prefix = f"{name}."
        for field, matrix in self._structs.get(name, fields).items():
            fault = MatlabError(0, f"{self.prefix}{field} is not a matrix of real numbers")
            self._variables[self.prefix + field] = matrix or fault

    def _elements(self, data: memoryview) -> Iterator[tuple[int, memoryview]]:
        """The type and content of each. Up to four bytes share their place with the tag."""
        while data:
            kind, size = struct.unpack_from(f"{self._order}II", data)
            start, kind, size = (4, kind & 0xFFFF, kind >> 16) if kind >> 16 else (8, kind, size)
            if start + size > len(data):
                raise ValueError("an element is cut short")
            yield kind, data[start : start + size]
            data = data[start + size if kind == _COMPRESSED else 8 * math.ceil((start + size) / 8) :]

    def _unpacked(self, data: memoryview) -> Iterator[memoryview]:
        total = 0
        for kind, content in islice(self._elements(data), _MAX_VARIABLES):
            if kind == _COMPRESSED:
                inflated = zlib.decompressobj().decompress(content, source.MAX_BYTES + 1)
                source.check_size(self._file, total := total + len(inflated))
                ((_, content),) = self._elements(memoryview(inflated))
            yield content

    def _numbers(self, element: tuple[int, memoryview]) -> np.ndarray:
        return np.frombuffer(element[1], self._order + _TYPES[element[0]])

    def _array(self, data: memoryview, top: bool = False) -> tuple[str, Matrix | None]:
        """Its name and value. The fields of a struct at the `top` are kept aside."""
        if not data:
            return "", Matrix.from_rows([], [])
        flags, sizes, label, *parts = islice(self._elements(data), _MAX_VARIABLES)
        kind, name = int(self._numbers(flags)[0]) & 0xFF, _name(label[1])
        shape = self._numbers(sizes).astype(int).tolist() if kind <= _NUMERIC[-1] else []
        if top and kind == _STRUCT and shape == [1, 1]:
            width, names = int(self._numbers(parts[0])[0]), parts[1][1]
            fields = zip(range(0, len(names), width), parts[2:], strict=True)
            self._structs[name] = {_name(names[at : at + width]): self._array(x)[1] for at, (_, x) in fields}
        elif 0 in shape:
            return name, Matrix.from_rows([], [])
        elif kind == _TEXT:
            return name, Matrix.of("".join(chr(int(x) % 128) for x in self._numbers(parts[0])[:100]), 0)
        elif kind in _NUMERIC and len(shape) == 2 and not any(self._numbers(x).any() for x in parts[1:]):
            check_size(*shape)
            with np.errstate(invalid="ignore"):
                return name, Matrix.of(self._numbers(parts[0]).reshape(shape, order="F").astype(float), 0)
        return name, None


def _name(data: memoryview) -> str:
    return bytes(data).partition(b"\0")[0].decode("ascii")
