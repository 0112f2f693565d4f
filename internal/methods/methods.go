// Package methods lists every chunking method. A new method is a package that
// exports a method.Method, and one line here.
package methods

import (
	"fmt"
	"slices"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/method"
	"github.com/chunkbeam/chunkbeam/internal/methods/btm"
	"github.com/chunkbeam/chunkbeam/internal/methods/crf"
	"github.com/chunkbeam/chunkbeam/internal/methods/grammar"
	"github.com/chunkbeam/chunkbeam/internal/methods/mbl"
	"github.com/chunkbeam/chunkbeam/internal/methods/mblrules"
	"github.com/chunkbeam/chunkbeam/internal/methods/nested"
	"github.com/chunkbeam/chunkbeam/internal/methods/ngram"
	"github.com/chunkbeam/chunkbeam/internal/methods/phi2"
	"github.com/chunkbeam/chunkbeam/internal/methods/profile"
	"github.com/chunkbeam/chunkbeam/internal/methods/span"
	"github.com/chunkbeam/chunkbeam/internal/methods/svm"
	"github.com/chunkbeam/chunkbeam/internal/methods/tbl"
)

// All holds the methods in the order of the help text.
var All = []method.Method{
	crf.Method,
	span.Method,
	nested.Method,
	svm.Method,
	tbl.Method,
	mbl.Method,
	mblrules.Method,
	btm.Method,
	ngram.Method,
	profile.Method,
	grammar.Method,
	phi2.Method,
	phi2.TreeMethod,
}

// Find returns the method of a name.
func Find(name string) (method.Method, error) {
	if i := slices.IndexFunc(All, func(m method.Method) bool { return m.Name == name }); i >= 0 {
		return All[i], nil
	}
	names := make([]string, len(All))
	for i, m := range All {
		names[i] = m.Name
	}
	return method.Method{}, fmt.Errorf("unknown method %q (choose from %s)", name, strings.Join(names, ", "))
}
