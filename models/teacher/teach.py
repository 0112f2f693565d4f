"""Fine-tunes a pretrained encoder on a treebank, and labels text with it.

Sentences come and go as the JSON Lines of `chunkbeam convert --as jsonl`.
Both commands go on where they stopped when they are run again.
"""

from __future__ import annotations

import argparse
import itertools
import json
import logging
import random
import sys
import time
from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

import torch
from transformers import AutoModel, AutoTokenizer

Sentence = dict[str, Any]

# A longer sentence is cut into windows of so many units.
WINDOW = 120
# The pieces of a word beyond these say little more about it.
PIECES_PER_WORD = 4
SECONDS_BETWEEN_SAVES = 300


@dataclass
class Settings:
    """What it takes to build a teacher again."""

    encoder: str
    layers: int
    characters: bool
    tags: list[str]
    chunks: list[str]


@dataclass
class Window:
    """Part of a sentence, as the encoder sees it."""

    pieces: list[int]
    firsts: list[int]  # the first piece of each unit
    sentence: int
    start: int  # the number of its first unit in the sentence


def read(path: Path) -> Iterator[Sentence]:
    with path.open(encoding="utf-8") as lines:
        for number, line in enumerate(lines, 1):
            try:
                sentence = json.loads(line)
                if not sentence["words"]:
                    raise ValueError("no words")
            except (ValueError, KeyError, TypeError):
                sys.exit(f"{path}:{number}: not a sentence (make the file with chunkbeam convert --as jsonl)")
            yield sentence


def units(sentence: Sentence, characters: bool) -> list[str]:
    """Returns what gets a label: words, or characters."""
    return list("".join(sentence["words"])) if characters else list(sentence["words"])


def labels(sentence: Sentence, characters: bool) -> tuple[list[str], list[str]]:
    """Returns a tag and a chunk label for each unit. A character's tag says whether it begins a word."""
    chunks = ["O"] * len(sentence["words"])
    for chunk in sentence.get("chunks") or []:
        chunks[chunk["start"] : chunk["end"]] = ["I-" + chunk["label"]] * (chunk["end"] - chunk["start"])
        chunks[chunk["start"]] = "B-" + chunk["label"]
    if not characters:
        return sentence["tags"], chunks
    by_character: tuple[list[str], list[str]] = ([], [])
    for word, tag, chunk in zip(sentence["words"], sentence["tags"], chunks, strict=True):
        by_character[0].extend(["B-" + tag] + ["I-" + tag] * (len(word) - 1))
        by_character[1].extend([chunk] + [chunk.replace("B-", "I-", 1)] * (len(word) - 1))
    return by_character


def relabelled(sentence: Sentence, tags: list[str], chunks: list[str], characters: bool) -> Sentence:
    """Is the inverse of labels."""
    words = sentence["words"]
    if characters:
        text = "".join(words)
        starts = [i for i, tag in enumerate(tags) if i == 0 or tag.startswith("B-")]
        words = [text[a:b] for a, b in zip(starts, starts[1:] + [len(text)], strict=True)]
        tags, chunks = [tags[i][2:] for i in starts], [chunks[i] for i in starts]
    spans: list[dict[str, Any]] = []
    for i, chunk in enumerate(chunks):
        if chunk.startswith("I-") and spans and spans[-1]["end"] == i and spans[-1]["label"] == chunk[2:]:
            spans[-1]["end"] = i + 1
        elif chunk != "O":
            spans.append({"start": i, "end": i + 1, "label": chunk[2:]})
    return {"words": words, "tags": tags, "chunks": spans}


class Teacher(torch.nn.Module):
    """An encoder with one output layer for tags and chunk labels."""

    def __init__(self, settings: Settings) -> None:
        super().__init__()
        self.settings = settings
        self.tokeniser = AutoTokenizer.from_pretrained(settings.encoder, add_prefix_space=True)
        depth: dict[str, Any] = {"num_hidden_layers": settings.layers} if settings.layers else {}
        self.encoder = AutoModel.from_pretrained(settings.encoder, **depth)
        # Words that the treebank lacks stay where the others are.
        self.encoder.get_input_embeddings().requires_grad_(False)
        self.output = torch.nn.Linear(self.encoder.config.hidden_size, len(settings.tags) + len(settings.chunks))
        self.known: dict[str, list[int]] = {}

    def windows(self, sentences: Sequence[Sentence]) -> list[Window]:
        texts = [units(s, self.settings.characters) for s in sentences]
        new = sorted({unit for text in texts for unit in text} - self.known.keys())
        if new:
            for unit, pieces in zip(new, self.tokeniser(new, add_special_tokens=False)["input_ids"], strict=True):
                self.known[unit] = pieces[:PIECES_PER_WORD] or [self.tokeniser.unk_token_id]
        windows = []
        for number, text in enumerate(texts):
            for start in range(0, len(text), WINDOW):
                window = Window([self.tokeniser.cls_token_id], [], number, start)
                for unit in text[start : start + WINDOW]:
                    window.firsts.append(len(window.pieces))
                    window.pieces += self.known[unit]
                window.pieces.append(self.tokeniser.sep_token_id)
                windows.append(window)
        return windows

    def forward(self, batch: Sequence[Window]) -> tuple[torch.Tensor, torch.Tensor]:
        """Returns the scores of the tags and of the chunk labels, a row for each unit."""
        width = -(-max(len(w.pieces) for w in batch) // 4) * 4  # few shapes, since each has its own kernels
        pieces = torch.tensor([w.pieces + [self.tokeniser.pad_token_id] * (width - len(w.pieces)) for w in batch])
        mask = torch.arange(width) < torch.tensor([len(w.pieces) for w in batch])[:, None]
        states = self.encoder(input_ids=pieces, attention_mask=mask.long()).last_hidden_state
        firsts = [row * width + first for row, w in enumerate(batch) for first in w.firsts]
        scores = self.output(states.flatten(0, 1)[firsts]).float()
        return scores[:, : len(self.settings.tags)], scores[:, len(self.settings.tags) :]

    def learned(self) -> dict[str, torch.Tensor]:
        return {name: p.detach() for name, p in self.named_parameters() if p.requires_grad}


def batches(windows: list[Window], size: int) -> list[list[Window]]:
    """Groups windows of like length, about size pieces to a batch."""
    groups: list[list[Window]] = [[]]
    for window in sorted(windows, key=lambda w: len(w.pieces)):
        if groups[-1] and (len(groups[-1]) + 1) * len(window.pieces) > size:
            groups.append([])
        groups[-1].append(window)
    return groups


def save(state: dict[str, Any], path: Path) -> None:
    torch.save(state, path.with_suffix(".part"))
    path.with_suffix(".part").replace(path)


def train(args: argparse.Namespace) -> None:
    sentences = [s for path in args.treebank for s in read(path)]
    if not any(s.get("chunks") for s in sentences) or not all(s.get("tags") for s in sentences):
        sys.exit("the treebank needs tags and chunks (convert it with --chunks flat)")
    gold = [labels(s, args.characters) for s in sentences]
    tags, chunks = (sorted({label for pair in gold for label in pair[k]}) for k in (0, 1))
    torch.manual_seed(0)
    teacher = Teacher(Settings(args.encoder, args.layers, args.characters, tags, chunks)).train()
    windows, shuffler, steps = teacher.windows(sentences), random.Random(0), []
    for _ in range(args.epochs):
        shuffler.shuffle(windows)
        epoch = batches(windows, args.batch)
        steps += shuffler.sample(epoch, len(epoch))

    groups = [{"params": teacher.encoder.parameters()}, {"params": teacher.output.parameters()}]
    optimiser = torch.optim.AdamW(groups, fused=True)
    args.out.mkdir(parents=True, exist_ok=True)
    checkpoint, done, saved = args.out / "checkpoint.pt", 0, time.monotonic()
    job = {"settings": asdict(teacher.settings), "steps": len(steps)}
    if checkpoint.exists():
        state = torch.load(checkpoint)
        if state["job"] != job:
            sys.exit(f"{args.out} holds an unfinished teacher of other data or options (remove it, or choose another --out)")
        teacher.load_state_dict(state["weights"], strict=False)
        optimiser.load_state_dict(state["optimiser"])
        done = state["done"]
    for step in range(done, len(steps)):
        rate = args.rate * min((step + 1) / (0.06 * len(steps)), 1 - step / len(steps))
        optimiser.param_groups[0]["lr"], optimiser.param_groups[1]["lr"] = rate, 10 * rate
        with torch.autocast("cpu", torch.bfloat16, enabled=args.bfloat16):
            scores = teacher(steps[step])
        loss = torch.zeros(())
        for k, names in enumerate((tags, chunks)):
            wanted = [names.index(label) for w in steps[step] for label in gold[w.sentence][k][w.start : w.start + WINDOW]]
            loss = loss + torch.nn.functional.cross_entropy(scores[k], torch.tensor(wanted))
        torch.autograd.backward(loss)
        optimiser.step()
        optimiser.zero_grad()
        if step % 50 == 0:
            print(f"step {step} of {len(steps)}: loss {loss.item():.3f}", file=sys.stderr, flush=True)
        if time.monotonic() - saved > SECONDS_BETWEEN_SAVES:
            save({"job": job, "done": step + 1, "weights": teacher.learned(), "optimiser": optimiser.state_dict()}, checkpoint)
            saved = time.monotonic()
    save({"settings": asdict(teacher.settings), "weights": teacher.learned()}, args.out / "teacher.pt")
    checkpoint.unlink(missing_ok=True)


def predict(teacher: Teacher, sentences: list[Sentence], keep_tags: bool) -> Iterator[Sentence]:
    settings = teacher.settings
    found = [([""] * n, [""] * n) for n in (len(units(s, settings.characters)) for s in sentences)]
    for batch in batches(teacher.windows(sentences), 1024):
        for k, (scores, names) in enumerate(zip(teacher(batch), (settings.tags, settings.chunks), strict=True)):
            best = iter(scores.argmax(1).tolist())
            for w in batch:
                found[w.sentence][k][w.start : w.start + WINDOW] = [names[next(best)] for _ in w.firsts]
    for sentence, (tags, chunks) in zip(sentences, found, strict=True):
        if keep_tags and not sentence.get("tags"):
            sys.exit(f"the sentence {' '.join(sentence['words'][:8])!r} has no tags to keep (leave out --keep-tags)")
        yield relabelled(sentence, sentence["tags"] if keep_tags else tags, chunks, settings.characters)


def finished_lines(path: Path) -> int:
    """Counts the whole lines of an earlier run, and cuts off the rest."""
    with path.open("a+b") as file:
        file.seek(0)
        whole = [len(line) for line in file if line.endswith(b"\n")]
        file.truncate(sum(whole))
    return len(whole)


def label(args: argparse.Namespace) -> None:
    if len({path.name for path in args.text}) < len(args.text):
        sys.exit("two texts have one name, and would be written to one file (rename one)")
    if not (args.teacher / "teacher.pt").exists():
        sys.exit(f"{args.teacher} holds no finished teacher (run train first)")
    state = torch.load(args.teacher / "teacher.pt")
    teacher = Teacher(Settings(**state["settings"])).eval()
    if args.keep_tags and teacher.settings.characters:
        sys.exit("this teacher finds its own words, so it cannot keep their tags (leave out --keep-tags)")
    teacher.load_state_dict(state["weights"], strict=False)
    teacher.to(torch.bfloat16 if args.bfloat16 else torch.float32)
    args.out.mkdir(parents=True, exist_ok=True)
    for path in args.text:
        target = args.out / path.name
        if target.exists() and target.samefile(path):
            sys.exit(f"{path} would be written over (choose another --out)")
        rest = itertools.islice(read(path), finished_lines(target), None)
        with target.open("a", encoding="utf-8") as out, torch.inference_mode():
            while sentences := list(itertools.islice(rest, 1000)):
                out.writelines(json.dumps(s, ensure_ascii=False) + "\n" for s in predict(teacher, sentences, args.keep_tags))
        print(f"labelled {target}", file=sys.stderr, flush=True)


def main(argv: list[str]) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    commands = parser.add_subparsers(required=True)
    trainer = commands.add_parser("train", help="fine-tune an encoder on tags and chunks")
    trainer.set_defaults(run=train)
    trainer.add_argument("treebank", type=Path, nargs="+", help="a file that is named twice counts twice")
    trainer.add_argument("--encoder", default="FacebookAI/xlm-roberta-base", help="a name on huggingface.co, or a folder")
    trainer.add_argument("--layers", type=int, default=0, help="keep only the encoder's first layers, for speed")
    trainer.add_argument("--characters", action="store_true", help="label characters, and so find the words too")
    trainer.add_argument("--epochs", type=int, default=2)
    trainer.add_argument("--rate", type=float, default=1e-4, help="the highest learning rate")
    trainer.add_argument("--batch", type=int, default=640, help="pieces of words in a step")
    labeller = commands.add_parser("label", help="give sentences a teacher's tags and chunks")
    labeller.set_defaults(run=label)
    labeller.add_argument("teacher", type=Path, help="the folder that train wrote")
    labeller.add_argument("text", type=Path, nargs="+", help="each is written to --out under its own name")
    labeller.add_argument("--keep-tags", action="store_true", help="add chunks, and leave the tags as they are")
    for command in (trainer, labeller):
        command.add_argument("--out", type=Path, required=True, help="a folder")
        command.add_argument("--bfloat16", action="store_true", help="several times as fast, on a processor that has it")
    args = parser.parse_args(argv)
    logging.getLogger("transformers").setLevel(logging.ERROR)  # or it lists each weight that a teacher leaves out
    try:
        args.run(args)
    except OSError as error:
        sys.exit(str(error))


if __name__ == "__main__":
    main(sys.argv[1:])
