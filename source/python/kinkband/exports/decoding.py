"""Turns the bytes of an export into text."""
import codecs
import unicodedata
from pathlib import Path
from typing import Optional

from ..errors import InputError

# UTF-32's mark begins like UTF-16's, so it comes first.
MARKED_ENCODINGS = ((codecs.BOM_UTF32_LE, "utf-32"), (codecs.BOM_UTF32_BE, "utf-32"),
                    (codecs.BOM_UTF16_LE, "utf-16"), (codecs.BOM_UTF16_BE, "utf-16"))
LARGEST_FILE, MOST_LINES, MOST_CELLS = 100 << 20, 500_000, 10_000_000
WORKBOOK_SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


def read_text(path: Path, encoding: Optional[str] = None) -> str:
    try:
        with path.open("rb") as stream:
            data = stream.read(LARGEST_FILE + 1)
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}.") from error
    cells = sum(map(data.count, (b",", b";", b"\t")))
    if (len(data) > LARGEST_FILE or max(map(data.count, (b"\n", b"\r"))) > MOST_LINES
            or cells > MOST_CELLS):
        raise InputError(f"{path} is past the limit of {MOST_LINES:,} lines, {MOST_CELLS:,} cells "
                         f"or {LARGEST_FILE >> 20} MB.\n  Export fewer points or columns.")
    if data.startswith(WORKBOOK_SIGNATURES):
        raise InputError(f"{path} is a workbook or an archive.\n  Save the sheet as CSV.")
    try:
        text = data.decode(encoding) if encoding else _decode(data)
    except (LookupError, UnicodeError) as error:
        raise InputError(f"cannot decode {path}: {error}.\n"
                         "  Name its encoding, as in --encoding cp850.") from error
    text = text.rstrip("\0\x1a").replace("\ufeff", "")
    if "\0" in text:
        raise InputError(f"{path} is not a text file.\n  Export it as text.")
    # This also makes plain spaces of the typographic ones.
    return unicodedata.normalize("NFKC", text)


def _decode(data: bytes) -> str:
    for mark, encoding in MARKED_ENCODINGS:
        if data.startswith(mark):
            return data.decode(encoding)
    # Digits in UTF-16 have a zero in every other byte.
    for zeros, encoding in ((data[1::2], "utf-16-le"), (data[::2], "utf-16-be")):
        if zeros.count(0) > 0.8 * len(zeros):
            return data.decode(encoding, errors="replace")
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError:
        # A wrong code page cannot change a digit. At worst a name or a unit is not
        # recognised, and that is reported.
        return data.decode("cp1252", errors="replace")
