"""What the search aims at. Every figure is a mean over the seeds."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

from benchmarks.routing.results import Results
from benchmarks.routing.sets import Case
from benchmarks.routing.trial import US

# Column GNP0 in Table III of the study of pollutants that docs/studies.md cites.
STUDY_COSTS = {
    **{"p01": 576.86, "p02": 473.53, "p03": 647.12, "p04": 1015.62},
    **{"p05": 753.88, "p06": 877.58, "p07": 889.35},
}

Finding = tuple[bool | None, str]  # met, missed or None for not judged; and the figures


class Target(NamedTuple):
    set: str
    words: str
    test: Callable[[Results, Sequence[Case]], Finding]
    names: Sequence[str] = ()  # of its instances, if not the whole set

    def covers(self, case: Case) -> bool:
        return case.set == self.set and (not self.names or case.name in self.names)

    def judge(self, results: Results, cases: Sequence[Case]) -> Finding:
        if US not in results.solvers:
            return None, f"{US} did not run"
        if unsolved := [case.name for case in cases if results.cost(case, US) is None]:
            return False, f"no feasible plan for {', '.join(unsolved)}"
        return self.test(results, cases)


def _each_at_most(limit: Callable[[Case], float], results: Results, cases) -> Finding:
    over = [case for case in cases if results.cost(case, US) > limit(case)]
    misses = (f"{it.name}: {results.cost(it, US):,.2f} over {limit(it):,.2f}" for it in over)
    return not over, "; ".join(misses) or f"on all {len(cases)}"


def _mean_gap_at_most(limit: float, results: Results, cases) -> Finding:
    gap = results.mean_gap(cases, US)
    return gap <= limit, f"{gap:z.3f}%"


def _mean_gap_on_proven_too(limit: float, results: Results, cases) -> Finding:
    """Beating a weak best-known value could hide a miss elsewhere."""
    met, figures = _mean_gap_at_most(limit, results, cases)
    if proven := [case for case in cases if case.proven]:
        also_met, gap = _mean_gap_at_most(limit, results, proven)
        return met and also_met, f"{figures}; {gap} on the {len(proven)} with a proven optimum"
    return met, figures


def _share_of_pyvrp(share: float, results: Results, cases) -> Finding:
    if not (both := results.solved(cases, "pyvrp")):
        return None, "PyVRP has no result"
    ours, theirs = results.mean_gap(both, US), results.mean_gap(both, "pyvrp")
    scope = "" if len(both) == len(cases) else f", on the {len(both)} that PyVRP solved"
    # Best-known values are rounded, so two solvers that reach them can both be a hair below zero.
    return ours <= max(
        share * theirs, min(theirs, 0)
    ) + 1e-9, f"{ours:z.3f}% to {theirs:z.3f}%{scope}"


def _cheaper_than_peers(results: Results, cases) -> Finding:
    peers = [solver for solver in results.solvers if solver != US]
    rivals = [(case, peer) for peer in peers for case in results.solved(cases, peer)]
    if not rivals:
        return None, "no peer has a result"
    lost = [
        f"{case.name}: {results.cost(case, US):,.2f} to {peer}'s {results.cost(case, peer):,.2f}"
        for case, peer in rivals
        if results.cost(case, US) >= results.cost(case, peer)
    ]
    return not lost, "; ".join(lost) or f"in all {len(rivals)} pairings"


TARGETS = (
    Target(
        "cordeau",
        "p01 to p07 each at most 0.01 above the study's result",
        partial(_each_at_most, lambda case: STUDY_COSTS[case.name] + 0.01),
        tuple(STUDY_COSTS),
    ),
    *(
        Target(name, "Mean gap at most half of PyVRP's", partial(_share_of_pyvrp, 0.5))
        for name in ("cordeau", "cvrp")
    ),
    *(
        Target(name, "Mean gap no more than PyVRP's", partial(_share_of_pyvrp, 1))
        for name in ("hfvrp", "mdvrptw", "vrptw")
    ),
    Target("lrp", "Mean gap at most 1%", partial(_mean_gap_at_most, 1)),
    Target("pvrpif", "Mean gap at most 0.5%", partial(_mean_gap_on_proven_too, 0.5)),
    Target(
        "kim",
        "Each at or below the best published miles",
        partial(_each_at_most, lambda case: case.best_known),
    ),
    Target("large", "Each within 3%", partial(_each_at_most, lambda case: 1.03 * case.best_known)),
    Target("towns", "Cheaper than every peer", _cheaper_than_peers),
)
