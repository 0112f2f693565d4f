package btm

import (
	"fmt"

	"github.com/chunkbeam/chunkbeam/internal/base/intern"
	"github.com/chunkbeam/chunkbeam/internal/base/texttable"
	"github.com/chunkbeam/chunkbeam/internal/corpus/tree"
	"github.com/chunkbeam/chunkbeam/internal/learn/toplayer"
	"github.com/chunkbeam/chunkbeam/internal/method"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// Dataset shows what BTM takes from a bracketed sentence at a POS layer: the
// word-layer matrix, if it has a tree, and the six rows of the paper's Table 3.
func Dataset(sentence *schemas.Sentence, layer int) []texttable.Table {
	s := method.BareSentence(*sentence)
	var tables []texttable.Table
	if root, err := tree.Parse(s.Tree); err == nil {
		tables = append(tables, matrix(tree.Top(root)))
	}
	var labels intern.Table
	pieces := toplayer.Pieces(nil, &s, layer, &labels)
	if len(pieces) == 0 {
		return tables
	}
	template, open := toplayer.AppendTemplate(nil, s.Tags, layer, pieces)
	if !open {
		template = []byte("none: no chunk has three words")
	}
	rows := texttable.Table{Title: "BTM dataset", Columns: []string{"Type", "Content"}}
	rows.Add("BL word pattern", string(toplayer.AppendBL(nil, s.Words, 0)))
	rows.Add("TL word pattern", string(toplayer.AppendTL(nil, s.Words, 0, pieces)))
	rows.Add("BL POS pattern", string(toplayer.AppendBL(nil, s.Tags, layer)))
	rows.Add("TL POS pattern", string(toplayer.AppendTL(nil, s.Tags, layer, pieces)))
	rows.Add("TL POS template", string(template))
	rows.Add("PC pattern", string(toplayer.AppendPC(nil, pieces, &labels)))
	return append(tables, rows)
}

// maxLayers bounds the width of a matrix. Deeper phrases are left out, but
// the bottom layer is always there.
const maxLayers = 40

// matrix lays out the paper's Table 2: a row per word and a column per layer
// below the root. A phrase is named in the row of its first word, and a word's
// own tag is repeated down to the bottom layer.
func matrix(top *tree.Node) texttable.Table {
	layer := top.Children
	if top.IsLeaf() {
		layer = []*tree.Node{top}
	}
	t := texttable.Table{Title: "Word-layer matrix", Columns: []string{"Word"}}
	words, _ := top.Tokens(nil, nil)
	for _, word := range words {
		t.Add(word)
	}
	for deeper := true; deeper; {
		depth := len(t.Columns)
		cells := make([]string, len(words))
		var next []*tree.Node
		deeper = false
		for _, n := range layer {
			cells[n.Start-top.Start] = n.Label
			if n.Role != "" {
				cells[n.Start-top.Start] = n.Role + ":" + n.Label
			}
			if n.IsLeaf() {
				next = append(next, n)
			} else {
				next, deeper = append(next, n.Children...), true
			}
		}
		layer = next
		if deeper && depth >= maxLayers {
			continue
		}
		t.Columns = append(t.Columns, fmt.Sprint("Layer ", depth))
		for i, cell := range cells {
			t.Rows[i] = append(t.Rows[i], cell)
		}
	}
	t.Columns[1] += " (top)"
	if last := len(t.Columns) - 1; last > 1 {
		t.Columns[last] = "Bottom"
	}
	return t
}
