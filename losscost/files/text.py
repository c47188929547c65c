"""Bytes to text. One rule for every file that a user gives us."""

import codecs
from pathlib import Path

from losscost.errors import InputError

LARGEST_SMALL_FILE = 200 * 2**20
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
WINDOWS_FALLBACK = "losscost.windows"


def _as_windows(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return bytes(error.object[error.start : error.end]).decode("cp1252", "replace"), error.end


# Bytes that are not UTF-8 are Windows-1252. Deciding byte by byte also reads a file that was pasted
# together from both, and needs no second pass over a large one.
codecs.register_error(WINDOWS_FALLBACK, _as_windows)


def decoder_for(head: bytes, encoding: str | None = None) -> codecs.IncrementalDecoder:
    """A decoder for the file that begins with `head`. A byte-order mark overrules `encoding`."""
    marked = next((name for mark, name in _MARKS if head.startswith(mark)), None)
    if not marked and encoding and not head.startswith(codecs.BOM_UTF8):
        marked = encoding
    sample = head[:400]
    if not marked and sample.count(0) > len(sample) // 4:
        marked = "utf-16-be" if sample[0::2].count(0) > sample[1::2].count(0) else "utf-16-le"
    if marked:
        return codecs.getincrementaldecoder(marked)()
    return codecs.getincrementaldecoder("utf-8-sig")(WINDOWS_FALLBACK)


def read_bytes(path: Path) -> bytes:
    try:
        if path.stat().st_size > LARGEST_SMALL_FILE:
            raise InputError(f"{path} is larger than {LARGEST_SMALL_FILE >> 20} MB, the limit for this file.")
        return path.read_bytes()
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}.") from None


def decode(data: bytes, source: object) -> str:
    """The text of a whole file, with line feeds for line ends. `source` names it in errors."""
    try:
        text = decoder_for(data).decode(data, final=True)
    except UnicodeError:
        text = "\0"
    text = text.rstrip("\x1a")  # the end-of-file mark of DOS
    if "\0" in text:
        raise InputError(f"{source} is not a text file, or is damaged. Save it again as UTF-8 text.")
    return text.lstrip("\ufeff").replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
