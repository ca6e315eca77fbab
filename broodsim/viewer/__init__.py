"""The lab: a page on Mesa's own viewer. Only `app` and `server` need the `lab` extra."""
