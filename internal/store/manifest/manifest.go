// Package manifest reads and writes manifest.json, the file that marks a
// finished output or model folder and says how it was made.
package manifest

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"

	"github.com/chunkbeam/chunkbeam/internal/store"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// Name is the manifest's file name.
const Name = "manifest.json"

// WorkDir is the folder of an unfinished job's intermediate files.
const WorkDir = "_work"

// Manifest holds no time or duration, so the same job writes the same bytes.
type Manifest struct {
	FormatVersion int `json:"format_version"`
	Recipe
	// Method names the model that was trained or used.
	Method string `json:"method,omitempty"`
	// Chunks is the kind of chunk in the model or the sentences: top, base or flat.
	Chunks string `json:"chunks,omitempty"`
	Counts Counts `json:"counts"`
	// Promise is set when chunks were kept or dropped to reach a precision.
	Promise  *Promise `json:"promise,omitempty"`
	Notes    []string `json:"notes,omitempty"`
	Warnings []string `json:"warnings,omitempty"`
	// Hits counts those of a search, and Phrases and Terms hold the first rows of a list.
	Hits    *int64           `json:"hits,omitempty"`
	Phrases []schemas.Phrase `json:"phrases,omitempty"`
	Terms   []schemas.Term   `json:"terms,omitempty"`
	// Groups holds the hits of a search by a key of the documents' metadata.
	Groups []schemas.Group `json:"groups,omitempty"`
	// Parts lists every other file of the folder by slash-separated path.
	Parts []string `json:"parts"`
	// Model is set in a model folder. Package model owns its content.
	Model json.RawMessage `json:"model,omitempty"`
}

// Counts accounts for every sentence: Read is Written plus Rejected.
type Counts struct {
	Read     int64 `json:"read"`
	Written  int64 `json:"written"`
	Rejected int64 `json:"rejected"`
	Tokens   int64 `json:"tokens"`
	// Matched counts the sentences that some method bracketed.
	Matched int64 `json:"matched"`
	Chunks  int64 `json:"chunks"`
}

// Count counts a sentence that has been read, and is written or used.
func (c *Counts) Count(s *schemas.Sentence) {
	c.Read++
	c.Written++
	c.Tokens += int64(len(s.Words))
	c.Chunks += int64(len(s.Chunks))
	if s.Method != "" {
		c.Matched++
	}
}

// Add adds other to c.
func (c *Counts) Add(other Counts) {
	c.Read += other.Read
	c.Written += other.Written
	c.Rejected += other.Rejected
	c.Tokens += other.Tokens
	c.Matched += other.Matched
	c.Chunks += other.Chunks
}

// Promise is the outcome of --min-precision. All values are from 0 to 1.
type Promise struct {
	Asked     float64 `json:"asked"`
	Cutoff    float64 `json:"cutoff"`
	Precision float64 `json:"expected_precision"`
	Recall    float64 `json:"expected_recall"`
	// Basis says what the confidences were calibrated on.
	Basis string `json:"basis,omitempty"`
}

// ErrNewer reports a folder that a later release wrote.
var ErrNewer = errors.New("it was written by a newer chunkbeam; upgrade to open it")

// Read returns the manifest of a folder. If there is none, the error wraps
// fs.ErrNotExist and says what the path is instead.
func Read(ctx context.Context, dir string) (*Manifest, error) {
	path := store.Join(dir, Name)
	if found, err := store.Exists(ctx, path); err != nil {
		return nil, err
	} else if !found {
		return nil, missing(ctx, dir)
	}
	data, err := store.ReadFile(ctx, path)
	if err != nil {
		return nil, err
	}
	var m Manifest
	err = json.Unmarshal(data, &m) // fields of the right type are set even on an error
	switch {
	case m.FormatVersion > schemas.FormatVersion:
		return nil, fmt.Errorf("%s has format version %d and this release knows up to %d: %w",
			dir, m.FormatVersion, schemas.FormatVersion, ErrNewer)
	case err != nil:
		return nil, fmt.Errorf("%s is damaged: %w (copy the folder again, or make it anew)", path, err)
	case m.FormatVersion < 1 || m.Command == "":
		return nil, fmt.Errorf("%s is damaged or not chunkbeam's: it lacks format_version or command (give a folder that chunkbeam wrote)", path)
	}
	return &m, nil
}

type missingError string

func (e missingError) Error() string { return string(e) }
func (missingError) Unwrap() error   { return fs.ErrNotExist }

func missing(ctx context.Context, dir string) error {
	info, err := store.Stat(ctx, dir)
	unfinished, _ := store.Exists(ctx, store.Join(dir, WorkDir)) // only chooses the wording
	switch {
	case err != nil:
		return missingError(dir + ": no such folder (check the path)")
	case !info.Dir:
		return missingError(dir + " is a file (give the folder that holds " + Name + ")")
	case unfinished:
		return missingError(dir + " holds a job that did not finish (run its command again to resume)")
	}
	return missingError(dir + " has no " + Name + " (give a folder that chunkbeam wrote)")
}

// Write stores the manifest in a folder, under the current format version.
func (m Manifest) Write(ctx context.Context, dir string) error {
	m.FormatVersion = schemas.FormatVersion
	return store.WriteJSON(ctx, store.Join(dir, Name), m)
}
