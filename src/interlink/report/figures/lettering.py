"""Names from the user's files, made fit to be drawn."""

import re
from functools import cache

import matplotlib as mpl
from matplotlib import font_manager

from interlink.case import Case
from interlink.case.schema import TABLES

BASE_FONT = "DejaVu Sans"  # ships with matplotlib, so most figures are the same on every machine
CODE_POINT = re.compile("‹[0-9A-F]{4,}›")
_LONGEST = 20


def fonts_for(case: Case) -> list[str]:
    """The base font, then installed fonts for the characters in the case's names that it lacks."""
    names = [case.currency, case.gas_unit, case.pressure_unit, *case.heat_demand.columns]
    for key, table in TABLES.items():
        if not table.points:
            names += list(getattr(case, key).index)
        if "kind" in table.by_name:
            names += list(getattr(case, key)["kind"])
    missing = set(map(ord, " ".join(" ".join(names).split()))) - _glyphs(BASE_FONT)
    families = [BASE_FONT]
    regular = {f.name for f in font_manager.fontManager.ttflist if f.style == "normal" and f.weight == 400}
    # Matplotlib's own mathematical and last-resort fonts have stand-ins at the codes of other characters.
    for family in sorted(name for name in regular if not name.startswith(("cm", "STIX", "Last Resort"))):
        if not missing:
            break
        if missing & _glyphs(family):
            families.append(family)
            missing -= _glyphs(family)
    return families


def shown(name: str, longest: int = _LONGEST) -> str:
    """A `name` on one line, cut to `longest`. A character that no font has becomes its code point."""
    fonts = [_glyphs(family) for family in mpl.rcParams["font.family"]]
    signs = [
        sign if any(ord(sign) in font for font in fonts) else f"‹{ord(sign):04X}›"
        for sign in " ".join(name.split())
    ]
    text, kept = "".join(signs), min(len(signs), longest) // 2
    while len(text) > longest:  # names often differ only at one end, so cut from the middle
        text, kept = "".join([*signs[:kept], "…", *signs[-kept:]]), kept - 1
    # Legends skip a label that starts with an underscore, so a space of no width goes first.
    return f"\u200b{text}" if text.startswith("_") else text


@cache
def _glyphs(family: str) -> frozenset[int]:
    path = font_manager.findfont(font_manager.FontProperties(family=[family]))
    try:
        return frozenset(font_manager.get_font(path).get_charmap())
    except (OSError, RuntimeError):  # a font that FreeType cannot scale
        return frozenset()
