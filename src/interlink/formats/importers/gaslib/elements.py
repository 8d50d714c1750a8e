"""The elements of a GasLib file, with their quantities in bar, m, K and normal m³/h."""

import math
from dataclasses import dataclass, field
from pathlib import Path
from xml.parsers import expat

from interlink.errors import InputError
from interlink.formats.importers.conversion import LARGEST
from interlink.formats.importers.gas import ATMOSPHERE_BAR, ZERO_CELSIUS
from interlink.formats.importers.source import read_source

# The size of each unit.
PRESSURE = {"barg": 1.0, "bar": 1.0, "Pa": 1e-5}
DROP = {"bar": 1.0, "barg": 1.0, "Pa": 1e-5}
LENGTH = {"m": 1.0, "meter": 1.0, "km": 1e3, "cm": 1e-2, "mm": 1e-3}
FLOW = {"m_cube_per_s": 3600.0, "m_cube_per_hour": 1.0, "1000m_cube_per_hour": 1e3}
TEMPERATURE = {"K": 1.0, "Celsius": 1.0, "Fahrenheit": 5 / 9}
NUMBER = {"": 1.0}
_ZEROS = {"barg": ATMOSPHERE_BAR, "Celsius": ZERO_CELSIUS, "Fahrenheit": ZERO_CELSIUS - 32 * 5 / 9}
_MAX_ELEMENTS, _MAX_DEPTH, _SMALLEST = 2_000_000, 20, 1e-9


@dataclass(slots=True)
class Element:
    """`tag` is without its namespace."""

    file: Path
    line: int
    tag: str
    attributes: dict[str, str]
    children: list["Element"] = field(default_factory=list)

    @property
    def place(self) -> str:
        return f"line {self.line}, {self.tag} {self.attributes.get('id', '')}".rstrip()

    def fault(self, message: str) -> InputError:
        """An error with this `message` that names the file and the line."""
        return InputError(f"{self.file}, {self.place}: {message}")

    def all(self, tag: str) -> list["Element"]:
        """Its children of this `tag`."""
        return [child for child in self.children if child.tag == tag]

    def one(self, tag: str) -> "Element":
        """Its only child of this `tag`."""
        if len(found := self.all(tag)) != 1:
            raise self.fault(f"has {len(found)} <{tag}> elements; give exactly one")
        return found[0]

    def text(self, attribute: str) -> str:
        """An `attribute` that it must have."""
        if not (value := self.attributes.get(attribute, "").strip()):
            raise self.fault(f"has no {attribute}; add it")
        return value

    def number(self, attribute: str) -> float:
        """An `attribute` that must be a number."""
        try:
            value = float(self.text(attribute))
        except ValueError:
            value = math.nan
        if not abs(value) <= LARGEST:
            raise self.fault(f"{attribute} is {self.text(attribute)[:40]!r}; give a number up to {LARGEST:g}")
        return value

    def value(self, units: dict[str, float]) -> float:
        """Its value, given in one of the `units`. A gauge pressure becomes absolute, unless it is a drop."""
        unit = self.attributes.get("unit", next(iter(units)) if len(units) == 1 else "")
        if unit not in units:
            raise self.fault(f"the unit is {unit!r}; give one of {', '.join(map(repr, units))}")
        return self.number("value") * units[unit] + (0 if units is DROP else _ZEROS.get(unit, 0))

    def quantity(self, tag: str, units: dict[str, float], default: float | None = None) -> float:
        """The value of the child `tag` in one of the `units`. Without a `default`, it must be there."""
        return default if default is not None and not self.all(tag) else self.one(tag).value(units)

    def positive(self, tag: str, units: dict[str, float]) -> float:
        """The value of the child `tag` in one of the `units`, which must be above 0."""
        if (value := self.quantity(tag, units)) < _SMALLEST:
            raise self.one(tag).fault(f"is {value:g}; give a value above 0")
        return value


def read_xml(file: Path, root: str) -> Element:
    """The top element of `file`, which must be `root`. No entity is expanded, and no other file is read."""
    parser, stack, count = expat.ParserCreate(), [Element(file, 0, "", {})], 0

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal count
        count += 1
        element = Element(file, parser.CurrentLineNumber, tag.rpartition(":")[2], attributes)
        if count > _MAX_ELEMENTS or len(stack) > _MAX_DEPTH:
            raise element.fault(f"a file may have {_MAX_ELEMENTS:,} elements, nested {_MAX_DEPTH} deep")
        stack[-1].children.append(element)
        stack.append(element)

    def refuse_doctype(*_: object) -> None:
        raise InputError(f"{file}, line {parser.CurrentLineNumber}: GasLib has no DOCTYPE; remove it")

    parser.StartElementHandler, parser.EndElementHandler = start, lambda _: stack.pop()
    parser.StartDoctypeDeclHandler = refuse_doctype
    try:
        parser.Parse(read_source(file), True)
    except expat.ExpatError as error:
        problem = expat.ErrorString(error.code)
        raise InputError(
            f"{file}, line {error.lineno}: is not XML ({problem}); mend the text there"
        ) from None
    if (top := stack[0].children[0]).tag != root:
        raise top.fault(f"should be <{root}>; give the .net file first, and then the .scn file")
    return top
