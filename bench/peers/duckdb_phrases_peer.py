"""List the phrases of an output folder of chunkbeam with DuckDB.

Writes each phrase with its count and its documents to a Parquet file, and
prints one JSON line with the number of rows. It is spared φ².
"""

import json
import sys

import duckdb

QUERY = """
WITH chunks AS (
    SELECT source, document, words, unnest(chunks) AS chunk FROM read_parquet(?)
)
SELECT chunk.label AS label, words[chunk.start + 1 : chunk."end"] AS words,
       count(*) AS count, count(DISTINCT (source, document)) AS documents
FROM chunks GROUP BY 1, 2
"""


def main() -> None:
    """Read the folder named first on the command line, and write the file named second."""
    duckdb.execute("SET enable_progress_bar = false")
    target = sys.argv[2].replace("'", "''")
    copied = duckdb.execute(
        f"COPY ({QUERY}) TO '{target}' (COMPRESSION zstd)",
        [sys.argv[1] + "/sentences/*.parquet"],
    )
    print(json.dumps({"rows": copied.fetchall()[0][0]}))


if __name__ == "__main__":
    main()
