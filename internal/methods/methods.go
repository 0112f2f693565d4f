// Package methods lists every chunking method. A new method is a package that
// exports a method.Method, and one line here.
package methods

import (
	"fmt"
	"slices"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/btm"
	"github.com/chunkbeam/chunkbeam/internal/crf"
	"github.com/chunkbeam/chunkbeam/internal/mbl"
	"github.com/chunkbeam/chunkbeam/internal/mblrules"
	"github.com/chunkbeam/chunkbeam/internal/method"
	"github.com/chunkbeam/chunkbeam/internal/ngram"
	"github.com/chunkbeam/chunkbeam/internal/phi2"
	"github.com/chunkbeam/chunkbeam/internal/profile"
	"github.com/chunkbeam/chunkbeam/internal/span"
	"github.com/chunkbeam/chunkbeam/internal/svm"
	"github.com/chunkbeam/chunkbeam/internal/tbl"
)

// All holds the methods in the order of the help text.
var All = []method.Method{
	crf.Method,
	span.Method,
	svm.Method,
	tbl.Method,
	mbl.Method,
	mblrules.Method,
	btm.Method,
	ngram.Method,
	profile.Method,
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
