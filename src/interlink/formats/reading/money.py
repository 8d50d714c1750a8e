"""Amounts with a currency's sign or code."""

import re
import unicodedata
from collections.abc import Sequence

from interlink.case.faults import UnreadableError, quote

_DOLLARS = ("USD", "CAD", "AUD", "NZD", "SGD", "HKD", "MXN", "CLP", "ARS", "COP")
_CROWNS = ("DKK", "NOK", "SEK", "ISK")
_OTHERS = ("EUR", "GBP", "JPY", "CNY", "INR", "KRW", "RUB", "TRY", "BRL", "PLN", "CZK", "CHF", "HUF", "ZAR")
# The currencies that a sign, code or name may stand for.
_MEANINGS = {
    **{code: {code} for code in (*_DOLLARS, *_CROWNS, *_OTHERS)},
    **{"$": set(_DOLLARS), "KR": set(_CROWNS), "KR.": set(_CROWNS), "¥": {"JPY", "CNY"}},
    **{"€": {"EUR"}, "EURO": {"EUR"}, "£": {"GBP"}, "₹": {"INR"}, "₩": {"KRW"}, "₽": {"RUB"}, "₺": {"TRY"}},
    **{"US$": {"USD"}, "C$": {"CAD"}, "A$": {"AUD"}, "R$": {"BRL"}, "ZŁ": {"PLN"}, "KČ": {"CZK"}},
    **{"元": {"CNY"}, "RMB": {"CNY"}, "円": {"JPY"}},
}
_WORD = r"[^\d\s().,+−–-]{1,4}\.??"
_NUMBER = r"\(?[-+−]?[\d.,](?:[\d.,'’\s]{0,30}\d)?(?:[eE][-+]?\d+)?\)?|[-–]"
_AMOUNT = re.compile(rf"([-+−(]?)\s*(?:({_WORD})\s*({_NUMBER})|({_NUMBER})\s*({_WORD}))\s*(\)?)")
_ENGLISH_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2},\d{3}")


def currencies(label: str) -> set[str]:
    """The codes that a label may stand for, or none if it is not known."""
    return _MEANINGS.get(unicodedata.normalize("NFKC", label).upper(), set())


class Purse:
    """Takes the signs off amounts, and holds them all to one currency, since none is converted."""

    def __init__(self, currency: str = "") -> None:
        self._own = currency.upper()
        self._codes, self._witness = currencies(currency), f"the case's currency is {quote(currency)}"

    def admit(self, sign: str, text: str) -> None:
        """Refuse a `sign` of another currency than those before. `text` is the cell or unit that has it."""
        if self._codes and not self._codes & currencies(sign):
            raise UnreadableError(f"{quote(text)} is in {sign}, but {self._witness}. Use one currency.")
        if not self._codes:
            self._codes, self._witness = currencies(sign), f"another amount is {quote(text)}"

    def bare(self, cell: str, english: bool = False) -> str:
        """The number in a cell. With `english`, the comma of `$1,200` groups thousands."""
        if re.fullmatch(r"\([\d.,]+\)", cell):
            return f"-{cell[1:-1]}"
        match = _AMOUNT.fullmatch(cell)
        sign = (match[2] or match[5]) if match else ""
        if not match or not (currencies(sign) or sign.upper() == self._own):
            return cell
        self.admit(sign, cell)
        number = match[1] + re.sub("^[-–]$", "0", match[3] or match[4]) + match[6]  # accounts show 0 as $ -
        number = re.sub(r"^\((.*)\)$", r"-\1", number)
        if english and match[2] in ("$", "£", "¥", "US$") and _ENGLISH_THOUSANDS.fullmatch(number):
            return number.replace(",", "")
        return number


def is_money(unit: str) -> bool:
    """Whether a declared `unit` is a cost or a price."""
    return unit.startswith("currency")


def may_have_signs(cells: Sequence[str]) -> bool:
    """Whether any of `cells` holds more than a plain number."""
    return bool(re.search(r"[^\d.,eE+\-\n]", "\n".join(cells)))
