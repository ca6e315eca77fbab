"""What to run: the catalog, scenario files, replicates and results folders."""
