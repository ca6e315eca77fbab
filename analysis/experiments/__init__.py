"""A scenario run at other values: `sweep`, `sensitivity` and `solve`."""
