"""The floor for any pipeline: DuckDB copies an inbox's CSV files to Parquet, and checks nothing.

It is told the columns' types, so it spends no time guessing them, and it need not keep the order.
"""

import sys
from pathlib import Path

import duckdb

from losscost.records.layout import COLUMNS, KINDS

_TYPES = {"date": "date", "amount": "decimal(18, 6)", "number": "double", "boolean": "boolean"}


def copy(inbox: Path, target: Path) -> None:
    with duckdb.connect(config={"preserve_insertion_order": False}) as connection:
        for kind in KINDS:
            files = sorted((inbox / kind).iterdir())
            with files[0].open(encoding="utf-8") as first:
                names = first.readline().strip().split(",")
            types = {column.name: _TYPES.get(column.type, "varchar") for column in COLUMNS[kind]}
            connection.execute(
                "copy (from read_csv($files, header = true, auto_detect = false, columns = $columns)) to $to",
                {
                    "files": list(map(str, files)),
                    "columns": {name: types[name] for name in names},
                    "to": str(target / f"{kind}.parquet"),
                },
            )


if __name__ == "__main__":
    copy(Path(sys.argv[1]), Path(sys.argv[2]))
