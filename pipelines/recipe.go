package pipelines

import (
	"cmp"
	"fmt"
	"maps"
	"reflect"
	"regexp"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/corpus"
)

// optionsOf returns every option of a job that is set, by the name of its flag,
// so that none can be forgotten when it is decided whether work may be reused.
//
// The name is the field's, as in MinPrecision → min-precision, or else its tag
// `recipe`. The tag "-" leaves out what cannot change the output.
func optionsOf(options any) map[string]string {
	set := map[string]string{}
	addOptions(set, "", reflect.ValueOf(options))
	return set
}

var wordStart = regexp.MustCompile(`\B[A-Z]`)

func addOptions(set map[string]string, prefix string, options reflect.Value) {
	for field, value := range options.Fields() {
		name := cmp.Or(field.Tag.Get("recipe"), strings.ToLower(wordStart.ReplaceAllString(field.Name, "-$0")))
		if name == "-" || value.IsZero() {
			continue
		}
		switch v := value.Interface().(type) {
		case Input:
			addInput(set, name, v)
		case Output: // it holds the work
		case map[string]string:
			maps.Copy(set, v)
		case []string:
			set[prefix+name] = strings.Join(v, ",")
		default:
			if field.Anonymous {
				addOptions(set, prefix, value)
			} else {
				set[prefix+name] = fmt.Sprint(v)
			}
		}
	}
}

// mainInput is the name of the corpus whose reading flags have no prefix.
const mainInput = "input"

// addInput adds a corpus under its name, and how it is read under names such as gold-format.
func addInput(set map[string]string, name string, in Input) {
	if len(in.Paths) == 0 {
		return
	}
	prefix := name + "-"
	if name == mainInput {
		prefix = ""
	}
	set[name], in.Format = strings.Join(in.Paths, " "), corpus.FormatName(in.Format)
	addOptions(set, prefix, reflect.ValueOf(in))
}
