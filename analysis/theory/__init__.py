"""The five papers' equations. Nothing here imports the model."""
