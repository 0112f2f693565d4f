package manifest

import (
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"maps"
	"slices"

	"github.com/chunkbeam/chunkbeam/internal/store"
)

// Recipe is all that decides a job's output. Work is reused only under an equal recipe.
type Recipe struct {
	Command string `json:"command"`
	// Options holds the flags that were set, by name. Flags that cannot change
	// the output, such as --workers and --runner, are left out.
	Options map[string]string `json:"options"`
	// Inputs lists each file that was read, a model's manifest included.
	Inputs []store.Info `json:"inputs"`
}

// ID is the same for recipes with the same command, options and inputs.
func (r Recipe) ID() string {
	hash := sha256.New()
	_ = json.NewEncoder(hash).Encode(r) // strings and numbers always encode
	return hex.EncodeToString(hash.Sum(nil)[:8])
}

// Changes lists, for people, how r differs from an earlier recipe.
func (r Recipe) Changes(earlier Recipe) []string {
	if r.Command != earlier.Command {
		return []string{fmt.Sprintf("the command was %q and is now %q", earlier.Command, r.Command)}
	}
	var changes []string
	names := map[string]string{}
	maps.Copy(names, earlier.Options)
	maps.Copy(names, r.Options)
	for _, name := range slices.Sorted(maps.Keys(names)) {
		if was, is := earlier.Options[name], r.Options[name]; was != is {
			changes = append(changes, fmt.Sprintf("option %s was %s and is now %s", name, shown(was), shown(is)))
		}
	}
	before := map[string]store.Info{}
	for _, f := range earlier.Inputs {
		before[f.Path] = f
	}
	seen := map[string]bool{}
	for _, f := range r.Inputs {
		switch was, ok := before[f.Path]; {
		case seen[f.Path]:
		case !ok:
			changes = append(changes, "input "+f.Path+" is new")
		case was.Size != f.Size || was.Version != f.Version:
			changes = append(changes, "input "+f.Path+" has changed")
		}
		seen[f.Path] = true
	}
	for _, f := range earlier.Inputs {
		if !seen[f.Path] {
			seen[f.Path] = true
			changes = append(changes, "input "+f.Path+" is gone")
		}
	}
	return changes
}

func shown(value string) string {
	if value == "" {
		return "not set"
	}
	return fmt.Sprintf("%.80q", value)
}
