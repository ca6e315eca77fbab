"""The papers' figures, redrawn from the equations. Each module's `draw` returns them by name."""
