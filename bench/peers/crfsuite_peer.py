"""Train and run CRFsuite on CoNLL files, as the peer of chunkbeam's crf.

It uses L-BFGS with CRFsuite's default settings and the attributes of its
chunking example. The one line of output is JSON. Its times leave out reading
the files and making the attributes, which favours the peer.
"""

import argparse
import json
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

import pycrfsuite  # type: ignore[import-untyped]

WORD, TAG = 0, 1
WINDOW = range(-2, 3)
# A template is a column and the offsets at which it is read.
TEMPLATES: list[tuple[int, range]] = [
    *((WORD, range(at, at + 1)) for at in WINDOW),
    *((WORD, range(at, at + 2)) for at in (-1, 0)),
    *((TAG, range(at, at + n)) for n in (1, 2, 3) for at in WINDOW if at + n <= 3),
]
DECODE_RUNS = 3


class Token(NamedTuple):
    """One line of a CoNLL file."""

    word: str
    tag: str
    label: str


def read(path: Path) -> list[list[Token]]:
    """Return the sentences of a file with the columns word, tag and IOB2."""
    sentences: list[list[Token]] = [[]]
    with path.open(encoding="utf-8") as lines:
        for number, line in enumerate(lines, 1):
            fields = line.split()
            if len(fields) >= len(Token._fields):
                sentences[-1].append(Token(fields[0], fields[1], fields[-1]))
            elif fields:
                sys.exit(f"{path}:{number}: want a word, a tag and a chunk label")
            else:
                sentences.append([])
    return [sentence for sentence in sentences if sentence]


def attributes(sentence: list[Token]) -> pycrfsuite.ItemSequence:
    """Apply the templates. One that reaches outside the sentence gives nothing."""
    items: list[list[str]] = [[] for _ in sentence]
    for column, offsets in TEMPLATES:
        name = "|".join(f"{('w', 'pos')[column]}[{at}]" for at in offsets)
        for i, item in enumerate(items):
            if i + offsets[0] >= 0 and i + offsets[-1] < len(sentence):
                values = "|".join(sentence[i + at][column] for at in offsets)
                item.append(f"{name}={values}")
    items[0].append("__BOS__")
    items[-1].append("__EOS__")
    return pycrfsuite.ItemSequence(items)


def train(sentences: list[list[Token]], model: Path) -> float:
    """Write a model and return the seconds that the optimiser took."""
    trainer = pycrfsuite.Trainer(algorithm="lbfgs", verbose=False)
    for sentence in sentences:
        trainer.append(attributes(sentence), [token.label for token in sentence])
    start = time.perf_counter()
    trainer.train(str(model))
    return time.perf_counter() - start


def decode(sentences: list[list[Token]], model: Path) -> tuple[list[list[str]], float]:
    """Return the labels, and the seconds of the tagger's fastest run."""
    tagger = pycrfsuite.Tagger()
    tagger.open(str(model))
    items = [attributes(sentence) for sentence in sentences]
    labels: list[list[str]] = []
    times = []
    for _ in range(DECODE_RUNS):
        start = time.perf_counter()
        labels = [tagger.tag(item) for item in items]
        times.append(time.perf_counter() - start)
    tagger.close()
    return labels, min(times)


def write(path: Path, sentences: list[list[Token]], labels: list[list[str]]) -> None:
    """Write the word, tag and predicted label of each token."""
    with path.open("w", encoding="utf-8") as out:
        for sentence, predicted in zip(sentences, labels, strict=True):
            for token, label in zip(sentence, predicted, strict=True):
                out.write(f"{token.word} {token.tag} {label}\n")
            out.write("\n")


def main() -> None:
    """Run the peer on the files that the command line names."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("train", type=Path, help="CoNLL file to train on")
    parser.add_argument("test", type=Path, help="CoNLL file to label")
    parser.add_argument("predictions", type=Path, nargs="?", help="file to write")
    args = parser.parse_args()
    try:
        training, test = read(args.train), read(args.test)
    except (OSError, UnicodeDecodeError) as error:
        sys.exit(str(error))
    if not training:
        sys.exit(f"{args.train}: no sentences to train on")

    with tempfile.TemporaryDirectory() as folder:
        model = Path(folder, "model")
        train_seconds = train(training, model)
        labels, decode_seconds = decode(test, model)
    if args.predictions:
        write(args.predictions, test, labels)
    result = {
        "train_seconds": train_seconds,
        "decode_seconds": decode_seconds,
        "tokens": sum(map(len, test)),
    }
    print(json.dumps(result))


if __name__ == "__main__":
    main()
