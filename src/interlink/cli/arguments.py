"""Arguments that several commands take."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

CasePath = Annotated[Path, Argument(metavar="CASE", help="A case folder or workbook.")]
Force = Annotated[bool, Option("--force", help="Replace what is there already.")]
