package model

import (
	"encoding/json"
	"fmt"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/store"
)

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
