"""Train and run Apache OpenNLP's maximum-entropy chunker with its default settings.

Prints one JSON line. decode_seconds covers features and search on one thread,
after a pass that warms the JVM up.
"""

import argparse

from java_peer import drive, prepare


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    for name in ("train", "test", "predicted"):
        parser.add_argument(name)
    args = parser.parse_args()
    drive(prepare("opennlp"), args.train, args.test, args.predicted)


if __name__ == "__main__":
    main()
