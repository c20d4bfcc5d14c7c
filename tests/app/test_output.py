import errno
import json
import os
import tempfile
from pathlib import Path

import pytest

from wastetwin import InputError
from wastetwin.api.output import json_text, require_writable, write_files


@pytest.fixture(autouse=True)
def temp(tmp_path_factory, monkeypatch):
    folder = tmp_path_factory.mktemp("temp")
    monkeypatch.setattr(tempfile, "tempdir", str(folder))
    return folder


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "a.txt").write_text("old a")
    (tmp_path / "c.txt").write_text("old c")
    (tmp_path / "mine.txt").write_text("the user's")
    return tmp_path


def new_files(folder):
    return {folder / name: "new" for name in ("a.txt", "deep/er/b.txt", "c.txt")}


def test_success_replaces_our_files_and_keeps_the_others(folder, snapshot):
    write_files(new_files(folder))
    assert snapshot(folder) == {
        **dict.fromkeys(("a.txt", "deep/er/b.txt", "c.txt"), b"new"),
        **dict.fromkeys(("deep", "deep/er"), False),
        "mine.txt": b"the user's",
    }


@pytest.mark.parametrize(
    ("step", "failing_call"),  # two files leave, the turning point is marked, and three arrive
    [*(("fsync", call) for call in range(1, 4)), *(("replace", call) for call in range(1, 7))],
)
@pytest.mark.parametrize(
    ("error", "raised"),
    [(OSError(errno.ENOSPC, "No space"), InputError), (KeyboardInterrupt(), KeyboardInterrupt)],
)
def test_a_failure_at_any_step_leaves_all_as_it_was(
    folder, snapshot, monkeypatch, step, failing_call, error, raised
):
    before, real, calls = snapshot(folder), getattr(os, step), []

    def failing(*arguments):
        calls.append(arguments)
        if len(calls) == failing_call:
            raise error
        return real(*arguments)

    monkeypatch.setattr(os, step, failing)
    with pytest.raises(raised):
        write_files(new_files(folder))
    assert snapshot(folder) == before


def test_outdated_files_go_only_if_all_else_succeeds(folder, snapshot):
    before, outdated = snapshot(folder), [folder / it for it in ("a.txt", "c.txt", "missing.txt")]
    with pytest.raises(InputError):
        write_files({folder / "a.txt": "new", folder / "mine.txt/b.txt": "new"}, outdated)
    assert snapshot(folder) == before
    write_files({folder / "a.txt": "new"}, outdated)
    assert snapshot(folder) == {"a.txt": b"new", "mine.txt": b"the user's"}


def test_what_finds_no_room_is_kept_in_the_temporary_folder(folder, temp, snapshot, monkeypatch):
    sync = os.fsync

    def full_at_first(descriptor):
        monkeypatch.setattr(os, "fsync", sync)
        raise OSError(errno.ENOSPC, "No space")

    monkeypatch.setattr(os, "fsync", full_at_first)
    with pytest.raises(InputError) as refused:
        write_files(new_files(folder))
    [rescued] = temp.iterdir()
    assert f"The new files are in {rescued}" in str(refused.value)
    assert {path.read_text() for path in new_files(rescued)} == {"new"}
    assert (folder / "a.txt").read_text() == "old a"


def test_a_link_to_another_disk_is_written_through(folder, temp, monkeypatch):
    rename = os.replace

    def within_one_disk(source, target):
        if (temp in Path(source).parents) != (temp in Path(target).parents):
            raise OSError(errno.EXDEV, "Invalid cross-device link")
        rename(source, target)

    (temp / "far.txt").write_text("old")
    (folder / "link").symlink_to(temp / "far.txt")
    monkeypatch.setattr(os, "replace", within_one_disk)
    write_files({folder / "link": "new", folder / "a.txt": "new"})
    assert {it.name: it.read_text() for it in temp.iterdir()} == {"far.txt": "new"}


def test_links_and_permissions_survive(folder):
    (folder / "a.txt").chmod(0o640)
    (folder / "link").symlink_to("a.txt")
    write_files({folder / "link": "new"})
    assert (folder / "link").is_symlink()
    assert (folder / "a.txt").read_text() == "new"
    assert (folder / "a.txt").stat().st_mode & 0o777 == 0o640


def test_a_new_file_is_as_readable_as_any_other(folder):
    write_files({folder / "b.txt": "new"})
    assert (folder / "b.txt").stat().st_mode == (folder / "mine.txt").stat().st_mode


@pytest.mark.parametrize(
    ("target", "words"),
    [
        (".", "a folder"),
        ("a.txt/plan.json", "a folder is needed"),
        ("c.txt", "an input"),
        ("link", "an input"),
        ("pipe", "a device or a pipe"),
        ("x" * 300, "cannot be written"),
    ],
)
def test_unfit_places_are_refused(folder, target, words):
    (folder / "link").symlink_to("c.txt")
    os.mkfifo(folder / "pipe")
    with pytest.raises(InputError, match=words):
        require_writable([folder / target], inputs=[folder / "c.txt"])


def test_trying_a_place_creates_nothing(folder, snapshot):
    before = snapshot(folder)
    require_writable(new_files(folder), inputs=[Path("no such file")])
    assert snapshot(folder) == before


def test_json_has_null_for_what_is_not_a_number():
    text = json_text({"a": [float("nan"), (float("inf"), 1.5)], "name": "Žižkov"})
    assert text.isascii()
    assert json.loads(text) == {"a": [None, [None, 1.5]], "name": "Žižkov"}
