// Package model joins trained methods into what users call a model: one
// method, a cascade or a vote, with its calibration, the tags it knows, and
// perhaps a segmenter and tagger.
package model

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/corpus/tagset"
	"github.com/chunkbeam/chunkbeam/internal/corpus/tree"
	"github.com/chunkbeam/chunkbeam/internal/method"
	"github.com/chunkbeam/chunkbeam/internal/methods"
	"github.com/chunkbeam/chunkbeam/internal/methods/grammar"
	"github.com/chunkbeam/chunkbeam/internal/methods/phi2"
	"github.com/chunkbeam/chunkbeam/internal/methods/profile"
	"github.com/chunkbeam/chunkbeam/internal/model/tagext"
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
	Clauses bool `json:"clauses,omitempty"`
	// TaggerErrors gives learners a copy of the treebank with a tagger's tags, and calibrates on that copy.
	TaggerErrors bool   `json:"tagger_errors,omitempty"`
	Taught       Taught `json:"taught,omitzero"`
	// FinalMark, if set, is what learners see after a sentence that ends in no mark.
	FinalMark Token `json:"final_mark,omitzero"`
	// PlainMarks means that learners see brackets and quotes in one spelling.
	PlainMarks bool           `json:"plain_marks,omitempty"`
	Options    method.Options `json:"options"`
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

// Nested reports whether the model finds brackets at every depth.
func (s Spec) Nested() bool { return s.Options.Chunks == tree.All }

// checkNesting reports a method that does not suit the kind of chunk.
func (s Spec) checkNesting() error {
	for _, m := range s.Members() {
		switch {
		case m.Nested && !s.Nested():
			return fmt.Errorf("%s learns phrases at every depth from trees (add --chunks all)", m.Name)
		case !m.Nested && s.Nested():
			return fmt.Errorf("%s finds no nested phrases, so it cannot learn --chunks all "+
				"(leave --method out, or use top, base or flat)", m.Name)
		}
	}
	if s.Nested() && tagext.Enabled(s.Options) {
		return errors.New("--extend does not apply to --chunks all (leave it out)")
	}
	return nil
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
	if err := cmp.Or(s.Check(), s.checkNesting()); err != nil {
		return s, nil, err
	}
	if !chunked && s.Supervised() {
		return s, nil, fmt.Errorf("%s: %w", s.Name(), method.ErrNoChunks)
	}
	if slices.ContainsFunc(s.Members(), s.isLearner) {
		s.PlainMarks, s.FinalMark = true, usualFinalMark(sample)
	}
	if s.Taught.Sentences > 0 && !s.Supervised() {
		return s, nil, fmt.Errorf("%s does not learn from chunks, so --taught would do nothing (leave --method out)", s.Name())
	}
	if s.TaggerErrors && !chunked {
		return s, nil, errors.New("--tagger-errors needs a treebank or a chunked corpus (leave it out for text that is only tagged)")
	}
	return s, append(warnings, s.unused(s.Options.Params)...), nil
}

// best names the method that measured best on each kind of input.
func best(chunked bool, o method.Options, sample []schemas.Sentence) string {
	_, known := profile.Detect(sample)
	switch {
	case o.Params["grammar"] != "":
		return grammar.Method.Name
	case chunked && o.Chunks == tree.All:
		return "nested"
	case chunked && o.Chunks == "top":
		return "span"
	case chunked:
		return "crf"
	case known || o.Params["profile"] != "":
		return profile.Method.Name
	}
	return phi2.Method.Name
}
