package main

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/corpus"
	"github.com/chunkbeam/chunkbeam/internal/method"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// taughtLanguages are the codes of the languages that learn from XLM-R, the smallest treebanks first.
var taughtLanguages = strings.Fields("sv de fa ar tr fi hi he id ro es cs nl uk vi ga it ko ru fr")

const taughtLicence = "CC BY-SA 4.0"

const taughtCredit = "Model-labelled text, with the tags and chunks of an XLM-R (Conneau and others, 2020; MIT) that learned " +
	"these UD treebanks: news of NTREX-128 (Federmann, Kocmi and Xin; CC BY-SA 4.0), and where that is short, Common Voice (CC0)"

// The teacher learns at most teacherTokens of each language, and labels about taughtTokens.
const teacherTokens, taughtTokens = 36_000, 45_000

// teach runs models/teacher/teach.py, to label the raw text of the languages with some codes, or of all.
// One teacher learns them all, unless the folder work holds a finished one.
func (b *builder) teach(work string, codes []string) error {
	teacher := filepath.Join(work, "teacher")
	if len(codes) == 0 {
		codes = taughtLanguages
	}
	label := []string{"label", "--bfloat16", "--out", b.labels, teacher}
	for _, code := range codes {
		if !slices.Contains(taughtLanguages, code) {
			return fmt.Errorf("the language %q is not taught (want any of %s)", code, strings.Join(taughtLanguages, " "))
		}
		raw, err := b.readRaw(languageOf(code))
		if err != nil {
			return err
		}
		path := filepath.Join(work, "text", code+".jsonl")
		if err := writeStart(path, raw, taughtTokens); err != nil {
			return err
		}
		label = append(label, path)
	}
	if _, err := os.Stat(filepath.Join(teacher, "teacher.pt")); err != nil {
		if err := b.trainTeacher(work, teacher); err != nil {
			return err
		}
	}
	return b.runTeacher(label)
}

func (b *builder) trainTeacher(work, teacher string) error {
	train := []string{"train", "--layers", "6", "--epochs", "2", "--bfloat16", "--out", teacher}
	for _, code := range taughtLanguages {
		gold, _, err := b.readLanguage(b.readAsWritten, languageOf(code), "upos")
		if err != nil {
			return err
		}
		path := filepath.Join(work, "gold", code+".jsonl")
		if err := writeStart(path, gold, teacherTokens); err != nil {
			return err
		}
		train = append(train, path)
	}
	return b.runTeacher(train)
}

func (b *builder) runTeacher(args []string) error {
	cmd := exec.CommandContext(b.ctx, "python3", append([]string{filepath.Join("models", "teacher", "teach.py")}, args...)...)
	cmd.Stderr = os.Stderr
	if err := cmd.Run(); err != nil {
		return fmt.Errorf("teach.py %s: %w (does python3 have models/teacher/requirements.txt?)", args[0], err)
	}
	return nil
}

// readRaw returns the start of each of a language's files of raw text, in our own sentences and tokens.
func (b *builder) readRaw(l udLanguage) (raw text, err error) {
	const enoughBytes = 20 * taughtTokens
	rules, err := b.tokenRules(l.code)
	if err != nil {
		return nil, err
	}
	contents, err := b.readTexts(b.textFiles(l))
	for _, content := range contents {
		for _, sentence := range rules.Sentences(nil, content[:min(len(content), enoughBytes)], true) {
			raw = append(raw, schemas.Sentence{Words: rules.Words(nil, sentence)})
		}
	}
	return raw, err
}

// writeStart writes the sentences that start within the first tokens of a text, as JSON Lines.
func writeStart(path string, t text, tokens int) error {
	var lines bytes.Buffer
	for ; len(t) > 0 && tokens > 0; t = t[1:] {
		if err := json.NewEncoder(&lines).Encode(schemas.Sentence{Words: t[0].Words, Tags: t[0].Tags, Chunks: t[0].Chunks}); err != nil {
			return err
		}
		tokens -= len(t[0].Words)
	}
	if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
		return err
	}
	return os.WriteFile(path, lines.Bytes(), 0o644)
}

// asTreebank hides that a text is taught, or model.Train would give it the tags of yet another tagger.
func asTreebank(t text) text {
	t = slices.Clone(t)
	for i := range t {
		t[i].Method = schemas.MethodGold
	}
	return t
}

// labelsOf returns the path of the teacher's labels for a language, or "" if there are none.
func (b *builder) labelsOf(l udLanguage) string {
	path := filepath.Join(b.labels, l.code+".jsonl")
	if _, err := os.Stat(path); errors.Is(err, fs.ErrNotExist) || !slices.Contains(taughtLanguages, l.code) {
		return ""
	}
	return path
}

// readTaught returns the text that the teacher has labelled in a language, if any, in folds.
func (b *builder) readTaught(l udLanguage) (text, error) {
	if b.labelsOf(l) == "" {
		return nil, nil
	}
	taught, rejects, err := corpus.ReadAll(b.ctx, []string{b.labelsOf(l)}, corpus.Options{})
	if err == nil && len(rejects) > 0 {
		err = fmt.Errorf("%s:%d: %s", rejects[0].File, rejects[0].Line, rejects[0].Cause)
	}
	for i := range taught {
		taught[i].Method = method.Taught
	}
	return inPassages(taught, udFolds, 10), err
}
