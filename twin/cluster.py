"""Runs batches on the workers of a Dask cluster, which hands those of a lost worker to the rest."""

import asyncio
import logging
import pickle
import re
import time
from collections import deque
from collections.abc import Iterator, Sequence
from concurrent.futures import CancelledError, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from typing import Any

from wastetwin.scenarios.faults import InputError, refusal
from wastetwin.twin.batches import Executor, Results, Work
from wastetwin.twin.fingerprint import program_fingerprint
from wastetwin.twin.many_days import ManyDays

CONNECT_S = 10.0
NO_WORKERS_S = 120.0  # enough for a cluster to replace its last worker, or to start its first
_LOOK_S = 1.0  # between counts of the workers
_BATCHES_AHEAD = 4  # for each thread of the cluster, so that none waits for the network
_ADDRESS = re.compile(r"(\w+://)?[^\s/]+:\d{1,5}")
_GIVE_ADDRESS = "Give the address that 'dask scheduler' prints, like tcp://HOST:8786."
_SAME_PROGRAM = (
    "Install the same releases of wastetwin, numba, numpy, scipy and simpy on every machine."
)
_RESUME = "Then repeat the command: finished batches are kept."
_log = logging.getLogger("wastetwin")


@contextmanager
def cluster_executor(address: str) -> Iterator[Executor]:
    """Raises InputError if Dask is missing, or nothing answers at the address."""
    if not _ADDRESS.fullmatch(str(address)):
        raise refusal("--scheduler", address, "this is not a host and a port", _GIVE_ADDRESS)
    try:
        import distributed
    except ImportError:
        remedy = "Install it with: pip install 'wastetwin[dask]'"
        raise refusal("--scheduler", "", "this needs Dask, which is missing", remedy) from None
    connect: Any = distributed.Client
    try:
        with ThreadPoolExecutor(1) as aside:  # a notebook's own thread runs a loop already
            aside.submit(asyncio.run, _greet(address)).result()
        client = connect(address, timeout=CONNECT_S, set_as_default=False)
    except Exception as error:  # whatever listens there may answer anything
        problem = f"no Dask scheduler answers there ({str(error) or 'no reply'})"
        raise refusal("--scheduler", address, problem, _GIVE_ADDRESS) from None
    try:
        yield _Cluster(client, address).execute
    finally:
        with suppress(OSError):
            client.close()


async def _greet(address: str) -> None:
    """Dask's own timeout does not cover its handshake, so a silent port would hang it."""
    from distributed import security
    from distributed.comm import core

    secured: Any = security.Security
    options = secured().get_connection_args("client")
    connect: Any = core.connect
    connection = await asyncio.wait_for(connect(address, **options), CONNECT_S)
    await connection.close()


class _Cluster:
    def __init__(self, client: Any, address: str) -> None:
        self.client, self.address = client, address
        self.threads, self.counted_at = 0, -_LOOK_S
        self.idle_since: float | None = None

    def execute(self, work: Work, batches: Sequence[range]) -> Results:
        with self._explained():
            # A task rather than scattered data, which would be lost with the worker that held it.
            shared = self.client.submit(
                _received, pickle.dumps(work), program_fingerprint(), pure=False
            )
            waiting = deque(batches)
            under_way: deque[Any] = deque()
            while waiting or under_way:
                self._count_threads()
                while waiting and len(under_way) <= _BATCHES_AHEAD * self.threads:
                    task = _replayed, shared, waiting.popleft(), program_fingerprint()
                    under_way.append(self.client.submit(*task, pure=False))
                try:  # fetching a result that is ready may take long, and must not be cut short
                    result = under_way[0].result(NO_WORKERS_S if under_way[0].done() else _LOOK_S)
                except TimeoutError:
                    continue
                under_way.popleft()
                yield result

    def _count_threads(self) -> None:
        """Workers come and go. With none, Dask itself would wait for ever."""
        if (now := time.monotonic()) - self.counted_at < _LOOK_S:
            return
        self.threads, self.counted_at = sum(self.client.nthreads().values()), now
        if self.threads:
            self.idle_since = None
        elif self.idle_since is None:
            self.idle_since = now
            _log.warning("The cluster has no workers. Waiting up to %g s for one.", NO_WORKERS_S)
        elif now - self.idle_since > NO_WORKERS_S:
            raise self._refusal("it has no workers", f"Start one with 'dask worker'. {_RESUME}")

    @contextmanager
    def _explained(self) -> Iterator[None]:
        from distributed import KilledWorker

        try:
            yield
        except InputError:
            raise
        except KilledWorker:
            problem = "several workers in turn died on the same batch"
            raise self._refusal(problem, f"See their logs and their memory. {_RESUME}") from None
        except Exception as error:
            if isinstance(error, OSError | CancelledError) or self.client.status != "running":
                raise self._refusal("the connection was lost", f"Restore it. {_RESUME}") from None
            problem = f"the cluster could not run a batch ({str(error).strip()})"
            raise self._refusal(problem, _SAME_PROGRAM) from error

    def _refusal(self, problem: str, remedy: str) -> InputError:
        return refusal("--scheduler", self.address, problem, remedy)


def _received(pickled: bytes, fingerprint: str) -> Work:
    _require_program(fingerprint)
    work: Work = pickle.loads(pickled)
    return work


def _replayed(work: Work, numbers: range, fingerprint: str) -> list[ManyDays]:
    _require_program(fingerprint)
    return work(numbers)


def _require_program(fingerprint: str) -> None:
    if fingerprint != program_fingerprint():
        problem = "a worker runs another program than this machine, so its days could differ"
        raise refusal("--scheduler", "", problem, _SAME_PROGRAM)
