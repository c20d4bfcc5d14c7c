"""Shows progress and warnings on standard error: a bar on a terminal, and few lines in a log."""

import logging
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager

from wastetwin.cli import terminal
from wastetwin.scenarios.progress import Progress

_SECONDS_BETWEEN_LINES = 10


@contextmanager
def showing_progress() -> Iterator[Progress]:
    logger, handler = logging.getLogger("wastetwin"), _Warnings(logging.WARNING)
    logger.addHandler(handler)
    try:
        if sys.stderr and sys.stderr.isatty():
            with _bar() as progress:
                yield progress
        else:
            yield _Lines()
    finally:
        logger.removeHandler(handler)


class _Warnings(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        terminal.tell(f"Warning: {record.getMessage()}")


class _Lines:
    """A line when a stage begins, and another now and then while it lasts."""

    def __init__(self) -> None:
        self.stage, self.told_at = "", 0.0

    def __call__(self, stage: str, done: float | None) -> None:
        now = time.monotonic()
        if stage != self.stage:
            terminal.tell(f"{stage}...")
        elif done is not None and now - self.told_at >= _SECONDS_BETWEEN_LINES:
            terminal.tell(f"{stage}: {done:.0%}")
        else:
            return
        self.stage, self.told_at = stage, now


@contextmanager
def _bar() -> Iterator[Progress]:
    from rich import progress
    from rich.console import Console

    bar = progress.Progress(
        progress.TextColumn("{task.description}", markup=False),
        progress.BarColumn(),
        progress.TaskProgressColumn(),
        progress.TimeElapsedColumn(),
        console=Console(stderr=True, markup=False, emoji=False, highlight=False, soft_wrap=True),
        transient=True,
        redirect_stdout=False,
    )
    tasks: dict[str, progress.TaskID] = {}

    def show(stage: str, done: float | None) -> None:
        if stage not in tasks:
            if tasks:
                bar.remove_task(tasks.popitem()[1])
            tasks[stage] = bar.add_task(terminal.printable(stage), total=None)
        if done is not None:
            bar.update(tasks[stage], total=1, completed=done)

    with bar:
        yield show
