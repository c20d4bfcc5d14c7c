"""Runs the command line as a user does, and measures it together with its workers."""

import os
import subprocess
import sys
import tempfile
import threading
import time
from contextlib import suppress
from typing import NamedTuple

import psutil

_SAMPLE_S = 0.1
_MAXRSS_BYTES = 1 if sys.platform == "darwin" else 1024


class Measurement(NamedTuple):
    seconds: float
    peak_mib: float
    stderr: str

    def then(self, later):
        """Two commands, one after the other."""
        peak_mib = max(self.peak_mib, later.peak_mib)
        return Measurement(self.seconds + later.seconds, peak_mib, self.stderr + later.stderr)


def measure(*arguments, cache=None):
    """Fails unless the command succeeds. `cache` replaces the user's cache folder."""
    command = [sys.executable, "-m", "wastetwin", *map(str, arguments)]
    environment = os.environ | ({"WASTETWIN_CACHE": str(cache)} if cache else {})
    samples, ended = [0], threading.Event()
    with tempfile.TemporaryFile("w+") as log:
        began = time.perf_counter()
        process = psutil.Popen(command, env=environment, stdout=subprocess.DEVNULL, stderr=log)
        sampler = threading.Thread(target=_sample, args=(process, samples, ended), daemon=True)
        sampler.start()
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - began
        ended.set()
        sampler.join()
        log.seek(0)
        stderr = log.read()
    assert os.waitstatus_to_exitcode(status) == 0, stderr
    # The system knows the exact peak of one process; that of their sum has to be sampled.
    return Measurement(seconds, max(*samples, usage.ru_maxrss * _MAXRSS_BYTES) / 2**20, stderr)


def _sample(process, samples, ended):
    while not ended.wait(_SAMPLE_S):
        with suppress(psutil.Error):  # one of them has just ended
            family = [process, *process.children(recursive=True)]
            samples.append(sum(member.memory_info().rss for member in family))
