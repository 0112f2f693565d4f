package model

import (
	"slices"

	"github.com/chunkbeam/chunkbeam/schemas"
)

// What the folds of a treebank keep together, in the words of the summary.
const (
	byFile     = "files"
	byDocument = "documents"
	byPassage  = "passages"
)

const (
	passagesPerFold = 8
	// minPassage is the fewest sentences in a passage, if each fold can have one.
	minPassage = 100
)

// unit is the sentences that go to one fold together.
type unit struct {
	kind, source, document string
	passage                int
}

// assignFolds returns the fold of each sentence, and the kind of unit that holds
// most of them. Sentences of one text are alike, so a model that has seen some
// does too well on the others. Folds therefore take whole files; of a file with
// over half the sentences, whole documents; and failing those, long passages.
func assignFolds(data []schemas.Sentence, folds int) (assigned []int, kind string) {
	n := len(data)
	passages := min(n, max(folds, min(n/minPassage, folds*passagesPerFold)))
	sizes := map[unit]int{}
	for _, s := range data {
		sizes[unit{kind: byFile, source: s.Source}]++
		sizes[unit{kind: byDocument, source: s.Source, document: s.Document}]++
	}
	unitOf := func(i int) unit {
		s := &data[i]
		if file := (unit{kind: byFile, source: s.Source}); 2*sizes[file] <= n {
			return file
		}
		if document := (unit{kind: byDocument, source: s.Source, document: s.Document}); s.Document != "" && 2*sizes[document] <= n {
			return document
		}
		return unit{kind: byPassage, passage: i * passages / n}
	}
	var units []unit
	foldOf, covered := map[unit]int{}, map[string]int{}
	for i := range data {
		u := unitOf(i)
		if covered[u.kind]++; covered[u.kind] > covered[kind] {
			kind = u.kind
		}
		if _, seen := foldOf[u]; !seen {
			foldOf[u], units = 0, append(units, u)
		}
	}
	// Each unit goes to the fold with the least. Files go first, since not every fold may be trained.
	isFile := func(u unit) bool { return u.kind == byFile }
	files := slices.DeleteFunc(slices.Clone(units), func(u unit) bool { return !isFile(u) })
	load := make([]int, folds)
	for _, u := range append(files, slices.DeleteFunc(units, isFile)...) {
		foldOf[u] = slices.Index(load, slices.Min(load))
		if u.kind == byPassage {
			load[foldOf[u]] += n / passages
		} else {
			load[foldOf[u]] += sizes[u]
		}
	}
	assigned = make([]int, n)
	for i := range data {
		assigned[i] = foldOf[unitOf(i)]
	}
	return assigned, kind
}

// split parts the sentences of one fold from the rest.
func split(data []schemas.Sentence, assigned []int, fold int) (rest, part []schemas.Sentence) {
	for i, s := range data {
		if assigned[i] == fold {
			part = append(part, s)
		} else {
			rest = append(rest, s)
		}
	}
	return rest, part
}
