package main

import (
	"fmt"
	"log"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"unicode"

	"github.com/chunkbeam/chunkbeam/internal/method"
	"github.com/chunkbeam/chunkbeam/internal/model"
	"github.com/chunkbeam/chunkbeam/internal/rawtext/lemma"
	"github.com/chunkbeam/chunkbeam/internal/rawtext/tokens"
	"github.com/chunkbeam/chunkbeam/models/internal/archive"
)

// identifierName stands for the language identifier among the codes of languages.
const identifierName = "languages"

// rebuildWords learns the rules for sentences, tokens and lemmas of some languages, or all of them and the identifier.
func (b *builder) rebuildWords(out string, codes []string) error {
	all := []string{identifierName}
	for _, l := range udLanguages {
		all = append(all, l.code)
	}
	if len(codes) == 0 {
		codes = all
	}
	for _, code := range codes {
		var err error
		switch {
		case !slices.Contains(all, code):
			err = fmt.Errorf("it is none of %s", strings.Join(all, ", "))
		case code == identifierName:
			err = b.buildIdentifier(out)
		default:
			err = b.buildWords(out, languageOf(code))
		}
		if err != nil {
			return fmt.Errorf("%s: %w", code, err)
		}
	}
	if b.tune {
		return nil
	}
	return b.writeWordsCredits(out)
}

const wordsCreditsIntro = `# Credits of the rules for sentences, tokens and lemmas, and of the language identifier

CODE.words.zst learned from its language's sources below, and languages.zst from all of them.
They hold weights and word lists, but no sentences. The sources' licences apply to them.
`

// writeWordsCredits credits each language's treebanks, and its raw text as the table in that folder's README does.
func (b *builder) writeWordsCredits(out string) error {
	var page strings.Builder
	page.WriteString(wordsCreditsIntro)
	for _, l := range append(slices.Clone(udLanguages), polish) {
		credits, _, err := b.udCredits(withWordsTreebanks(l))
		if err != nil {
			return err
		}
		readme, err := os.ReadFile(filepath.Join(b.open, "text", l.code, "README.md"))
		if err != nil && b.textFiles(l) != nil {
			return err
		}
		for line := range strings.Lines(string(readme)) {
			if cells := strings.Split(strings.Trim(line, "| \n"), " | "); strings.HasSuffix(cells[0], ".txt.gz`") {
				credits = append(credits, strings.TrimSuffix(cells[0][1:], ".txt.gz`")+": "+cells[len(cells)-1])
			}
		}
		fmt.Fprintf(&page, "\n## %s (%s)\n\n- %s\n", l.name, l.code, strings.Join(credits, "\n- "))
	}
	return os.WriteFile(filepath.Join(out, "text", "WORDS-CREDITS.md"), []byte(page.String()), 0o644)
}

// withWordsTreebanks puts TUD first for Thai. It is the larger treebank, and the one that is not translated.
func withWordsTreebanks(l udLanguage) udLanguage {
	if l.code == "th" {
		l.treebanks, l.more = "TUD", "PUD"
	}
	return l
}

func (b *builder) buildWords(out string, l udLanguage) error {
	train, test, err := b.readForWords(l)
	if err != nil {
		return err
	}
	data := tokenData(l, train)
	if isUnspaced(l) {
		data.Paragraphs = paragraphs(withoutWords(train))
	} else {
		data.Text, err = b.readTexts(b.textFiles(l))
		if err != nil {
			return err
		}
	}
	files := tokens.Train(data)
	maps.Copy(files, lemma.Train(train))
	cutting, err := scoreCutting(files, l, test)
	if err != nil {
		return err
	}
	lemmas, err := scoreLemmas(out, files, l, test)
	if err != nil {
		return err
	}
	log.Printf("%-3s %s; %s", l.code, cutting, lemmas)
	return b.writeFiles(filepath.Join(out, archive.WordsFile(l.code)), files)
}

// tokenData is what a language's rules learn from, but for its raw text.
func tokenData(l udLanguage, train text) tokens.Data {
	given := givenAbbreviations[l.code]
	return tokens.Data{
		Paragraphs: paragraphs(train),
		Titles:     strings.Fields(given.titles), Abbreviations: strings.Fields(given.others), Numbering: strings.Fields(given.numbering),
	}
}

// isUnspaced reports whether a language's words are left to a segmenter.
func isUnspaced(l udLanguage) bool { return slices.Contains([]string{"zh", "yue", "ja", "th"}, l.code) }

func withoutWords(t text) text {
	t = slices.Clone(t)
	for i := range t {
		t[i].Words = nil
	}
	return t
}

func (b *builder) readTexts(names []string) (texts []string, err error) {
	for _, name := range names {
		content, err := b.readText(name)
		if err != nil {
			return nil, err
		}
		texts = append(texts, content)
	}
	return texts, nil
}

// writeFiles packs files, except in tuning.
func (b *builder) writeFiles(path string, files method.Files) error {
	if b.tune {
		return nil
	}
	packed, err := archive.Pack(&model.Stored{Files: files})
	if err != nil {
		return err
	}
	if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
		return err
	}
	return os.WriteFile(path, packed, 0o644)
}

// readForWords returns a language's training and test text. In tuning, the test is a part of
// its first treebank's training text: the dev file if there is also a train file, or else the last fifth.
func (b *builder) readForWords(l udLanguage) (train, test text, err error) {
	tagColumn := "upos"
	if l.code == "en" {
		tagColumn = "xpos"
	}
	l = withWordsTreebanks(l)
	train, test, err = b.readLanguage(b.readParagraphs, l, tagColumn)
	if err != nil || !b.tune {
		return train, test, err
	}
	folder := l.folders(l.treebanks)[0]
	first, _, err := b.readTreebank(b.readParagraphs, folder, tagColumn)
	if err != nil {
		return nil, nil, err
	}
	_, test = lastFifth(first)
	if names := b.trainingFiles(folder); len(names) > 1 {
		test, err = b.readParagraphs(tagColumn, names[1])
	}
	return slices.Delete(train, len(first)-len(test), len(first)), test, err
}

// readParagraphs is readAsWritten, with a line end before the Text of each paragraph's first sentence.
// A file that marks no paragraphs gets one for every ten sentences. Lemmas are spelled as words are.
func (b *builder) readParagraphs(tagColumn string, names ...string) (all text, err error) {
	for _, name := range names {
		sentences, err := b.readAsWritten(tagColumn, name)
		if err != nil {
			return nil, err
		}
		content, err := b.readText(name)
		if err != nil {
			return nil, err
		}
		isMarked := strings.Contains(content, "# newpar")
		for i, block := range strings.Split(strings.TrimSpace(content), "\n\n") {
			s := &sentences[i]
			if strings.Contains(block, "# newpar") || strings.Contains(block, "# newdoc") && isMarked || !isMarked && i%10 == 0 {
				s.Text = "\n" + s.Text
			}
			for k, word := range s.Lemmas {
				s.Lemmas[k] = plainLemma(word, s.Words[k])
			}
		}
		all = append(all, sentences...)
	}
	return all, nil
}

// plainLemma drops the vowel signs of an Arabic lemma, and the # between the parts of a Finnish compound.
// It gives a mark itself as its lemma, where a treebank has a placeholder.
func plainLemma(lemma, word string) string {
	if lemma == "[PUNCT]" {
		return word
	}
	return strings.Map(func(c rune) rune {
		isVowelSign := unicode.Is(unicode.Mn, c) && 0x600 <= c && c <= 0x6FF
		if isVowelSign || c == '#' && !strings.Contains(word, "#") {
			return -1
		}
		return c
	}, lemma)
}

// paragraphs groups the sentences that readParagraphs gave.
func paragraphs(t text) (all []text) {
	for i, s := range t {
		if i == 0 || strings.HasPrefix(s.Text, "\n") {
			all = append(all, nil)
		}
		s.Text = strings.TrimSpace(s.Text)
		all[len(all)-1] = append(all[len(all)-1], s)
	}
	return all
}

// spanCounts compares two ways to cut one text into pieces.
type spanCounts struct{ right, gold, found int }

func (c *spanCounts) add(gold, found []string) {
	own := visibleSpans(gold)
	for span := range visibleSpans(found) {
		if own[span] {
			c.right++
		}
	}
	c.gold += len(gold)
	c.found += len(found)
}

func (c *spanCounts) f() float64 { return 200 * float64(c.right) / float64(c.gold+c.found) }

// visibleSpans places pieces by the count of visible characters before them.
func visibleSpans(pieces []string) map[[2]int]bool {
	spans, at := map[[2]int]bool{}, 0
	for _, piece := range pieces {
		start := at
		for _, c := range piece {
			if unicode.IsGraphic(c) && !unicode.IsSpace(c) {
				at++
			}
		}
		spans[[2]int{start, at}] = true
	}
	return spans
}

// scoreCutting gives the F of sentences, and of tokens within our sentences, on paragraphs of raw text.
func scoreCutting(files method.Files, l udLanguage, test text) (string, error) {
	rules, err := tokens.Load(files, l.code, tokens.User{})
	if err != nil {
		return "", err
	}
	gap := " "
	if isUnspaced(l) && l.code != "th" {
		gap = ""
	}
	var sentences, words spanCounts
	for _, paragraph := range paragraphs(test) {
		var goldSentences, goldWords, foundWords []string
		for _, s := range paragraph {
			goldSentences, goldWords = append(goldSentences, s.Text), append(goldWords, s.Words...)
		}
		found := rules.Sentences(nil, strings.Join(goldSentences, gap), false)
		for _, sentence := range found {
			foundWords = rules.Words(foundWords, sentence)
		}
		sentences.add(goldSentences, found)
		words.add(goldWords, foundWords)
	}
	if isUnspaced(l) {
		return fmt.Sprintf("sentences F %.2f", sentences.f()), nil
	}
	return fmt.Sprintf("sentences F %.2f; tokens F %.2f", sentences.f(), words.f()), nil
}

// scoreLemmas gives the share of right lemmas from gold words. It uses the tags of the language's tagger, if out has one.
func scoreLemmas(out string, files method.Files, l udLanguage, test text) (string, error) {
	rules, err := lemma.Load(files, l.code)
	if err != nil || rules.Same() {
		return "lemmas are the words", err
	}
	source := "gold"
	if packed, err := os.ReadFile(filepath.Join(out, archive.TaggerFile(l.code))); err == nil {
		stored, err := archive.UnpackTagger(packed)
		if err != nil {
			return "", err
		}
		source, test = "predicted", slices.Clone(test)
		tagger := stored.Model.NewTagger()
		for i := range test {
			test[i].Tags = tagger.Tag(nil, test[i].Words)
		}
	}
	lemmatiser, right, all := rules.NewLemmatiser(), 0, 0
	for _, s := range test {
		found := lemmatiser.Lemmas(nil, s.Words, s.Tags)
		for i, gold := range s.Lemmas {
			if gold == "" || gold == "_" {
				continue
			}
			all++
			if gold == found[i] {
				right++
			}
		}
	}
	return fmt.Sprintf("lemmas %.2f from %s tags", 100*float64(right)/float64(all), source), nil
}
