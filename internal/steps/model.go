package steps

import (
	"context"
	"encoding/json"
	"maps"

	"github.com/chunkbeam/chunkbeam/internal/base/pool"
	"github.com/chunkbeam/chunkbeam/internal/model"
	"github.com/chunkbeam/chunkbeam/internal/store"
)

// Options say how a model is applied. They have the fields of chunker.Options, which describes them.
type Options struct {
	Settings           map[string]string
	TagMap             string
	MinPrecision       float64
	WholeSentences     bool
	Language, LineEnds string
}

// Model names a model, so that a worker can load the very one that was planned with.
type Model struct {
	Path string
	// Use must have a Version, unless the model is built in.
	Use model.Use
}

var loaded pool.Shared[model.Model]

// Load returns this process's one copy of the model, which stays for as long as anything holds it.
func (m Model) Load(ctx context.Context) (*model.Model, error) {
	use, err := json.Marshal(m.Use)
	if err != nil {
		return nil, err
	}
	return loaded.Get(m.Path+string(use), func() (*model.Model, error) { return model.Load(ctx, m.Path, m.Use) })
}

// Opened is a model that has been checked against the options.
type Opened struct {
	Model
	*model.Header
	// Inputs describes the model, and the files that the options name.
	Inputs []store.Info
}

// Open reads a model's header and the files that the options name.
func Open(ctx context.Context, path string, o Options) (*Opened, error) {
	use, files, err := model.ReadUse(ctx, o.Settings, o.TagMap)
	if err != nil {
		return nil, err
	}
	stored, info, err := model.Read(ctx, path)
	if err != nil {
		return nil, err
	}
	use.Version = info.Version
	m := &Opened{Model: Model{info.Path, use}, Header: new(stored.Header), Inputs: append(files, info)}
	_, err = m.CheckUse(use)
	return m, err
}

// Unused warns of each setting that the model does not read. Those for words also serve the built-in taggers.
func (m *Opened) Unused(tagging bool) []string {
	use := model.Use{Settings: maps.Clone(m.Use.Settings)}
	if tagging {
		delete(use.Settings, lexiconSetting)
		delete(use.Settings, abbreviationsSetting)
	}
	warnings, _ := m.CheckUse(use)
	return warnings
}
