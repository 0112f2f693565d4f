package rows

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/chunkbeam/chunkbeam/internal/corpus/lines"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// Watch goes on checking a reading after its head. It looks into a sentence only if the tags are new,
// and judges each one alone, so that the result does not depend on where a file is cut.
type Watch struct{ seen map[string]bool }

// NewWatch returns a watch over a file whose first sentences have these tags.
func NewWatch(tags []string) Watch {
	w := Watch{make(map[string]bool, len(tags))}
	for _, tag := range tags {
		w.seen[tag] = true
	}
	return w
}

// Knows reports a tag of the first sentences, or a common one in capitals.
func (w Watch) Knows(tag string) bool { return w.seen[tag] || len(tag) > 1 && commonTags[tag] }

func startsWithLetter(word string) bool {
	return word != "" && (lines.IsLetter(word[0]) || word[0] >= utf8.RuneSelf && hasLetter(word))
}

// Check says why a sentence is not read as the first ones were, or returns nil. Another tagset is no fault.
func (w Watch) Check(s *schemas.Sentence) error {
	innocent, suspect := 0, 0
	for i, tag := range s.Tags {
		switch word := s.Words[i]; {
		case !startsWithLetter(word):
			continue
		case w.Knows(tag):
			innocent += 2
		case w.isSuspect(word, tag):
			suspect += 2
		default:
			innocent++
		}
		if innocent >= suspect+2 {
			return nil
		}
	}
	if suspect == 0 {
		return nil
	}
	if fault := w.fault(s.Words, s.Tags); fault != nil {
		return fmt.Errorf("the layout changes here: %w (if files were joined, name each one)", fault)
	}
	return nil
}

// isSuspect reports a token with a new tag whose word may be or hold a tag, or whose tag may be something else.
func (w Watch) isSuspect(word, tag string) bool {
	return tag == "" || word[0]|0x20 == tag[0]|0x20 || !startsWithLetter(tag) || opensChunk(tag) || hasSeparator(word) || w.Knows(word)
}

func (w Watch) fault(words, tags []string) error {
	endsInKnown := func(word string) bool { return hasSeparator(word) && w.Knows(lastFields([]string{word})[0]) }
	lettered := slices.DeleteFunc(slices.Clone(words), func(word string) bool { return !startsWithLetter(word) })
	switch {
	case atLeast(0.5, lettered, endsInKnown):
		return errors.New("the words end in a separator and a tag")
	case areKnown(tags):
		return nil
	case atLeast(0.55, lettered, w.Knows) && len(lettered) > 1 && !atLeast(0.9, tags, IsCapitals):
		return errors.New("the words are tags")
	case len(lettered) < 5:
		return nil
	}
	return CheckTokens(words, tags)
}

// IsCapitals reports a label such as ADD or PRP$.
func IsCapitals(tag string) bool {
	return len(tag) <= 8 && tag == strings.ToUpper(tag) && utf8.RuneCountInString(tag) == len(tag) && !isInteger(tag)
}

// Resembles reports whether a tag could be of the first sentences' tagset.
func (w Watch) Resembles(tag string) bool {
	stem, _, _ := strings.Cut(tag, "-")
	return w.seen[tag] || IsCapitals(tag) || stem != tag && commonTags.has(stem)
}
