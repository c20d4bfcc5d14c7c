import os
import shutil
from contextlib import suppress

import numpy as np
import pytest

from wastetwin.twin import store
from wastetwin.twin.many_days import SUMS, ManyDays
from wastetwin.twin.store import BatchStore

BATCHES = [range(first, first + 10) for first in (1, 11, 21, 31)]


@pytest.fixture(autouse=True)
def root(tmp_path, monkeypatch):
    monkeypatch.setattr(store, "cache_folder", lambda name: tmp_path)
    return tmp_path


def work(days):
    daily = {"cost": np.sqrt(days), "km": np.full(len(days), 0.1)}
    return [ManyDays(daily, *(np.full((2, 3), days.start + k) for k in range(4)))] * 2


def plain(parts):
    return [
        (
            {name: it.tolist() for name, it in part.daily.items()},
            [getattr(part, s).tolist() for s in SUMS],
        )
        for part in parts
    ]


def replayed(study="study", series="series", stop_after=None):
    """The first day of each batch that had to be replayed. The results must be right."""
    done = []

    def executor(work, batches):
        for days in batches:
            if len(done) == stop_after:
                raise KeyboardInterrupt
            done.append(days.start)
            yield work(days)

    with suppress(KeyboardInterrupt):
        results = BatchStore(study).around(executor, series)(work, BATCHES)
        assert list(map(plain, results)) == [plain(work(days)) for days in BATCHES]
    return done


def test_finished_batches_are_not_replayed(caplog):
    assert (replayed(stop_after=2), caplog.text) == ([1, 11], "")
    assert replayed() == [21, 31]
    assert "Resuming" in caplog.text


def test_other_inputs_or_another_program_start_afresh(monkeypatch):
    replayed()
    assert len(replayed(series="other")) == 4
    monkeypatch.setattr(store, "program_fingerprint", lambda: "edited")
    assert len(replayed()) == 4


def test_a_damaged_or_misplaced_batch_is_replayed(root):
    replayed()
    cut, flipped, whole, swapped = sorted(root.glob("*/*"))
    cut.write_bytes(cut.read_bytes()[:-1])
    flipped.write_bytes(flipped.read_bytes().replace(b"cost", b"most"))
    shutil.copy(whole, swapped)
    assert replayed() == [1, 11, 31]
    assert replayed() == []


def test_a_study_keeps_no_more_than_its_share(root, monkeypatch, caplog):
    replayed("sizing", stop_after=1)
    [file] = root.glob("*/*")
    monkeypatch.setattr(store, "MOST_BYTES", 2.5 * file.stat().st_size)
    replayed()
    assert "No more batches can be kept" in caplog.text
    assert replayed() == [21, 31]


def test_old_studies_make_way(root, monkeypatch):
    folders = []
    for age_days in (15, 3, 2, 1):
        replayed(age_days)
        [folder] = set(root.iterdir()) - set(folders)
        folders.append(folder)
        os.utime(folder, (0, folder.stat().st_mtime - age_days * 86400))
    assert set(root.iterdir()) == set(folders[1:])
    size = sum(file.stat().st_size for file in folder.iterdir())
    monkeypatch.setattr(store, "MOST_BYTES", 2 * size)
    BatchStore("next")
    assert set(root.iterdir()) == set(folders[2:])


def test_a_store_that_cannot_be_written_stops_nothing(root, monkeypatch):
    (root / "file").touch()
    monkeypatch.setattr(store, "cache_folder", lambda name: root / "file")
    assert len(replayed()) == 4
