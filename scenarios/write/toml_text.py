"""Writes `scenario.toml` with its comments, and with every guess marked and listed."""

import json
import re
import textwrap
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

_WIDTH = 100
_NOTE_COLUMN = 32
_BARE_KEY = re.compile(r"[A-Za-z0-9_-]+")
_GUESSES_COMMENT = (
    "What was guessed, and on what ground. The report lists these.\n"
    "When you have put a real figure in place of a guess, delete its line."
)


class Noted(NamedTuple):
    """A value with a comment on its line."""

    value: Any
    note: str


@dataclass(frozen=True)
class Section:
    """One table of the file. The empty path is the top of the file."""

    path: tuple[str, ...]
    entries: Mapping[str, Any] = field(default_factory=dict)  # plain or Noted
    comment: str = ""
    guess: str = ""  # if the table is a guess, on what ground

    @property
    def values(self) -> dict[str, Any]:
        return {
            key: entry.value if isinstance(entry, Noted) else entry
            for key, entry in self.entries.items()
        }

    def changed(self, **entries: Any) -> "Section":
        return replace(self, entries={**self.entries, **entries})


def scenario_text(sections: Sequence[Section], stop_guesses: Mapping[str, str]) -> str:
    """The file. `stop_guesses` says, by column, what was guessed in the table of stops."""
    about_stops = {f"stops.{column}": why for column, why in stop_guesses.items()}
    guesses = about_stops | {".".join(s.path): s.guess for s in sections if s.guess}
    top = [_block(section) for section in sections if not section.path]
    marks = [line for key, why in about_stops.items() for line in _comment(f"GUESS {key}: {why}")]
    tables = [_block(section) for section in sections if section.path]
    listed = _block(Section(("guesses",), guesses, _GUESSES_COMMENT)) if guesses else []
    return "\n\n".join("\n".join(block) for block in (*top, marks, *tables, listed) if block) + "\n"


def _block(section: Section) -> list[str]:
    lines = _comment(section.comment)
    if section.guess:
        lines += _comment(f"GUESS: {section.guess}")
    if section.path:
        lines.append(f"[{'.'.join(map(_key, section.path))}]")
    for key, value in section.values.items():
        line, entry = f"{_key(key)} = {toml_value(value)}", section.entries[key]
        note = _printable(entry.note) if isinstance(entry, Noted) else ""
        lines.append(f"{line:<{_NOTE_COLUMN - 2}}  # {note}" if note else line)
    return lines


def _comment(text: str) -> list[str]:
    return [
        f"# {line}".rstrip()
        for paragraph in text.splitlines()
        for line in textwrap.wrap(_printable(paragraph), _WIDTH - 2) or [""]
    ]


def _printable(text: str) -> str:
    """TOML allows no control character in a comment."""
    return "".join(char if char.isprintable() else " " for char in text)


def _key(name: str) -> str:
    return name if _BARE_KEY.fullmatch(name) else _string(name)


def _string(text: str) -> str:
    # JSON's escapes are TOML's, but for DEL, and for the lone surrogates of undecodable names.
    whole = text.encode("utf-8", "replace").decode("utf-8")
    return json.dumps(whole, ensure_ascii=False).replace("\x7f", "\\u007f")


def toml_value(value: Any) -> str:
    if isinstance(value, str):
        return _string(value)
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, Mapping):
        pairs = ", ".join(f"{_key(key)} = {toml_value(item)}" for key, item in value.items())
        return f"{{ {pairs} }}" if pairs else "{}"
    if isinstance(value, Iterable):
        return f"[{', '.join(map(toml_value, value))}]"
    return str(value)
