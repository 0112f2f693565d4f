// Package tagext implements the tag extension of Chen, Zhang and Isahara, "An
// Empirical Study of Chinese Chunking" (COLING/ACL 2006): noun phrases of three
// hard kinds get labels of their own in training, which are undone on output.
package tagext

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/method"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// The paper writes NP-LOC, but that is a label of the Penn treebanks too.
const (
	termSuffix         = "⟨SPE⟩"
	coordinationSuffix = "⟨COO⟩"
	placeSuffix        = "⟨LOC⟩"
)

var (
	extendParam = method.Param{
		Name: "extend", Default: "none",
		Help:  "noun phrases that get their own labels in training: none, all, or a list of terms, coordination, places",
		Check: func(v string) error { _, err := parseKinds(v, true); return err },
	}
	placesParam = method.FileParam("places", "list of place names, one a line, for tag extension")
)

// Params are the settings of tag extension.
var Params = []method.Param{extendParam, placesParam}

type kinds struct{ terms, coordination, places bool }

// parseKinds reads the value of --extend. A list of places asks for their
// extension by itself, and "all" does without them if there is no list.
func parseKinds(value string, haveList bool) (kinds, error) {
	k := kinds{places: haveList}
	for name := range strings.SplitSeq(value, ",") {
		switch strings.TrimSpace(name) {
		case "none", "":
		case "all":
			k.terms, k.coordination = true, true
		case "terms":
			k.terms = true
		case "coordination":
			k.coordination = true
		case "places":
			if !haveList {
				return k, errors.New("extending places needs their names (give --places FILE, one name a line)")
			}
		default:
			return k, errors.New("want none, all, or a list of terms, coordination, places")
		}
	}
	return k, nil
}

func kindsOf(o method.Options) (kinds, error) {
	return parseKinds(o.Text(extendParam), o.Text(placesParam) != "")
}

// Enabled reports whether the options ask for tag extension.
func Enabled(o method.Options) bool {
	k, err := kindsOf(o)
	return err != nil || k != kinds{}
}

// Apply returns a copy of data in which the noun phrases of the kinds asked for
// have extended labels, or data itself if none is asked for. A phrase of several
// kinds takes the first of special term, coordination and place.
func Apply(data []schemas.Sentence, o method.Options) ([]schemas.Sentence, error) {
	k, err := kindsOf(o)
	if err != nil {
		return nil, fmt.Errorf("--extend: %w", err)
	}
	if k == (kinds{}) {
		return data, nil
	}
	places := parsePlaces(o.Text(placesParam))
	if k.places && len(places.names) == 0 {
		return nil, errors.New("--places: the file holds no names (write one a line)")
	}
	extended := slices.Clone(data)
	for i := range extended {
		s := &extended[i]
		s.Chunks = slices.Clone(s.Chunks)
		for j := range s.Chunks {
			switch c := &s.Chunks[j]; {
			case Strip(c.Label) != c.Label:
				return nil, fmt.Errorf("%s: the label %s looks extended already (rename it, or train without tag extension)",
					s.Source, c.Label)
			case !isNounPhrase(c.Label):
			case k.terms && isTerm(s.Words, c.Start, c.End):
				c.Label += termSuffix
			case k.coordination && isCoordination(s.Words[c.Start:c.End], s.Tags[c.Start:c.End]):
				c.Label += coordinationSuffix
			case k.places && places.occurIn(s.Words[c.Start:c.End]):
				c.Label += placeSuffix
			}
		}
	}
	return extended, nil
}

// Strip returns a label as it was before Apply. It does not allocate.
func Strip(label string) string {
	if n := len(label) - len(termSuffix); n > 0 {
		switch label[n:] {
		case termSuffix, coordinationSuffix, placeSuffix:
			return label[:n]
		}
	}
	return label
}
