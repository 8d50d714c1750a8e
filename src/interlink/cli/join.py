"""`interlink join`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from interlink.cli.arguments import Force
from interlink.errors import InputError


def join(
    first: Annotated[Path, Argument(metavar="CASE", help="A case, such as a grid.")],
    second: Annotated[Path, Argument(metavar="CASE", help="Another, such as a gas network.")],
    out: Annotated[Path, Option(metavar="CASE", help="The case folder or .xlsx workbook to write.")],
    coupling: Annotated[
        Path | None, Option(metavar="FILE", help="A table of unit, gas_node, and heat_rate or efficiency.")
    ] = None,
    profile: Annotated[
        Path | None, Option(metavar="FILE", help="Factors by period on the demands of a one-period case.")
    ] = None,
    settings: Annotated[
        list[str] | None,
        Option("--set", metavar="KEY=VALUE", help="A setting of the joined case."),
    ] = None,
    prefix: Annotated[
        str, Option(metavar="TEXT", help="Put this before the second case's identifiers that clash.")
    ] = "",
    share_places: Annotated[
        bool, Option("--share-places", help="Take places of the same name for one place.")
    ] = False,
    keep_costs: Annotated[
        bool, Option("--keep-costs", help="The running costs of coupled units hold no fuel, so keep them.")
    ] = False,
    force: Force = False,
) -> None:
    """Merge two cases, and tie generators to gas nodes."""
    from interlink.formats.join import join_cases
    from interlink.formats.save import check_target, save_case

    if faulty := [text for text in settings or () if "=" not in text]:
        raise InputError(f"--set {faulty[0]}: write it as KEY=VALUE, such as gas_mwh=0.0131.")
    if out.resolve() in (first.resolve(), second.resolve()):
        raise InputError(f"{out}: is one of the two cases. Name another place for the joined case.")
    check_target(out, force)
    case = join_cases(
        first,
        second,
        coupling=coupling,
        profile=profile,
        settings={"name": out.resolve().stem} | dict(text.split("=", 1) for text in settings or ()),
        prefix=prefix,
        share_places=share_places,
        keep_costs=keep_costs,
    )
    save_case(case, out, force=force)
    print(f"Wrote {out}\n{case!r}")
