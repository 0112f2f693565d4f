"""Read every Parquet table below a folder with pyarrow and with DuckDB.

Fails if the two disagree on any value, or a part is not compressed with zstd.
Prints one JSON line with each table's columns and number of rows.
"""

import json
import sys
from pathlib import Path

import duckdb
import pyarrow.parquet as pq  # type: ignore[import-untyped]


def read(table: Path) -> dict[str, object]:
    """Return the columns and row count of one folder of parts."""
    for part in table.glob("*.parquet"):
        meta = pq.read_metadata(part)
        if meta.num_row_groups and meta.row_group(0).column(0).compression != "ZSTD":
            sys.exit(f"{part} is not compressed with zstd")
    arrow = pq.read_table(table)
    rows = duckdb.execute(
        "SELECT * FROM read_parquet(?)", [str(table / "*.parquet")]
    ).fetchall()
    if [
        dict(zip(arrow.column_names, row, strict=True)) for row in rows
    ] != arrow.to_pylist(maps_as_pydicts="strict"):
        sys.exit(f"{table}: pyarrow and DuckDB read different rows")
    return {"columns": arrow.column_names, "rows": len(rows)}


def main() -> None:
    """Read the tables below the folder named on the command line."""
    root = Path(sys.argv[1])
    tables = sorted({part.parent for part in root.rglob("*.parquet")})
    print(
        json.dumps(
            {table.relative_to(root).as_posix(): read(table) for table in tables}
        )
    )


if __name__ == "__main__":
    main()
