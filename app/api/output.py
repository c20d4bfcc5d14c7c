"""Writes a command's files all or nothing, and refuses early a place where that cannot work."""

import errno
import json
import logging
import math
import os
import secrets
import tempfile
from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any, TypeAlias

from wastetwin.api.staging import real, recover, staged, turn
from wastetwin.scenarios.faults import Fault, InputError, raise_if_any, refusal

Content: TypeAlias = str | bytes | Iterator[bytes]  # the last for what is too large to hold

RESULTS_FILE = "results.json"
_BLOCK_BYTES = 4096
_ELSEWHERE = "Choose another place for the output."


class Destination:
    """The folder of an `--out`, or None for no output. Make it before the long work starts."""

    def __init__(
        self,
        folder: str | os.PathLike[str] | None,
        names: Iterable[str],
        inputs: Iterable[Path] = (),
    ) -> None:
        self.folder = None if folder is None else Path(folder)
        if self.folder:
            require_writable([self.folder / name for name in names], inputs)

    def write(
        self, files: Mapping[str, Content], outdated: Iterable[Path] = (), *, replacing: bool = True
    ) -> tuple[Path, ...]:
        """Of an older run's `outdated` files, those that are not replaced are removed."""
        if not self.folder:
            return ()
        fresh = {self.folder / name: content for name, content in files.items()}
        return write_files(fresh, outdated, replacing=replacing)


class OutFile:
    """As `Destination`, for an `--out` that is one file."""

    def __init__(self, file: str | os.PathLike[str] | None, inputs: Iterable[Path]) -> None:
        self._targets = [] if file is None else [Path(file)]
        require_writable(self._targets, inputs)

    def write(self, content: Content) -> tuple[Path, ...]:
        return write_files(dict.fromkeys(self._targets, content))


def json_text(document: Mapping[str, Any]) -> str:
    """Strict JSON in ASCII, which any parser reads from any terminal. NaN becomes null."""
    return json.dumps(_finite(document), indent=2, allow_nan=False) + "\n"


def _finite(value: Any) -> Any:
    if isinstance(value, Mapping):
        return {key: _finite(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_finite(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def require_writable(targets: Iterable[Path], inputs: Iterable[Path] = ()) -> None:
    """Raises InputError unless each file could be written now.

    Nothing is created, but what a killed run left half done there is settled.
    """
    sources = [source for source in inputs if source.exists()]
    for target in targets:
        try:
            recover(target.parent)
            if target.exists():
                _require_replaceable(target, sources)
            _require_room(next(parent for parent in real(target).parents if parent.exists()))
        except OSError as error:
            raise _unwritten(target, error) from None


def _require_room(folder: Path) -> None:
    if not folder.is_dir():
        raise refusal(folder, "", "this is a file, and a folder is needed", _ELSEWHERE)
    with tempfile.TemporaryFile(dir=folder) as probe:
        probe.write(bytes(_BLOCK_BYTES))  # a full disk still takes an empty file


def _require_replaceable(target: Path, inputs: list[Path]) -> None:
    if not target.is_file():
        kind = "a folder" if target.is_dir() else "a device or a pipe"
        raise refusal(target, "", f"this is {kind}, and a file is to be written", _ELSEWHERE)
    if any(target.samefile(source) for source in inputs):
        raise refusal(target, "", "this is an input, and would be overwritten", _ELSEWHERE)
    if not os.access(target, os.W_OK):
        raise refusal(target, "", "this file is read-only", _ELSEWHERE)


def require_vacant(targets: Iterable[Path]) -> None:
    remedy = "Choose another folder, or move this file away."
    problem = "it exists, and would be overwritten"
    raise_if_any([Fault(str(path), "", problem, remedy) for path in targets if path.exists()])


def write_files(
    files: Mapping[Path, Content], outdated: Iterable[Path] = (), *, replacing: bool = True
) -> tuple[Path, ...]:
    """Replace all these files or none. A reader never meets one half written, or a mixed set.

    The `outdated` ones, which lie in or below the folder of the others, go in the same step.
    """
    if not files:
        return ()
    # A lone link may lie in a folder that cannot be written.
    paths = [real(path) if len(files) == 1 and not outdated else path.absolute() for path in files]
    root = Path(os.path.commonpath([path.parent for path in paths]))
    named = {path.relative_to(root): it for path, it in zip(paths, files.values(), strict=True)}
    gone = (path.absolute().relative_to(root) for path in outdated)
    try:
        _write(root, named, gone, replacing)
    except OSError as error:
        place = Path(os.path.commonpath(list(files)))
        raise _unwritten(place, error, _rescued(named)) from None
    return tuple(files)


def _write(
    root: Path, files: Mapping[Path, Content], outdated: Iterable[Path], replacing: bool
) -> None:
    with ExitStack() as undo:
        for name in files:
            _make_folders(real(root / name).parent, undo)
        with staged(root) as stage:
            for name, content in files.items():
                data = content.encode(errors="replace") if isinstance(content, str) else content
                stage.add(name, [data] if isinstance(data, bytes) else data)
            with turn(root):  # another run may have written here since the first look
                for target in (root / name for name in files if (root / name).exists()):
                    _require_replaceable(target, [])
                require_vacant(root / name for name in files if not replacing)
                stage.swap(outdated)
        undo.pop_all()


@contextmanager
def rescuing(name: str, text: str) -> Iterator[None]:
    """If the work within is cut short, by Ctrl-C for one, this file is saved aside."""
    try:
        yield
    except BaseException:
        if folder := _rescued({Path(name): text}):
            logging.getLogger("wastetwin").warning("What was found is kept in %s.", folder / name)
        raise


def _rescued(files: Mapping[Path, Content]) -> Path | None:
    """The temporary folder may be on another disk, and so save the fruit of a long search."""
    if not all(isinstance(content, str | bytes) for content in files.values()):
        return None  # a stream is spent, but the study that made it resumes
    with suppress(OSError):
        folder = Path(tempfile.gettempdir(), f"wastetwin-unsaved-{secrets.token_hex(4)}")
        with ExitStack() as undo:
            folder.mkdir(mode=0o700)
            undo.callback(_remove_if_empty, folder)
            _write(folder, files, (), replacing=False)
        return folder
    return None


def _make_folders(folder: Path, undo: ExitStack) -> None:
    for level in (*reversed(folder.parents), folder):
        if not level.exists():
            level.mkdir(exist_ok=True)
            undo.callback(_remove_if_empty, level)


def _remove_if_empty(folder: Path) -> None:
    with suppress(OSError):
        folder.rmdir()


def _unwritten(target: Path, error: OSError, rescued: Path | None = None) -> InputError:
    remedy = _ELSEWHERE
    if error.errno in (errno.ENOSPC, errno.EDQUOT):
        remedy = "Make room, or choose another place for the output."
    if rescued:
        remedy = f"Nothing there has changed. The new files are in {rescued}: copy them from there."
    return refusal(target, "", f"cannot be written ({error.strerror or error})", remedy)
