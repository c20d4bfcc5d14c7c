"""The command line. Its modules import nothing heavy at the top, so that help comes at once."""

from wastetwin.cli.entry import main

__all__ = ["main"]
