package profile

import (
	"cmp"
	"embed"
	"fmt"
	"slices"
	"strings"
	"sync"

	"github.com/chunkbeam/chunkbeam/internal/corpus/tagset"
	"github.com/chunkbeam/chunkbeam/internal/store/keycount"
	"github.com/chunkbeam/chunkbeam/schemas"
)

//go:embed profiles/*.txt
var embedded embed.FS

// builtinFiles lists the files that make up each built-in profile. Tagsets of
// one language share their rules. On a tie in detection the earlier one wins.
var builtinFiles = [][]string{
	{"penn", "english"}, {"brown", "english"}, {"ud"}, {"ckip"}, {"ctb", "chinese"}, {"pku", "chinese"},
}

var builtins = sync.OnceValues(func() ([]*grammar, error) {
	var all []*grammar
	for _, names := range builtinFiles {
		var parts []string
		for _, name := range names {
			text, err := embedded.ReadFile("profiles/" + name + ".txt")
			if err != nil {
				return nil, err
			}
			parts = append(parts, string(text))
		}
		g, err := parse(strings.Join(parts, "\n"))
		if err != nil {
			return nil, fmt.Errorf("built-in profile %s: %w", names[0], err)
		}
		all = append(all, g)
	}
	return all, nil
})

// A built-in profile is chosen if it lists the tags of this share of the
// tokens. The user's own needs only a lesser one.
const (
	builtinCoverage = 0.85
	customCoverage  = 0.5
)

// Detect returns the name of the built-in profile for a sample's tags.
func Detect(sample []schemas.Sentence) (name string, ok bool) {
	g, err := detect(tagset.Count[int64](sample))
	if err != nil {
		return "", false
	}
	return g.name, true
}

func detect(tags map[string]int64) (*grammar, error) {
	all, err := builtins()
	if err != nil {
		return nil, err
	}
	best := slices.MaxFunc(all, func(a, b *grammar) int { return cmp.Compare(a.coverage(tags), b.coverage(tags)) })
	if best.coverage(tags) < builtinCoverage {
		return nil, fmt.Errorf("the tagset is none of Penn, Brown/LOB, UD, CKIP, CTB and PKU: the nearest, %s "+
			"(write a profile and give it with --profile, or use --method phi2)", best.shortfall(tags))
	}
	return best, nil
}

// coverage returns the share of tokens whose tags the profile lists.
func (g *grammar) coverage(tags map[string]int64) float64 {
	var listed, total int64
	for tag, n := range tags {
		total += n
		if g.classOf(tag) != other {
			listed += n
		}
	}
	return float64(listed) / float64(max(total, 1))
}

// shortfall names the profile, its coverage and the commonest tags it lacks.
func (g *grammar) shortfall(tags map[string]int64) string {
	missing := slices.DeleteFunc(keycount.Commonest(tags), func(tag string) bool { return g.classOf(tag) != other })
	missing = missing[:min(len(missing), 5)]
	return fmt.Sprintf("%s, lists the tags of %.0f%% of the words and lacks %.20q", g.name, 100*g.coverage(tags), missing)
}
