"""The floor for any pipeline: DuckDB copies an inbox's CSV files to Parquet, and checks nothing.

    python -m benchmarks.speed.plain_copy INBOX TARGET [guess]

It need not keep the order. It is told the columns' types, or with `guess` finds them as it does by default.
"""

import sys
from pathlib import Path

import duckdb

from losscost.records.layout import COLUMNS, KINDS

_TYPES = {"date": "date", "amount": "decimal(18, 6)", "number": "double", "boolean": "boolean"}


def copy(inbox: Path, target: Path, guesses: bool) -> None:
    with duckdb.connect(config={"preserve_insertion_order": False}) as connection:
        for kind in KINDS:
            files = sorted((inbox / kind).iterdir())
            paths = {"files": list(map(str, files)), "to": str(target / f"{kind}.parquet")}
            if guesses:
                connection.execute("copy (from read_csv($files)) to $to", paths)
                continue
            with files[0].open(encoding="utf-8") as first:
                names = first.readline().strip().split(",")
            types = {column.name: _TYPES.get(column.type, "varchar") for column in COLUMNS[kind]}
            connection.execute(
                "copy (from read_csv($files, header = true, auto_detect = false, columns = $columns)) to $to",
                paths | {"columns": {name: types[name] for name in names}},
            )


if __name__ == "__main__":
    copy(Path(sys.argv[1]), Path(sys.argv[2]), sys.argv[3:] == ["guess"])
