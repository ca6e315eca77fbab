"""What to run: the catalog, scenario files, replicates and results folders."""

__all__: list[str] = []  # what is supported is offered through `broodsim`
