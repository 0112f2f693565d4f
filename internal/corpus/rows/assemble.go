package rows

import (
	"cmp"
	"errors"
	"slices"
	"strconv"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/corpus/dependency"
	"github.com/chunkbeam/chunkbeam/internal/corpus/escape"
	"github.com/chunkbeam/chunkbeam/internal/corpus/lines"
	"github.com/chunkbeam/chunkbeam/internal/corpus/marks"
	"github.com/chunkbeam/chunkbeam/internal/corpus/sentence"
	"github.com/chunkbeam/chunkbeam/internal/corpus/tree"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// MaxNames bounds the different keys or attributes of a file's tokens.
const MaxNames = 64

// Assembler makes sentences of rows. While Table is set it only gathers them there.
type Assembler struct {
	*sentence.Builder
	Layout
	Table *Table
	// Undo, if set, gives the text that a word, tag, lemma or label stands for.
	Undo func(string) string
	// Chunked says that a sentence without chunks has been looked at, and has none.
	Chunked bool
	// Whole, if set, is the text that the offsets refer to.
	Whole []rune

	keyed, parsed  bool // whether columns bound the sentences, and whether heads give chunks
	written        bool // whether rows may have spacing or offsets
	tokens         []token
	text, lastMeta string // cells of the sentence's first row

	prev    []string // the last row, if keyed
	faulty  bool     // whether that could not be read
	stopped bool
	quotes  int
	spaces  bool
	pending []bracket // those that open before the next row
	chunks  sentence.ChunkTags
	bits    []byte // the tree that Parse spells
	heads   []dependency.Word
	lines   []int64 // of heads
	chunker dependency.Chunker
	cells   []string
}

type bracket struct {
	label      string
	confidence float64
	resumed    bool
}

// NewAssembler returns an assembler that fills b.
func NewAssembler(b *sentence.Builder, l Layout) *Assembler {
	a := &Assembler{Builder: b, Layout: l, keyed: l.Sentence != 0 || l.Document != 0 || l.Starts != 0 || l.Restarts}
	a.written = l.Start != 0 || l.Space != 0 || l.Spacing != 0
	given := l.MiscChunks || l.Chunk != 0
	a.parsed = l.Head != 0 && (b.Out.Chunks == "flat" || b.Out.Dependencies && !given)
	if a.parsed {
		a.Misc, a.Chunk = 0, 0
	}
	return a
}

// Done reports whether no more rows are wanted.
func (a *Assembler) Done() bool { return a.Out.Err() != nil || a.Table != nil && a.Table.Full() }

// Gap takes a blank line.
func (a *Assembler) Gap() {
	if a.Table != nil {
		a.Table.Next.Gap = true
	} else if !a.Gapless {
		a.Flush()
		a.S.ID, a.S.Text = "", ""
	}
}

// Break takes the sure end of a sentence, in a format that marks them all.
func (a *Assembler) Break() {
	if a.Table != nil {
		a.Table.Marked = true
	}
	a.Flush()
}

// OpenChunk starts a bracket before the next row. resumed says that it goes on with the last one of its label.
func (a *Assembler) OpenChunk(label string, confidence float64, resumed bool) {
	if len(a.pending) <= tree.MaxDepth {
		a.pending = append(a.pending, bracket{sentence.LabelOr(label), confidence, resumed})
	}
}

// CloseChunk ends the innermost bracket at the line l.
func (a *Assembler) CloseChunk(l *lines.Line) {
	if n := len(a.pending); n > 0 {
		a.pending = a.pending[:n-1]
	} else if a.Table == nil {
		a.Take(l)
		a.Close("")
	}
}

// Fault takes a line that should be a row and is not.
func (a *Assembler) Fault(l *lines.Line, format string, args ...any) {
	if a.Table != nil {
		return
	}
	if a.stopped {
		a.end()
	}
	a.Take(l)
	a.FailAt(l.Number, format, args...)
	a.faulty = true
}

// Named returns the row of fields that come with their names. The next call reuses it.
func (a *Assembler) Named(names, values []string) []string {
	known := &a.Names
	if a.Table != nil {
		known = &a.Table.Names
	}
	a.cells = append(a.cells[:0], make([]string, len(*known))...)
	for i, name := range names {
		k := slices.Index(*known, name)
		if k < 0 && a.Table != nil && len(*known) < MaxNames {
			k, *known, a.cells = len(*known), append(*known, name), append(a.cells, "")
		}
		if k >= 0 {
			a.cells[k] = values[i]
		}
	}
	return a.cells
}

// Row takes the fields of a token that starts at l.
func (a *Assembler) Row(l *lines.Line, cells []string) {
	if a.Table != nil {
		for i := range cells {
			cells[i] = marks.DecodeEntities(cells[i])
		}
		a.Table.Add(cells)
		return
	}
	word, tag, number := a.Word.Of(cells), a.Tag.Of(cells), a.Number.Of(cells)
	token := len(number) < 3 || !IsRange(number)
	if word == "_" && a.IsPart(cells) {
		return
	}
	if a.keyed {
		a.bound(cells)
	}
	if a.Stops && token {
		a.stop(word, tag)
	}
	if !token && (a.stopped || a.Restarts) {
		return
	} else if !token {
		a.Contraction(cells, wordsInRange(number))
	}
	fresh := a.First == 0
	a.Take(l)
	if fresh {
		a.start(cells)
	}
	if !token || a.Cause != "" {
		a.pending = a.pending[:0]
		return
	}
	switch count := len(a.S.Words) + 1; {
	case a.Counted && !isCount(number, count):
		a.FailAt(l.Number, "word %d of the sentence has the number %.20q (is a row or a blank line missing?)", count, number)
	case word != "" && lines.IsBlank(word), word == "" && sentence.IsSpaceTag(tag):
		a.spaces = true
	case word == "" || tag == "" || tag == "_" && a.Counted:
		a.FailAt(l.Number, "the row lacks its word or tag (columns %d and %d)", a.Word, a.Tag)
	}
	a.addToken(l, cells, word, tag)
}

// start takes what the first row of a sentence says of all of it.
func (a *Assembler) start(cells []string) {
	if a.ID != 0 {
		a.S.ID = a.undo(a.ID.Of(cells))
	}
	a.text = a.Written.Of(cells)
	if a.OwnMeta != 0 {
		a.takeOwn(cells)
	}
}

// wordsInRange returns the 2 of 3-4, and nothing for 5.1.
func wordsInRange(number string) int {
	first, last, _ := strings.Cut(number, "-")
	if p := placeOf(first, last); p.end > p.start {
		return p.end - p.start + 1
	}
	return 0
}

func isCount(number string, count int) bool {
	n, err := strconv.Atoi(number)
	return err == nil && n == count
}

func (a *Assembler) undo(text string) string {
	if a.Undo == nil {
		return text
	}
	return a.Undo(text)
}

// bound ends the sentence if a column says so. A row that could not be read
// may have been the first of the next sentence, so that is rejected with it.
func (a *Assembler) bound(cells []string) {
	if !a.faulty && a.starts(a.prev, cells) {
		a.end()
	}
	if name := a.Document.Of(cells); name != "" {
		a.S.Document = a.undo(name)
		if a.Meta != nil {
			a.S.Meta = a.MetaOf(cells, a.S.Meta)
		}
	} else if a.Confidence != 0 { // our own table fills every row
		a.S.Document = ""
	}
	a.prev, a.faulty = append(a.prev[:0], cells...), false
}

// stop ends the sentence before the first token after a stop that does not close a quotation or bracket.
func (a *Assembler) stop(word, tag string) {
	// A straight quote closes if the sentence has an odd number of them so far.
	if a.stopped && (!mayFollowStop(word, tag) || word == `"` && a.quotes%2 == 0) {
		a.end()
	}
	if word == `"` {
		a.quotes++
	}
	a.stopped = a.stopped || IsStop(word, tag)
}

func (a *Assembler) addToken(l *lines.Line, cells []string, word, tag string) {
	for _, b := range a.pending {
		if b.resumed {
			a.Resume(b.label)
		} else {
			a.Open(b.label, b.confidence)
		}
	}
	a.pending = a.pending[:0]
	if a.Out.Rows != nil {
		*a.Out.Rows = append((*a.Out.Rows)[:len(a.S.Words)], l.Range())
	}
	if a.written {
		a.addWritten(cells, 1)
	}
	a.Add(word, tag)
	if a.Lemma != 0 {
		lemma := cmp.Or(a.Lemma.Of(cells), "_")
		if lemma == unknownLemma || lemma == "&lt;unknown&gt;" {
			lemma = word
		}
		a.S.Lemmas = append(a.S.Lemmas, lemma)
	}
	switch {
	case a.Chunk != 0:
		a.addChunkTag(l, a.Chunk.Of(cells), a.Confidence.Of(cells))
	case a.Misc != 0:
		misc := a.Misc.Of(cells)
		if !strings.Contains(misc, "Chunk=") {
			a.addChunkTag(l, "O", "")
		} else {
			a.S.Method = schemas.MethodGold
			a.addChunkTag(l, cmp.Or(miscValue(misc, "Chunk"), "O"), miscValue(misc, "ChunkConfidence"))
		}
	case a.parsed:
		head, err := strconv.Atoi(a.Head.Of(cells))
		if err != nil || head < 0 {
			head = dependency.NoHead
		}
		class := universalClass(a.Class.Of(cells))
		a.heads = append(a.heads, dependency.Word{Form: word, UPOS: class, Head: head, Relation: a.Relation.Of(cells)})
		a.lines = append(a.lines, l.Number)
	case a.Parse != 0:
		before, after, _ := strings.Cut(a.Parse.Of(cells), "*")
		a.bits = escape.InTree.Append(append(append(a.bits, before...), '('), tag)
		a.bits = append(append(escape.InTree.Append(append(a.bits, ' '), word), ')'), after...)
	}
}

func (a *Assembler) addChunkTag(l *lines.Line, tag, confidence string) {
	if a.spaces && (tag == "O" || tag == "") && lines.IsBlank(a.S.Words[len(a.S.Words)-1]) {
		a.chunks.Skip()
		return
	}
	n, ok := len(a.S.Chunks), false
	a.S.Chunks, ok = a.chunks.Add(a.S.Chunks, tag)
	if !ok {
		a.FailAt(l.Number, "%.40q is no chunk tag (want O, or one such as B-NP)", tag)
	} else if confidence != "" && len(a.S.Chunks) > n {
		a.S.Chunks[n].Confidence = ParseConfidence(confidence)
	}
}

// ParseConfidence reads a probability. A chunk without one is certain.
func ParseConfidence(text string) float64 {
	if p, err := strconv.ParseFloat(text, 64); err == nil && p >= 0 && p <= 1 {
		return p
	}
	return 1
}

// miscValue returns the value of a key in a field such as SpaceAfter=No|Chunk=B-NP.
func miscValue(misc, key string) string {
	for pair := range strings.SplitSeq(misc, "|") {
		if name, value, _ := strings.Cut(pair, "="); name == key {
			return value
		}
	}
	return ""
}

// isParseBit reports a piece of a tree in CoNLL-2012's notation: (NP*, * or *)).
func isParseBit(cell string) bool {
	before, after, found := strings.Cut(cell, "*")
	return found && (before == "" || before[0] == '(') && strings.Trim(after, ")") == ""
}

// Flush ends the sentence in hand, and forgets all that came before.
func (a *Assembler) Flush() {
	if a.Table != nil {
		a.Table.Next.Break = true
		return
	}
	a.end()
	a.prev, a.pending = a.prev[:0], a.pending[:0]
}

// end ends the sentence in hand.
func (a *Assembler) end() {
	if a.First == 0 {
		a.tokens = a.tokens[:0]
		return
	}
	tagged := len(a.S.Brackets) == 0 && len(a.S.Chunks) > 0 // whether cells gave the labels
	if a.Cause == "" && len(a.S.Words) > 0 {
		a.takeChunks()
		a.takeWritten()
	}
	if a.Cause == "" && a.spaces && a.Depth() == 0 {
		a.S.Tree = ""
		sentence.DropSpaces(&a.S, a.Out.Rows)
	}
	if a.Undo != nil && (a.Confidence != 0 || slices.ContainsFunc(a.Text, mayEscape) || len(a.S.Words) > len(a.Text)) {
		for _, list := range [][]string{a.S.Words, a.S.Tags, a.S.Lemmas} {
			for i := range list {
				list[i] = a.Undo(list[i])
			}
		}
		for i := 0; tagged && i < len(a.S.Chunks); i++ {
			a.S.Chunks[i].Label = a.Undo(a.S.Chunks[i].Label)
		}
	}
	if a.text != "" && (a.OwnMeta != 0 || a.S.Text == "" && sentence.IsTextOf(a.text, a.S.Words)) {
		a.S.Text = a.undo(a.text)
	}
	a.tokens, a.text = a.tokens[:0], ""
	a.chunks, a.bits, a.heads, a.lines = sentence.ChunkTags{}, a.bits[:0], a.heads[:0], a.lines[:0]
	a.stopped, a.spaces, a.faulty, a.quotes = false, false, false, 0
	a.Finish()
}

func (a *Assembler) takeChunks() {
	if a.Chunk != 0 || a.Chunked || a.parsed {
		a.S.Method = schemas.MethodGold
	}
	switch {
	case len(a.S.Brackets) > 0:
		a.ChunkBrackets()
	case a.parsed:
		var err error
		a.S.Chunks, err = a.chunker.Chunks(a.S.Chunks, a.heads)
		if fault, ok := errors.AsType[*dependency.Error](err); ok {
			a.FailAt(a.lines[fault.Word], "%v", fault)
		}
		a.Out.Taken = "flat"
	case len(a.bits) > 0:
		root, err := sentence.ParseTree(string(a.bits))
		if err == nil && root.End != len(a.S.Words) {
			err = errors.New("its leaves are not the words")
		}
		if err != nil {
			a.FailWhole("the tree in column %d: %v", a.Parse, err)
			return
		}
		a.SetTree(root, "flat")
	}
}

// mayEscape reports whether a line has a character with which an escape or an entity starts.
func mayEscape(line string) bool {
	return strings.IndexByte(line, '\\') >= 0 || strings.IndexByte(line, '&') >= 0
}
