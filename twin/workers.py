"""Shares batches of work between threads, or between this process and worker processes.

A worker process is a fresh interpreter that reads pickles from a pipe. Unlike those of
`multiprocessing`, it neither forks nor imports the caller's script, so notebooks and unguarded
scripts are safe.
"""

import logging
import os
import pickle
import subprocess
import sys
import time
from collections import deque
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import ExitStack, contextmanager, suppress
from threading import Thread
from typing import IO, Any, Generic, TypeVar

_Batch = TypeVar("_Batch")
_Result = TypeVar("_Result")
_log = logging.getLogger("wastetwin")

WORKER_START_S = 1.5  # roughly what a worker spends on imports
_BATCHES_AHEAD = 3  # for each thread, so that none stands idle behind a slow one


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def run_in_threads(
    work: Callable[[_Batch], _Result], batches: Sequence[_Batch], workers: int
) -> Generator[_Result, None, None]:
    """For work that releases the GIL. The results come in order, and few are held at a time."""
    if workers == 1 or len(batches) == 1:
        yield from map(work, batches)
        return
    yield from map(work, batches[:1])  # any compiling is done here, where Ctrl-C can stop it
    pool = ThreadPoolExecutor(workers)
    under_way: deque[Future[_Result]] = deque()
    try:
        for batch in batches[1:]:
            under_way.append(pool.submit(work, batch))
            if len(under_way) > _BATCHES_AHEAD * workers:
                yield under_way.popleft().result()
        while under_way:
            yield under_way.popleft().result()
    finally:
        pool.shutdown(cancel_futures=True)


def run_in_processes(
    work: Callable[[_Batch], _Result], batches: Sequence[_Batch], workers: int
) -> Generator[_Result, None, None]:
    """The results come in order. `workers` counts this process too, and others start only where
    that pays. They end when the generator is closed.
    """
    job, given = _Job(work, batches), 0
    with ExitStack() as stack:
        alone = True
        for done, number in enumerate(job.claims()):
            began_s = time.perf_counter()
            job.results[number] = work(batches[number])
            ahead_s = (time.perf_counter() - began_s) * len(job.waiting)
            if alone and done:  # the first batch also loads the kernels, so it is no guide
                for _ in range(min(workers, int(ahead_s / WORKER_START_S), len(job.waiting)) - 1):
                    stack.enter_context(_worker(job))
                    alone = False
            while given in job.results:
                yield job.results.pop(given)
                given += 1
        # Racing a worker for its last batch takes about as long as waiting, and covers its death.
        for number in range(given, len(batches)):
            yield job.results.pop(number) if number in job.results else work(batches[number])


class _Job(Generic[_Batch, _Result]):
    def __init__(self, work: Callable[[_Batch], _Result], batches: Sequence[_Batch]) -> None:
        self.work, self.batches = work, batches
        self.waiting = deque(range(len(batches)))
        self.results: dict[int, _Result] = {}

    def claims(self) -> Iterator[int]:
        """Batch numbers that no other thread has taken."""
        with suppress(IndexError):
            while True:
                yield self.waiting.popleft()

    def feed(self, requests: IO[bytes], replies: IO[bytes]) -> None:
        def ask(request: object) -> Any:
            _send(request, requests)
            return pickle.load(replies)

        try:
            ask(self.work)
            for number in self.claims():
                self.results[number] = ask(self.batches[number])
        except (OSError, EOFError, pickle.PickleError):
            if self.waiting:
                _log.warning("A worker process stopped. The others take over its work.")


@contextmanager
def _worker(job: _Job[_Batch, _Result]) -> Iterator[None]:
    process = subprocess.Popen(
        [sys.executable, "-P", "-m", __name__],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,  # a fault in the work shows when this process repeats the batch
        start_new_session=True,  # Ctrl-C goes to this process alone, which then ends the workers
        env=os.environ | {"PYTHONPATH": os.pathsep.join(map(str, sys.path))},
    )
    feeder = Thread(target=job.feed, args=(process.stdin, process.stdout), daemon=True)
    feeder.start()
    try:
        yield
    finally:
        job.waiting.clear()
        process.kill()
        feeder.join()
        with suppress(OSError):
            process.communicate()  # closes the pipes


def _send(message: object, pipe: IO[bytes]) -> None:
    pickle.dump(message, pipe)
    pipe.flush()


def _serve(requests: IO[bytes], replies: IO[bytes]) -> None:
    """A worker's life. It ends with the pipe, so it cannot outlive its parent."""
    sys.stdout = sys.stderr  # nothing but replies may reach the pipe
    work = pickle.load(requests)
    _send("ready", replies)
    while True:
        _send(work(pickle.load(requests)), replies)


if __name__ == "__main__":
    with suppress(EOFError):
        _serve(sys.stdin.buffer, sys.stdout.buffer)
