package score

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/corpus/tagset"
	"github.com/chunkbeam/chunkbeam/internal/corpus/tree"
)

// EvalbParams are the settings of Sekine and Collins's EVALB. They come from
// DefaultEvalb or ParseEvalb.
type EvalbParams struct {
	cutoff   int
	labelled bool
	// deleteOuter also deletes every wrapper and Sinica's clause marks.
	deleteOuter               bool
	deleted, deletedForLength map[string]bool
	equalLabels, equalWords   equivalence
}

// equivalence holds pairs in both orders. As in EVALB, it is not transitive.
type equivalence map[[2]string]bool

func (e equivalence) add(a, b string) { e[[2]string{a, b}], e[[2]string{b, a}] = true, true }

func (e equivalence) same(a, b string) bool { return a == b || e[[2]string{a, b}] }

func newEvalbParams() *EvalbParams {
	return &EvalbParams{
		cutoff: 40, labelled: true,
		deleted: map[string]bool{}, deletedForLength: map[string]bool{},
		equalLabels: equivalence{}, equalWords: equivalence{},
	}
}

// DefaultEvalb returns Collins's settings: punctuation and traces are deleted,
// and ADVP equals PRT. Besides his TOP, it deletes other wrappers, such as an
// unlabelled root, and the marks that close a Sinica clause.
func DefaultEvalb() *EvalbParams {
	p := newEvalbParams()
	p.deleteOuter = true
	for _, label := range []string{"-NONE-", ",", ":", "``", "''", "."} {
		p.deleted[label] = true
	}
	p.deletedForLength["-NONE-"] = true
	p.equalLabels.add("ADVP", "PRT")
	return p
}

func (p *EvalbParams) deletes(label string) bool {
	return p.deleted[label] || p.deleteOuter && (tree.IsWrapper(label) || tagset.IsMark(label))
}

// ParseEvalb reads the text of an EVALB parameter file, which errors call name.
// DEBUG and MAX_ERROR have no effect: faulty sentences are always counted.
func ParseEvalb(name, text string) (*EvalbParams, error) {
	p := newEvalbParams()
	for i, line := range strings.Split(strings.TrimPrefix(text, "\ufeff"), "\n") {
		fields := strings.Fields(line)
		if len(fields) == 0 || strings.HasPrefix(fields[0], "#") {
			continue
		}
		if err := p.set(fields[0], fields[1:]); err != nil {
			return nil, fmt.Errorf("%s:%d: %w", name, i+1, err)
		}
	}
	return p, nil
}

func (p *EvalbParams) set(key string, values []string) error {
	switch key {
	case "DEBUG", "MAX_ERROR", "CUTOFF_LEN", "LABELED":
		n, err := strconv.Atoi(strings.Join(values, " "))
		if err != nil || n < 0 {
			return fmt.Errorf("%s takes one whole number", key)
		}
		switch key {
		case "CUTOFF_LEN":
			p.cutoff = n
		case "LABELED":
			p.labelled = n != 0
		}
	case "DELETE_LABEL", "DELETE_LABEL_FOR_LENGTH":
		if len(values) != 1 {
			return fmt.Errorf("%s takes one label (give each its own line)", key)
		}
		if key == "DELETE_LABEL" {
			p.deleted[values[0]] = true
		} else {
			p.deletedForLength[values[0]] = true
		}
	case "EQ_LABEL", "EQ_WORD":
		if len(values) != 2 {
			return fmt.Errorf("%s takes two values", key)
		}
		if key == "EQ_LABEL" {
			p.equalLabels.add(values[0], values[1])
		} else {
			p.equalWords.add(values[0], values[1])
		}
	default:
		return fmt.Errorf("unknown setting %.40q (the settings are LABELED, CUTOFF_LEN, DELETE_LABEL, "+
			"DELETE_LABEL_FOR_LENGTH, EQ_LABEL, EQ_WORD, MAX_ERROR and DEBUG)", key)
	}
	return nil
}
