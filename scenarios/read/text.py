"""Turns a user's file into text."""

from pathlib import Path

from wastetwin.scenarios.faults import refusal


def read_text(path: Path) -> str:
    try:
        return path.read_text(encoding="utf-8-sig")
    except OSError as error:
        raise refusal(path, "", f"cannot be read ({error.strerror})", "Check the path.") from None
    except UnicodeDecodeError:
        raise refusal(path, "", "is not UTF-8 text", "Save it as UTF-8.") from None
