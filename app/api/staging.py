"""Swaps a set of files for another, so that not even a kill leaves some of each.

The new files are written into a hidden folder. Every old file then moves in there, and only after
that does any new one move out. What a kill cuts short is settled by the next run that writes here.
"""

import errno
import logging
import os
import secrets
import shutil
import sys
import time
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import cache
from pathlib import Path
from stat import S_ISDIR

_NAME = ".wastetwin-{}.tmp"
_NEW, _OLD = "new", "old"
_REPLACED = "replaced"  # what `_OLD` is renamed to, which is the point of no return
_PATIENCE_S = 10.0  # a swap takes milliseconds, so a lock that is held longer is not one of ours
_ABANDONED_S = 24 * 3600  # without locks, only age tells that a run has died


def real(path: Path) -> Path:
    """Where a link leads, so that the link itself survives."""
    return Path(os.path.realpath(path))


class Stage:
    """The hidden folder of one write. Files go by their names from `root`."""

    def __init__(self, root: Path, folder: Path) -> None:
        self.root, self._folder = root, folder
        self._names: list[Path] = []

    def add(self, name: Path, chunks: Iterable[bytes]) -> None:
        new = self._place(_NEW, name)
        with new.open("xb") as file:
            file.writelines(chunks)
            file.flush()
            os.fsync(file.fileno())
        with suppress(FileNotFoundError):
            shutil.copymode(self.root / name, new)
        self._names.append(name)

    def swap(self, outdated: Iterable[Path]) -> None:
        """Call it in one's `turn`. The `outdated` files go, and nothing takes their place."""
        targets = {name: real(self.root / name) for name in self._names}
        leaving = {name: self.root / name for name in outdated} | targets
        arrivals = [(self._folder / _NEW / name, target) for name, target in targets.items()]
        if len(leaving) == len(arrivals) == 1:
            return _move(*arrivals[0])  # one step, so a reader never finds it missing
        departures = [
            (path, self._place(_OLD, name)) for name, path in leaving.items() if path.is_file()
        ]
        (self._folder / _OLD).mkdir(exist_ok=True)
        return _move_all([*departures, (self._folder / _OLD, self._folder / _REPLACED), *arrivals])

    def settle(self) -> None:
        """Goes back or on to a whole set, and clears up. It fills gaps, and overwrites nothing."""
        with suppress(OSError):  # the files then stay here for another try
            for file, path in self._waiting().items():
                if not (target := real(path)).exists():
                    target.parent.mkdir(parents=True, exist_ok=True)
                    _move(file, target)
            shutil.rmtree(self._folder)

    @property
    def has_links(self) -> bool:
        """A stage that is found may have come in a stranger's archive, and they lead anywhere."""
        return any(real(it) != it for move in self._waiting().items() for it in move)

    def _waiting(self) -> dict[Path, Path]:
        """The files of the set that is to stand, each with its place."""
        source = self._folder / (_NEW if (self._folder / _REPLACED).exists() else _OLD)
        files = (it for it in source.rglob("*") if not it.is_dir())
        return {file: self.root / file.relative_to(source) for file in files}

    def _place(self, part: str, name: Path) -> Path:
        path = self._folder / part / name
        path.parent.mkdir(parents=True, exist_ok=True)
        return path


@contextmanager
def staged(root: Path) -> Iterator[Stage]:
    folder = root / _NAME.format(secrets.token_hex(8))
    with ExitStack() as held:
        with turn(root):  # or another run would find it unlocked, and take it for abandoned
            folder.mkdir()
            held.enter_context(_locked(folder))
        stage = Stage(root, folder)
        held.callback(stage.settle)
        yield stage


@contextmanager
def turn(root: Path) -> Iterator[None]:
    """Keeps other runs from swapping in this folder, and settles what dead ones have left."""
    with _locked(root, _PATIENCE_S):
        for folder in _stages_in(root):
            with suppress(OSError), _locked(folder) as free:
                if free or (free is None and time.time() - folder.stat().st_mtime > _ABANDONED_S):
                    _take_up(folder)
        yield


def recover(root: Path) -> None:
    if _stages_in(root):
        with turn(root):
            pass


def _stages_in(root: Path) -> list[Path]:
    """Only the user's own, since a folder such as /tmp is everyone's."""
    with suppress(OSError, ValueError):  # whoever goes on to use the path tells what is wrong
        found = {it: it.lstat() for it in real(root).glob(_NAME.format("*"))}
        user = 0 if sys.platform == "win32" else os.getuid()
        return [
            it for it, facts in found.items() if S_ISDIR(facts.st_mode) and facts.st_uid == user
        ]
    return []


def _take_up(folder: Path) -> None:
    if (stage := Stage(folder.parent, folder)).has_links:
        _tell_of_leaving(folder)
    else:
        stage.settle()


@cache
def _tell_of_leaving(folder: Path) -> None:
    logging.getLogger("wastetwin").warning(
        f"A run that was cut short left its files in {folder}. Some belong behind links, "
        "so take what you need from there yourself, and delete it."
    )


@contextmanager
def _locked(folder: Path, patience_s: float = 0.0) -> Iterator[bool | None]:
    """Whether we hold it, or None where folders cannot be locked. A lock dies with its process."""
    with ExitStack() as opened:
        held = None
        if sys.platform != "win32":
            with suppress(OSError):
                descriptor = os.open(folder, os.O_RDONLY)
                opened.callback(os.close, descriptor)
                held = _lock(descriptor, time.monotonic() + patience_s)
        yield held


def _lock(descriptor: int, until: float) -> bool:
    import fcntl

    while True:
        with suppress(BlockingIOError):
            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
            return True
        if time.monotonic() >= until:
            return False
        time.sleep(0.01)


def _move_all(moves: list[tuple[Path, Path]]) -> None:
    """After a failure the moves are undone backwards, through states that `settle` knows."""
    begun = []
    try:
        for move in moves:
            begun.append(move)
            _move(*move)
    except BaseException:
        with suppress(OSError):
            for source, target in reversed(begun):
                if not os.path.lexists(source):
                    _move(target, source)
        raise


def _move(source: Path, target: Path) -> None:
    try:
        source.replace(target)
    except OSError as error:
        if error.errno != errno.EXDEV:
            raise
        _carry(source, target)


def _carry(source: Path, target: Path) -> None:
    """A link has led to another disk, where a rename cannot reach."""
    draft = target.with_name(_NAME.format(secrets.token_hex(8)))
    try:
        Path(shutil.copy2(source, draft)).replace(target)
    finally:
        draft.unlink(missing_ok=True)
    source.unlink()
