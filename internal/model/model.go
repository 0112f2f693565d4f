package model

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"maps"

	"github.com/chunkbeam/chunkbeam/internal/base/pool"
	"github.com/chunkbeam/chunkbeam/internal/base/texttable"
	"github.com/chunkbeam/chunkbeam/internal/method"
	"github.com/chunkbeam/chunkbeam/internal/model/calibrate"
	"github.com/chunkbeam/chunkbeam/internal/model/tagmap"
	"github.com/chunkbeam/chunkbeam/internal/rawtext"
	"github.com/chunkbeam/chunkbeam/internal/store"
)

// Model is a loaded model. It is immutable and safe for concurrent use.
type Model struct {
	Header
	// Tagger is the segmenter and tagger, or nil.
	Tagger *rawtext.Model

	members    []method.Model
	vocabulary *vocabulary
	tagMap     *tagmap.Map
	// calibrations holds one for each part of the sentences, as partOf deals them.
	calibrations []calibrate.Calibration
}

// Use holds the choices that are made when a model is applied.
type Use struct {
	// Settings overrides AtBracket parameters, as ReadSettings returns them.
	Settings map[string]string `json:"settings,omitempty"`
	// TagMap is the text of a table that maps the input's tags to the model's.
	TagMap string `json:"tag_map,omitempty"`
	// Calibrations replaces the model's calibration: by one, or by Refit.Without.
	Calibrations []calibrate.Calibration `json:"calibrations,omitempty"`
	// Version, if set, is what Read gave when the job was planned. Load refuses any other.
	Version string `json:"version,omitempty"`
}

// Load reads and opens a model.
func Load(ctx context.Context, path string, use Use) (*Model, error) {
	stored, info, err := Read(ctx, path)
	if use.Version != "" && (err == nil && info.Version != use.Version || errors.Is(err, fs.ErrNotExist) || errors.Is(err, errDamaged)) {
		return nil, store.Changed(path)
	}
	if err != nil {
		return nil, err
	}
	m, err := stored.Open(use)
	if err != nil {
		return nil, fmt.Errorf("model %s: %w", path, err)
	}
	return m, nil
}

// CheckUse returns an error for a choice that the model cannot follow, and
// warnings for those that it ignores.
func (h *Header) CheckUse(use Use) ([]string, error) {
	return h.unused(use.Settings), checkValues(h.params(), use.Settings)
}

// Open makes a stored model ready for use.
func (s *Stored) Open(use Use) (*Model, error) {
	if _, err := s.CheckUse(use); err != nil {
		return nil, err
	}
	m := &Model{Header: s.Header, vocabulary: newVocabulary(s.Tags, s.Spec)}
	if m.calibrations = use.Calibrations; len(m.calibrations) == 0 && s.Calibration != nil {
		m.calibrations = append(m.calibrations, *s.Calibration)
	}
	m.Options.Params = map[string]string{}
	maps.Copy(m.Options.Params, s.Options.Params)
	for _, p := range s.params() {
		if text, ok := s.Files[settingFile(p.Name)]; ok {
			m.Options.Params[p.Name] = string(text)
		}
		if value, ok := use.Settings[p.Name]; ok && p.AtBracket {
			m.Options.Params[p.Name] = value
		}
	}
	if text := cmp.Or(use.TagMap, s.TagMap); text != "" {
		table, err := tagmap.Parse(text)
		if err != nil {
			return nil, err
		}
		m.tagMap = &table
	}
	for _, member := range s.Members() {
		loaded, err := pool.Guard(func() (method.Model, error) { return member.Load(s.Files, m.Options) })
		if err != nil {
			return nil, err
		}
		m.members = append(m.members, loaded)
	}
	if s.RawText == "" {
		return m, nil
	}
	var err error
	m.Tagger, err = pool.Guard(func() (*rawtext.Model, error) { return rawtext.Load(s.Files, m.Options) })
	return m, err
}

// ErrNotCalibrated reports --min-precision for a model without confidences to trust.
var ErrNotCalibrated = errors.New("the model's confidences are not calibrated, so it cannot promise a precision " +
	"(train it on a larger treebank or chunked corpus, and without --folds 0; or pass a few hundred corrected sentences as --gold)")

// ErrOnlyTaught reports --min-precision for a model that has met no labels but a machine's.
var ErrOnlyTaught = errors.New("the model is not calibrated, since a teacher's labels cannot show what is right, so it cannot promise " +
	"a precision (correct a few hundred sentences and pass them as --gold, or train with a treebank beside --taught)")

// PromiseBasis says what the calibration of a model that has one rests on, such as
// "1,787 sentences: held-out documents of the treebank, with a tagger's errors".
func (h *Header) PromiseBasis() string {
	basis := cmp.Or(h.Basis, "held-out passages of the treebank, with its own tags")
	return texttable.Count(h.Calibration.HeldOut.Sentences) + " sentences: " + basis
}

// Cutoff returns the confidence that gave a precision on the held-out data, for Keep.
func (h *Header) Cutoff(precision float64, whole bool) (float64, error) {
	switch {
	case precision == 0:
		return 0, nil
	case h.Calibration == nil && h.Taught.Sentences > 0:
		return 0, ErrOnlyTaught
	case h.Calibration == nil:
		return 0, ErrNotCalibrated
	}
	cut, err := h.Calibration.Cutoff(precision, whole)
	return cut.Cutoff, err
}
