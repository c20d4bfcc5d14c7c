"""Many random days, in batches whose results do not depend on who runs them."""

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import TypeAlias

from wastetwin.scenarios.progress import Progress
from wastetwin.twin.days import RandomDays
from wastetwin.twin.engines import Model
from wastetwin.twin.many_days import Gathering, ManyDays
from wastetwin.twin.workers import run_batches, run_in_threads

# Given picklable work and the batches, it gives each batch's result, in the batches' order.
Executor: TypeAlias = Callable[
    [Callable[[range], list[ManyDays]], Sequence[range]], Iterable[list[ManyDays]]
]


def replay_days(
    models: Sequence[Model],
    source: RandomDays,
    count: int,
    workers: int,
    progress: Progress,
    executor: Executor | None = None,
) -> list[ManyDays]:
    """Each plan on days 1 to `count`. An `executor` takes the place of this machine's workers."""
    work, batches = partial(replay_batch, models, source), batches_of(models, range(1, count + 1))
    report = partial(progress, "Replaying days")
    report(0.0)
    if executor:
        results = _reporting(executor(work, batches), len(batches), report)
    elif all(model.releases_gil for model in models):
        results = _reporting(run_in_threads(work, batches, workers), len(batches), report)
    else:
        results = run_batches(work, batches, workers, report)
    gatherings = [Gathering(count) for _ in models]
    for parts in results:
        for gathering, part in zip(gatherings, parts, strict=True):
            gathering.add(part)
    return [gathering.whole for gathering in gatherings]


def batches_of(models: Sequence[Model], numbers: range) -> list[range]:
    """Their bounds depend on the engine alone, so sums are rounded alike whoever runs them.

    Each holds whole runs, because a batch that starts within one has to replay its earlier days.
    """
    size = min((model.days_per_batch for model in models), default=len(numbers))
    size += -size % max((model.settings.uncertainty.run_days for model in models), default=1)
    return [numbers[first : first + size] for first in range(0, len(numbers), size)]


def replay_batch(models: Sequence[Model], source: RandomDays, numbers: range) -> list[ManyDays]:
    return [model.replay(source, numbers) for model in models]


def _reporting(
    results: Iterable[list[ManyDays]], count: int, report: Callable[[float], None]
) -> Iterable[list[ManyDays]]:
    for done, result in enumerate(results, start=1):
        report(done / count)
        yield result
