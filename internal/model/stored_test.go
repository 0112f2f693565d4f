package model

import (
	"errors"
	"strings"
	"testing"

	"github.com/chunkbeam/chunkbeam/internal/store"
	"github.com/chunkbeam/chunkbeam/internal/store/manifest"
	"github.com/chunkbeam/chunkbeam/schemas"
)

func train(t *testing.T, s Spec, data []schemas.Sentence) *Stored {
	t.Helper()
	stored, err := Train(t.Context(), s, data)
	if err != nil {
		t.Fatal(err)
	}
	return stored
}

func TestLoadRefusesAModelThatChangedAfterPlanning(t *testing.T) {
	dir := t.TempDir()
	write := func(data []schemas.Sentence) {
		m := manifest.Manifest{Recipe: manifest.Recipe{Command: "train"}}
		stored := train(t, Spec{Methods: []string{"btm"}}, data)
		if err := errors.Join(stored.Write(t.Context(), dir, &m), m.Write(t.Context(), dir)); err != nil {
			t.Fatal(err)
		}
	}
	write(clauses)
	_, info, err := Read(t.Context(), dir)
	if err != nil {
		t.Fatal(err)
	}
	if _, err := Load(t.Context(), dir, Use{Version: info.Version}); err != nil {
		t.Fatal(err)
	}
	write(clauses[:1])
	_, err = Load(t.Context(), dir, Use{Version: info.Version})
	if !errors.Is(err, store.ErrChanged) || !strings.Contains(err.Error(), dir) {
		t.Errorf("got %v", err)
	}
}

func TestABuiltinModelLoadsByName(t *testing.T) {
	if _, err := Load(t.Context(), "builtin:zh", Use{}); err == nil || !strings.Contains(err.Error(), "import") {
		t.Errorf("with none registered: %v", err)
	}
	stored := train(t, Spec{Methods: []string{"btm"}}, clauses)
	stored.TagMap = "verb V_11\nnoun Nab\n"
	RegisterBuiltin(func(name string) (*Stored, error) { return map[string]*Stored{"zh": stored}[name], nil })
	defer RegisterBuiltin(nil)
	m, err := Load(t.Context(), "builtin:zh", Use{})
	if err != nil {
		t.Fatal(err)
	}
	s := parse("是/verb 客/noun")
	if m.NewBracketer(false).Bracket(&s); len(s.Chunks) != 2 {
		t.Errorf("its own tag map gave %v", s.Chunks)
	}
}
