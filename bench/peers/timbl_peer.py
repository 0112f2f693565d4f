"""Train and run TiMBL as a chunker: IB1 over tags -2..+2, IOB2, k = 1, overlap, gain ratio.

Prints one JSON line. decode_seconds is TiMBL's own time for its test phase, on
ready-made instances and one thread; train_seconds is the rest of its run.
"""

import argparse
import json
import re
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

WINDOW = 2
PADDING = ["<none>"] * WINDOW

Sentence = list[list[str]]


def read_conll(path: Path) -> list[Sentence]:
    """Return the columns of each token of each sentence."""
    sentences: list[Sentence] = [[]]
    with path.open(encoding="utf-8") as lines:
        for number, line in enumerate(lines, 1):
            columns = re.findall(r"[^ \t\n]+", line)
            if len(columns) >= 3:
                sentences[-1].append(columns)
            elif columns:
                sys.exit(f"{path}:{number}: want the columns word, tag and IOB2 label")
            elif sentences[-1]:
                sentences.append([])
    return [sentence for sentence in sentences if sentence]


def write_instances(path: Path, sentences: list[Sentence]) -> None:
    """Write one line per token: the tags in its window, then its label."""
    with path.open("w", encoding="utf-8") as out:
        for sentence in sentences:
            tags = PADDING + [token[1] for token in sentence] + PADDING
            for i, token in enumerate(sentence):
                print(*tags[i : i + 2 * WINDOW + 1], token[-1], file=out)


def write_predictions(path: Path, sentences: list[Sentence], classified: Path) -> None:
    """Join each token with the last column of TiMBL's output."""
    with (
        classified.open(encoding="utf-8") as lines,
        path.open("w", encoding="utf-8") as out,
    ):
        for sentence in sentences:
            for token in sentence:
                print(token[0], token[1], next(lines).split()[-1], file=out)
            print(file=out)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    for name in ("train", "test", "predicted"):
        parser.add_argument(name, type=Path)
    args = parser.parse_args()
    if not shutil.which("timbl"):
        sys.exit("timbl is not on the PATH (install Debian's package timbl)")

    sentences = read_conll(args.test)
    with tempfile.TemporaryDirectory() as folder:
        work = Path(folder)
        write_instances(work / "train", read_conll(args.train))
        write_instances(work / "test", sentences)
        command = ["timbl", "-F", "Columns", "-a", "IB1", "-mO", "-w", "gr", "-k", "1"]
        command += ["-f", "train", "-t", "test", "-o", "classified"]
        start = time.perf_counter()
        run = subprocess.run(
            command, cwd=work, capture_output=True, text=True, check=False
        )
        seconds = time.perf_counter() - start
        taken = re.search(r"Seconds taken: ([0-9.]+)", run.stdout + run.stderr)
        if run.returncode != 0 or not taken:
            sys.exit(f"timbl failed:\n{run.stdout}{run.stderr}")
        write_predictions(args.predicted, sentences, work / "classified")

    decode = float(taken[1])
    tokens = sum(map(len, sentences))
    print(
        json.dumps(
            {
                "train_seconds": seconds - decode,
                "decode_seconds": decode,
                "tokens": tokens,
            }
        )
    )


if __name__ == "__main__":
    main()
