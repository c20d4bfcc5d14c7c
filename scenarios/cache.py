"""What is kept between runs: compiled code, travel times and finished batches.

Trouble with the cache costs time and nothing else. A file ends in a checksum of its name and
content, so one that is cut short, altered or misplaced is simply not used.
"""

import os
import secrets
import stat
import tempfile
import zlib
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from platformdirs import user_cache_path

SEAL_BYTES = 4


def cache_folders(kind: str) -> Iterator[Path]:
    """Where to look: under `WASTETWIN_CACHE` or the user's cache folder, and then a stand-in."""
    with suppress(RuntimeError):  # a user who has no home
        if (usual := Path(_root(), kind)).parts[0] != "~":
            yield usual
            if _writable(usual):
                return
    with suppress(OSError):
        yield _stand_in() / kind


def cache_folder(kind: str) -> Path:
    """Where to write. With no room anywhere it is a folder in which `keep` fails."""
    *_, folder = Path(os.devnull), *cache_folders(kind)
    return folder


def _root() -> str | Path:
    return os.environ.get("WASTETWIN_CACHE") or user_cache_path("wastetwin")


def _writable(folder: Path) -> bool:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return False
    return True


def _stand_in() -> Path:
    """For a read-only home. Compiled code is run from it, so no other user may write there."""
    user = os.getuid() if hasattr(os, "getuid") else 0  # on Windows, each has a temp folder
    folder = Path(tempfile.gettempdir(), f"wastetwin-cache-{user}")
    folder.mkdir(mode=0o700, exist_ok=True)
    found = folder.lstat()
    shared = os.name == "posix" and (found.st_uid != user or found.st_mode & 0o077)
    if shared or not stat.S_ISDIR(found.st_mode):
        raise PermissionError(f"{folder} is not private")
    return folder


def recall(file: Path) -> memoryview | None:
    """What `keep` put there, unless it is missing or damaged."""
    try:
        data = memoryview(file.read_bytes())
    except OSError:
        return None
    content = data[:-SEAL_BYTES]
    if data[-SEAL_BYTES:] != _seal(file, content):
        return None
    with suppress(OSError):
        os.utime(file)  # for `prune`
    return content


def keep(file: Path, content: bytes) -> bool:
    """Whether it could be written. Another run meets the old file or the new, never a part."""
    draft = file.with_name(f"{secrets.token_hex(8)}.tmp")
    try:
        file.parent.mkdir(parents=True, exist_ok=True)
        with draft.open("xb") as stream:
            stream.writelines([content, _seal(file, content)])
        draft.replace(file)
    except OSError:
        return False
    finally:
        with suppress(OSError):
            draft.unlink()
    return True


def _seal(file: Path, content: bytes | memoryview) -> bytes:
    return zlib.crc32(content, zlib.crc32(os.fsencode(file.name))).to_bytes(SEAL_BYTES)


def prune(folder: Path, most_bytes: int) -> None:
    """Drop the files that have lain unused the longest, and so the drafts of killed runs too."""
    found = {}
    for file in folder.glob("*.*"):
        with suppress(OSError):  # another run may prune as we look
            found[file] = file.stat()
    for file in sorted(found, key=lambda it: -found[it].st_mtime):
        most_bytes -= found[file].st_size
        if most_bytes < 0:
            with suppress(OSError):
                file.unlink()
