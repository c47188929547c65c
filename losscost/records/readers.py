"""A submission in any format, as a header and batches of raw records."""

from collections.abc import Iterator
from functools import reduce
from itertools import chain
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from losscost.errors import InputError
from losscost.files.cells import INVISIBLE
from losscost.files.header import SEPARATORS, Header, find_header
from losscost.files.sheets import is_workbook, sheet_rows
from losscost.files.text import read_bytes
from losscost.records.config import Source
from losscost.records.delimited import (
    delimited_batches,
    fixed_width_batches,
    raw_batch,
    rows_batch,
    text_blocks,
)

BATCH_RECORDS = 200_000
MOST_COLUMNS = 1000


def read_submission(path: Path, name: str, source: Source) -> tuple[Header, Iterator[pa.Table]]:
    """The format comes from the content, not from the name."""
    with path.open("rb") as file:
        head = file.read(8)
    known = list(source.headers().values())
    batches: Iterator[pa.Table]
    if head.startswith(b"PAR1"):
        header, batches = _parquet(path, name)
    elif is_workbook(head):
        mend = ", or set `sheet` in its [[sources]] entry in losscost.toml"
        header, rows = sheet_rows(read_bytes(path), known, name, source.sheet, mend)
        starts = range(0, len(rows), BATCH_RECORDS)
        batches = (rows_batch(rows[start : start + BATCH_RECORDS], header) for start in starts)
    elif source.layout:
        header = Header(0, list(source.layout), 0)
        batches = fixed_width_batches(text_blocks(path, name, source.encoding), source)
    else:
        blocks = text_blocks(path, name, source.encoding)
        first = next(blocks, b"")
        header = find_header(first[: 2**18].decode(errors="ignore"), known, source.separator or SEPARATORS)
        batches = delimited_batches(chain([first], blocks), header, name)
    if not header.names:
        raise InputError(f"{name} is empty. Copy it again, or take it out of the inbox.")
    if len(header.names) > MOST_COLUMNS:
        raise InputError(f"{name} has {len(header.names):,} columns. The limit is {MOST_COLUMNS:,}.")
    return header, (_only_records(batch, header) for batch in batches)


def _only_records(batch: pa.Table, header: Header) -> pa.Table:
    """Without blank rows, and without the headers that joining files leaves in the middle."""
    columns, names = batch.columns[2:], header.names
    for expected in ([""] * len(names), names):
        matches = (
            pc.equal(pc.utf8_trim(column, INVISIBLE), name)
            for column, name in zip(columns, expected, strict=True)
        )
        if pc.any(first := next(matches)).as_py():
            batch = batch.filter(pc.invert(reduce(pc.and_, matches, first)))
            columns = batch.columns[2:]
    return batch


def _parquet(path: Path, name: str) -> tuple[Header, Iterator[pa.Table]]:
    def damaged(error: Exception) -> InputError:
        return InputError(f"{name} cannot be read as Parquet ({error}). Copy it again.")

    def batches() -> Iterator[pa.Table]:
        line = 1
        try:
            with pq.ParquetFile(path) as file:
                for batch in file.iter_batches(BATCH_RECORDS):
                    columns = [_as_text(column) for column in batch.columns]
                    yield raw_batch(np.arange(line, line + len(batch)), len(columns), columns)
                    line += len(batch)
        except (pa.ArrowException, OSError) as error:
            raise damaged(error) from None

    try:
        return Header(0, pq.read_schema(path).names, 0), batches()
    except (pa.ArrowException, OSError) as error:
        raise damaged(error) from None


def _as_text(column: pa.Array) -> pa.Array:
    try:
        return pc.fill_null(pc.cast(column, pa.string()), "")
    except (pa.ArrowNotImplementedError, pa.ArrowInvalid):
        return pa.array(["" if cell is None else str(cell) for cell in column.to_pylist()], pa.string())
