"""Delimited and fixed-width text, split into columns of text a block at a time."""

import gzip
import io
import zlib
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from losscost.errors import InputError
from losscost.files.header import Header, Row, split_rows
from losscost.files.text import decoder_for
from losscost.records.config import Source

BLOCK_BYTES = 16 * 2**20
LONGEST_LINE = 2**20
LARGEST_EXPANSION = 500  # of a gzipped file, once it has passed one block


def text_blocks(path: Path, name: str, encoding: str | None) -> Iterator[bytes]:
    """The file as UTF-8 with line feeds, in blocks of whole lines."""
    with path.open("rb") as file:
        stream = gzip.GzipFile(fileobj=file) if file.peek(2)[:2] == b"\x1f\x8b" else file
        try:
            data, rest, total = stream.read(BLOCK_BYTES), b"", 0
            decoder = decoder_for(data, encoding)
            is_plain = encoding is None and b"\0" not in data[:400]
            while data:
                if (total := total + len(data)) > BLOCK_BYTES + LARGEST_EXPANSION * file.tell():
                    raise InputError(f"{name} unpacks to over {LARGEST_EXPANSION} times its size. Unzip it.")
                following = stream.read(BLOCK_BYTES)
                if not (is_plain and data.isascii()):
                    data, is_plain = decoder.decode(data, not following).encode(), False
                data, rest = _whole_lines(rest + data, is_last=not following)
                if b"\0" in data or len(rest) > LONGEST_LINE:
                    raise InputError(
                        f"{name} is not text, a workbook or Parquet, or it has a line of over 1 MB. "
                        "Save it again as CSV, or take it out of the inbox."
                    )
                yield data
                data = following
        except (EOFError, zlib.error, gzip.BadGzipFile):
            raise InputError(f"{name} is a damaged or unfinished gzip file. Copy it again.") from None
        except UnicodeError:
            raise InputError(
                f"{name} is not valid {encoding or 'Unicode'} text. Save it again as UTF-8, or set "
                "`encoding` in its [[sources]] entry in losscost.toml."
            ) from None


def _whole_lines(data: bytes, is_last: bool) -> tuple[bytes, bytes]:
    if is_last:
        data, rest = data.rstrip(b"\x1a"), b""
        data += b"" if data.endswith(b"\n") else b"\n"
    else:
        end = data.rfind(b"\n") + 1 or data.rstrip(b"\r").rfind(b"\r") + 1
        data, rest = data[:end], data[end:]
    if b"\r" in data:
        data = data.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    return data, rest


def raw_batch(lines: object, cells: object, columns: Sequence[pa.Array]) -> pa.Table:
    """Raw records: the line, how many cells it had, and each cell under its column's position."""
    counts = np.broadcast_to(np.asarray(cells, np.int32), len(columns[0]))
    names = ["file_line", "cells", *map(str, range(len(columns)))]
    return pa.table([pa.array(lines, pa.int64()), pa.array(counts), *columns], names=names)


def rows_batch(rows: Iterable[Row], header: Header) -> pa.Table:
    """Rows of any length. Surplus cells stay in the last column, so nothing is lost."""
    width, lines, counts, kept = len(header.names), [], [], []
    for line, cells in rows:
        count = len(cells)
        if count > width and not "".join(cells[width:]).strip():
            count, cells = width, cells[:width]
        elif count > width:
            cells = [*cells[: width - 1], header.separator.join(cells[width - 1 :])]
        lines.append(line)
        counts.append(count)
        kept.append(cells + [""] * (width - count) if count < width else cells)
    columns = [pa.array([cells[place] for cells in kept], pa.string()) for place in range(width)]
    return raw_batch(lines, counts, columns)


def delimited_batches(blocks: Iterator[bytes], header: Header, name: str) -> Iterator[pa.Table]:
    line, above = header.line, header.line
    for block in blocks:
        if above:
            block, above = block.split(b"\n", above)[-1], 0
        if not block:
            continue
        lines = _count_lines(block)
        batch = _split_quickly(block, line, lines, header)
        if batch is None:
            try:
                batch = _split_carefully(block, line, header, name)
            except InputError:  # the block may end inside a quoted value
                block += _to_even_quotes(blocks)
                lines = _count_lines(block)
                batch = _split_carefully(block, line, header, name)
        line += lines
        yield batch


def _count_lines(block: bytes) -> int:
    """Quicker than `bytes.count`, and lets other threads run."""
    return int(np.count_nonzero(np.frombuffer(block, np.uint8) == ord("\n")))


def _to_even_quotes(blocks: Iterator[bytes]) -> bytes:
    """The blocks that finish a quoted value, within reason."""
    more = b""
    while more.count(b'"') % 2 == 0 and len(more) < 4 * BLOCK_BYTES and (block := next(blocks, None)):
        more += block
    return more


def _split_quickly(block: bytes, line: int, lines: int, header: Header) -> pa.Table | None:
    """Arrow's reader, for a block in which every line is one whole record."""
    names = [str(place) for place in range(len(header.names))]
    if header.separator == " " or (b'"' in block and f'{header.separator} "'.encode() in block):
        return None
    try:
        table = pyarrow.csv.read_csv(
            pa.BufferReader(block),
            pyarrow.csv.ReadOptions(column_names=names, use_threads=False, block_size=len(block) + 1),
            pyarrow.csv.ParseOptions(delimiter=header.separator, ignore_empty_lines=False),
            pyarrow.csv.ConvertOptions(column_types=dict.fromkeys(names, pa.string()), check_utf8=False),
        )
    except pa.ArrowInvalid:
        return None
    if len(table) != lines or table[-1][-1].as_py().endswith("\n"):
        return None
    return raw_batch(np.arange(line + 1, line + 1 + len(table)), len(names), table.columns)


def _split_carefully(block: bytes, line: int, header: Header, name: str) -> pa.Table:
    def checked(rows: Iterable[Row]) -> Iterator[Row]:
        for number, cells in rows:
            if any("\n" in cell and cell.count(header.separator) >= len(header.names) - 1 for cell in cells):
                raise InputError(
                    f"{name}, line {number}: a stray quote joins this record to those below it. Remove it."
                )
            yield number, cells

    rows = split_rows(io.StringIO(block.decode()), replace(header, line=line), name)
    return rows_batch(checked(rows) if b'"' in block else rows, header)


def fixed_width_batches(blocks: Iterator[bytes], source: Source) -> Iterator[pa.Table]:
    spans, line = list(source.layout.values()), 0
    for block in blocks:
        rows = pa.array(block.split(b"\n")[:-1], pa.string())
        columns = [pc.utf8_slice_codeunits(rows, s.start - 1, s.start - 1 + s.width) for s in spans]
        batch = raw_batch(np.arange(line + 1, line + 1 + len(rows)), len(spans), columns)
        yield batch.slice(max(source.skip_lines - line, 0))
        line += len(rows)
