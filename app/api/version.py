"""The installed release, which pyproject.toml names."""

from importlib.metadata import version

__version__ = version("wastetwin")
