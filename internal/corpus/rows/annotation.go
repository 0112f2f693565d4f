package rows

import (
	"slices"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/corpus/lines"
	"github.com/chunkbeam/chunkbeam/internal/corpus/sentence"
)

// The columns beyond words and tags.

// free lists the columns that have no role yet.
func (c *chooser) free() []Column {
	return slices.DeleteFunc(slices.Clone(c.columns), func(k Column) bool { return c.Role(k) != "" })
}

// unknownLemma is what TreeTagger writes where it has none. The word stands in for it.
const unknownLemma = "<unknown>"

func (c *chooser) chooseLemma() {
	for _, k := range LemmaNames.All(c.Names) {
		if c.Role(k) == "" && (c.Lemma == 0 || c.isEmpty(c.Lemma) && !c.isEmpty(k)) {
			c.Lemma = k
		}
	}
	if c.Lemma != 0 || WordNames.Has(c.Word.Of(c.Names)) {
		return
	}
	// Normalised forms keep their endings, so of several columns the lemmas are those that differ most from the words.
	words, most := c.cells[c.Word], -1
	for _, k := range c.free() {
		cells, differing := c.cells[k], 0
		for i, word := range words {
			if !strings.EqualFold(word, cells[i]) {
				differing++
			}
		}
		inflected := Count(words, func(word string) bool { return len(word) > 3 && lines.IsLetter(word[0]) })
		onlyCase := differing == 0 && inflected > 20 && !slices.Equal(words, cells)
		if differing > most && !onlyCase && (slices.Contains(cells, unknownLemma) || areLemmas(words, cells)) {
			c.Lemma, most = k, differing
		}
	}
}

func (c *chooser) chooseChunks() {
	c.Misc = Names{"misc"}.In(c.Names)
	c.MiscChunks = slices.ContainsFunc(c.cells[c.Misc], func(cell string) bool { return miscValue(cell, "Chunk") != "" })
	for _, k := range ChunkNames.All(c.Names) {
		if c.Role(k) == "" && Share(c.cells[k], sentence.IsChunkTag) >= 0.5 {
			c.Chunk = k
			return
		}
	}
	// We add our column at the end, so the last one counts.
	for _, k := range c.free() {
		cells := c.cells[k]
		labelled := Share(cells, func(cell string) bool { return opensChunk(cell) && cell != "O" })
		entities := 2*Share(cells, isEntity) > labelled
		foreign := len(c.Names) > 0 && (len(c.columns) > 3 || strings.Contains(Plain(k.Of(c.Names)), "ne"))
		switch {
		case Share(cells, isParseBit) == 1 && strings.HasPrefix(cells[0], "(") && c.Parse == 0 && k == c.Tag+1:
			c.Parse = k
		case k < c.Tag || foreign || Share(cells, sentence.IsChunkTag) < 0.5:
		case c.isWritten() && !c.table.Inline && Share(cells, opensChunk) > 0:
			c.Chunk = k
			if entities {
				c.note("column 3 holds entity labels, which are read as chunks (leave them out with --columns 1,2)")
			}
		case labelled > 0 && !entities && (c.Chunk == 0 || int(k) == len(c.columns) && len(c.columns) > 4):
			c.Chunk = k
		}
	}
	if c.Chunk != 0 {
		c.Parse = 0
	}
}

// chooseDependencies finds heads that count from 1, with the relations of Universal Dependencies.
func (c *chooser) chooseDependencies() {
	if c.Number == 0 || len(c.table.Rows) == 0 || c.cells[c.Number][0] != "1" {
		return
	}
	head, relation := headNames.In(c.Names), relationNames.In(c.Names)
	for _, k := range c.free() {
		if len(c.Names) == 0 && head == 0 && int(k) < len(c.columns) && Share(c.cells[k], isInteger) > 0.9 {
			if r := slices.IndexFunc(c.cells[k+1:], func(cells []string) bool { return Share(cells, isUniversalRelation) >= 0.6 }); r >= 0 {
				head, relation = k, k+1+Column(r)
			}
		}
	}
	if !slices.Contains(c.cells[head], "0") && !c.Counted || Share(c.cells[head], isInteger) == 0 {
		return
	}
	labelled := slices.DeleteFunc(slices.Clone(c.cells[relation]), isUnset)
	for _, k := range slices.Concat(coarseNames.All(c.Names), []Column{c.Tag}, c.Others) {
		if Share(labelled, isUniversalRelation) >= 0.6 && Share(c.cells[k], func(tag string) bool { return universalClass(tag) != "" }) >= 0.9 {
			if !c.isEmpty(k) {
				c.Head, c.Relation, c.Class = head, relation, k
				return
			}
		}
	}
}
