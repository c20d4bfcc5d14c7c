"""A real Dask cluster, which these tests start on the loopback address."""

import os
import socket
import sys

import psutil
import pytest
from distributed import Client, LocalCluster

import wastetwin
from wastetwin.twin import cluster, store

LOCAL = {"host": "127.0.0.1", "protocol": "tcp://", "dashboard_address": None, "silence_logs": 50}
# Dask serves its health pages even with no dashboard, by default at a fixed port.
NO_PAGES = {"scheduler_kwargs": {"dashboard": False, "dashboard_address": "127.0.0.1:0"}}


@pytest.fixture(autouse=True)
def own_store(tmp_path, monkeypatch):
    monkeypatch.setattr(store, "cache_folder", lambda name: tmp_path)


@pytest.fixture(scope="module")
def two_workers():
    with LocalCluster(n_workers=2, threads_per_worker=1, **LOCAL, **NO_PAGES) as local:
        yield local


@pytest.fixture
def no_workers():
    with LocalCluster(n_workers=0, **LOCAL, **NO_PAGES) as local:
        yield local


def test_a_worker_killed_midway_changes_nothing(two_workers, hamlet, hamlet_plan):
    study = {"days": 1000, "engine": "simpy", "cases": "demand+25"}
    with Client(two_workers, set_as_default=False) as client:
        victims = [min(client.run(os.getpid).values())]

    def kill_one(stage, done):
        if done > 0.25 and victims:
            psutil.Process(victims.pop()).kill()

    address = two_workers.scheduler_address
    there = wastetwin.stress(hamlet, hamlet_plan, scheduler=address, progress=kill_one, **study)
    assert not victims
    assert there.to_dict() == wastetwin.stress(hamlet, hamlet_plan, workers=1, **study).to_dict()


def test_the_compiled_engine_gives_identical_days(two_workers, hamlet, hamlet_plan):
    here = wastetwin.stress(hamlet, hamlet_plan, days=2500)
    there = wastetwin.stress(
        hamlet, hamlet_plan, days=2500, scheduler=two_workers.scheduler_address
    )
    assert there.to_dict() == here.to_dict()
    assert there.daily.equals(here.daily)


def test_a_worker_with_another_program_is_refused(two_workers, hamlet, hamlet_plan, monkeypatch):
    monkeypatch.setattr(cluster, "program_fingerprint", lambda: "edited")
    with pytest.raises(wastetwin.InputError, match="another program"):
        wastetwin.stress(hamlet, hamlet_plan, days=5, scheduler=two_workers.scheduler_address)


def test_no_workers_is_no_reason_to_hang(no_workers, hamlet, hamlet_plan, monkeypatch):
    monkeypatch.setattr(cluster, "NO_WORKERS_S", 0)
    with pytest.raises(wastetwin.InputError, match="it has no workers"):
        wastetwin.stress(hamlet, hamlet_plan, days=5, scheduler=no_workers.scheduler_address)


def test_a_scheduler_that_goes_away(no_workers, hamlet, hamlet_plan, monkeypatch):
    monkeypatch.setattr(cluster, "CONNECT_S", 1)
    options = {"scheduler": no_workers.scheduler_address, "progress": lambda *_: no_workers.close()}
    with pytest.raises(wastetwin.InputError, match="connection was lost"):
        wastetwin.stress(hamlet, hamlet_plan, days=5, **options)


@pytest.mark.parametrize("listening", [False, True])
def test_a_scheduler_that_does_not_answer(hamlet, hamlet_plan, monkeypatch, listening):
    monkeypatch.setattr(cluster, "CONNECT_S", 0.3)
    with socket.socket() as mute:
        mute.bind(("127.0.0.1", 0))
        if listening:
            mute.listen()
        address = f"tcp://127.0.0.1:{mute.getsockname()[1]}"
        with pytest.raises(wastetwin.InputError, match="no Dask scheduler answers"):
            wastetwin.stress(hamlet, hamlet_plan, scheduler=address)


@pytest.mark.parametrize("address", ["", "8786", "tcp://:8786", "tcp://nowhere", "a b:x"])
def test_what_is_no_address_is_not_tried(hamlet, hamlet_plan, monkeypatch, address):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(wastetwin.InputError, match="not a host and a port"):
        wastetwin.stress(hamlet, hamlet_plan, scheduler=address)


def test_without_dask_it_names_the_extra(no_workers, hamlet, hamlet_plan):
    with pytest.MonkeyPatch.context() as patch:
        patch.setitem(sys.modules, "distributed", None)
        with pytest.raises(wastetwin.InputError, match=r"wastetwin\[dask\]"):
            wastetwin.stress(hamlet, hamlet_plan, scheduler=no_workers.scheduler_address)
