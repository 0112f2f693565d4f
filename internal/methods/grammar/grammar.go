// Package grammar chunks with the tag grammars that people write for NLTK's
// RegexpParser, and finds the chunks that NLTK's tree has at its top level.
package grammar

import (
	"errors"
	"fmt"

	"github.com/chunkbeam/chunkbeam/internal/method"
	"github.com/chunkbeam/chunkbeam/internal/store/keycount"
	"github.com/chunkbeam/chunkbeam/internal/store/parquetfile"
)

var (
	fileParam = method.Param{
		Name: "grammar", Help: "a grammar of tag patterns, as for NLTK's RegexpParser", File: true,
		Check: func(text string) error {
			_, err := parse(text)
			return err
		},
	}
	loopParam = method.IntParam("grammar-loop", 1, 1, 100, "how many times the grammar's stages run, as NLTK's loop")
)

// Method chunks by a grammar. Its one pass counts how often each rule is right, where the input has chunks.
var Method = method.Method{
	Name:       "grammar",
	Summary:    "your own tag patterns, as written for NLTK's RegexpParser; needs --grammar, and no treebank",
	Params:     []method.Param{fileParam, loopParam},
	Supervised: method.Never,
	Counting: &method.Counting{
		Passes: []method.Pass{count},
		Build:  build,
	},
	Load: load,
}

const grammarFile = "grammar/grammar.txt"

var edgesFile = parquetfile.PartName("grammar/edges", 0, "parquet")

func given(o method.Options) (*grammar, error) {
	text, ok := o.Params[fileParam.Name]
	if !ok {
		return nil, errors.New("there is no grammar (pass --grammar FILE, with rules such as NP: {<DT>?<JJ>*<NN.*>+})")
	}
	g, err := parse(text)
	if err != nil {
		return nil, fmt.Errorf("--grammar: %w", err)
	}
	return g, nil
}

func count(_ []keycount.Source, o method.Options) (keycount.NewCounter, error) {
	g, err := given(o)
	if err != nil {
		return nil, err
	}
	return func(sink keycount.Sink) keycount.Counter {
		return newEdgeCounter(newCascade(g, o.Int(loopParam)), sink)
	}, nil
}

func build(tables []keycount.Source, o method.Options) (method.Model, error) {
	g, err := given(o)
	if err != nil {
		return nil, err
	}
	rows, err := edgeRows(tables[0])
	if err != nil {
		return nil, err
	}
	return newModel(g, rows, o)
}

type model struct {
	*grammar
	loops     int
	rows      []edgeRow
	precision *precision
}

func newModel(g *grammar, rows []edgeRow, o method.Options) (method.Model, error) {
	p, err := newPrecision(len(g.rules), rows)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", edgesFile, err)
	}
	return &model{g, o.Int(loopParam), rows, p}, nil
}

// Save implements method.Model.
func (m *model) Save() (method.Files, error) {
	rows, err := parquetfile.Marshal(m.rows)
	return method.Files{grammarFile: []byte(m.text), edgesFile: rows}, err
}

func load(files method.Files, o method.Options) (method.Model, error) {
	g, err := parse(string(files[grammarFile]))
	if err != nil {
		return nil, fmt.Errorf("%s: %w", grammarFile, err)
	}
	rows, err := parquetfile.Unmarshal[edgeRow](files[edgesFile])
	if err != nil {
		return nil, fmt.Errorf("%s: %w", edgesFile, err)
	}
	return newModel(g, rows, o)
}
