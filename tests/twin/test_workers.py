import os
import signal
import subprocess
import sys
import time
from contextlib import closing
from functools import partial

import pytest

from wastetwin.twin import workers
from wastetwin.twin.workers import run_in_processes

posix_only = pytest.mark.skipif(os.name != "posix", reason="uses signals")


@pytest.fixture(autouse=True)
def workers_always_pay(monkeypatch):
    monkeypatch.setattr(workers, "WORKER_START_S", 1e-9)


def square(folder, parent, fate, number):
    """The parent dawdles from its third batch until a worker has shown up."""
    if os.getpid() != parent:
        (folder / str(os.getpid())).touch()
        print("noise that must not reach the pipe")
        if fate == "dies":
            os._exit(1)
    for _ in range(3000 if number > 1 else 0):
        if any(folder.iterdir()):
            break
        time.sleep(0.01)
    time.sleep(0.01)
    return number**2, os.getpid()


def squares(folder, fate="lives", after_each=lambda: None):
    work = partial(square, folder, os.getpid(), fate)
    with closing(run_in_processes(work, range(30), 2)) as results:
        return [after_each() or result for result in results]


def test_workers_share_the_batches_and_results_keep_their_order(tmp_path):
    values, processes = zip(*squares(tmp_path), strict=True)
    assert values == tuple(number**2 for number in range(30))
    assert len(set(processes)) == 2


def test_the_batch_of_a_dead_worker_is_done_again(tmp_path, caplog):
    assert [value for value, _ in squares(tmp_path, "dies")] == [k**2 for k in range(30)]
    assert "worker process stopped" in caplog.text


def test_quick_work_starts_no_worker(monkeypatch):
    monkeypatch.setattr(workers, "WORKER_START_S", 60)
    monkeypatch.delattr(subprocess, "Popen")
    assert list(run_in_processes(abs, [-1, -2, -3, -4, -5], 8)) == [1, 2, 3, 4, 5]


@posix_only
def test_an_interrupt_leaves_no_worker_behind(tmp_path):
    def interrupt():
        if any(tmp_path.iterdir()):
            signal.raise_signal(signal.SIGINT)

    with pytest.raises(KeyboardInterrupt):
        squares(tmp_path, after_each=interrupt)
    (worker,) = tmp_path.iterdir()
    with pytest.raises(ProcessLookupError):
        os.kill(int(worker.name), 0)


def test_a_script_needs_no_main_guard(tmp_path):
    (tmp_path / "study.py").write_text(
        "import time\n"
        "from wastetwin.twin import workers\n"
        "workers.WORKER_START_S = 1e-9\n"
        "print(len(list(workers.run_in_processes(time.sleep, [0.02] * 40, 2))))\n"
    )
    done = subprocess.run([sys.executable, "study.py"], cwd=tmp_path, capture_output=True)
    assert (done.stdout.split(), done.stderr) == ([b"40"], b"")


def test_threads_keep_the_order_and_run_only_a_little_ahead():
    begun = []
    results = workers.run_in_threads(lambda k: begun.append(k) or k**2, range(100), 2)
    assert [next(results) for _ in range(5)] == [0, 1, 4, 9, 16]
    results.close()
    assert len(begun) < 15


def test_a_fault_in_a_thread_reaches_the_caller():
    with pytest.raises(ZeroDivisionError):
        list(workers.run_in_threads(lambda k: 1 / (k - 7), range(20), 3))
