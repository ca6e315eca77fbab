"""The birds against the equations: each paper's setting is run, measured and judged."""
