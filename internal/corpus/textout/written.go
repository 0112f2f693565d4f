package textout

import (
	"maps"
	"slices"

	"github.com/chunkbeam/chunkbeam/internal/corpus/metadata"
	"github.com/chunkbeam/chunkbeam/internal/corpus/written"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// metaOf returns the metadata of a sentence, without a file and folder that only repeat its source.
func metaOf(s *schemas.Sentence) map[string]string {
	file, hasFile := s.Meta[metadata.File]
	bare := &schemas.Sentence{Source: s.Source}
	if !hasFile || file != metadata.Value(bare, metadata.File) {
		return s.Meta
	}
	meta := maps.Clone(s.Meta)
	delete(meta, metadata.File)
	if meta[metadata.Folder] == metadata.Value(bare, metadata.Folder) {
		delete(meta, metadata.Folder)
	}
	return meta
}

// languageOf returns the language of a sentence that has offsets. Tagged input has one too once it is bracketed, which is not written.
func languageOf(s *schemas.Sentence) string {
	if len(s.Starts) == 0 {
		return ""
	}
	return s.Language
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
		at := written.At(rest, 0, word)
		if at < 0 || i == 0 && at > 0 {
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
