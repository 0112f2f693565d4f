package pipelines

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/base/texttable"
	"github.com/chunkbeam/chunkbeam/internal/results/phrases"
	"github.com/chunkbeam/chunkbeam/internal/stage"
	"github.com/chunkbeam/chunkbeam/internal/store"
	"github.com/chunkbeam/chunkbeam/internal/store/manifest"
	"github.com/chunkbeam/chunkbeam/internal/store/outdir"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// Chunking says where Phrases and Search get their chunks. By default they take
// those of the input, and bracket one without any as Bracket would.
type Chunking struct {
	// Model brackets the input even if it has chunks. Settings and TagMap apply to it.
	Model    string
	Settings map[string]string
	TagMap   string
	// MinPrecision, from 0 to 1, keeps only as many chunks as let the expected precision reach it.
	MinPrecision float64
}

// demands is what a query asks of the sentences.
type demands struct {
	chunks, lemmas bool
	labels         []string
	dropsTags      bool // of determiners or pronouns
}

// queryPlan is the part of a plan that Phrases and Search share.
type queryPlan struct {
	demands
	// bracketing has the input, and a source of a model if usesModel.
	bracketing bracketPlan
	usesModel  bool
}

func (p *planner) query(in Input, c Chunking, n demands) (q queryPlan, err error) {
	q = queryPlan{demands: n, bracketing: bracketPlan{selection: Selection{MinPrecision: c.MinPrecision}}}
	b := &q.bracketing
	if err := p.selection(b.selection, Output{}); err != nil {
		return q, err
	}
	var seen sample
	made := p.madeBy(in)
	hasChunks := made != nil && made.Counts.Chunks > 0
	if n.lemmas || n.dropsTags || n.chunks && c.Model == "" && (!hasChunks || c.MinPrecision > 0) {
		if seen, err = p.sample(in); err != nil {
			return q, err
		}
	}
	hasLemmas := func(s schemas.Sentence) bool { return len(s.Lemmas) > 0 }
	if n.lemmas && len(seen.sentences) > 0 && len(seen.unseen) == 0 && !slices.ContainsFunc(seen.sentences, hasLemmas) {
		return q, errNoLemmas
	}
	hasKnownTag := func(s schemas.Sentence) bool { return slices.ContainsFunc(s.Tags, phrases.IsDeterminerOrPronoun) }
	if n.dropsTags && len(seen.sentences) > 0 && !slices.ContainsFunc(seen.sentences, hasKnownTag) {
		p.warnings = append(p.warnings, "no tag of the input is known as that of a determiner or pronoun, so none may have been dropped")
	}
	if n.chunks && (c.Model != "" || !hasChunks && !seen.hasChunks()) {
		q.usesModel = true
		if b.input, b.source, err = p.corpusAndModel(in, modelRequest{path: c.Model, settings: c.Settings, tagMap: c.TagMap}); err != nil {
			return q, err
		}
		return q, b.source.canServe(b.input, b.selection)
	}
	if b.input, err = p.corpus("", in, p.ShardSize); err != nil {
		return q, err
	}
	switch {
	case b.input.untagged() && c.Model == "":
		return q, usage(stage.ErrUntagged)
	case b.input.untagged():
		q.usesModel, b.selection = true, Selection{}
		if b.source.ready, err = p.model(c.Model, c.Settings, ""); err == nil {
			b.source.ready.apply.TagOnly = true
		}
	case n.chunks && c.MinPrecision > 0:
		b.source.ready, err = p.modelBehind(in, made, seen)
		q.usesModel = b.source.ready != nil
	case c.Model+c.TagMap != "" || c.MinPrecision > 0 || len(c.Settings) > 0:
		p.warnings = append(p.warnings, "nothing had to be bracketed, so the flags for a model had no effect")
	}
	if err != nil {
		return q, err
	}
	return q, b.source.canServe(b.input, b.selection)
}

var errNoLemmas = errors.New("the input has no lemmas (chunkbeam inspect FILE shows its columns; or go by the words, in any case)")

// modelBehind returns the model that made the input's chunks, set to keep them.
// Its calibration says what their confidences are worth. It is nil for gold chunks.
func (p *planner) modelBehind(in Input, made *manifest.Manifest, seen sample) (*modelInUse, error) {
	if !slices.ContainsFunc(seen.sentences, func(s schemas.Sentence) bool { return s.Method != "" && s.Method != schemas.MethodGold }) {
		p.warnings = append(p.warnings, "the chunks came with the input and have no confidence, so --min-precision keeps them all")
		return nil, nil
	}
	const remedy = "(pass --model, to bracket the input again)"
	if made == nil || made.Command != "run" && made.Options["model"] == "" {
		return nil, errors.New("--min-precision needs the whole output folder of run, or of bracket with a calibrated model " + remedy)
	}
	path := made.Options["model"]
	if made.Command == "run" {
		path = store.Join(in.Paths[0], outdir.Model)
	}
	m, err := p.model(path, nil, "")
	if err != nil {
		return nil, fmt.Errorf("--min-precision needs the model that made the chunks: %w %s", err, remedy)
	}
	m.apply.KeepChunks = true
	return m, nil
}

// prepare obtains the model, if there is one, and returns the scan that reads the input through it.
func (q queryPlan) prepare(w *workspace) (scan stage.Scan, m *modelInUse, out outcome, err error) {
	scan = stage.Scan{Source: q.bracketing.input.withoutTrees(), Query: &stage.Query{Labels: q.labels}}
	if !q.usesModel {
		return scan, nil, out, nil
	}
	b, out, err := q.bracketing.withModel(w, false)
	if err != nil {
		return scan, nil, out, err
	}
	apply, promise, err := w.selectChunks(b.model, b.input, b.selection)
	apply.Confidence, out.Promise, out.Method = promise != nil, promise, b.model.Name()
	scan.Apply = &apply
	return scan, b.model, out, err
}

// scan runs the pass over the input, and tells of what the query asked for and the input lacks.
func (q queryPlan) scan(w *workspace, name string, scan stage.Scan, m *modelInUse) (*pass, error) {
	p, err := w.scanInput(name, q.bracketing.input, scan)
	if err != nil {
		return nil, err
	}
	found, counts, out := p.gathered.Found, p.counts, &p.outcome
	share := func(n int64) string {
		return texttable.Count(n) + " of " + texttable.Count(counts.Written) + " sentences"
	}
	if q.lemmas && found.WithLemmas == 0 {
		return nil, fault(errNoLemmas)
	} else if q.lemmas && found.WithLemmas < counts.Written {
		out.warn(share(counts.Written-found.WithLemmas) + " have no lemmas")
	}
	if m != nil && !m.apply.KeepChunks && !m.apply.TagOnly {
		out.warn(m.TagWarning(p.gathered.Tags))
	} else if q.chunks && m == nil && counts.Matched < counts.Written {
		out.warn(share(counts.Written-counts.Matched) + " came without chunks, and were not bracketed (--model brackets them all)")
	}
	for _, label := range q.labels {
		if !slices.Contains(found.Labels, label) {
			known := cmp.Or(strings.Join(found.Labels[:min(len(found.Labels), 20)], " "), "none")
			out.warn(fmt.Sprintf("no chunk has the label %s (the labels are: %s)", label, known))
		}
	}
	return p, nil
}

// tableFormat checks the format of the table that Phrases or Search writes. It is "" if none is written.
func (p *planner) tableFormat(as string, out Output) (string, error) {
	switch {
	case as != "" && as != "parquet" && as != "csv":
		return "", usagef("--as is %q: want parquet or csv", as)
	case out.isFolder():
		as = cmp.Or(as, "parquet")
	case as == "parquet":
		return "", usagef("--as parquet needs --out to name a folder")
	}
	p.option("as", as)
	return as, nil
}
