// Package profile chunks tagged text with no treebank. A profile is a short
// text file that sorts the tags of a tagset into classes and says which classes
// join. The corpus settles the gaps that it leaves open, by how the same words
// behave where the profile is sure.
package profile

import (
	"errors"
	"fmt"
	"slices"

	"github.com/chunkbeam/chunkbeam/internal/learn/ngramcount"
	"github.com/chunkbeam/chunkbeam/internal/method"
	"github.com/chunkbeam/chunkbeam/internal/store/keycount"
	"github.com/chunkbeam/chunkbeam/internal/store/parquetfile"
)

var fileParam = method.Param{
	Name: "profile", Help: "your own profile of tag classes and rules, in place of a built-in one", File: true,
	Check: func(text string) error {
		_, err := parse(text)
		return err
	},
}

// Method chunks by a profile. Its first pass finds the tagset, and its second
// gathers evidence on words.
var Method = method.Method{
	Name:       "profile",
	Summary:    "labelled chunks from editable rules on tag classes and the corpus's own statistics; needs no treebank",
	Params:     []method.Param{fileParam},
	Supervised: method.Never,
	Counting: &method.Counting{
		Passes: []method.Pass{countTags, method.OnBareClauses(countWords)},
		Build:  build,
	},
	Load: load,
}

const profileFile = "profile/profile.txt"

var evidenceFile = parquetfile.PartName("profile/evidence", 0, "parquet")

func countTags([]keycount.Source, method.Options) (keycount.NewCounter, error) {
	return ngramcount.Unigrams, nil
}

func countWords(earlier []keycount.Source, o method.Options) (keycount.NewCounter, error) {
	g, err := choose(earlier[0], o)
	if err != nil {
		return nil, err
	}
	return func(sink keycount.Sink) keycount.Counter { return newCounter(g, sink) }, nil
}

// choose returns the user's profile, or the built-in one for the counted tags.
func choose(counted keycount.Source, o method.Options) (*grammar, error) {
	tags := map[string]int64{}
	err := counted.Each(func(key []byte, n int64) error {
		tags[string(key)] = n
		if len(tags) > ngramcount.MaxTags {
			return ngramcount.ErrTooManyTags
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	if len(tags) == 0 {
		return nil, errors.New("there are no tags to count (is the input tagged?)")
	}
	text, given := o.Params[fileParam.Name]
	if !given {
		return detect(tags)
	}
	g, err := parse(text)
	if err != nil {
		return nil, fmt.Errorf("--profile: %w", err)
	}
	if g.coverage(tags) < customCoverage {
		return nil, fmt.Errorf("the given profile, %s (add them to its classes; is it for this tagset?)", g.shortfall(tags))
	}
	return g, nil
}

type model struct {
	*grammar
	evidence *evidence
	// stored is the evidence file, and described those of its rows that Describe reads.
	stored    []byte
	described []evidenceRow
}

func build(tables []keycount.Source, o method.Options) (method.Model, error) {
	g, err := choose(tables[0], o)
	if err != nil {
		return nil, err
	}
	rows, err := evidenceRows(g, tables[1], maxRows)
	if err != nil {
		return nil, err
	}
	stored, err := parquetfile.Marshal(rows)
	if err != nil {
		return nil, err
	}
	return newModel(g, rows, stored)
}

func newModel(g *grammar, rows []evidenceRow, stored []byte) (method.Model, error) {
	e, err := newEvidence(g, rows)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", evidenceFile, err)
	}
	rows = slices.DeleteFunc(rows, func(r evidenceRow) bool { return r.RightWord != "" || r.LeftWord != "" && r.Open == 0 })
	return &model{g, e, stored, slices.Clone(rows)}, nil
}

// Save implements method.Model.
func (m *model) Save() (method.Files, error) {
	return method.Files{profileFile: []byte(m.text), evidenceFile: m.stored}, nil
}

func load(files method.Files, _ method.Options) (method.Model, error) {
	g, err := parse(string(files[profileFile]))
	if err != nil {
		return nil, fmt.Errorf("%s: %w", profileFile, err)
	}
	rows, err := parquetfile.Unmarshal[evidenceRow](files[evidenceFile])
	if err != nil {
		return nil, fmt.Errorf("%s: %w", evidenceFile, err)
	}
	return newModel(g, rows, files[evidenceFile])
}
