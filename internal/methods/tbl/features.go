package tbl

import (
	"github.com/chunkbeam/chunkbeam/internal/learn/feature"
	"github.com/chunkbeam/chunkbeam/internal/method"
)

// features returns the set that the options ask for. A rule tests only one
// feature, so here --features rich means fewer and longer templates than a CRF's.
func features(o method.Options) (feature.Set, error) {
	if _, ok := o.Params[feature.Templates.Name]; ok || o.Text(feature.Features) != "rich" {
		return feature.Choose(o)
	}
	const tag, norm, layer2, simple, verbLeft, verbsLeft, verbsRight, desRight = feature.Tag, 2, 3, 4, 5, 6, 7, 8
	set := feature.Set{Columns: []string{"word", "tag", "norm"}, Layer: o.Layer}
	// run adds a template of these columns of adjacent tokens, once for each start.
	run := func(columns []int, starts ...int) {
		for _, start := range starts {
			var t feature.Template
			for k, column := range columns {
				t = append(t, feature.Cell{Column: column, Offset: start + k})
			}
			set.Templates = append(set.Templates, t)
		}
	}
	run([]int{norm}, -1, 0, 1)
	if !o.CKIP {
		run([]int{tag}, -1, 0, 1)
		run([]int{tag, tag}, -1, 0)
		run([]int{tag, tag, tag}, -2, -1, 0)
		run([]int{norm, tag}, -1, 0)
		run([]int{tag, norm}, -1, 0)
		set.Templates = append(set.Templates, feature.Gram(tag, -1, 1))
		return set, nil
	}
	set.Columns = append(set.Columns, "layer2", "simple", "verb-left", "verbs-left", "verbs-right", "des-right")
	run([]int{tag}, 0)
	run([]int{layer2}, -1, 0, 1)
	run([]int{layer2, layer2}, -1, 0)
	run([]int{layer2, simple}, 0)
	run([]int{simple, layer2}, -1)
	run([]int{simple}, -1, 0, 1)
	run([]int{simple, simple}, -2, -1, 0, 1)
	run([]int{simple, simple, simple}, -1, 0)
	set.Templates = append(set.Templates,
		feature.Template{{Column: simple}, {Column: verbLeft}},
		feature.Template{{Column: simple}, {Column: desRight}},
		feature.Template{{Column: simple}, {Column: verbsLeft}, {Column: verbsRight}})
	return set, nil
}
