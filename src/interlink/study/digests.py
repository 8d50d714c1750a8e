"""Hashes of the tables and the code that a job depends on.

A rule takes them as parameters, so it reruns when a file is changed, added or removed, whatever its date.
"""

import hashlib
import os
import re
from collections.abc import Iterable
from functools import cache
from pathlib import Path

from interlink.case.schema import ALL_SERIES, TABLES
from interlink.formats.folder_kind import MANIFEST, settings_files
from interlink.formats.opening import table_files
from interlink.study.bundle import PACKAGE, workflow_root

_IMPORT = re.compile(rb"^ *from interlink((?:\.\w+)*) import (\([^)]*\)|.*)", re.MULTILINE)
# A package of components is loaded whole, so all that lies in it counts.
_DISCOVERED = re.compile(rb'declared_in\(\s*"interlink\.([\w.]+)"')
TRANSIENT = ("solve/transient",)
# What a script depends on that no import statement names.
_ALSO = {
    "figures": ("report/figures/[!.]*.py", "report/captions/figure_*.rst"),
    "page": ("report/captions/*.rst", "report/templates/[!.]*"),
}


def digest(files: Iterable[Path], root: Path) -> str:
    """One hash of the files' contents and of their names below `root`."""
    total = hashlib.sha256()
    for file in sorted(set(files)):
        total.update(os.fsencode(file.relative_to(root)))
        total.update(hashlib.sha256(file.read_bytes()).digest())
    return total.hexdigest()


def case_digest(case: Path) -> str:
    """The hash of a workbook, or of the tables in a case folder."""
    if case.is_file():
        return digest([case], case.parent)
    tables = [file for name in (*TABLES, *ALL_SERIES) for file in table_files(case, name)]
    return digest([*settings_files(case), *tables, *case.glob(MANIFEST)], case)


@cache
def code_digest(script: str, unused: tuple[str, ...] = ()) -> str:
    """A short hash of a rule's `script` and the package's files behind it, but for `unused` folders."""
    file = _script_file(script)
    return digest([file], file.parent)[:8] + digest(source_files(script, unused), PACKAGE)[:16]


def solve_digest(gas: str) -> str:
    """Only the transient gas model loads its own code, and through that the audit's."""
    return code_digest("solve", () if gas == "transient" else TRANSIENT)


def source_files(script: str, unused: tuple[str, ...] = ()) -> set[Path]:
    """The package's files that a script imports, directly or not, and those that it reads.

    Imports of the `unused` folders are not followed.
    """
    found = {file for pattern in _ALSO.get(script, ()) for file in PACKAGE.glob(pattern) if file.is_file()}
    waiting = [_script_file(script), *found]
    while waiting:
        new = _imports(waiting.pop()) - found
        new = {file for file in new if not any(file.is_relative_to(PACKAGE / folder) for folder in unused)}
        found |= new
        waiting += new
    return found


def _script_file(script: str) -> Path:
    return workflow_root() / "scripts" / f"{script}.py"


@cache
def _imports(file: Path) -> set[Path]:
    if file == PACKAGE / "__init__.py":
        # It names every part, but loads only these.
        return {PACKAGE / f"{name}.py" for name in ("_moved", "hooks", "version")}
    text, modules = file.read_bytes(), set()
    for dotted, names in _IMPORT.findall(text):
        module = tuple(dotted.decode().split(".")[1:])
        modules |= {module, *((*module, name.decode()) for name in re.findall(rb"\w+", names))}
    packages = [tuple(name.decode().split(".")) for name in _DISCOVERED.findall(text)]
    if file.name == "__init__.py" and file.parent.name == "components":
        packages.append(file.parent.relative_to(PACKAGE).parts)
    modules |= {(*own, path.stem) for own in packages for path in PACKAGE.joinpath(*own).glob("[!.]*")}
    return {path for module in modules for path in _module_files(module)}


@cache
def _module_files(module: tuple[str, ...]) -> list[Path]:
    """The file of a module, if it is one, and those of the packages above it."""
    path = PACKAGE.joinpath(*module)
    own = [file for file in (path / "__init__.py", Path(f"{path}.py")) if file.is_file()]
    return own + _module_files(module[:-1]) if module else own
