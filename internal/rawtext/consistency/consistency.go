// Package consistency is Wang and Liao's check of a segmented corpus. It finds the
// strings that are one word in some places and two in others, and the words of a
// lexicon that the corpus always splits.
//
// The check makes two passes, in bounded memory: one counts the forms of all
// strings, and the other notes where those of the inconsistent ones stand.
package consistency

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"slices"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/rawtext/glyph"
	"github.com/chunkbeam/chunkbeam/internal/store/keycount"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// Finding is a string with the forms that the corpus gives it, the commonest first.
type Finding struct {
	Text  string
	Forms []Form
	// Listed says that the lexicon has the string as a word, and the corpus never does.
	Listed bool
}

// Form is one way to divide a string into words.
type Form struct {
	Words  []string
	Count  int64
	Places []Place
}

// Place is where a form starts: a sentence, and a word of it from 0.
type Place struct {
	Source, ID string
	Offset     int64
	Word       int
}

// Minority returns how many occurrences do not have the commonest form.
func (f Finding) Minority() (n int64) {
	for _, form := range f.Forms[1:] {
		n += form.Count
	}
	return n
}

// Lexicon maps each word of a user's list to true, and their other prefixes to false.
type Lexicon map[string]bool

// ParseLexicon reads the first field of each line.
func ParseLexicon(text string) Lexicon {
	l := Lexicon{}
	for _, fields := range glyph.Rows(text) {
		for end := range fields[0] {
			if prefix := fields[0][:end]; !l[prefix] {
				l[prefix] = false
			}
		}
		l[fields[0]] = true
	}
	return l
}

// isCounting reports whether a tag is CKIP's Nf or Neu, or their like in the Penn,
// Peking and universal tagsets. Numerals and measures join words freely.
func isCounting(tag string) bool {
	switch tag {
	case "CD", "OD", "M", "m", "q", "NUM":
		return true
	}
	return len(tag) >= 2 && strings.EqualFold(tag[:2], "Nf") && tag != "NFP" || len(tag) >= 3 && strings.EqualFold(tag[:3], "Neu")
}

// The key of a form is its string, then its words, each after a zero byte. So the
// forms of a string lie together in a table.
func appendKey(key []byte, words []string) []byte {
	for _, word := range words {
		key = append(key, word...)
	}
	for _, word := range words {
		key = append(append(key, 0), word...)
	}
	return key
}

// eachForm visits every word, every pair, and the longer runs that are listed.
func (l Lexicon) eachForm(s *schemas.Sentence, visit func(start, end int)) {
	for start := range s.Words {
		text := ""
		for end := start + 1; end <= len(s.Words); end++ {
			if end <= len(s.Tags) && isCounting(s.Tags[end-1]) || strings.Contains(s.Words[end-1], "\x00") {
				break
			}
			var listed, prefix bool
			if len(l) > 0 {
				text += s.Words[end-1]
				listed, prefix = l[text]
			}
			if end-start <= 2 || listed {
				visit(start, end)
			}
			if end-start >= 2 && !prefix {
				break
			}
		}
	}
}

// CountForms is the first pass.
func (l Lexicon) CountForms(sink keycount.Sink) keycount.Counter {
	var key []byte
	return keycount.CounterFunc(func(s *schemas.Sentence) {
		l.eachForm(s, func(start, end int) {
			key = appendKey(key[:0], s.Words[start:end])
			sink.Add(key, 1)
		})
	})
}

// Find returns the findings in the table of the first pass, without their places.
// Those with most occurrences outside the commonest form come first.
func (l Lexicon) Find(forms keycount.Source) ([]Finding, error) {
	var findings []Finding
	var f Finding
	finish := func() {
		whole := slices.ContainsFunc(f.Forms, func(form Form) bool { return len(form.Words) == 1 })
		if f.Listed = !whole && l[f.Text]; f.Listed || whole && len(f.Forms) > 1 {
			slices.SortStableFunc(f.Forms, func(a, b Form) int { return cmp.Compare(b.Count, a.Count) })
			findings = append(findings, f)
		}
	}
	err := forms.Each(func(key []byte, n int64) error {
		fields := strings.Split(string(key), "\x00")
		if fields[0] != f.Text {
			finish()
			f = Finding{Text: fields[0]}
		}
		f.Forms = append(f.Forms, Form{Words: fields[1:], Count: n})
		return nil
	})
	finish()
	slices.SortStableFunc(findings, func(a, b Finding) int {
		return cmp.Or(cmp.Compare(b.Minority(), a.Minority()), cmp.Compare(b.Forms[0].Count, a.Forms[0].Count))
	})
	return findings, err
}

func allForms(findings []Finding) (forms []*Form) {
	for _, f := range findings {
		for i := range f.Forms {
			forms = append(forms, &f.Forms[i])
		}
	}
	return forms
}

// NotePlaces returns the second pass. Its keys sort by form, and then in the order of the corpus.
func (l Lexicon) NotePlaces(findings []Finding) keycount.NewCounter {
	numbers := map[string]uint32{}
	for i, form := range allForms(findings) {
		numbers[string(appendKey(nil, form.Words))] = uint32(i)
	}
	return func(sink keycount.Sink) keycount.Counter {
		var key []byte
		return keycount.CounterFunc(func(s *schemas.Sentence) {
			l.eachForm(s, func(start, end int) {
				key = appendKey(key[:0], s.Words[start:end])
				if number, ok := numbers[string(key)]; ok {
					key = append(append(binary.BigEndian.AppendUint32(key[:0], number), s.Source...), 0)
					key = binary.BigEndian.AppendUint32(binary.BigEndian.AppendUint64(key, uint64(s.Offset)), uint32(start))
					sink.Add(append(key, s.ID...), 1)
				}
			})
		})
	}
}

// AddPlaces gives each form its first places, at most limit, from the table of the second pass.
func AddPlaces(findings []Finding, places keycount.Source, limit int) error {
	forms := allForms(findings)
	return places.Each(func(key []byte, _ int64) error {
		if form := forms[binary.BigEndian.Uint32(key)]; len(form.Places) < limit {
			source, rest, _ := bytes.Cut(key[4:], []byte{0})
			form.Places = append(form.Places, Place{
				Source: string(source), ID: string(rest[12:]),
				Offset: int64(binary.BigEndian.Uint64(rest)), Word: int(binary.BigEndian.Uint32(rest[8:])),
			})
		}
		return nil
	})
}
