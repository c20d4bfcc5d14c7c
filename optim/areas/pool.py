"""The rounds met while haggling over a small scenario, and the best deal that they make."""

from collections.abc import Hashable, Iterable, Sequence
from contextlib import suppress

import numpy as np

from wastetwin.optim.areas.choice import Partition, Round, Terms
from wastetwin.optim.areas.party import Party, Tours
from wastetwin.optim.exact.allowance import Allowance, SpentError
from wastetwin.optim.search.chain import Tour
from wastetwin.scenarios.arrays import Ints

MOST_STOPS = 80  # with more, the model is seldom solved in time, and finds nothing new


class Pool:
    def __init__(self) -> None:
        self.offers: dict[Hashable, tuple[Round, Tour]] = {}

    def add(self, offers: Iterable[tuple[Round, Tour]]) -> None:
        """Of two orders of the same stops, the cheaper is kept."""
        for offer, tour in offers:
            key = offer.crew, offer.stops
            if key not in self.offers or offer.cost < self.offers[key][0].cost:
                self.offers[key] = offer, tour

    def recombined(
        self, parties: Sequence[Party], sites: Ints, allowance: Allowance
    ) -> tuple[Ints, list[Tours]] | None:
        """The depot of each site, and the tours of each party."""
        offers, chosen = list(self.offers.values()), None
        counts = {key: count for party in parties for key, count in party.crew_counts.items()}
        never_served = set(range(len(sites))).difference(*(it.stops for it, _ in offers))
        terms = Terms(sites, counts, dict.fromkeys(never_served, 0.0))
        with suppress(SpentError):
            chosen, _ = Partition([it for it, _ in offers], terms).solve(allowance)
        if chosen is None:
            return None
        depots, taken = np.zeros(sites.max() + 1, np.int64), [offers[k] for k in chosen]
        for offer, _ in taken:
            depots[sites[list(offer.stops)]] = offer.depot
        own = ([tour for it, tour in taken if it.crew in party.crew_counts] for party in parties)
        return depots, list(map(Party.rostered, parties, own))
