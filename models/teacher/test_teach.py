"""Tries the teacher on a few sentences, with one layer of a small encoder."""

import contextlib
import io
import json
import tempfile
import unittest
from pathlib import Path

import teach

ENCODER = ["--encoder", "distilbert/distilbert-base-uncased", "--layers", "1"]


def sentence(text: str, *chunks: tuple[int, int, str]) -> teach.Sentence:
    pairs = [token.split("/") for token in text.split()]
    spans = [{"start": start, "end": end, "label": label} for start, end, label in chunks]
    return {"words": [word for word, _ in pairs], "tags": [tag for _, tag in pairs], "chunks": spans}


TREEBANK = [
    sentence("The/DT dog/NN barked/VBD ./.", (0, 2, "NP"), (2, 3, "VP")),
    sentence("She/PRP gave/VBD him/PRP a/DT chunkbeam/NN", (0, 1, "NP"), (1, 2, "VP"), (2, 3, "NP"), (3, 5, "NP")),
]


def write(path: Path, sentences: list[teach.Sentence]) -> Path:
    path.write_text("".join(json.dumps(s) + "\n" for s in sentences), encoding="utf-8")
    return path


def run(*args: str | Path) -> None:
    with contextlib.redirect_stderr(io.StringIO()):
        teach.main([str(arg) for arg in args])


class TeacherTest(unittest.TestCase):
    def setUp(self) -> None:
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def test_labels_give_their_sentence_back(self) -> None:
        for characters in (False, True):
            for s in TREEBANK:
                self.assertEqual(teach.relabelled(s, *teach.labels(s, characters), characters), s)

    def test_a_teacher_learns_labels_and_resumes(self) -> None:
        teacher, out = self.folder / "teacher", self.folder / "out"
        run("train", write(self.folder / "gold.jsonl", TREEBANK), *ENCODER, "--epochs", "20", "--rate", "1e-3", "--out", teacher)
        long = {"words": ["dog"] * (teach.WINDOW + 5)}
        text = write(self.folder / "text.jsonl", [{"words": s["words"]} for s in TREEBANK] + [long])
        run("label", teacher, text, "--out", out)
        labelled = out / text.name
        found = list(teach.read(labelled))
        self.assertEqual(found[:2], TREEBANK)
        self.assertNotIn("", found[2]["tags"])

        whole = labelled.read_bytes()
        labelled.write_bytes(whole[: whole.index(b"\n") + 9])
        run("label", teacher, text, "--out", out)
        self.assertEqual(labelled.read_bytes(), whole)

        with self.assertRaisesRegex(SystemExit, "no tags to keep"):
            run("label", teacher, text, "--keep-tags", "--out", self.folder / "kept")
        with self.assertRaisesRegex(SystemExit, "written over"):
            run("label", teacher, text, "--out", self.folder)

    def test_bad_input_is_named(self) -> None:
        bad = self.folder / "bad.jsonl"
        bad.write_text('{"words": ["a"]}\nThe dog\n', encoding="utf-8")
        with self.assertRaisesRegex(SystemExit, "bad.jsonl:2: not a sentence"):
            run("train", bad, "--out", self.folder)
        with self.assertRaisesRegex(SystemExit, "needs tags and chunks"):
            run("train", write(bad, [{"words": ["a"]}]), "--out", self.folder)
        with self.assertRaisesRegex(SystemExit, "one name"):
            run("label", self.folder, "a/text.jsonl", "b/text.jsonl", "--out", self.folder)
