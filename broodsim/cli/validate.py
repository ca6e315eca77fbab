"""`broodsim validate`."""

import textwrap
from pathlib import Path
from typing import Annotated

import typer

import broodsim
from broodsim.cli import options, simulating
from broodsim.cli.output import print_json, print_table, tell


def validate(
    model: Annotated[
        str | None,
        typer.Argument(help="season, cuckoo, specialist, community or matrix. By default, all."),
    ] = None,
    set: options.Set = None,
    save_scenario: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Also write the setting as a scenario.")
    ] = None,
    effort: Annotated[float, typer.Option(help="Multiplies the birds that a check may use.")] = 1.0,
    replicates: Annotated[
        int | None, typer.Option(help="Runs of the one-year checks. By default, enough for 0.2%.")
    ] = None,
    years: Annotated[int | None, typer.Option(help="The length of long runs.")] = None,
    seed: options.Seed = None,
    out: options.Out = None,
    overwrite: options.Overwrite = False,
    resume: Annotated[
        bool, typer.Option("--resume", help="Repeat a validation that was cut short.")
    ] = False,
    jobs: simulating.Jobs = None,
    engine: simulating.Engine = "auto",
    cluster: simulating.Cluster = None,
    json: options.Json = False,
) -> None:
    """Check the birds against the papers' equations.

    With --json and no --out there is no report, and only each paper's own quantities are
    checked, which takes seconds. Exits 1 if a check fails, or if none could be judged.
    """
    if out is None and not json:
        name = f"validate-{model}" if model else "validate"
        out = simulating.folder_for(None, name, resume or overwrite)
    found = broodsim.validate(
        model,
        options.pairs(set, "--set"),
        seed=seed,
        effort=effort,
        replicates=replicates,
        years=years,
        save_scenario=save_scenario,
        out=out,
        overwrite=overwrite,
        resume=resume,
        jobs=jobs,
        engine=engine,
        cluster=cluster,
    )
    if json:
        keys = ("passed", "conclusion", "checks", "notes", "report")
        print_json({key: getattr(found, key) for key in keys})
        if not found.passed:
            tell(found.conclusion)
    else:
        print_table(found.summary)
        for text in (*found.notes, found.conclusion):
            print(f"\n{textwrap.fill(text, 100)}")
        if found.report:
            print(f"\nReport: {found.report.absolute()}")
    if found.passed is False or not found.checks["passed"].any():
        raise typer.Exit(1)
