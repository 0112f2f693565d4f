"""Count the tag unigrams, bigrams and trigrams of a word/TAG file with DuckDB.

Prints one JSON line with the number of different n-grams of each order.
"""

import json
import sys

import duckdb

QUERY = """
WITH sentences AS (
    SELECT list_transform(string_split(line, ' '), lambda t: split_part(t, '/', -1)) AS tags
    FROM read_csv(?, columns = {line: 'VARCHAR'}, delim = '\t', quote = '', escape = '',
                  header = false, auto_detect = false)
), windows AS (
    SELECT unnest(tags) AS a, unnest(tags[2:]) AS b, unnest(tags[3:]) AS c FROM sentences
), counted AS MATERIALIZED (
    SELECT a, b, c, count(*) AS n FROM windows GROUP BY ALL
)
SELECT
    (SELECT count(*) FROM (SELECT a, sum(n) FROM counted GROUP BY ALL)),
    (SELECT count(*) FROM (SELECT a, b, sum(n) FROM counted WHERE b IS NOT NULL GROUP BY ALL)),
    (SELECT count(*) FROM counted WHERE c IS NOT NULL)
"""


def main() -> None:
    """Count the file named on the command line."""
    duckdb.execute("SET enable_progress_bar = false")
    print(json.dumps({"distinct": duckdb.execute(QUERY, [sys.argv[1]]).fetchone()}))


if __name__ == "__main__":
    main()
