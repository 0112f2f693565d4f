package records

import (
	"encoding/json"
	"fmt"
	"maps"
	"slices"

	"github.com/chunkbeam/chunkbeam/internal/corpus/rows"
)

// classes finds the names that Hugging Face datasets give to class numbers.
type classes struct {
	embedded string // the "huggingface" metadata of a Parquet file
	info     func() []byte
	names    map[string][]string
}

func newClasses(embedded string, h rows.Hints) classes {
	return classes{embedded, h.DatasetInfo, map[string][]string{}}
}

// of returns the names of a field's classes.
func (c *classes) of(field string) ([]string, error) {
	if names, ok := c.names[field]; ok {
		return names, nil
	}
	names := classNames([]byte(c.embedded), field)
	if names == nil && c.info != nil {
		names = classNames(c.info(), field)
	}
	if names == nil {
		return nil, fmt.Errorf("the field %q holds class numbers, and nothing gives their names "+
			"(put the dataset's dataset_info.json beside the file, or export the tags as strings)", field)
	}
	c.names[field] = names
	return names, nil
}

// classNames returns the list of "names" below the key field, wherever that
// lies in a JSON document. It returns nil unless all such lists agree, since
// a dataset's configurations may number their classes differently.
func classNames(document []byte, field string) (names []string) {
	var root any
	if json.Unmarshal(document, &root) != nil {
		return nil
	}
	agree := true
	var search func(node any, below bool)
	search = func(node any, below bool) {
		switch node := node.(type) {
		case []any:
			for _, item := range node {
				search(item, below)
			}
		case map[string]any:
			if list, ok := node["names"].([]any); ok && below {
				found := make([]string, len(list))
				for i, name := range list {
					found[i], _ = name.(string)
				}
				agree, names = agree && (names == nil || slices.Equal(names, found)), found
			}
			for _, key := range slices.Sorted(maps.Keys(node)) {
				search(node[key], below || key == field)
			}
		}
	}
	search(root, false)
	if !agree {
		return nil
	}
	return names
}

func (r *row) className(names []string, field string, class int64) string {
	if class < 0 || class >= int64(len(names)) {
		r.fail("%s holds the class number %d, but has %d names", field, class, len(names))
		return ""
	}
	return names[class]
}
