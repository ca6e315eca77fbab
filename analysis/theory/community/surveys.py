"""The real communities of Grzybowski & Pease's Table 3."""

from typing import NamedTuple

from analysis.theory.community.parameters import Parameters


class Survey(NamedTuple):
    """Extinction-prone hosts, insensitive acceptors and ejectors, in percent of all hosts."""

    habitat: str
    E: float
    I: float  # noqa: E741
    R: float

    def parameters(self, p: Parameters) -> Parameters:
        """Return `p` with this community's hosts.

        The hosts counted stand in for K, which is at least as large. That can only overstate the
        chance of regime 3; the border between regimes 1 and 2 does not depend on K.
        """
        return p.but(K=self.E, I=self.I, R=self.R)


# Where a habitat comes twice, the number of censuses tells the rows apart.
SURVEYS = (
    Survey("Eastern deciduous forest (19)", 79.7, 9.1, 11.3),
    Survey("Eastern deciduous forest (6)", 96.7, 0.3, 3.0),
    Survey("Eastern mixed forest", 91.5, 2.9, 5.5),
    Survey("Eastern coniferous forest", 88.2, 5.9, 5.9),
    Survey("Central deciduous forest (1)", 93.5, 0.0, 6.5),
    Survey("Central deciduous forest (3)", 92.5, 2.8, 4.7),
    Survey("Central mixed forest", 92.3, 0.0, 7.7),
    Survey("Western deciduous forest", 88.0, 4.1, 7.9),
    Survey("Western mixed forest", 88.3, 7.0, 4.8),
    Survey("Southern forest", 85.2, 14.1, 0.7),
    Survey("Eastern forest and scrub", 77.2, 7.7, 15.2),
    Survey("Western forest and scrub", 87.4, 3.6, 8.9),
    Survey("Western desert scrub", 63.3, 20.7, 16.0),
    Survey("Southern scrub", 86.5, 11.7, 1.8),
    Survey("Southern grassland", 72.7, 0.0, 27.3),
    Survey("Central prairie", 48.5, 41.7, 9.9),
    Survey("Central grassland", 98.1, 0.0, 1.9),
    Survey("Wetlands", 74.4, 13.7, 12.0),
    Survey("Abandoned fields", 60.9, 21.9, 17.2),
)
