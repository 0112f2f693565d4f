package textout

import (
	"maps"
	"slices"
	"strings"
	"unicode"

	"github.com/chunkbeam/chunkbeam/schemas"
)

// metaOf returns the metadata of a sentence, without a file and folder that only repeat its source.
func metaOf(s *schemas.Sentence) map[string]string {
	if _, hasFile := s.Meta["file"]; !hasFile || !strings.HasSuffix(s.Source, s.Meta["file"]) {
		return s.Meta
	}
	meta := maps.Clone(s.Meta)
	delete(meta, "file")
	if folder := meta["folder"]; strings.Contains(s.Source, folder) || folder == "." {
		delete(meta, "folder")
	}
	return meta
}

// openDocument is the document of the last sentence.
type openDocument struct {
	name string
	// given is the sentence's metadata, and meta that which is written.
	given, meta map[string]string
}

// enter reports whether a sentence starts a document. A text file is named by its source, since offsets need a document.
func (d *openDocument) enter(s *schemas.Sentence) bool {
	name := s.Document
	if name == "" && len(s.Starts) > 0 {
		name = s.Source
	}
	if name == d.name && maps.Equal(s.Meta, d.given) {
		return false
	}
	last := *d
	*d = openDocument{name, s.Meta, metaOf(s)}
	return name != last.name || !maps.Equal(d.meta, last.meta)
}

func (d *openDocument) isMarked() bool { return d.name != "" || len(d.meta) > 0 }

func (d *openDocument) keys() []string { return slices.Sorted(maps.Keys(d.meta)) }

// gaps returns what follows each word in the text of a sentence, or nil if the words do not spell it.
func gaps(dst []string, s *schemas.Sentence) []string {
	rest := s.Text
	for i, word := range s.Words {
		at := strings.Index(rest, word)
		if at < 0 || i == 0 && at > 0 || strings.ContainsFunc(rest[:at], isVisible) {
			return nil
		}
		if i > 0 {
			dst = append(dst, rest[:at])
		}
		rest = rest[at+len(word):]
	}
	if rest != "" {
		return nil
	}
	return append(dst, " ")
}

func isVisible(r rune) bool { return unicode.IsGraphic(r) && !unicode.IsSpace(r) }
