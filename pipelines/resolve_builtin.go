package pipelines

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/chunkbeam/chunkbeam/internal/corpus/tree"
	"github.com/chunkbeam/chunkbeam/models"
)

// chooseBuiltin returns the built-in model for most of the input, or "" if there is none.
func (r resolver) chooseBuiltin(a *analysis, seen glimpse) (string, error) {
	all, except := models.ChooseByFile(seen.sentences)
	if len(except) > 0 { // so every file must be looked at
		for pieces := range slices.Chunk(seen.unseen, samplePieces) {
			sentences, err := readSample(r.ctx, pieces, seen.read)
			if err != nil {
				return "", err
			}
			usual, unusual := models.ChooseByFile(sentences)
			for _, s := range sentences {
				if c := cmp.Or(unusual[s.Source], usual); c.Tagset != all.Tagset || c.Language != all.Language {
					except[s.Source] = c
				}
			}
		}
	}
	if r.in.Chunks == tree.All {
		all = all.Nested()
		for file, c := range except {
			except[file] = c.Nested()
		}
		if all.Model == "" {
			return "", errors.New("--chunks all has built-in models only for English with Penn, CLAWS or Brown tags, " +
				"and Chinese with CTB or PKU tags (train one with chunkbeam train TREEBANK --chunks all)")
		}
	}
	a.byFile, a.notes = map[string]string{}, []string{all.String()}
	if all.Model != "" {
		a.notes[0] = "chose " + all.String()
	}
	filesOf := map[string][]string{}
	for _, file := range slices.Sorted(maps.Keys(except)) {
		if path := except[file].Model; path != "" {
			a.byFile[file], filesOf[path] = path, append(filesOf[path], file)
			delete(except, file)
		}
	}
	for _, path := range slices.Sorted(maps.Keys(filesOf)) {
		files := filesOf[path]
		if len(files) > 1 {
			files[0] += fmt.Sprintf(" and %d more", len(files)-1)
		}
		a.notes = append(a.notes, "chose "+path+" for "+files[0])
	}
	r.warn(models.MixedWarning(all, except))
	return all.Model, nil
}
