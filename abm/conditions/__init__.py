"""From parameters to the numbers of each year, as arrays that both engines read."""

from abm.conditions.plan import Plan
from abm.conditions.tables import Tables

__all__ = ["Plan", "Tables"]
