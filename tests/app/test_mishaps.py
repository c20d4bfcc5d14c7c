"""A kill, a second run and a full disk lose nothing and leave no false result."""

import errno
import fcntl
import os
import resource
import shutil
import signal
import subprocess
import sys
import tempfile
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

import wastetwin
from tests.support import HAMLET
from wastetwin.api import staging
from wastetwin.api.output import Destination, write_files

OLD = {"plan.json": b"old", "front/plan-001.json": b"old", "front/plan-002.json": b"old"}
NEW = {"plan.json": b"new", "front/plan-001.json": b"new", "report.html": b"new"}
STEPS = 10  # three files are written, three leave, the turning point is marked, and three arrive

# Writes NEW into each folder in a child process, which is killed at the step that names the folder.
KILLED = f"""
import os, signal, sys
from pathlib import Path
from wastetwin.api.output import Destination

def fatal(call, steps):
    def step(*arguments):
        if next(steps) == 0:
            os.kill(os.getpid(), signal.SIGKILL)
        return call(*arguments)
    return step

for folder in Path(sys.argv[1]).iterdir():
    if not os.fork():
        steps = iter(range(int(folder.name), -99, -1))
        os.fsync, os.replace = fatal(os.fsync, steps), fatal(os.replace, steps)
        Destination(folder, ()).write({NEW}, [folder / "front/plan-002.json"])
        os._exit(0)
    print(os.waitstatus_to_exitcode(os.wait()[1]), flush=True)
"""


def visible(folder):
    files = (it for it in folder.rglob("*") if it.is_file())
    found = {it.relative_to(folder).as_posix(): it.read_bytes() for it in files}
    return {name: data for name, data in found.items() if not name.startswith(".")}


@pytest.fixture(scope="module")
def killed(tmp_path_factory):
    root = tmp_path_factory.mktemp("killed")
    for step in range(STEPS + 1):
        Destination(root / str(step), ()).write(OLD)
    ended = subprocess.check_output([sys.executable, "-c", KILLED, root], text=True, timeout=120)
    assert sorted(map(int, ended.split())) == [-signal.SIGKILL] * STEPS + [0]
    return root


@pytest.mark.parametrize("step", range(STEPS + 1))
def test_a_kill_never_mixes_two_runs_and_the_next_makes_the_set_whole(killed, step, tmp_path):
    folder = shutil.copytree(killed / str(step), tmp_path / "out")
    expected = OLD if step <= 6 else NEW
    assert visible(folder).items() <= expected.items()
    Destination(folder, ["another.txt"])
    assert visible(folder) == expected
    assert not list(folder.glob(".*"))


def test_a_file_made_since_the_kill_is_not_overwritten(killed, tmp_path):
    folder = shutil.copytree(killed / "7", tmp_path / "out")
    (folder / "plan.json").write_bytes(b"by hand")
    Destination(folder, ["another.txt"])
    assert visible(folder) == NEW | {"plan.json": b"by hand"}


def test_a_plan_that_a_kill_left_hidden_is_found(killed, tmp_path):
    folder = shutil.copytree(killed / "7", tmp_path / "out")
    shutil.copy(HAMLET / "plan.json", next(folder.glob(".*/new/plan.json")))
    assert wastetwin.check(HAMLET, folder / "plan.json").feasible


def test_a_scenario_that_a_kill_left_hidden_is_found(tmp_path):
    shutil.copytree(HAMLET, tmp_path / ".wastetwin-1.tmp/old")
    assert len(wastetwin.check(tmp_path).scenario.stops) == 6


@pytest.mark.parametrize("link", ["sub", ".wastetwin-1.tmp/old"])
def test_a_stage_that_is_found_reaches_through_no_link(link, hamlet_copy, tmp_path, caplog):
    (elsewhere := tmp_path / "elsewhere").mkdir()
    (elsewhere / "mine.txt").write_bytes(b"mine")
    (stage := hamlet_copy / ".wastetwin-1.tmp").mkdir()
    (hamlet_copy / link).symlink_to(elsewhere)
    if link == "sub":
        (stage / "old/sub").mkdir(parents=True)
        (stage / "old/sub/theirs.txt").touch()
    wastetwin.check(hamlet_copy)
    assert visible(elsewhere) == {"mine.txt": b"mine"}
    assert f"left its files in {stage}" in caplog.text


def test_without_locks_only_an_old_write_counts_as_abandoned(killed, tmp_path, monkeypatch):
    def unsupported(*_):
        raise OSError(errno.ENOLCK, "No locks available")

    monkeypatch.setattr(fcntl, "flock", unsupported)
    folder = shutil.copytree(killed / "7", tmp_path / "out")
    Destination(folder, ["another.txt"])
    assert visible(folder) == {}
    os.utime(next(folder.glob(".*")), (0, 0))
    Destination(folder, ["another.txt"])
    assert visible(folder) == NEW


def test_runs_at_once_leave_the_files_of_one(tmp_path, monkeypatch):
    rename, abreast = os.replace, threading.Barrier(2)

    def in_step(*paths):
        """If both could swap at once, they would now take turns file by file."""
        with pytest.raises(threading.BrokenBarrierError):
            abreast.wait(timeout=0.3)
        rename(*paths)

    def run(mark):
        names = ("plan.json", "report.html", f"plan-{mark}.json")
        outdated = (tmp_path / f"plan-{it}.json" for it in "ab")
        write_files({tmp_path / name: mark for name in names}, outdated)

    monkeypatch.setattr(os, "replace", in_step)
    with ThreadPoolExecutor(2) as pool:
        list(pool.map(run, "ab"))
    assert sorted(it.read_text() for it in tmp_path.iterdir()) in (["a"] * 3, ["b"] * 3)


def test_a_slow_write_outlasts_a_quick_one_beside_it(tmp_path):
    def rows():
        yield b"first "
        write_files({tmp_path / "days.csv": "quick"})
        yield b"last"

    write_files({tmp_path / "days.csv": rows()})
    assert visible(tmp_path) == {"days.csv": b"first last"}


def test_a_lock_of_the_users_own_is_not_waited_for_without_end(tmp_path, monkeypatch):
    monkeypatch.setattr(staging, "_PATIENCE_S", 0.02)
    descriptor = os.open(tmp_path, os.O_RDONLY)
    fcntl.flock(descriptor, fcntl.LOCK_EX)
    Destination(tmp_path, ()).write(NEW)
    os.close(descriptor)
    assert visible(tmp_path) == NEW


def test_of_two_new_scenarios_in_one_folder_the_second_is_refused(tmp_path, monkeypatch):
    sync = os.fsync

    def overtaken(descriptor):
        monkeypatch.setattr(os, "fsync", sync)
        shutil.copytree(HAMLET, tmp_path, dirs_exist_ok=True)

    monkeypatch.setattr(os, "fsync", overtaken)
    with pytest.raises(wastetwin.InputError, match="would be overwritten"):
        wastetwin.new(tmp_path)
    assert visible(tmp_path) == visible(HAMLET)


def test_a_full_disk_is_told_before_the_search(hamlet, tmp_path):
    def progress(stage, _):
        pytest.fail(f"the work began: {stage}")

    plan, limits = wastetwin.plan, resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (0, limits[1]))
    try:
        with pytest.raises(wastetwin.InputError, match="cannot be written"):
            plan(hamlet, out=tmp_path / "new/plan.json", progress=progress)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert not list(tmp_path.iterdir())


def test_a_table_that_only_a_case_names_is_not_overwritten(hamlet_copy):
    shutil.copy(HAMLET / "heavy-day.csv", hamlet_copy / "days.csv")
    case = {"cases.heavy": {"demand": {"levels": "days.csv"}}}
    with pytest.raises(wastetwin.InputError, match=r"days\.csv: this is an input"):
        wastetwin.stress(hamlet_copy, PLAN, out=hamlet_copy, overrides=case)


PLAN, SEARCH = HAMLET / "plan.json", ("--iterations=20", "--workers=1")
WRITERS = {
    "new": ("{}/town",),
    "generate": ("pollutants", "{}/town", "--size=1"),
    "plan": (HAMLET, *SEARCH, "--out={}/plan.json"),
    "replan": (HAMLET, PLAN, "--at=08:00", *SEARCH, "--out={}/plan.json"),
    "run": (HAMLET, *SEARCH, "--days=10", "--out={}"),
    "stress": (HAMLET, PLAN, "--days=10", "--workers=1", "--out={}"),
    "replay": (HAMLET, PLAN, "--out={}"),
    "export": (HAMLET, PLAN, "--to=xlsx", "--out={}/routes.xlsx"),
    "calibrate": ("--population=1000", "--out={}"),
}


@pytest.mark.parametrize("command", WRITERS)
def test_a_disk_that_fills_leaves_the_earlier_files(command, cli, snapshot, tmp_path, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    for name in ("plan.json", "results.json", "routes.xlsx"):
        (tmp_path / name).write_text("earlier")
    before = snapshot(tmp_path)
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))  # on the same disk
    monkeypatch.setattr(os, "fsync", full)
    outcome = cli(command, *(str(it).replace("{}", str(tmp_path)) for it in WRITERS[command]))
    assert (outcome.status, outcome.stdout) == (2, "")
    assert "(No space left on device). Make room" in outcome.stderr
    assert snapshot(tmp_path) == before


@pytest.mark.parametrize("command", [wastetwin.plan, wastetwin.run, wastetwin.fleet])
def test_ctrl_c_after_a_search_saves_the_plan_aside(command, tmp_path, monkeypatch, caplog):
    def pressed(*_arguments, **_options):
        raise KeyboardInterrupt

    for module in ("api.planning", "api.running"):
        monkeypatch.setattr(f"wastetwin.{module}.stress_together", pressed)
    monkeypatch.setattr("wastetwin.analysis.fleet.stress_plans", pressed)
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    with pytest.raises(KeyboardInterrupt):
        command(HAMLET, out=tmp_path / "out", iterations=50, workers=1)
    [kept] = tmp_path.rglob("*.json")
    assert f"kept in {kept}" in caplog.text
    visits = {name for route in wastetwin.load_plan(kept).routes for name in route.visits}
    assert visits >= {"h1", "h2", "h3", "b1", "b2"}  # a least fleet has no cart for the lane
    assert not (tmp_path / "out").exists()
