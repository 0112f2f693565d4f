package steps

import (
	"cmp"
	"context"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/corpus"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// Language finds the language of each document, and of each sentence that has no
// tags. A document in a language that cannot be served loses its text.
type Language struct{ *Text }

// Identify returns the language of a document's head, or "" if it is too short to tell.
func Identify(head string) (string, error) {
	if builtin == nil {
		return "", nil
	}
	identifier, err := builtin.Identifier()
	if err != nil {
		return "", err
	}
	return identifier.Identify(head), nil
}

// Start implements Step.
func (l *Language) Start(context.Context) (Applier, error) {
	return &identifying{Text: l.Text, found: map[string]*Documents{}}, nil
}

type identifying struct {
	*Text
	found map[string]*Documents
}

func (l *identifying) Apply(b *Batch) error {
	for i := range b.Passages {
		if err := l.identify(&b.Passages[i]); err != nil {
			return err
		}
	}
	for i := range b.Sentences {
		if s := &b.Sentences[i]; len(s.Tags) == 0 {
			if err := l.identifySentence(s); err != nil {
				return err
			}
		}
	}
	return nil
}

// identifySentence gives a sentence the main language, unless it is clearly in another that can be served.
func (l *identifying) identifySentence(s *schemas.Sentence) error {
	s.Language = l.Main
	if l.Language != "" || l.Tagger != nil {
		return nil
	}
	identifier, err := builtin.Identifier()
	if err != nil {
		return err
	}
	other := identifier.Other(s.Words, l.Main)
	if len(s.Words) == 0 {
		other = identifier.Identify(s.Text)
	}
	if l.serves(other) {
		s.Language = other
	}
	return nil
}

func (l *identifying) identify(p *corpus.Passage) (err error) {
	if strings.TrimSpace(p.Head) == "" && strings.TrimSpace(p.Text) == "" {
		return nil
	}
	p.Language = l.Language
	if p.Language == "" {
		p.Language, err = Identify(p.Head)
		p.Language = cmp.Or(p.Language, l.Main)
	}
	if l.found[p.Language] == nil {
		l.found[p.Language] = &Documents{Lacking: !l.serves(p.Language)}
	}
	found := l.found[p.Language]
	found.Bytes += int64(len(p.Text))
	if p.Start == 0 {
		found.Count++
		if found.Lacking && len(found.First) < namedDocuments {
			found.First = append(found.First, strings.TrimSpace(p.Source+" "+p.Document))
		}
	}
	if found.Lacking {
		p.Text = ""
	}
	return err
}

func (l *identifying) report() Report { return Report{Languages: l.found} }
