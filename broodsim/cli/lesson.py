"""`broodsim lesson`."""

import textwrap
from typing import Annotated

import typer

import broodsim
from broodsim.cli import options, simulating
from broodsim.cli.output import print_json


def lesson(
    name: Annotated[str, typer.Argument(help="One of the lessons in 'broodsim list'.")],
    seed: options.Seed = None,
    replicates: simulating.Replicates = None,
    out: options.Out = None,
    overwrite: options.Overwrite = False,
    resume: simulating.Resume = False,
    jobs: simulating.Jobs = None,
    engine: simulating.Engine = "auto",
    cluster: simulating.Cluster = None,
    json: options.Json = False,
) -> None:
    """Run a lesson on what chance does, and write its page."""
    taught = broodsim.lesson(
        name,
        seed=seed,
        replicates=replicates,
        out=simulating.folder_for(out, name, resume or overwrite),
        overwrite=overwrite,
        resume=resume,
        jobs=jobs,
        engine=engine,
        cluster=cluster,
    )
    scenario = taught.scenario
    if json:
        settings = {key: getattr(scenario, key) for key in ("title", "years", "replicates", "seed")}
        found = {
            key: getattr(taught, key) for key in ("engine", "answer", "values", "table", "page")
        }
        print_json({"lesson": name, **settings, **found, "folder": taught.page.parent})
    else:
        print(scenario.title, textwrap.fill(taught.answer, 100), sep="\n\n")
        print(f"\nLesson: {taught.page.absolute()}")
