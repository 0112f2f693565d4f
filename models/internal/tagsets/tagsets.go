// Package tagsets knows the tagsets that reach a built-in model: their tags, and
// the map from each to the tags that the model was trained on.
//
// A line of a table in tables/ has a target and then the tags that go to it. The
// target = leaves tags as they are. TAG=word|word holds for those words alone,
// and the tag * stands for any.
package tagsets

import (
	"embed"
	"iter"
	"slices"
	"strings"
	"sync"
)

//go:embed tables/*.txt
var tables embed.FS

// The tagsets that models are trained on.
const (
	Penn = "Penn"
	UPOS = "UPOS"
	STTS = "STTS"
	CTB  = "CTB"
)

// Tagset is a way to tag text.
type Tagset struct {
	Name string
	// Target is the tagset of the model that serves it.
	Target string
	// Language is the one language that the map is for, if there is one.
	Language string
	// Variant follows a + in the model's name. It is empty if the model takes the tags unasked.
	Variant string
	tables  string
}

// All lists the tagsets. Of two that fit a text equally, the earlier wins.
var All = []Tagset{
	{UPOS, UPOS, "", "", "upos"},
	{Penn, Penn, "English", "", "penn"},
	{"TreeTagger", Penn, "English", "", "penn treetagger"},
	{"CLAWS 5", Penn, "English", "claws5", "claws5"},
	{"CLAWS 7", Penn, "English", "claws7", "claws7"},
	{"Brown/LOB", Penn, "English", "brown", "brown"},
	{"universal", UPOS, "English", "universal", "universal"},
	{STTS, STTS, "German", "", "stts"},
	{CTB, CTB, "Chinese", "", "ctb"},
	{"PKU", CTB, "Chinese", "pku", "pku"},
}

// Reaches reports whether the model for a tagset and language serves t.
func (t Tagset) Reaches(target, language string) bool {
	return t.Target == target && (t.Language == "" || t.Language == language)
}

// Find returns the tagset whose map a model uses under a variant. Where several
// share the variant, the last has the tables of them all.
func Find(target, language, variant string) (Tagset, bool) {
	for _, t := range slices.Backward(All) {
		if t.Reaches(target, language) && t.Variant == variant {
			return t, true
		}
	}
	return Tagset{}, false
}

// pairs yields each source and its target. A source is a tag, or a tag, a space and a word.
func pairs(names string) iter.Seq2[string, string] {
	var lines []string
	for name := range strings.FieldsSeq(names) {
		text, _ := tables.ReadFile("tables/" + name + ".txt") // a test reads them all
		lines = slices.AppendSeq(lines, strings.Lines(string(text)))
	}
	return func(yield func(from, to string) bool) {
		for _, line := range lines {
			fields := strings.Fields(line)
			if len(fields) == 0 || fields[0] == "#" {
				continue
			}
			for _, item := range fields[1:] {
				tag, words, _ := strings.Cut(item, "=")
				to := fields[0]
				if to == "=" {
					to = tag
				}
				for word := range strings.SplitSeq(words, "|") {
					if !yield(strings.TrimSpace(tag+" "+word), to) {
						return
					}
				}
			}
		}
	}
}

// Map returns the text of the tag map, for tagmap.Parse. The traits of a
// language, if any, refine its targets.
func (t Tagset) Map(refined map[string]string) string {
	names := t.tables
	if t.Target == Penn {
		names += " english-marks"
	}
	var text strings.Builder
	for from, to := range pairs(names) {
		if finer, ok := refined[to]; ok {
			to = finer
		}
		text.WriteString(from + "\t" + to + "\n")
	}
	return text.String()
}

// listed holds the tags of each tagset in capitals, by its name.
var listed = sync.OnceValue(func() map[string]map[string]bool {
	all := map[string]map[string]bool{}
	for _, t := range All {
		all[t.Name] = map[string]bool{}
		for from := range pairs(t.tables) {
			all[t.Name][strings.ToUpper(from)] = true
		}
	}
	return all
})

// Coverage returns the share of the counted tokens whose tags belong to the tagset.
func (t Tagset) Coverage(counts map[string]int) float64 {
	own := listed()[t.Name]
	var known, total int
	for tag, n := range counts {
		total += n
		if tag = strings.ToUpper(tag); own[tag] || t.Target == Penn && own[stem(tag)] {
			known += n
		}
	}
	return float64(known) / float64(max(total, 1))
}

// stem strips what English tagsets add to a tag: NP-TL, FW-NN, PPSS+MD, NN1_VV0, MD*, NP1@ and II21.
func stem(tag string) string {
	tag = strings.TrimPrefix(tag, "FW-")
	if i := strings.IndexAny(tag, `-+|_*@%"`); i > 0 {
		tag = tag[:i]
	}
	if n := len(tag); n > 3 && '2' <= tag[n-2] && tag[n-2] <= '9' && '1' <= tag[n-1] && tag[n-1] <= tag[n-2] {
		return tag[:n-2]
	}
	return tag
}

// A tagset must know minCoverage of the tokens. Within strayTags of the best, it fits as well as that.
const minCoverage, strayTags = 0.9, 0.01

// Detect returns the tagset that knows most of the counted tokens, if it knows
// enough. There may be several: both Penn and CTB know a text of NN alone.
func Detect(counts map[string]int) (best []Tagset) {
	shares := make([]float64, len(All))
	for i, t := range All {
		shares[i] = t.Coverage(counts)
	}
	for i, t := range All {
		if shares[i] >= max(minCoverage, slices.Max(shares)-strayTags) {
			best = append(best, t)
		}
	}
	return best
}
