"""From a file's bytes to its text."""

import codecs
import re
import unicodedata
from collections.abc import Iterable
from pathlib import Path

from interlink.case.faults import UnreadableError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_BINARY = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"PAR1", b"\x1f\x8b", b"%PDF")

# The letters that text in each Windows code page mostly uses. Of equally likely pages the first wins.
_LATIN = {
    "cp1252": "àáâãäåæçèéêëíîïñòóôõöøùúûüßœ",
    "cp1250": "áâăäąćčçďéęěíîłĺľńňóôöőřśšşťţúüůűýźżž",
    "cp1254": "âçğıİîöşûü",
    "cp1257": "āąäčēėęģīįķļņõöšūųüž",
}
_ALPHABETS = {
    "cp1251": "абвгдеёжзийклмнопрстуфхцчшщыьэюяіїє",
    "cp1253": "αβγδεζηθικλμνξοπρσςτυφχψωάέήίόύώ",
    "cp1255": "אבגדהוזחטיךכלםמןנסעףפץצקרשת",
    "cp1256": "ءآأؤإئابةتثجحخدذرزسشصضطظعغفقكلمنهوىيپچژگک",
}
# Two-byte pages, with the first bytes of their everyday characters.
_WIDE = {
    "cp949": range(0xB0, 0xC9),
    "gbk": range(0xB0, 0xD8),
    "cp932": range(0x81, 0x99),
    "cp950": range(0xA4, 0xC7),
}
_PLANT_WORDS = (
    "电风火水光热气机组站厂场城区节点线网北南东西"  # frequent in Chinese names of plants and places
)
_SIGNS = "\xa0€£°²³µ·×–—‘’“”„…№"


def read_bytes(path: Path, limit: int) -> bytes:
    """The content of the file at `path`, unless it is larger than `limit`."""
    try:
        with path.open("rb") as file:
            data = b"" if path.stat().st_size > limit else file.read(limit + 1)
        if max(len(data), path.stat().st_size) > limit:
            raise UnreadableError(
                f"larger than the limit of {limit:,} bytes. Check that it is the right file."
            )
    except OSError as error:
        raise UnreadableError(f"cannot be read ({error.strerror}). Check the path.") from None
    return data


def unicode_encoding(data: bytes) -> str | None:
    """The Unicode encoding that `data` shows, or None for a code page."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:200]
    for zeros, encoding in ((head[1::2], "utf-16-le"), (head[::2], "utf-16-be")):
        if zeros.count(0) > len(zeros) / 2:
            return encoding
    if data.isascii() or data.startswith(_BINARY):
        return "utf-8"
    # A few stray bytes among sound UTF-8 are damage to report, not a code page.
    text = data.decode("utf-8", "replace")
    broken = text.count("\ufffd") - data.count("\ufffd".encode())
    sound = len(text) - len(text.encode("ascii", "ignore")) - broken
    return "utf-8" if sound > 2 * broken else None


def decode(data: bytes, code_page: str) -> str:
    """The text in `data`, with `code_page` for a file that is not Unicode."""
    if data.startswith(_BINARY):
        raise UnreadableError("not a text file; it may be a renamed workbook. Save it as CSV UTF-8.")
    encoding = unicode_encoding(data) or code_page
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        line = error.object.count(b"\n", 0, error.start) + 1
        raise UnreadableError(
            f"line {line} has a byte that is not {encoding.removesuffix('-sig')} text. "
            "Retype that character and save the file as UTF-8."
        ) from None
    text = text.replace("\r\n", "\n").replace("\r", "\n").replace("\ufeff", "").rstrip("\x1a")
    return unicodedata.normalize("NFC", text)


def likeliest_code_page(files: Iterable[bytes]) -> str:
    """The Windows code page in which the files' words look most like words.

    charset-normalizer judges the text as a language. A case has too few words for that to decide alone (it
    reads `São Paulo` as Japanese), so its verdict weighs a count of each page's everyday characters.
    """
    from charset_normalizer import from_bytes

    found = (re.findall(rb"[@-\xff]+", data[:1_000_000]) for data in files)
    words = sorted({word[:200] for words in found for word in words if not word.isascii()})[:500]
    sample = b" ".join(words)
    sample = b" ".join([sample] * (1 + 64 // (1 + len(sample))))  # it passes over very short texts

    def likelihood(page: str) -> float:
        verdict = from_bytes(sample, threshold=1, cp_isolation=[page], enable_fallback=False).best()
        weight = 1 + verdict.coherence / 10 - min(verdict.chaos, 0.2) / 2 if verdict else 0.9
        return weight * sum(_score(word, page) for word in words)

    return max((*_LATIN, *_WIDE, *_ALPHABETS), key=likelihood)


def _score(word: bytes, page: str) -> float:
    """How many of the word's bytes read as likely characters."""
    try:
        text = word.decode(page)
    except UnicodeDecodeError:
        return -len(word)
    foreign = [character for character in text if not character.isascii()]
    if page in _WIDE:
        pairs = [character.encode(page, "replace") for character in foreign]
        lowest = 0xA1 if page in ("cp949", "gbk") else 0x40
        common: float = sum(len(pair) == 2 and pair[0] in _WIDE[page] and pair[1] >= lowest for pair in pairs)
        if page == "cp949":  # Chinese in GBK is valid Korean too, but makes odd syllables
            return (common + 1.05 * sum(map(_is_plain_syllable, foreign))) * (
                0.98 if len(foreign) > 1 else 0.44
            )
        common += 0.3 * sum(character in _PLANT_WORDS for character in foreign if page == "gbk")
        return common * (1.9 if len(foreign) > 1 else 0.9)
    letters = _LATIN.get(page) or _ALPHABETS[page]
    score = sum(character in letters + letters.upper() + _SIGNS for character in foreign)
    if page in _LATIN:
        likely = len(foreign) <= 2 or not re.search(r"[^\0-\x7f]{4}", text)
    else:
        likely = not re.search(r"[A-Za-z][^\0-\x7f]|[^\0-\x7f][A-Za-z]", text)
    has_case = page not in ("cp1255", "cp1256")
    cased = text.islower() or text.isupper() or text.istitle() or not has_case
    return score * (1 if likely else 0.2) * (1 if cased else 0.6) * (1 if has_case else 0.9)


def _is_plain_syllable(character: str) -> bool:
    """Whether a Korean syllable has no doubled first letter, and ends as those of names and terms do."""
    first, rest = divmod(ord(character) - 0xAC00, 588)
    vowel, last = divmod(rest, 28)
    is_usual = (
        first not in (1, 4, 8, 10, 13) and vowel not in (3, 10, 15) and last in (0, 1, 4, 8, 16, 17, 21)
    )
    return 0 <= first < 19 and is_usual
