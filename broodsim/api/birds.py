"""The Mesa model and its agents, to look at or to subclass."""

from abm import BroodModel, Host, Nest, Parasite

__all__ = ["BroodModel", "Host", "Nest", "Parasite"]
