package model

import (
	"context"
	"fmt"
	"hash/maphash"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/base/sample"
	"github.com/chunkbeam/chunkbeam/internal/base/slice"
	"github.com/chunkbeam/chunkbeam/internal/base/texttable"
	"github.com/chunkbeam/chunkbeam/internal/corpus/tagset"
	"github.com/chunkbeam/chunkbeam/internal/method"
	"github.com/chunkbeam/chunkbeam/internal/model/retag"
	"github.com/chunkbeam/chunkbeam/internal/store/keycount"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// Taught counts the sentences that a machine labelled. A model learns from them,
// and is never calibrated or scored on them.
type Taught struct {
	Sentences int64 `json:"sentences"`
	Tokens    int64 `json:"tokens"`
	// Weight is what one of them counts for, where a sentence of the treebank counts 1.
	Weight float64 `json:"weight"`
}

const (
	// MaxTaughtTokens bounds the memory of training. Of more, an even sample is learned.
	MaxTaughtTokens = 15_000_000
	// taughtMargin, in log-odds, allows for a teacher that was trained on the
	// treebank. Through its labels a fold knows a little of what it holds out.
	taughtMargin = 0.2
	// maxRepeats bounds how many taught sentences one of the treebank outweighs.
	maxRepeats = 8
)

// NewTaught weighs taught text against a treebank, which may be empty. The more
// there is of it, the less each sentence counts, though the whole counts more.
func NewTaught(sentences, tokens, treebankTokens int64) Taught {
	t := Taught{Sentences: sentences, Tokens: tokens, Weight: 1}
	if treebankTokens > 0 && tokens > treebankTokens {
		weight := max(math.Sqrt(float64(treebankTokens)/float64(min(tokens, MaxTaughtTokens))), 1.0/maxRepeats)
		t.Weight = math.Round(100*weight) / 100
	}
	return t
}

// Learns reports whether the ith taught sentence is among those that are learned.
func (t Taught) Learns(i int64) bool { return sample.Spread(i, MaxTaughtTokens, t.Tokens) }

func (t Taught) String() string {
	text := fmt.Sprintf("%s machine-labelled sentences with %s tokens, each at weight %g",
		texttable.Count(t.Sentences), texttable.Count(t.Tokens), t.Weight)
	if t.Tokens > MaxTaughtTokens {
		text += fmt.Sprintf(" (an even sample of %s tokens was learned)", texttable.Count(MaxTaughtTokens))
	}
	return text
}

// taught returns the taught sentences as they are learned, or nil.
func (d *Data) taught(ctx context.Context, s Spec) ([]schemas.Sentence, error) {
	if s.Taught.Sentences == 0 {
		return nil, nil
	}
	return d.prepared.Get(func() ([]schemas.Sentence, error) {
		taught, err := d.Taught()
		if err != nil {
			return nil, err
		}
		treebank, err := d.Treebank()
		if err != nil {
			return nil, err
		}
		return s.taggedLike(ctx, treebank, notIn(treebank, taught))
	})
}

// taggedLike gives most taught sentences the tags of a tagger that has learned the
// treebank, if that is large enough, since two taggers differ in habits as well as
// in errors. The rest keep their own, which the user's corpus may well have.
func (s Spec) taggedLike(ctx context.Context, treebank, taught []schemas.Sentence) ([]schemas.Sentence, error) {
	const enoughTokens, keepEvery = 100_000, 5
	if CountTokens(treebank) < enoughTokens {
		return taught, nil
	}
	s.Options.Report(0, 1, "tagging the taught text")
	tagged, err := retag.Tag(ctx, treebank, taught, s.Options)
	for i := 0; i < len(tagged); i += keepEvery {
		tagged[i] = taught[i]
	}
	return tagged, err
}

// notIn marks the taught sentences, and leaves out those that the treebank has
// too: it knows better, and a fold must not learn what it holds out.
func notIn(treebank, taught []schemas.Sentence) []schemas.Sentence {
	seed, known := maphash.MakeSeed(), map[uint64]bool{}
	key := func(s *schemas.Sentence) uint64 { return maphash.String(seed, strings.Join(s.Words, " ")) }
	for i := range treebank {
		known[key(&treebank[i])] = true
	}
	fresh := make([]schemas.Sentence, 0, len(taught))
	for _, sentence := range taught {
		if !known[key(&sentence)] {
			sentence.Method = method.Taught
			fresh = append(fresh, sentence)
		}
	}
	return fresh
}

// withTaught adds taught sentences to a treebank, at their weight. A learner that
// Samples meets a share of them in each pass; the rest of the weight comes from
// repeating the treebank. Methods that count take each sentence once.
func (s Spec) withTaught(m method.Method, treebank, taught []schemas.Sentence) ([]schemas.Sentence, method.Options) {
	o, share := s.Options, 1.0
	if len(taught) == 0 || !s.isLearner(m) {
		return slices.Concat(treebank, taught), o
	}
	if m.Samples {
		share = min(1, math.Sqrt(fullPassTokens/float64(CountTokens(taught))))
		if len(treebank) > 0 {
			share = max(share, s.Taught.Weight)
		}
		o.TaughtShare = share
	}
	repeats := max(1, int(math.Round(share/s.Taught.Weight)))
	return append(slices.Repeat(treebank, repeats), taught...), o
}

// fullPassTokens is the most taught text that is met whole in every pass.
const fullPassTokens = 200_000

// TaughtWarnings says how a teacher's labels and tags differ from a treebank's, by a sample of each.
func TaughtWarnings(treebank, taught []schemas.Sentence) (warnings []string) {
	for _, c := range []struct {
		what, remedy string
		count        func([]schemas.Sentence) map[string]int
	}{
		{"labels", "have the teacher use the treebank's labels, or check --taught-chunks", countLabels},
		{"tags", "tag the sample as the treebank is tagged, or check --taught-tag-column", tagset.Count[int]},
	} {
		ours, theirs := c.count(treebank), c.count(taught)
		var differences []string
		if text := foreign(theirs, ours); text != "" {
			differences = append(differences, "only the teacher has "+text)
		}
		if text := foreign(ours, theirs); text != "" {
			differences = append(differences, "only the treebank has "+text)
		}
		if differences != nil {
			warnings = append(warnings,
				fmt.Sprintf("the teacher's %s differ from the treebank's: %s (%s)", c.what, strings.Join(differences, "; "), c.remedy))
		}
	}
	return warnings
}

func countLabels(data []schemas.Sentence) map[string]int {
	counts := map[string]int{}
	for i := range data {
		for _, c := range data[i].Chunks {
			counts[c.Label]++
		}
	}
	return counts
}

// foreign lists the commonest names of counts that other lacks, if they make up
// a share of note. A name that a sample of other's size might miss by chance does not count.
func foreign(counts, other map[string]int) string {
	const leastShare, leastExpected = 0.02, 5
	var names []string
	total, otherTotal, share := float64(slice.Sum(maps.Values(counts))), float64(slice.Sum(maps.Values(other))), 0.0
	for _, name := range keycount.Commonest(counts) {
		if own := float64(counts[name]) / total; other[name] == 0 && own*otherTotal >= leastExpected {
			names, share = append(names, name), share+own
		}
	}
	if share < leastShare {
		return ""
	}
	return fmt.Sprintf("%s, in %.0f%% of cases", strings.Join(names[:min(len(names), 5)], " "), 100*share)
}
