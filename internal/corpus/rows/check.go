package rows

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/chunkbeam/chunkbeam/internal/corpus/lines"
	"github.com/chunkbeam/chunkbeam/internal/corpus/sentence"
	"github.com/chunkbeam/chunkbeam/schemas"
)

const (
	// fewTokens are too few to fail a reading by.
	fewTokens = 2
	// longSentence is more tokens than a file's only sentence can be believed to have.
	longSentence = 500
)

// Check says why the first sentences of a reading do not look like tagged
// sentences, or returns nil if they do. An unknown tagset is no fault.
// bounded says that the format itself shows where a sentence ends.
func Check(sentences []schemas.Sentence, bounded bool) error {
	words, tags := Tokens(sentences)
	if err := CheckTokens(words, tags); err != nil {
		return err
	}
	if len(words) > 0 && len(words) <= fewTokens && atLeast(1, words, holdsRest) {
		return errors.New("a word or two have swallowed the rest of the text")
	}
	several := len(sentences) > 3 || len(words) == 3 && IsStop(words[2], tags[2])
	switch {
	case several && 10*len(sentences) > 9*len(words) && max(distinct(words), distinct(tags)) > fewTokens:
		return errors.New("every sentence is one token")
	case len(sentences) != 1 || bounded || len(words) < 8 || distinct(words) <= fewTokens:
		return nil
	case innerStops(words, tags) > 1 || len(words) > longSentence:
		return errors.New("the whole file is one sentence")
	}
	return nil
}

// holdsRest reports a word that is a long stretch of a file with its signs.
func holdsRest(word string) bool { return len(word) > 40 && strings.Count(word, `"`) > 8 }

// Tokens returns the words and tags of all the sentences.
func Tokens(sentences []schemas.Sentence) (words, tags []string) {
	words, tags = make([]string, 0, 128), make([]string, 0, 128)
	for i := range sentences {
		words, tags = append(words, sentences[i].Words...), append(tags, sentences[i].Tags...)
	}
	return words, tags
}

// innerStops counts the stops after which a new sentence seems to start.
func innerStops(words, tags []string) (n int) {
	for i := 1; i < len(words); i++ {
		if IsStop(words[i-1], tags[i-1]) && !mayFollowStop(words[i], tags[i]) && !startsLower(words[i]) {
			n++
		}
	}
	return n
}

// CheckTokens is the part of Check that needs no sentences.
func CheckTokens(words, tags []string) error {
	if len(words) <= fewTokens || len(tags) != len(words) {
		return nil
	}
	switch {
	case areCounts(words) && (!areKnown(tags) || distinct(tags) > 1):
		return errors.New("the words are row numbers")
	case atLeast(0.8, words, hasSeparator) && atLeast(0.5, words, endsInTag):
		return errors.New("the words end in a separator and a tag")
	case atLeast(0.8, words, endsInComma) || atLeast(0.8, words, endsInSeparator):
		return errors.New("the words have a comma or separator stuck on")
	case atLeast(0.8, tags, hasSeparator) && areLemmas(words, lastFields(tags)):
		return errors.New("the tags end in a separator and a lemma")
	case len(words) >= 12 && !slices.ContainsFunc(tags, func(tag string) bool { return tag != tags[0] }) && slices.Contains(words, "."):
		return fmt.Errorf("every tag is the placeholder %s", cmp.Or(tags[0], `""`))
	case atLeast(0.55, words, commonTags.has) && KnownPart(words) >= 0.8 && !areKnown(tags) && distinct(words) < distinct(tags)+2:
		return errors.New("the words are tags")
	case areLemmas(words, tags) && !areKnown(tags):
		return errors.New("the tags are lemmas or words")
	case atLeast(0.7, words, isQuoted) || atLeast(0.5, words, func(word string) bool { return strings.Count(word, "\t") > 1 }):
		return errors.New("the words are in quotes, or hold whole rows")
	case Count(words, holdsToken) > 1+len(words)/200:
		return errors.New("some words hold a tag and a further word")
	case areKnown(tags):
	case areIDs(tags):
		return errors.New("the tags are ids")
	case !followFromWords(words, tags):
		return errors.New("the tags do not follow from the words")
	case atLeast(0.3, words, isText) || atLeast(0.5, tags, isText):
		return errors.New("the words or tags are whole texts")
	}
	return CheckTags(tags)
}

func isQuoted(word string) bool { return len(word) > 2 && word[0] == '"' && word[len(word)-1] == '"' }

var innerTag = regexp.MustCompile(`[^/_][/_][A-Z][A-Z$]{1,5}[|+]\PM`)

// holdsToken reports a word such as small/JJ|shop.
func holdsToken(word string) bool {
	return strings.ContainsAny(word, "|+") && innerTag.MatchString(word)
}

// areIDs reports labels such as w1, w2 and w3, of which hardly two are the same.
func areIDs(tags []string) bool {
	stems := make([]string, len(tags))
	for i, tag := range tags {
		stems[i] = strings.Map(func(r rune) rune {
			if unicode.IsDigit(r) {
				return -1
			}
			return r
		}, tag)
	}
	return len(tags) > 3 && atLeast(0.9, tags, hasDigit) && distinct(stems) <= 2 && 10*distinct(tags) > 9*len(tags)
}

// followFromWords reports whether a word that comes again mostly has a tag that it has had before.
func followFromWords(words, tags []string) bool {
	seen, pairs := map[string]bool{}, map[[2]string]bool{}
	again, same := 0, 0
	for i, word := range words {
		if seen[word] {
			again++
		}
		if pairs[[2]string{word, tags[i]}] {
			same++
		}
		seen[word], pairs[[2]string{word, tags[i]}] = true, true
	}
	return again < 10 || 5*same >= again
}

// CheckTags says why labels are no parts of speech, or returns nil.
func CheckTags(tags []string) error {
	if len(tags) <= fewTokens {
		return nil
	}
	outside := func(tag string) bool { return tag == "O" || tag == "o" }
	switch {
	case isPlaceholder(tags[0]) && distinct(tags) == 1 && (len(tags) > 4 || !commonTags.has(tags[0])):
		return fmt.Errorf("every tag is the placeholder %s", cmp.Or(tags[0], `""`))
	case atLeast(0.6, tags, isUnset):
		return errors.New("most tags are placeholders")
	case atLeast(0.6, tags, outside), atLeast(0.9, tags, func(tag string) bool { return outside(tag) || isEntity(tag) }):
		return errors.New("the tags are entity labels")
	case atLeast(0.9, tags, sentence.IsChunkTag) && slices.ContainsFunc(tags, opensChunk):
		return errors.New("the tags are chunk tags")
	case atLeast(0.9, tags, isInteger):
		return errors.New("the tags are numbers")
	case atLeast(0.5, tags, endsInComma):
		return errors.New("the tags have a comma stuck on")
	case atLeast(0.8, tags, isRelation) && !areKnown(tags):
		return errors.New("the tags are dependency relations")
	}
	return nil
}

// opensChunk reports the chunk tags that no tagset has.
func opensChunk(tag string) bool {
	return sentence.IsChunkTag(tag) && (len(tag) > 1 || tag == "B" || tag == "O")
}

func endsInComma(cell string) bool {
	return len(cell) > 1 && (cell[len(cell)-1] == ',' || cell[len(cell)-1] == ';') && cell != "$,"
}

// areCounts reports whether cells number their rows, perhaps anew for each sentence.
func areCounts(cells []string) bool {
	steps, rises, prev := 0, 0, -1
	for _, cell := range cells {
		if cell == "" || !lines.IsDigit(cell[0]) {
			continue
		}
		n, err := strconv.Atoi(cell)
		switch {
		case IsRange(cell):
			steps++
		case err != nil:
		case prev >= 0 && n == prev+1:
			steps, rises, prev = steps+1, rises+1, n
		case prev < 0 || n <= 1:
			steps, prev = steps+1, n
		default:
			prev = n
		}
	}
	return 10*steps >= 8*len(cells) && 3*rises >= len(cells)-1 && steps > 0
}

// IsSeparator reports whether r can stand between the fields of a token.
func IsSeparator(r rune) bool {
	if r < utf8.RuneSelf {
		return strings.IndexByte(`/_|#^\:~+=@;*%&$`, byte(r)) >= 0
	}
	return unicode.IsSymbol(r) && r != utf8.RuneError || strings.ContainsRune("／＿＼§•", r)
}

func hasSeparator(cell string) bool {
	return len(cell) > 2 && strings.ContainsFunc(cell[1:len(cell)-1], IsSeparator)
}

func endsInSeparator(cell string) bool {
	r, size := utf8.DecodeLastRuneInString(cell)
	return len(cell) > size && r < utf8.RuneSelf && IsSeparator(r)
}

// lastFields returns what follows the last separator in each cell.
func lastFields(cells []string) []string {
	ends := make([]string, len(cells))
	for i, cell := range cells {
		ends[i] = strings.TrimLeftFunc(cell[max(strings.LastIndexFunc(cell, IsSeparator), 0):], IsSeparator)
	}
	return ends
}

// endsInTag reports a word such as The/DT, or The/the with its lemma.
func endsInTag(word string) bool {
	cut := strings.LastIndexFunc(word[:max(len(word)-1, 0)], IsSeparator)
	if cut <= 0 {
		return false
	}
	_, size := utf8.DecodeRuneInString(word[cut:])
	stem, end := word[:cut], word[cut+size:]
	if end == "" {
		return false
	}
	upper := 'A' <= end[0] && end[0] <= 'Z' && end == strings.ToUpper(end)
	return upper || commonTags.has(end) || !hasLetter(stem) && !hasDigit(end) || isLemmaOf(stem, end)
}

// isLemmaOf reports whether lemma starts as word does.
func isLemmaOf(word, lemma string) bool {
	same, rest := 0, lemma
	if len(lemma) > 2 && lemma[0] == '[' { // Frog's morphemes
		rest = strings.NewReplacer("[", "", "]", "").Replace(lemma)
	}
	for _, r := range word {
		other, size := utf8.DecodeRuneInString(rest)
		if size == 0 || unicode.ToLower(r) != unicode.ToLower(other) {
			return same >= 3
		}
		same, rest = same+1, rest[size:]
	}
	return rest == "" || same >= 3
}

// areLemmas reports whether cells mostly repeat the start of the words.
func areLemmas(words, cells []string) bool {
	same, all := 0, 0
	for i, word := range words {
		if all >= 30 && 10*same < all {
			return false
		}
		if hasLetter(word) && word[0] != '\\' {
			all++
			if isLemmaOf(strings.TrimPrefix(word, "^"), cells[i]) {
				same++
			}
		}
	}
	return 5*same > 2*all && same > 1
}

// Attempt is a reading that was tried.
type Attempt struct {
	// Flag is what the user types to have this reading.
	Flag        string
	Words, Tags []string
	// Fault is why it was not taken, if it failed the check.
	Fault error
}

// UnclearError says that no reading of a file passed the check, or that several did.
type UnclearError struct {
	Cause    string
	Attempts []Attempt
}

func (e *UnclearError) Error() string {
	var text strings.Builder
	text.WriteString(e.Cause)
	remedy := "choose one with its flag"
	for _, a := range e.Attempts[:min(len(e.Attempts), 5)] {
		var shown []string
		for i := range min(len(a.Words), len(a.Tags), 3) {
			shown = append(shown, fmt.Sprintf("%.20q as %.20q", a.Words[i], a.Tags[i]))
		}
		fmt.Fprintf(&text, "\n  %s reads %s", a.Flag, strings.Join(shown, ", "))
		if a.Fault != nil {
			fmt.Fprintf(&text, ": %v", a.Fault)
			remedy = "if the text has no parts of speech, tag it first; if one of these readings is right, give its flag"
		}
	}
	return text.String() + "\n(" + remedy + ")"
}

// Warning words a fault of a reading that the user has asked for.
func Warning(fault error) string { return WarningPrefix + "read as asked, but " + fault.Error() }

// WarningPrefix starts the notes that are warnings.
const WarningPrefix = "warning: "

// ErrOtherHeading is the fault of tables that were joined, though their columns differ.
var ErrOtherHeading = errors.New("the header comes again with its columns in another order (if files were joined, name each one)")
