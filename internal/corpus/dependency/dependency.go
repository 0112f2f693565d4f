// Package dependency makes flat chunks from Universal Dependencies, by a rule
// that is the same for every language.
//
// A word is tight to its governor if it is a determiner, a modifier before or
// after a noun, a part of a name or the like. Tight arcs form groups. A chunk is
// a run of one group's words, and is labelled by the UPOS of its highest word.
package dependency

import (
	"fmt"
	"slices"
	"strings"

	"github.com/chunkbeam/chunkbeam/schemas"
)

// Word is what the rule needs of a line of CoNLL-U.
type Word struct {
	Form, UPOS string
	// Head counts the words from 1. It is 0 for the root, and NoHead if the line gives none.
	Head     int
	Relation string
}

// NoHead is the Head of a word whose HEAD column is empty or not a number.
const NoHead = -1

// Error says why the heads of a sentence are not a tree.
type Error struct {
	// Word is the index, from 0, of the word at fault.
	Word  int
	Cause string
}

func (e *Error) Error() string { return fmt.Sprintf("word %d %s", e.Word+1, e.Cause) }

// maxSkipped is how many words of other groups a chunk may take in, in a row.
const maxSkipped = 3

// Chunker keeps its buffers from one sentence to the next. The zero value is ready.
type Chunker struct {
	// For each word: the top of its group, and its distance from the root.
	group, depth []int
	path         []int
	// marked says which words have a case or mark under them.
	marked []bool
}

// Chunks appends the chunks of a sentence to dst. If the heads are not a tree,
// it returns dst as it was and an *Error.
func (c *Chunker) Chunks(dst []schemas.Chunk, words []Word) ([]schemas.Chunk, error) {
	if err := checkHeads(words); err != nil {
		return dst, err
	}
	if err := c.findGroups(words); err != nil {
		return dst, err
	}
	for start, end := 0, 0; start < len(words); start = end {
		highest := start
		end = start + 1
		for i := end; i < len(words) && i-end <= maxSkipped; i++ {
			if c.group[i] == c.group[start] {
				if end = i + 1; c.depth[i] < c.depth[highest] {
					highest = i
				}
			} else if !skippable(words[i].UPOS) {
				break
			}
		}
		label := labelOf(words[highest].UPOS)
		for i := start; label == "" && i < end; i++ {
			label = labelOf(words[i].UPOS)
		}
		if label != "" {
			dst = append(dst, schemas.Chunk{Start: start, End: end, Label: label, Confidence: 1})
		}
	}
	return dst, nil
}

func checkHeads(words []Word) error {
	root := -1
	for i, w := range words {
		switch {
		case w.Head < 0:
			return &Error{i, "has no head (is this file parsed?)"}
		case w.Head > len(words):
			return &Error{i, fmt.Sprintf("has the head %d, but the sentence has %d words (correct its HEAD)", w.Head, len(words))}
		case w.Head == 0 && root >= 0:
			return &Error{i, fmt.Sprintf("is a second root, after word %d (give it a head, or split the sentence)", root+1)}
		case w.Head == 0:
			root = i
		}
	}
	return nil
}

// findGroups climbs from each word to one that is settled, and settles the
// words on the way back down. Each word is climbed once.
func (c *Chunker) findGroups(words []Word) error {
	const unseen, climbing = 0, -1
	c.group = slices.Grow(c.group[:0], len(words))[:len(words)]
	c.depth = slices.Grow(c.depth[:0], len(words))[:len(words)]
	clear(c.depth)
	c.marked = slices.Grow(c.marked[:0], len(words))[:len(words)]
	clear(c.marked)
	for _, w := range words {
		if relation, _, _ := strings.Cut(w.Relation, ":"); w.Head > 0 && (relation == "case" || relation == "mark") {
			c.marked[w.Head-1] = true
		}
	}
	for first := range words {
		c.path = c.path[:0]
		for i := first; i >= 0 && c.depth[i] <= unseen; i = words[i].Head - 1 {
			if c.depth[i] == climbing {
				return &Error{i, "is in a cycle of heads (correct its HEAD)"}
			}
			c.depth[i], c.path = climbing, append(c.path, i)
		}
		for _, i := range slices.Backward(c.path) {
			c.group[i], c.depth[i] = i, 1
			if head := words[i].Head - 1; head >= 0 {
				c.depth[i] += c.depth[head]
				if tight(words[i], words[head].UPOS, i < head) || i < head && !c.marked[i] && inHanCompound(words[i], words[head]) {
					c.group[i] = c.group[head]
				}
			}
		}
	}
	return nil
}

// tight reports whether a word is in the group of its governor.
func tight(w Word, governor string, before bool) bool {
	relation, subtype, _ := strings.Cut(w.Relation, ":")
	underVerb := governor == "VERB" || governor == "AUX"
	switch relation {
	case "det", "amod", "nummod", "flat", "fixed", "goeswith", "clf":
		return true
	case "compound":
		return subtype != "prt"
	case "nmod":
		return subtype == "poss" && (w.UPOS == "PRON" || w.UPOS == "DET")
	case "aux":
		return underVerb
	case "mark":
		return underVerb && before && w.UPOS == "PART"
	case "advmod":
		return governor == "ADJ" || governor == "ADV" || governor == "NUM"
	}
	return false
}

// inHanCompound reports whether a word with no case or mark makes a compound with
// the governor after it. Some Chinese treebanks write those as nmod.
func inHanCompound(w, governor Word) bool {
	isNominal := w.UPOS == "NOUN" || w.UPOS == "PROPN" || w.UPOS == "PART" || w.UPOS == "NUM" || w.UPOS == "X"
	return w.Relation == "nmod" && isNominal && strings.ContainsFunc(governor.Form, func(r rune) bool { return 0x3400 <= r && r <= 0x9FFF })
}

func skippable(upos string) bool {
	return upos == "PUNCT" || upos == "CCONJ" || upos == "PART" || upos == "ADV" || upos == "ADJ"
}

func labelOf(upos string) string {
	switch upos {
	case "NOUN", "PROPN", "PRON", "NUM", "DET", "SYM", "X":
		return "NP"
	case "VERB", "AUX":
		return "VP"
	case "ADJ":
		return "ADJP"
	case "ADV":
		return "ADVP"
	case "ADP":
		return "PP"
	case "SCONJ":
		return "SBAR"
	case "INTJ":
		return "INTJ"
	}
	return ""
}
