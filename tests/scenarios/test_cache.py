"""A damaged, full or read-only cache costs time, and never changes a result."""

import errno
import importlib
import os
import struct
import sys
import tempfile
from pathlib import Path

import numpy as np
import pytest

from wastetwin.scenarios import cache
from wastetwin.scenarios.cache import cache_folder, keep, prune, recall

# The constant comes from two imports away, which no list of the kernel's own files would cover.
MODULES = {
    "wastetwin_far": "FACTOR = 1234.5\n",
    "wastetwin_near": "from wastetwin_far import FACTOR\n",
    "wastetwin_kernel": """\
from wastetwin.scenarios.jit import kernel
from wastetwin_near import FACTOR

@kernel
def scaled(values):
    return values[0] * FACTOR
""",
}


@pytest.fixture(autouse=True)
def root(tmp_path, monkeypatch):
    (tmp_path / "temp").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "temp"))
    monkeypatch.setenv("WASTETWIN_CACHE", str(tmp_path / "cache"))
    return tmp_path / "cache"


@pytest.fixture
def new_run(tmp_path, monkeypatch):
    """Imports the kernel afresh, and gives its result for 2 and whether it had to compile."""
    for name, text in MODULES.items():
        (tmp_path / f"{name}.py").write_text(text)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)

    def run(dtype=float):
        scaled = importlib.import_module("wastetwin_kernel").scaled
        try:
            return scaled(np.array([2], dtype)), bool(scaled.stats.cache_misses)
        finally:
            for name in MODULES:
                del sys.modules[name]

    return run


def read_only(monkeypatch, folder):
    """Permissions would not stop a test that runs as root."""
    writable = cache._writable
    monkeypatch.setattr(cache, "_writable", lambda it: folder not in it.parents and writable(it))


def test_each_type_of_argument_is_compiled_once(new_run):
    runs = [new_run(dtype) for dtype in (float, int, float, int)]
    assert runs == [(2469, True), (2469, True), (2469, False), (2469, False)]


def test_damaged_code_is_compiled_again(new_run, root):
    new_run()
    [file] = root.glob("kernels/*")
    whole = file.read_bytes()
    altered = whole.replace(struct.pack("d", 1234.5), struct.pack("d", 1235.5))
    assert altered != whole
    for damaged in (b"", whole[:100], altered):
        file.write_bytes(damaged)
        assert new_run() == (2469, True)
    assert new_run() == (2469, False)


def test_a_constant_that_changes_far_off_outdates_the_code(new_run, tmp_path):
    new_run()
    (tmp_path / "wastetwin_far.py").write_text("FACTOR = 10.0\n")
    assert new_run() == (20, True)


def test_a_full_disk_stops_no_kernel(new_run, root, monkeypatch, caplog):
    def full(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(Path, "replace", full)
    assert new_run() == (2469, True)
    assert "the next run compiles again" in caplog.text
    assert not list(root.glob("kernels/*"))


def test_a_read_only_cache_is_read_and_a_stand_in_takes_the_rest(new_run, root, monkeypatch):
    new_run()
    [before] = [it.read_bytes() for it in root.glob("kernels/*")]
    read_only(monkeypatch, root)
    assert [new_run(dtype)[1] for dtype in (float, int, int)] == [False, True, False]
    assert [it.read_bytes() for it in root.glob("kernels/*")] == [before]


def test_a_stand_in_that_others_can_write_is_not_used(root, monkeypatch):
    root.touch()
    stand_in = cache_folder("streets").parent
    assert stand_in.parent == root.with_name("temp")
    stand_in.chmod(0o777)
    assert not keep(cache_folder("streets") / "table", b"legs")
    assert not list(stand_in.iterdir())


def test_a_file_under_another_name_is_not_recalled(root):
    assert keep(root / "one", b"legs")
    assert recall(root / "one") == b"legs"
    assert recall((root / "one").rename(root / "other")) is None


def test_the_longest_unused_files_make_room(root):
    for age, name in enumerate(("new.legs", "idle.legs", "used.legs")):
        keep(root / name, bytes(96))
        os.utime(root / name, (0, 1000 - age))
    recall(root / "used.legs")
    prune(root, most_bytes=250)
    assert {it.name for it in root.iterdir()} == {"new.legs", "used.legs"}
