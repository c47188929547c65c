"""A raw file through its source's mapping, as batches of typed records in our layout."""

from collections.abc import Iterator
from decimal import Decimal

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from losscost.errors import InputError
from losscost.files.cells import parse_boolean
from losscost.files.dates import day_first
from losscost.files.header import Header
from losscost.files.numbers import DecimalEvidence
from losscost.records import spelling
from losscost.records.config import Source
from losscost.records.landing import column_places
from losscost.records.layout import AMOUNTS, COLUMNS, Column, Kind, canonical_code
from losscost.records.manifest import Raw
from losscost.records.readers import BATCH_RECORDS
from losscost.records.store import Store

_WORDS = pa.dictionary(pa.int32(), pa.string())
_TYPES = {"id": pa.string(), "date": pa.date32(), "amount": spelling.MONEY, "number": pa.float64()}
_NO_LIMIT = r"(?i)^\s*(none|unlimited|no limit)\s*$"


def typed_schema(kind: Kind) -> pa.Schema:
    types = _TYPES | {"boolean": pa.bool_()}
    own = [(column.name, types.get(column.type, _WORDS)) for column in COLUMNS[kind]]
    balances = [("amounts", _WORDS)] if kind == "losses" else []
    return pa.schema([("file", _WORDS), ("file_line", pa.int64()), *own, *balances, ("is_whole", pa.bool_())])


def verified_schema(kind: Kind) -> pa.Schema:
    typed = typed_schema(kind)
    return typed.remove(len(typed) - 1).append(pa.field("row_hash", pa.uint64()))


class MappedFile:
    """Creating one settles how the file spells dates and decimals, or refuses it."""

    def __init__(self, store: Store, name: str, raw: Raw, source: Source) -> None:
        self.name, self.raw, self.source, self._store = name, raw, source, store
        self.columns = {column.name: column for column in COLUMNS[source.kind]}
        self.places = column_places(name, Header(1, raw.headers, 0), source)
        self._held: list[pa.RecordBatch] | None = None
        if raw.records <= BATCH_RECORDS:
            self._held = list(self.batches())
        self.is_day_first = self._date_order()
        self.mark = source.decimal or self._decimal_mark()

    @property
    def notes(self) -> list[str]:
        used = set(self.places.values())
        ignored = [name for place, name in enumerate(self.raw.headers) if name and place not in used]
        return [f"Ignored columns: {', '.join(ignored)}."] * bool(ignored) + self.raw.notes

    def batches(self, *types: str) -> Iterator[pa.RecordBatch]:
        """Raw batches, with the mapped columns (of the given types only, if any)."""
        if self._held is not None:
            yield from self._held
            return
        wanted = {name: str(place) for name, place in self.places.items()}
        wanted = {
            name: place for name, place in wanted.items() if not types or self.columns[name].type in types
        }
        plain = {place for name, place in wanted.items() if self.columns[name].type in ("id", "amount")}
        with self._store.open(self.raw.file) as opened:
            file = pq.ParquetFile(opened, read_dictionary=list(set(wanted.values()) - plain))
            for group in range(file.num_row_groups):
                columns = ["file_line", "cells", *sorted(set(wanted.values()))]
                table = file.read_row_group(group, columns, use_threads=False)
                yield from table.to_batches(BATCH_RECORDS)

    def shown(self, batch: pa.RecordBatch, column: str, rows: np.ndarray) -> pa.Array:
        """The cells as the user wrote them."""
        if column == "record":
            counts = batch["cells"].take(rows).cast(pa.string())
            return pc.binary_join_element_wise(counts, f" values under {len(self.raw.headers)} headers", "")
        if column in self.places:
            return batch[str(self.places[column])].take(rows).cast(pa.string())
        return pa.repeat(str(self.source.constants.get(column, "")), len(rows))

    def typed(self, batch: pa.RecordBatch) -> pa.RecordBatch:
        schema, first = typed_schema(self.source.kind), pa.array(np.zeros(len(batch), np.int32))
        values = {name: self._column(batch, column, first) for name, column in self.columns.items()}
        values["file"] = pa.DictionaryArray.from_arrays(first, [self.name])
        values["amounts"] = pa.DictionaryArray.from_arrays(first, [self.source.amounts])
        values["file_line"] = batch["file_line"]
        if "loss_type" in values and values["loss_type"].null_count:
            either = (values[name].cast(pa.string()) for name in ("loss_type", "coverage"))
            values["loss_type"] = pc.coalesce(*either).dictionary_encode()
        # A short row may leave off blanks at its end, but not an amount: it may have been cut short.
        needed = [place + 1 for name, place in self.places.items() if name in AMOUNTS[self.source.kind]]
        cells = batch["cells"].to_numpy()
        values["is_whole"] = pa.array((cells >= max(needed, default=0)) & (cells <= len(self.raw.headers)))
        return pa.record_batch([values[name] for name in schema.names], schema=schema)

    def total_row(self) -> dict[str, Decimal]:
        names = [name for name in AMOUNTS[self.source.kind] if name in self.places and self.raw.total_row]
        cells = pa.array([self.raw.total_row[self.places[name]] for name in names], pa.string())
        totals = spelling.read_amounts(cells, self.mark, None).to_pylist() if names else []
        return {name: total for name, total in zip(names, totals, strict=True) if total is not None}

    def _cells(self, batch: pa.RecordBatch, column: Column) -> pa.Array:
        cells = batch[str(self.places[column.name])]
        span = self.source.layout.get(self.raw.headers[self.places[column.name]])
        if span and column.type in ("amount", "number"):
            return spelling.unpunched(cells.cast(pa.string()), span.decimals)
        return cells

    def _column(self, batch: pa.RecordBatch, column: Column, first: pa.Array) -> pa.Array:
        """Most columns have few distinct cells, and each of those is read once."""
        if column.name not in self.places:
            constant = pa.array([str(self.source.constants.get(column.name, ""))])
            return self._values(constant, column, ".", None).take(first)
        cells = self._cells(batch, column)
        if column.type in ("id", "amount"):
            return self._values(cells, column, self.mark, None)
        cells = cells.dictionary_encode()
        return self._values(cells.dictionary, column, self.mark, self.source.date_format).take(cells.indices)

    def _values(self, cells: pa.Array, column: Column, mark: str, date_format: str | None) -> pa.Array:
        if codes := self.source.codes.get(column.name):
            ours = {canonical_code("", theirs.strip()): str(code) for theirs, code in codes.items()}
            found = (ours.get(canonical_code("", spelling.read_text(c)), c) for c in cells.to_pylist())
            cells = pa.array(found, pa.string())
        if column.type == "id":
            return spelling.read_ids(cells)
        if column.type == "amount":
            return spelling.read_amounts(cells, mark, column.default)
        if column.type == "date":
            return spelling.read_dates(cells, self.is_day_first, date_format)
        if column.name == "limit":
            cells = pc.replace_substring_regex(cells, _NO_LIMIT, "")
            limits = spelling.read_numbers(cells, mark, None)
            return pc.if_else(pc.equal(limits, 0.0), None, limits)
        if column.type == "number":
            return spelling.read_numbers(cells, mark, column.default)
        texts = [spelling.read_text(cell) or column.default or "" for cell in cells.to_pylist()]
        if column.type == "boolean":
            return pa.array(map(parse_boolean, texts), pa.bool_())
        if column.type == "word":
            texts = [spelling.read_word(text) for text in texts]
        elif column.type == "code":
            texts = [canonical_code(column.name, text) for text in texts]
        return pa.array([text or None for text in texts], pa.string()).dictionary_encode()

    def _distinct(self, *types: str) -> Iterator[pa.Array]:
        for batch in self.batches(*types):
            for name in self.places:
                if self.columns[name].type in types:
                    cells = self._cells(batch, self.columns[name])
                    yield cells.dictionary if isinstance(cells, pa.DictionaryArray) else cells

    def _date_order(self) -> bool:
        if self.source.date_format:
            return False
        unusual = (
            pc.filter(c, pc.invert(pc.match_substring_regex(c, r"^\d{4}"))) for c in self._distinct("date")
        )
        order = day_first(sorted({cell for cells in unusual for cell in cells.to_pylist()}))
        if isinstance(order, str):
            raise InputError(
                f"{self.name}: the date {order.strip()!r} can be read day first or month first. Set "
                'date_format = "%m/%d/%Y" or "%d/%m/%Y" in a [[sources]] entry for it in losscost.toml.'
            )
        return order

    def _decimal_mark(self) -> str:
        has_comma = (ord(",") in spelling.text_bytes(cells) for cells in self._distinct("amount", "number"))
        if self.raw.separator != ";" and not any(has_comma):
            return "."
        evidence = DecimalEvidence()
        for cells in self._distinct("amount", "number"):
            evidence.add(pc.unique(pc.filter(cells, pc.match_substring_regex(cells, "[.,]"))))
            if abs(evidence.point - evidence.comma) > 1000:
                break
        if mark := evidence.mark(self.raw.separator):
            return mark
        raise InputError(
            f"{self.name}: the number {evidence.example.strip()!r} can be read as a decimal or as thousands. "
            'Set decimal = "." or "," in a [[sources]] entry for it in losscost.toml.'
        )
