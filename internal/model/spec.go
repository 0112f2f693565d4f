// Package model joins trained methods into what users call a model: one
// method, a cascade or a vote, with its calibration, the tags it knows, and
// perhaps a segmenter and tagger.
package model

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/corpus/tagset"
	"github.com/chunkbeam/chunkbeam/internal/method"
	"github.com/chunkbeam/chunkbeam/internal/methods"
	"github.com/chunkbeam/chunkbeam/internal/methods/phi2"
	"github.com/chunkbeam/chunkbeam/internal/methods/profile"
	"github.com/chunkbeam/chunkbeam/internal/model/vote"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// DefaultFolds is how many parts a treebank is cut into for calibration.
const DefaultFolds = 5

// Spec says what to train.
type Spec struct {
	// Methods is a cascade, or with Vote the members of a vote. If it is
	// empty, Resolve chooses.
	Methods []string `json:"methods"`
	Vote    string   `json:"vote,omitempty"`
	// RawText is crf or fmm for a model with a segmenter and tagger.
	RawText string `json:"raw_text,omitempty"`
	// Folds is the number of folds for calibration; 0 leaves it out.
	Folds int `json:"folds"`
	// Clauses means that the model knows clauses, and cuts longer input into them.
	Clauses bool           `json:"clauses,omitempty"`
	Options method.Options `json:"options"`
}

// Name is how summaries name the model, such as "btm,ngram" or "vote(crf,svm,tbl)".
func (s Spec) Name() string {
	list := strings.Join(s.Methods, ",")
	if s.Vote != "" {
		return "vote(" + list + ")"
	}
	return list
}

// Check reports what is wrong with the spec, whatever the data.
func (s Spec) Check() error {
	for i, name := range s.Methods {
		if _, err := methods.Find(name); err != nil {
			return err
		}
		if slices.Contains(s.Methods[:i], name) {
			return fmt.Errorf("--method names %s twice", name)
		}
	}
	if s.Vote != "" {
		if _, err := vote.New(s.Vote); err != nil {
			return err
		}
		if len(s.Methods) < 2 {
			return errors.New("--vote needs two or more methods, as in --method crf,svm,tbl")
		}
	}
	switch {
	case s.RawText != "" && s.RawText != "crf" && s.RawText != "fmm":
		return fmt.Errorf("--raw-text is %q: want crf or fmm", s.RawText)
	case s.Folds < 0 || s.Folds == 1 || s.Folds > 100:
		return fmt.Errorf("--folds is %d: want 2 to 100, or 0 for no calibration", s.Folds)
	case s.Options.Layer < 0:
		return fmt.Errorf("--layer is %d: want 1 or more", s.Options.Layer)
	}
	return checkValues(s.params(), s.Options.Params)
}

// Members returns the methods of a spec that has passed Check.
func (s Spec) Members() []method.Method {
	members := make([]method.Method, len(s.Methods))
	for i, name := range s.Methods {
		members[i], _ = methods.Find(name)
	}
	return members
}

// Supervised reports whether any member needs chunks to train.
func (s Spec) Supervised() bool {
	return slices.ContainsFunc(s.Members(), func(m method.Method) bool { return m.Supervised(s.Options) })
}

// SampleSize is how many sentences Resolve wants to see.
const SampleSize = 2000

// Resolve fills in what depends on the data, and returns warnings for the
// user. The sample is the first sentences with chunks, or without any the
// first sentences.
func (s Spec) Resolve(sample []schemas.Sentence) (Spec, []string, error) {
	var warnings []string
	chunked := slices.ContainsFunc(sample, func(s schemas.Sentence) bool { return len(s.Chunks) > 0 })
	s.Options.CKIP = tagset.IsCKIP(sample)
	s.Clauses = chunked && s.Options.CKIP && chunksStayInClauses(sample)
	if len(s.Methods) == 0 {
		name := best(chunked, s.Options, sample)
		s.Methods = []string{name}
		if name == phi2.Method.Name {
			warnings = append(warnings, "no profile fits these tags, so φ² brackets them, and its chunks are poor "+
				"(write a profile and pass --profile, or train on a treebank)")
		}
	}
	if !chunked && s.Supervised() {
		return s, nil, fmt.Errorf("%s: %w", s.Name(), method.ErrNoChunks)
	}
	return s, append(warnings, s.unused(s.Options.Params)...), s.Check()
}

// best names the method that measured best on each kind of input.
func best(chunked bool, o method.Options, sample []schemas.Sentence) string {
	_, known := profile.Detect(sample)
	switch {
	case chunked && o.Chunks == "top":
		return "span"
	case chunked:
		return "crf"
	case known || o.Params["profile"] != "":
		return profile.Method.Name
	}
	return phi2.Method.Name
}
