"""Which values drive an outcome, and how much of it is chance."""
