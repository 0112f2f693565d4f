"""Chunk a word/TAG file with NLTK's RegexpParser.

    nltk_grammar_peer.py GRAMMAR INPUT OUTPUT

writes the top-level chunks in CoNLL's columns, and prints one JSON line with
their number.

    nltk_grammar_peer.py < CASES

reads JSON lines, each with a grammar, its loop and the tags of some sentences.
For each it prints the chunks of every sentence. They are null where NLTK fails
on the sentence, and the whole line is null where it refuses the grammar.
"""

import json
import signal
import sys
from pathlib import Path

from nltk import RegexpParser, Tree  # type: ignore[import-untyped]

# The CPU seconds after which a sentence is given up: some patterns make NLTK backtrack without end.
PATIENCE = 0.1


def give_up(*_: object) -> None:
    """End a match that takes too long."""
    raise TimeoutError


def chunks(
    parser: RegexpParser, tokens: list[tuple[str, str]]
) -> list[tuple[int, int, str]]:
    """Return the start, end and label of each chunk at the top of the tree."""
    found = []
    start = 0
    for child in parser.parse(tokens):
        if isinstance(child, Tree):
            end = start + len(child.leaves())
            found.append((start, end, child.label()))
            start = end
        else:
            start += 1
    return found


def chunk_file(grammar: str, source: str, target: str) -> None:
    """Chunk every line of a file."""
    parser = RegexpParser(Path(grammar).read_text(encoding="utf-8"))
    total = 0
    with (
        open(source, encoding="utf-8") as lines,
        open(target, "w", encoding="utf-8") as out,
    ):
        for line in lines:
            tokens = [token.rpartition("/")[::2] for token in line.split()]
            labels = ["O"] * len(tokens)
            for start, end, label in chunks(parser, tokens):
                labels[start:end] = ["B-" + label] + ["I-" + label] * (end - start - 1)
                total += 1
            out.writelines(
                f"{word} {tag} {label}\n"
                for (word, tag), label in zip(tokens, labels, strict=True)
            )
            out.write("\n")
    print(json.dumps({"chunks": total}))


def answer(
    grammar: str, loop: int, sentences: list[list[str]]
) -> list[list[str] | None] | None:
    """Chunk the sentences of one case."""
    try:
        parser = RegexpParser(grammar, loop=loop)
    except ValueError:
        return None
    answers: list[list[str] | None] = []
    for tags in sentences:
        try:
            signal.setitimer(signal.ITIMER_VIRTUAL, PATIENCE)
            found = chunks(parser, [(tag, tag) for tag in tags])
            answers.append([f"{start} {end} {label}" for start, end, label in found])
        except (ValueError, TimeoutError):
            answers.append(None)
        finally:
            signal.setitimer(signal.ITIMER_VIRTUAL, 0)
    return answers


def main() -> None:
    """Do what the command line asks."""
    if len(sys.argv) > 1:
        chunk_file(*sys.argv[1:])
        return
    signal.signal(signal.SIGVTALRM, give_up)
    for line in sys.stdin:
        print(json.dumps(answer(**json.loads(line))))


if __name__ == "__main__":
    main()
