"""Train and run CoreNLP's shift-reduce parser with its default settings.

Files have one tree a line. Training takes some ten minutes, so the model is kept
beside the jars for as long as the trees stay the same. Prints one JSON line.
decode_seconds covers parsing alone, on one thread of a warm JVM.
"""

import argparse
from pathlib import Path

from java_peer import digest, drive, prepare


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    for name in ("train", "dev", "test", "predicted"):
        parser.add_argument(name)
    args = parser.parse_args()
    cache = prepare("corenlp")
    model = cache / f"model-{digest(Path(args.train), Path(args.dev))}.ser.gz"
    drive(cache, str(model), args.train, args.dev, args.test, args.predicted)


if __name__ == "__main__":
    main()
