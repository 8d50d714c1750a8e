"""Read a file to import."""

import codecs
from pathlib import Path

from interlink.errors import InputError

MAX_BYTES = 64 * 2**20


def read_bytes(file: Path) -> bytes:
    """The content of `file`, if it is within the size limit."""
    try:
        if not file.is_file():
            problem = "is not a file" if file.exists() else "does not exist"
            raise InputError(f"{file}: {problem}; give the path of the file to import")
        with file.open("rb") as stream:
            data = stream.read(MAX_BYTES + 1)
    except OSError as error:
        raise InputError(f"{file}: cannot be read: {error.strerror}") from None
    check_size(file, len(data))
    return data


def check_size(file: Path, size: int) -> None:
    """Refuse `file` if its `size` in bytes, packed or unpacked, is above the limit."""
    if size > MAX_BYTES:
        raise InputError(
            f"{file}: is larger than the limit of {MAX_BYTES // 2**20} MiB; import a smaller system"
        )


def read_source(file: Path) -> str:
    """The text of `file` with `\\n` line endings. Text that is not Unicode is taken as Windows-1252."""
    text = decode(read_bytes(file))
    if "\0" in text:
        raise InputError(f"{file}: is not text; unpack an archive first")
    return text.replace("\r\n", "\n").replace("\r", "\n")


def decode(data: bytes) -> str:
    """The text in `data`."""
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return data.decode("utf-16", errors="replace")
    try:
        return data.decode("utf-8-sig")
    except UnicodeDecodeError:
        return data.decode("cp1252", errors="replace")
