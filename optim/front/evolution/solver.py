"""Breeds a front until the budget is spent, and has the checker confirm it."""

import threading
import time
from collections.abc import Sequence
from itertools import cycle, islice
from typing import Literal

import numpy as np

from wastetwin.optim.budget import Budget
from wastetwin.optim.front.archive import Archive, Front
from wastetwin.optim.front.evolution.scope import require_expressible
from wastetwin.optim.interrupt import goes_on, interruption
from wastetwin.scenarios.model.scenario import Scenario
from wastetwin.scenarios.progress import Progress, silent

Algorithm = Literal["nsga2", "spea2", "moead"]
GENERATIONS: dict[Algorithm, int] = {"nsga2": 150, "spea2": 100, "moead": 50}  # as published


class _Pace:
    """Tells of the progress, and whether to go on."""

    def __init__(self, budget: Budget, progress: Progress, pressed: threading.Event) -> None:
        self.budget, self.progress, self.pressed = budget, progress, pressed
        self.began_s, self.generations = time.perf_counter(), 0

    def goes_on(self) -> bool:
        done = self.budget.spent(self.began_s, self.generations)
        return goes_on(self.progress, "Breeding plans", done, self.pressed) and done < 1


def evolved_front(
    scenario: Scenario,
    objectives: Sequence[str],
    budget: Budget,
    progress: Progress = silent,
    algorithm: Algorithm = "nsga2",
    every_plan: bool = False,
) -> Front:
    """`budget.iterations` are generations. It runs on one core; Ctrl-C returns what it has.

    The front is that of the method's own population or archive. With `every_plan`, it is that of
    all the plans met on the way. Raises InputError for rules that the encoding cannot express.
    """
    require_expressible(scenario)
    progress("Working out travel times", None)
    # These load numba and pymoo.
    from wastetwin.optim.front.evolution.encoding import Encoding
    from wastetwin.optim.front.evolution.founding import Founder
    from wastetwin.optim.front.evolution.methods import METHODS

    kind = METHODS[algorithm]
    encoding, rng = Encoding(scenario, objectives), np.random.default_rng(budget.seed)
    founder, archive = Founder(encoding, rng), Archive(scenario, objectives)
    founders = [founder.genome()]
    encoding.evaluate(np.array(founders))  # compiles, before the clock starts
    with interruption() as pressed:
        pace = _Pace(budget, progress, pressed)
        while len(founders) < kind.population and pace.goes_on():
            founders.append(founder.genome())
        method = kind(encoding, np.array(list(islice(cycle(founders), kind.population))), rng)
        while pace.goes_on():
            method.breed()
            pace.generations += 1
        for keys in (method.elite.brood if every_plan else method.result()).keys:
            archive.offer(encoding.plan(keys))
    return Front(archive.in_order(), pressed.is_set())
