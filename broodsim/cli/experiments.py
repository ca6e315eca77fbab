"""`broodsim sweep`, `broodsim sensitivity` and `broodsim solve`."""

from typing import Annotated

import typer

import broodsim
from abm.errors import InputError
from broodsim.cli import options, simulating
from broodsim.cli.findings import show

_OUTCOMES = (
    "p_below_threshold, p_extinct, mean_final_females, potential_growth_rate, growth_rate, "
    "young_per_female, parasite_young_per_female, cohort_parasitism, parasitism_per_day, "
    "final_allele_frequency or mean_cost."
)


def _varied(items: list[str] | None, bare: bool = False) -> dict[str, str | None]:
    """Split each `--vary KEY=...`. With `bare`, a key may come alone."""
    found: dict[str, str | None] = {}
    for item in items or []:
        key, sign, values = (part.strip() for part in item.partition("="))
        if not key or not (sign or bare):
            raise InputError(f"--vary {item}: give the key and its values, as in traps=0:20.")
        if key in found:
            raise InputError(f"--vary {key} is given twice: give all of its values at once.")
        found[key] = values if sign else None
    return found


def sweep(
    scenario: simulating.ScenarioName,
    vary: Annotated[
        list[str],
        typer.Option(
            metavar="KEY=VALUES",
            help="A key and its values: a,b,c or LOW:HIGH or LOW:HIGH:STEP. Repeatable.",
        ),
    ],
    strategy: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME", help="Run only this strategy. Repeatable."),
    ] = None,
    outcome: Annotated[
        str | None, typer.Option(metavar="NAME", help=f"What to draw and tell: {_OUTCOMES}")
    ] = None,
    years: simulating.Years = None,
    replicates: Annotated[int | None, typer.Option(help="Runs at each point.")] = None,
    seed: options.Seed = None,
    set: options.Set = None,
    out: options.Out = None,
    overwrite: options.Overwrite = False,
    resume: simulating.Resume = False,
    jobs: simulating.Jobs = None,
    engine: simulating.Engine = "auto",
    cluster: simulating.Cluster = None,
    json: options.Json = False,
) -> None:
    """Run a grid over one or more keys.

    For example: broodsim sweep vireo-trapping --vary traps=0:12:2
    """
    result = broodsim.sweep(
        scenario,
        _varied(vary),
        strategy=strategy,
        outcome=outcome,
        years=years,
        replicates=replicates,
        seed=seed,
        set=simulating.values(set),
        out=simulating.folder_for(out, scenario, resume or overwrite, "sweep"),
        overwrite=overwrite,
        resume=resume,
        jobs=jobs,
        engine=engine,
        cluster=cluster,
    )
    show(result, json)


def sensitivity(
    scenario: simulating.ScenarioName,
    vary: Annotated[
        list[str] | None,
        typer.Option(
            metavar="KEY[=LOW:HIGH]",
            help="A key to vary. Repeatable. By default, the scenario's uncertain values; if it "
            "has none, its main rates by ±10%.",
        ),
    ] = None,
    strategy: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="By default, the first strategy that takes any action."),
    ] = None,
    outcome: Annotated[
        str | None,
        typer.Option(metavar="NAME", help=f"{_OUTCOMES} By default, potential_growth_rate."),
    ] = None,
    samples: Annotated[
        int | None,
        typer.Option(help="Base samples, rounded up to a power of two. Each is keys + 7 points."),
    ] = None,
    years: simulating.Years = None,
    replicates: Annotated[
        int | None, typer.Option(help="Runs at each sampled point. By default, 1.")
    ] = None,
    seed: options.Seed = None,
    set: options.Set = None,
    out: options.Out = None,
    overwrite: options.Overwrite = False,
    resume: simulating.Resume = False,
    jobs: simulating.Jobs = None,
    engine: simulating.Engine = "auto",
    cluster: simulating.Cluster = None,
    json: options.Json = False,
) -> None:
    """Find which uncertain values drive the outcome.

    For example: broodsim sensitivity vireo-trapping --strategy six-traps
    """
    result = broodsim.sensitivity(
        scenario,
        _varied(vary, bare=True),
        strategy=strategy,
        outcome=outcome,
        samples=samples,
        years=years,
        replicates=replicates,
        seed=seed,
        set=simulating.values(set),
        out=simulating.folder_for(out, scenario, resume or overwrite, "sensitivity"),
        overwrite=overwrite,
        resume=resume,
        jobs=jobs,
        engine=engine,
        cluster=cluster,
    )
    show(result, json)


def solve(
    scenario: simulating.ScenarioName,
    vary: Annotated[
        list[str], typer.Option(metavar="KEY=LOW:HIGH", help="The key, and the range to search.")
    ],
    risk: Annotated[
        float | None,
        typer.Option(
            metavar="LEVEL",
            help="Target: keep the risk of falling below the threshold under this. The default "
            "target is 0.05, or for a single season, --growth 0.",
        ),
    ] = None,
    threshold: Annotated[
        float | None,
        typer.Option(metavar="FEMALES", help="In place of the scenario's. 1 means extinction."),
    ] = None,
    growth: Annotated[
        float | None,
        typer.Option(metavar="RATE", help="Target: keep growth before crowding above this, as 0."),
    ] = None,
    strategy: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="By default, the first strategy that the key bears on."),
    ] = None,
    years: simulating.Years = None,
    replicates: Annotated[int | None, typer.Option(help="Runs at a value near the limit.")] = None,
    seed: options.Seed = None,
    set: options.Set = None,
    out: options.Out = None,
    overwrite: options.Overwrite = False,
    resume: simulating.Resume = False,
    jobs: simulating.Jobs = None,
    engine: simulating.Engine = "auto",
    cluster: simulating.Cluster = None,
    json: options.Json = False,
) -> None:
    """Find the least effort, or most harm, that meets a target.

    For example: broodsim solve vireo-trapping --vary traps=0:20

    Exits with status 1 if no value in the range is shown to meet it.
    """
    result = broodsim.solve(
        scenario,
        _varied(vary),
        risk=risk,
        threshold=threshold,
        growth=growth,
        strategy=strategy,
        years=years,
        replicates=replicates,
        seed=seed,
        set=simulating.values(set),
        out=simulating.folder_for(out, scenario, resume or overwrite, "solve"),
        overwrite=overwrite,
        resume=resume,
        jobs=jobs,
        engine=engine,
        cluster=cluster,
    )
    show(result, json)
    if not result.met:
        raise typer.Exit(1)
