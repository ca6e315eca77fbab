"""Options that several commands share."""

from pathlib import Path
from typing import Annotated

import typer

from abm.errors import InputError

Json = Annotated[bool, typer.Option("--json", help="Print one JSON object and nothing else.")]
Set = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="KEY=VALUE", help="Change a value. Repeatable."),
]
Seed = Annotated[int | None, typer.Option(help="The seed of all chance.")]
Out = Annotated[Path | None, typer.Option(metavar="DIR", help="The folder to write.")]
Overwrite = Annotated[bool, typer.Option("--overwrite", help="Replace earlier output.")]


def pairs(items: list[str] | None, flag: str) -> dict[str, str]:
    """Split each KEY=VALUE of a repeatable option."""
    found = {}
    for item in items or []:
        key, sign, value = item.partition("=")
        if not sign or not key.strip():
            raise InputError(f"{flag} {item}: write it as KEY=VALUE.")
        found[key.strip()] = value.strip()
    return found
