"""Many random days, in batches whose results do not depend on who runs them."""

from collections.abc import Callable, Collection, Generator, Sequence
from contextlib import closing
from functools import partial
from typing import TypeAlias

from wastetwin.twin.cycles import CalendarModel
from wastetwin.twin.days import RandomDays
from wastetwin.twin.engines import Model
from wastetwin.twin.many_days import Gathering, ManyDays
from wastetwin.twin.workers import run_in_processes, run_in_threads

Replayer: TypeAlias = Model | CalendarModel
Work: TypeAlias = Callable[[range], list[ManyDays]]  # it pickles, and gives a result for each plan
Results: TypeAlias = Generator[list[ManyDays], None, None]
# It gives each batch's result in the batches' order, and holds few at a time.
Executor: TypeAlias = Callable[[Work, Sequence[range]], Results]


def replay_days(
    models: Sequence[Replayer],
    source: RandomDays,
    count: int,
    executor: Executor,
    report: Callable[[float], None],
    metrics: Collection[str] | None = None,
) -> list[ManyDays]:
    """Each plan on days 1 to `count`, with these `metrics` or all. `report` hears the progress."""
    work = partial(replay_batch, models, source, metrics=metrics)
    batches = batches_of(models, range(1, count + 1))
    gatherings = [Gathering(count) for _ in models]
    report(0.0)
    with closing(executor(work, batches)) as results:
        for done, parts in enumerate(results, start=1):
            for gathering, part in zip(gatherings, parts, strict=True):
                gathering.add(part)
            report(done / len(batches))
    return [gathering.whole for gathering in gatherings]


def local_executor(models: Sequence[Replayer], workers: int) -> Executor:
    run = run_in_threads if all(model.releases_gil for model in models) else run_in_processes
    return lambda work, batches: run(work, batches, workers)


def batches_of(models: Sequence[Replayer], numbers: range) -> list[range]:
    size = days_per_batch(models)
    return [numbers[first : first + size] for first in range(0, len(numbers), size)]


def days_per_batch(models: Sequence[Replayer]) -> int:
    """It depends on the engine alone, so sums are rounded alike whoever runs the batches.

    Each holds whole runs, because a batch that starts within one has to replay its earlier days.
    """
    size = min(model.days_per_batch for model in models)
    return size + -size % max(model.settings.uncertainty.run_days for model in models)


def replay_batch(
    models: Sequence[Replayer],
    source: RandomDays,
    numbers: range,
    metrics: Collection[str] | None = None,
) -> list[ManyDays]:
    results = [model.replay(source, numbers) for model in models]
    return results if metrics is None else [result.only(metrics) for result in results]
