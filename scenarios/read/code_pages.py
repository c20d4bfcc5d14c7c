"""Guesses the encoding of a text that is not Unicode."""

import re

_WESTERN = "cp1252"  # Latin-1 with a few more signs, and by far the most common
# What spreadsheets and map programs save. Rarer pages would only add wrong guesses.
_CODE_PAGES = [
    *(_WESTERN, "cp1250", "cp1251", "cp1253", "cp1254", "cp1255", "cp1256", "cp1257", "cp874"),
    *("cp932", "cp949", "gb18030", "cp950", "cp850", "mac_roman"),
]
_CELL_BOUNDARY = re.compile(rb'[\r\n\t,;"]+')
_SAMPLE_CELLS = 500
# An accented letter or two within a Latin word, or a sign on its own.
_WESTERN_RUN = re.compile(
    r"(?<=[A-Za-z])[À-ÏÑ-ÖØ-Üß-ïñ-öø-üŒœ’]{1,2}|[À-ÏÑ-ÖØ-Üß-ïñ-öø-üŒœ]{1,2}(?=[A-Za-z])"
    r"|(?<![^\x00-\x7f])[àéÀ°ºª²€£§«»“”–—·\xa0](?![^\x00-\x7f])"
)


def guess_code_page(data: bytes) -> str | None:
    """A table is mostly digits, which hide its language; so only cells with accents are judged."""
    cells = (cell for cell in _CELL_BOUNDARY.split(data) if not cell.isascii())
    sample = b" ".join(list(dict.fromkeys(cells))[:_SAMPLE_CELLS])
    if _WESTERN_RUN.sub("", sample.decode(_WESTERN, "replace")).isascii():
        return _WESTERN

    from charset_normalizer import from_bytes

    best = from_bytes(sample, cp_isolation=_CODE_PAGES, preemptive_behaviour=False).best()
    if best:
        return best.encoding
    return None if "\ufffd" in sample.decode(_WESTERN, "replace") else _WESTERN
