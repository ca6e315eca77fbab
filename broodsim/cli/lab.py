"""`broodsim lab`."""

from contextlib import suppress
from typing import Annotated

import typer

import broodsim
from broodsim.cli import options, simulating


def lab(
    scenario: simulating.ScenarioName = "vireo-trapping",
    years: simulating.Years = None,
    seed: options.Seed = None,
    set: options.Set = None,
    port: Annotated[
        int | None, typer.Option(help="By default 8765, or any free port if that is in use.")
    ] = None,
    no_browser: Annotated[
        bool, typer.Option("--no-browser", help="Only print the address.")
    ] = False,
) -> None:
    """Watch the birds in a browser, a day or a year at a time."""
    values = simulating.values(set)
    served = broodsim.lab(
        scenario, years=years, seed=seed, set=values, port=port, browser=not no_browser
    )
    with served, suppress(KeyboardInterrupt):
        print(f"The lab is at {served.url} (press Ctrl-C to stop it).", flush=True)
        served.wait()
