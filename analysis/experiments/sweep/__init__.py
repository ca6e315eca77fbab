"""A grid over one or more keys."""
