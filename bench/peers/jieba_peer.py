"""Time jieba's segmenter on a UTF-8 text file, line by line, on one core.

Prints one JSON line. The dictionary is loaded, and the file read, before the
clocks start. `characters` and `words` leave white space out.
"""

import argparse
import json
import logging
import sys
import time
from pathlib import Path

import jieba  # type: ignore[import-untyped]


def measure(lines: list[str]) -> dict[str, float]:
    """Segment the lines in jieba's default mode: its dictionary, then its HMM."""
    jieba.setLogLevel(logging.ERROR)
    jieba.initialize()
    wall, cpu = time.perf_counter(), time.process_time()
    segmented = [jieba.lcut(line) for line in lines]
    wall, cpu = time.perf_counter() - wall, time.process_time() - cpu
    words = [word for line in segmented for word in line if not word.isspace()]
    return {
        "decode_seconds": wall,
        "decode_cpu_seconds": cpu,
        "characters": sum(map(len, words)),
        "words": len(words),
    }


def main() -> None:
    """Measure the file named on the command line."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("textfile", type=Path)
    path = parser.parse_args().textfile
    try:
        lines = path.read_text(encoding="utf-8-sig").splitlines()
    except (OSError, UnicodeDecodeError) as error:
        sys.exit(f"{path}: {error}")
    print(json.dumps(measure(lines)))


if __name__ == "__main__":
    main()
