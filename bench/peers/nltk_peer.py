"""Count the tag unigrams, bigrams and trigrams of a word/TAG file with NLTK.

Prints one JSON line with the number of different n-grams of each order.
"""

import json
import sys
from collections import Counter

from nltk.util import ngrams  # type: ignore[import-untyped]


def main() -> None:
    """Count the file named on the command line."""
    counts: list[Counter[tuple[str, ...]]] = [Counter(), Counter(), Counter()]
    with open(sys.argv[1], encoding="utf-8") as lines:
        for line in lines:
            tags = [token.rpartition("/")[2] for token in line.split()]
            for order, table in enumerate(counts, 1):
                table.update(ngrams(tags, order))
    print(json.dumps({"distinct": [len(table) for table in counts]}))


if __name__ == "__main__":
    main()
