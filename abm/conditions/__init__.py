"""From parameters to the numbers of each year, as arrays that both engines read."""

from abm.conditions.plan import Plan as Plan
from abm.conditions.tables import Tables as Tables
