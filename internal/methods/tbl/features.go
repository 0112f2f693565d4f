package tbl

import (
	"github.com/chunkbeam/chunkbeam/internal/learn/feature"
	"github.com/chunkbeam/chunkbeam/internal/method"
)

// features returns the set that the options ask for. A rule tests only one
// feature, so here --features rich means fewer and longer templates than a CRF's.
func features(o method.Options) (feature.Set, error) {
	switch {
	case !feature.IsRich(o):
		return feature.Choose(o)
	case o.CKIP:
		return feature.NewSet(o.Layer, richCKIP, "norm", "layer2", "simple", "verb-left", "verbs-left", "verbs-right"), nil
	}
	return feature.NewSet(o.Layer, richGeneral), nil
}

const richGeneral = `
	norm@-1,0,1  tag@-1,0,1  tag+tag:1@-1,0  tag+tag:1+tag:2@-2,-1,0
	norm+tag:1@-1,0  tag+norm:1@-1,0  tag:-1+tag:1`

const richCKIP = `
	norm@-1,0,1  tag  layer2@-1,0,1  layer2+layer2:1@-1,0  layer2+simple:1  simple:-1+layer2
	simple@-1,0,1  simple+simple:1@-2,-1,0,1  simple+simple:1+simple:2@-1,0
	simple+verb-left  simple+des-right  simple+verbs-left+verbs-right`
