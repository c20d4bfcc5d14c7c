"""The files of a GTFS feed, in a zip or a folder, streamed row by row."""

import codecs
import csv
import io
import lzma
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from operator import itemgetter
from pathlib import Path, PurePosixPath
from typing import IO

from wastetwin.scenarios.faults import Fault, InputError, raise_if_any, refusal, some_of
from wastetwin.scenarios.read.code_pages import guess_code_page
from wastetwin.scenarios.read.delimited import CLOSE_THE_QUOTE, swallows_rows

LARGEST_FILE_GB = 10  # unpacked
MOST_COMPRESSION = 500  # timetables shrink some 5 to 30 times
LONGEST_LINE = 100_000

_MOST_FAULTS = 20
_SAMPLE_BYTES = 4_000_000  # on which the encoding is judged
_KEY_FILE = "stop_times.txt"
_GIVE_A_FEED = "Name a GTFS feed: a zip, or a folder with stops.txt, trips.txt and the rest."
# RuntimeError: encrypted, or packed by an unknown method.
_UNREADABLE = (
    *(OSError, EOFError, ValueError, RuntimeError),
    *(zipfile.BadZipFile, zlib.error, lzma.LZMAError),
)


class Feed:
    """Raises InputError unless the path holds exactly one feed."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.warnings: list[str] = []
        self._faults: list[Fault] = []
        self._at = ("", 0)  # the file and line last read
        with _explained(path):
            self._zipped = not path.is_dir()
            sizes = _zip_sizes(path) if self._zipped else _folder_sizes(path)
        self._members = _members(path, list(sizes))
        self._sizes = {name: sizes[member] for name, member in self._members.items()}

    def has(self, name: str) -> bool:
        return name in self._members and self._sizes[name][0] > 0

    def stamp(self) -> tuple[tuple[int, int], ...]:
        """It changes when the feed does."""
        members = sorted(self._members.values())
        with _explained(self.path):
            files = [self.path] if self._zipped else [self.path / it for it in members]
            return tuple((it.stat().st_mtime_ns, it.stat().st_size) for it in files)

    def file(self, name: str) -> str:
        return str(self.path / self._members.get(name, name))

    def fault(self, problem: str, remedy: str) -> None:
        """Of the row last read. The faults of a file are raised together at its end."""
        name, line = self._at
        self._faults.append(Fault(self.file(name), f"line {line}", problem, remedy))
        if len(self._faults) >= _MOST_FAULTS:
            raise InputError(self._faults)

    def rows(self, name: str, required: str, optional: str = "") -> Iterator[list[str]]:
        """The cells of these columns, trimmed. A column that is absent gives empty ones."""
        self._require_readable(name)
        with _explained(self.file(name)), self._text(name) as text:
            lines = self._lines(name, text)
            header = [cell.strip().lower() for cell in next(lines, [])]
            self._require_columns(name, header, required.split())
            width, needed = len(header), max(map(header.index, required.split()), default=0) + 1
            wanted = f"{required} {optional}".split()
            pick = itemgetter(*(header.index(it) if it in header else -1 for it in wanted))
            for row in lines:
                if len(row) != width:
                    if len(row) < needed or "".join(row[width:]).strip():
                        problem = f"it has {len(row)} cells, and the header has {width}"
                        self.fault(problem, "Complete it, and quote any text with a comma.")
                        continue
                    row += [""] * (width - len(row))
                row.append("")
                yield list(map(str.strip, pick(row)))
        raise_if_any(self._faults)

    def _lines(self, name: str, text: IO[str]) -> Iterator[list[str]]:
        """Those that are not empty."""
        separator = max(",;\t", key=text.read(1000).lstrip().partition("\n")[0].count)
        text.seek(0)
        lines = iter(partial(text.readline, LONGEST_LINE), "")
        reader = csv.reader(map(_whole, lines), delimiter=separator, skipinitialspace=True)
        ended = 0
        try:
            for row in reader:
                self._at = (name, ended + 1)
                if reader.line_num > ended + 1 and swallows_rows(row, separator):
                    self.fault("a quotation runs on over the next lines", CLOSE_THE_QUOTE)
                elif row and (row[0].strip() or "".join(row).strip()):
                    yield row
                ended = reader.line_num
        except csv.Error:
            problem = f"it is longer than the limit of {LONGEST_LINE:,} characters"
            raise refusal(self.file(name), f"line {ended + 1}", problem, CLOSE_THE_QUOTE) from None

    def _require_readable(self, name: str) -> None:
        if not self.has(name):
            raise refusal(self.path, "", f"{name} is missing or empty", _GIVE_A_FEED)
        size, packed = self._sizes[name]
        if size > LARGEST_FILE_GB * 1e9:
            problem = f"it is larger than the limit of {LARGEST_FILE_GB} GB"
            raise refusal(self.file(name), "", problem, "Use the feed of a smaller region.")
        if size > max(MOST_COMPRESSION * packed, _SAMPLE_BYTES):
            problem = f"it unpacks to over {MOST_COMPRESSION} times its size, as no timetable does"
            raise refusal(self.file(name), "", problem, "Download the feed again.")

    def _require_columns(self, name: str, header: list[str], required: list[str]) -> None:
        if missing := [column for column in required if column not in header]:
            problem = f"the header lacks {', '.join(missing)}"
            remedy = "GTFS names the columns in the first line."
            raise refusal(self.file(name), "", problem, remedy)
        if twice := [column for column in required if header.count(column) > 1]:
            raise refusal(self.file(name), "", f"the header has {twice[0]} twice", "Remove one.")

    @contextmanager
    def _text(self, name: str) -> Iterator[IO[str]]:
        with self._bytes(name) as data:
            encoding = self._encoding(name, data.read(_SAMPLE_BYTES))
            data.seek(0)
            with io.TextIOWrapper(data, encoding, errors="replace") as text:
                yield text

    @contextmanager
    def _bytes(self, name: str) -> Iterator[IO[bytes]]:
        if self._zipped:
            with zipfile.ZipFile(self.path) as archive, archive.open(self._members[name]) as data:
                yield data
        else:
            with (self.path / self._members[name]).open("rb") as data:
                yield data

    def _encoding(self, name: str, sample: bytes) -> str:
        if sample.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
            return "utf-16"
        if b"\0" in sample:
            raise refusal(self.file(name), "", "this is not UTF-8 text", "Save it as such.")
        try:
            codecs.getincrementaldecoder("utf-8")().decode(sample)
        except UnicodeDecodeError:
            guess = guess_code_page(sample) or "cp1252"
            self.warnings.append(f"{self.file(name)} is not UTF-8, so it was read as {guess}.")
            return guess
        return "utf-8-sig"


def _whole(line: str) -> str:
    if len(line) >= LONGEST_LINE:
        raise csv.Error
    return line


@contextmanager
def _explained(file: object) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except _UNREADABLE as error:
        reason = getattr(error, "strerror", None) or error
        remedy = "Check the path, or download the feed again."
        raise refusal(file, "", f"cannot be read ({reason})", remedy) from None


def _zip_sizes(path: Path) -> dict[str, tuple[int, int]]:
    """Of each file, unpacked and as stored."""
    path.stat()  # so that a missing file is told as such
    if not (path.is_file() and zipfile.is_zipfile(path)):
        raise refusal(path, "", "this is neither a folder nor a whole zip", _GIVE_A_FEED)
    with zipfile.ZipFile(path) as archive:
        return {it.filename: (it.file_size, it.compress_size) for it in archive.infolist()}


def _folder_sizes(path: Path) -> dict[str, tuple[int, int]]:
    files = list(path.iterdir())
    if not any(it.name.lower() == _KEY_FILE for it in files):
        files = list(path.glob("*/*"))
    return {
        it.relative_to(path).as_posix(): (it.stat().st_size,) * 2 for it in files if it.is_file()
    }


def _members(path: Path, names: Sequence[str]) -> dict[str, str]:
    """The files beside stop_times.txt, by their names in small letters."""
    files = {name: PurePosixPath(name.replace("\\", "/")) for name in names}
    folders = {it.parent for it in files.values() if it.name.lower() == _KEY_FILE}
    if not folders:
        inner = [name for name in names if name.lower().endswith(".zip")]
        remedy = f"Unpack it, and name one of: {some_of(inner)}." if inner else _GIVE_A_FEED
        raise refusal(path, "", f"it has no {_KEY_FILE}", remedy)
    if len(folders) > 1:
        problem = f"it holds several feeds: {some_of(sorted(map(str, folders)))}"
        raise refusal(path, "", problem, "Name the folder of one, unpacked.")
    beside = ((name, it) for name, it in files.items() if it.parent in folders)
    return {it.name.lower(): name for name, it in beside if it.suffix.lower() == ".txt"}
