"""TOML files, in whatever encoding an editor saved them."""

import re
import tomllib
from pathlib import Path
from typing import Any

from losscost.errors import InputError
from losscost.files.text import decode, read_bytes


def read_toml(path: Path) -> dict[str, Any]:
    text = decode(read_bytes(Path(path)), path)
    # Text pasted from a web page or a word processor brings spaces that TOML does not know.
    for attempt in (text, text.replace("\xa0", " ").replace("\u200b", "")):
        try:
            return tomllib.loads(attempt)
        except tomllib.TOMLDecodeError as error:
            problem = str(error)
        except (RecursionError, ValueError):
            raise InputError(f"{path} has a value that is too long or too deeply nested.") from None
    lines = text.rstrip("\n").split("\n")
    found = re.search(r"at line (\d+)", problem)
    number = min(int(found[1]), len(lines)) if found else len(lines)
    line = lines[number - 1].strip()
    cause = re.sub(r" \(at [^()]*\)$", "", problem)
    raise InputError(f"{path}, line {number}: {cause}: {line[:120]}\n{_mend(line, cause)}")


def _mend(line: str, cause: str) -> str:
    if re.search("[\u2018\u2019\u201c\u201d]", line):
        return 'Replace the curly quotes with straight ones (").'
    if "\\" in line:
        return "Write a path with forward slashes, or between single quotes."
    if "overwrite" in cause or "twice" in cause:
        return "The same key or section appears earlier. Keep one of them."
    return 'Write text in quotes ("SD"), numbers plainly (0.05, 100000) and dates as YYYY-MM-DD.'
