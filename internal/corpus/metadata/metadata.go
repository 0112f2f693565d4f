// Package metadata gives the facts about a sentence's document that users select and group by.
package metadata

import (
	"cmp"
	"maps"
	"math"
	"path"
	"path/filepath"
	"reflect"
	"regexp"
	"slices"
	"strings"

	"github.com/chunkbeam/chunkbeam/schemas"
)

// The keys that every document has. The input's own metadata of the same name comes first.
const (
	File     = "file"
	Folder   = "folder"
	Document = "document"
	Language = "language"
)

// dateKeys are the usual names of a document's date, which gives it the keys "year" and "month".
var dateKeys = strings.Fields("date Date DATE published published_at publish_date pubdate created created_at timestamp datetime time")

var datePattern = regexp.MustCompile(`^(\d{4})(?:[-/](\d\d)\b|$)`)

// Value returns the value of a key, or "" if the document has none.
func Value(s *schemas.Sentence, key string) string {
	if value, ok := s.Meta[key]; ok {
		return value
	}
	switch key {
	case File:
		return path.Base(filepath.ToSlash(s.Source))
	case Folder:
		return folderOf(s.Source)
	case Document, "id":
		return s.Document
	case Language:
		return s.Language
	case "year", "month":
		return partOfDate(s.Meta, key)
	}
	return ""
}

// folderOf returns the name of the folder that a file is in, as far as its path says.
func folderOf(source string) string {
	name := path.Base(path.Dir(filepath.ToSlash(source)))
	if strings.Trim(name, "./") == "" {
		return ""
	}
	return name
}

func partOfDate(meta map[string]string, part string) string {
	for _, key := range dateKeys {
		switch date := datePattern.FindStringSubmatch(meta[key]); {
		case date != nil && part == "year":
			return date[1]
		case date != nil && date[2] != "":
			return date[1] + "-" + date[2]
		}
	}
	return ""
}

// Keys lists those that a sentence's document has.
func Keys(s *schemas.Sentence) []string {
	keys := slices.AppendSeq([]string{File, Folder, Document, Language}, maps.Keys(s.Meta))
	for _, key := range []string{"id", "year", "month"} {
		if Value(s, key) != "" {
			keys = append(keys, key)
		}
	}
	return keys
}

// Row returns the metadata as the documents table holds it. It pins no block of the input.
func Row(s *schemas.Sentence) map[string]string {
	row := map[string]string{File: Value(s, File), Folder: Value(s, Folder)}
	for key, value := range s.Meta {
		row[strings.Clone(key)] = strings.Clone(value)
	}
	return row
}

// Tracker tells when sentences pass from one document to another. The zero value has seen none.
type Tracker struct {
	source, document, language string
	meta                       map[string]string
	begun                      bool
}

// Changed reports whether any key may have another value for s than for the sentence before.
func (t *Tracker) Changed(s *schemas.Sentence) bool {
	sameMeta := reflect.ValueOf(s.Meta).UnsafePointer() == reflect.ValueOf(t.meta).UnsafePointer()
	if t.begun && sameMeta && s.Document == t.document && s.Source == t.source && s.Language == t.language {
		return false
	}
	*t = Tracker{s.Source, s.Document, s.Language, s.Meta, true}
	return true
}

// Compare orders the values of a key. Whole numbers come first, and go by their size.
func Compare(a, b string) int {
	rank := func(value string) int {
		if strings.Trim(value, "0123456789") == "" {
			return len(value)
		}
		return math.MaxInt
	}
	return cmp.Or(cmp.Compare(rank(a), rank(b)), cmp.Compare(a, b))
}
