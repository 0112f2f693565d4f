package model

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/method"
	"github.com/chunkbeam/chunkbeam/internal/model/calibrate"
	"github.com/chunkbeam/chunkbeam/internal/store"
	"github.com/chunkbeam/chunkbeam/internal/store/manifest"
	"github.com/chunkbeam/chunkbeam/internal/store/outdir"
)

// Header is the "model" section of a model's manifest.
type Header struct {
	Spec
	// Tags counts the tags of the training data.
	Tags TagCounts `json:"tags"`
	// Calibration is nil if there was no treebank to fit it on.
	Calibration *calibrate.Calibration `json:"calibration,omitempty"`
	// Basis says what Calibration was fitted on. See PromiseBasis.
	Basis string `json:"basis,omitempty"`
	// MemberCalibrations come before Calibration in a cascade or vote.
	MemberCalibrations []*calibrate.Calibration `json:"member_calibrations,omitempty"`
	// TagMap is the text of a table that applies unless Use has one.
	TagMap string `json:"tag_map,omitempty"`
	// Credits names the sources of the training data and their terms.
	Credits []string `json:"credits,omitempty"`
	// SHA256 holds the checksum of each of the model's files.
	SHA256 map[string]string `json:"sha256"`
}

// Stored is a model as it lies in its folder.
type Stored struct {
	Header
	Files method.Files
}

func checksum(data []byte) string {
	sum := sha256.Sum256(data)
	return hex.EncodeToString(sum[:])
}

// settingFile names the copy of the file that a setting gave to training.
func settingFile(name string) string { return "settings/" + name + ".txt" }

// seal moves long settings out of the header, and takes the checksums.
func (s *Stored) seal() {
	params := map[string]string{}
	for _, p := range s.params() {
		if value, set := s.Options.Params[p.Name]; set && p.File {
			s.Files[settingFile(p.Name)] = []byte(value)
		} else if set {
			params[p.Name] = value
		}
	}
	s.Options.Params = params
	s.SHA256 = map[string]string{}
	for name, data := range s.Files {
		s.SHA256[name] = checksum(data)
	}
}

// Write stores the model's files in a folder, and enters them and the header
// in m. The folder is a model once the caller has written m to it.
func (s *Stored) Write(ctx context.Context, dir string, m *manifest.Manifest) (err error) {
	names := slices.Sorted(maps.Keys(s.Files))
	write := func(ctx context.Context, i int) error {
		return store.WriteFile(ctx, store.Join(dir, names[i]), s.Files[names[i]])
	}
	if err := store.Each(ctx, len(names), write); err != nil {
		return err
	}
	m.Parts = append(m.Parts, names...)
	m.Method, m.Chunks = s.Name(), s.Options.Chunks
	m.Model, err = json.Marshal(s.Header)
	return err
}

// IsWithin reports whether an output holds a model in model/, as that of a run does.
func IsWithin(m *manifest.Manifest) bool {
	return slices.Contains(m.Parts, outdir.Model+"/"+manifest.Name)
}

// locate returns the folder of a model and its manifest. It also accepts the
// output folder of a run, which holds its model in model/.
func locate(ctx context.Context, path string) (string, *manifest.Manifest, error) {
	m, err := manifest.Read(ctx, path)
	if err != nil {
		return "", nil, fmt.Errorf("cannot open the model: %w", err)
	}
	if m.Model != nil {
		return path, m, nil
	}
	if IsWithin(m) {
		return locate(ctx, store.Join(path, outdir.Model))
	}
	return "", nil, fmt.Errorf("%s is the output of %s and holds no model (make one with chunkbeam train)", path, m.Command)
}

// ReadHeader returns the header and Info that Read would, without reading the files.
func ReadHeader(ctx context.Context, path string) (*Header, store.Info, error) {
	if IsBuiltin(path) {
		s, info, err := readBuiltin(path)
		if err != nil {
			return nil, info, err
		}
		return new(s.Header), info, nil
	}
	dir, m, err := locate(ctx, path)
	if err != nil {
		return nil, store.Info{}, err
	}
	var h Header
	if err = json.Unmarshal(m.Model, &h); err == nil {
		err = h.check()
	}
	if err != nil {
		return nil, store.Info{}, damaged(dir, fmt.Errorf("%s: %w", manifest.Name, err))
	}
	abs, err := store.Abs(dir)
	return &h, store.Info{Path: abs, Version: checksum(m.Model), Dir: true}, err
}

func (h *Header) check() error {
	if len(h.Methods) == 0 || len(h.Tags) == 0 || len(h.SHA256) == 0 {
		return errors.New("it lists no method, tag or file")
	}
	calibrations := slices.Clone(h.MemberCalibrations)
	if len(calibrations) > 0 && len(calibrations) != len(h.Methods) || slices.Contains(calibrations, nil) {
		return errors.New("a member lacks its calibration")
	}
	if h.Calibration != nil {
		calibrations = append(calibrations, h.Calibration)
	}
	for _, c := range calibrations {
		if err := c.Validate(); err != nil {
			return err
		}
	}
	if err := h.Check(); err != nil {
		return err
	}
	return h.checkNesting()
}

var errDamaged = errors.New("damaged")

func damaged(dir string, cause error) error {
	return fmt.Errorf("the model %s is %w: %w (copy it again, or train it anew)", dir, errDamaged, cause)
}

// Read returns a built-in model or the one in a folder, whose files it checks
// against their checksums. The Info gives the folder and identifies its content.
func Read(ctx context.Context, path string) (*Stored, store.Info, error) {
	if IsBuiltin(path) {
		return readBuiltin(path)
	}
	h, info, err := ReadHeader(ctx, path)
	if err != nil {
		return nil, info, err
	}
	names := slices.Sorted(maps.Keys(h.SHA256))
	contents := make([][]byte, len(names))
	err = store.Each(ctx, len(names), func(ctx context.Context, i int) (err error) {
		name := names[i]
		if !filepath.IsLocal(name) {
			return damaged(path, fmt.Errorf("%s lies outside it", name))
		}
		contents[i], err = store.ReadFile(ctx, store.Join(info.Path, name))
		switch {
		case errors.Is(err, fs.ErrNotExist):
			return damaged(path, fmt.Errorf("%s is missing", name))
		case err == nil && checksum(contents[i]) != h.SHA256[name]:
			return damaged(path, fmt.Errorf("%s does not match its checksum", name))
		}
		return err
	})
	if err != nil {
		return nil, info, err
	}
	s := &Stored{Header: *h, Files: method.Files{}}
	for i, name := range names {
		s.Files[name] = contents[i]
	}
	return s, info, nil
}

// BuiltinPrefix starts the name of a built-in model, which may stand wherever a model's path does.
const BuiltinPrefix = "builtin:"

var builtin func(name string) (*Stored, error)

// RegisterBuiltin says how to read a built-in model by the name after
// BuiltinPrefix. Package models calls it from init.
func RegisterBuiltin(read func(name string) (*Stored, error)) { builtin = read }

// IsBuiltin reports whether a model's path names a built-in model.
func IsBuiltin(path string) bool { return strings.HasPrefix(path, BuiltinPrefix) }

func readBuiltin(path string) (*Stored, store.Info, error) {
	if builtin == nil {
		const models = "github.com/chunkbeam/chunkbeam/models"
		return nil, store.Info{}, fmt.Errorf("%s: this program has no built-in models (import _ %q)", path, models)
	}
	s, err := builtin(strings.TrimPrefix(path, BuiltinPrefix))
	if err != nil {
		return nil, store.Info{}, err
	}
	header, err := json.Marshal(s.Header)
	return s, store.Info{Path: path, Version: checksum(header), Dir: true}, err
}
