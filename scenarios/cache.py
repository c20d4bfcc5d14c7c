"""Where compiled code and travel times are kept between runs."""

import os
import tempfile
from pathlib import Path

from platformdirs import user_cache_path


def cache_folder(*parts: str) -> Path:
    """A writable folder under `WASTETWIN_CACHE`, by default in the user's cache folder."""
    root = Path(os.environ.get("WASTETWIN_CACHE") or user_cache_path("wastetwin"))
    folder = root.joinpath(*parts)
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:  # a read-only home costs time, but must not stop the work
        return Path(tempfile.mkdtemp(prefix="wastetwin-"))
    return folder
