package pipelines

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/base/texttable"
	"github.com/chunkbeam/chunkbeam/internal/corpus/wordclass"
	"github.com/chunkbeam/chunkbeam/internal/stage"
	"github.com/chunkbeam/chunkbeam/internal/steps"
	"github.com/chunkbeam/chunkbeam/models"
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
	// mentions have confidences, and come with the table of documents.
	mentions bool
	terms    bool
}

// queryPlan is the part of a plan that Phrases and Search share.
type queryPlan struct {
	demands
	*analysis
	language string // of most of the input, if the query needs it
}

func (p *planner) query(name string, in Input, c Chunking, g Grouping, d demands) (queryPlan, error) {
	options := steps.Options{Settings: c.Settings, TagMap: c.TagMap, MinPrecision: c.MinPrecision}
	r := p.resolver(in, request{name: name, path: c.Model, Options: options, Grouping: g})
	if d.chunks {
		r.need = needAnyChunks
	}
	if err := d.check(r); err != nil {
		return queryPlan{}, err
	}
	a, err := r.resolve()
	if err != nil {
		return queryPlan{}, err
	}
	if a.role == noRole && a.text == nil && (c.Model+a.TagMap != "" || a.MinPrecision > 0 || len(a.Settings) > 0) {
		p.warn("nothing had to be bracketed, so the flags for a model had no effect")
	}
	q := queryPlan{demands: d, analysis: a}
	if a.text != nil {
		q.language = a.text.Main
	} else if d.mentions || d.terms {
		seen, _ := r.glimpse() // the scan reports any fault
		q.language = models.Choose(seen.sentences).Code()
	}
	return q, a.canServe(a.MinPrecision)
}

// check tells, before any work, of what the input seems to lack.
func (d demands) check(r resolver) error {
	if !d.lemmas && !d.dropsTags {
		return nil
	}
	seen, err := r.glimpse()
	if err != nil || len(seen.sentences) == 0 || seen.untagged || r.in.Retag {
		return err
	}
	hasLemmas := func(s schemas.Sentence) bool { return len(s.Lemmas) > 0 }
	if d.lemmas && len(seen.unseen) == 0 && !slices.ContainsFunc(seen.sentences, hasLemmas) {
		return errNoLemmas
	}
	var classes wordclass.Table
	hasKnownTag := func(s schemas.Sentence) bool {
		return slices.ContainsFunc(classes.Of(s.Tags), func(c wordclass.Class) bool {
			return c == wordclass.Determiner || c == wordclass.Pronoun
		})
	}
	if d.dropsTags && !slices.ContainsFunc(seen.sentences, hasKnownTag) {
		r.warn("no tag of the input is known as that of a determiner or pronoun, so none may have been dropped")
	}
	return nil
}

var errNoLemmas = errors.New("the input has no lemmas (chunkbeam inspect FILE shows its columns; or go by the words, in any case)")

// queryScan is the scan of a query up to its own steps and sinks, with the outcome so far.
type queryScan struct {
	*stage.Scan
	plan   queryPlan
	keep   *steps.Keep
	labels *stage.Labels
	out    outcome
}

// begin obtains the model, if there is one, and returns the scan that reads the input through it.
func (q queryPlan) begin(w *workspace) (*queryScan, error) {
	out, err := q.prepare(w, false)
	if err != nil {
		return nil, err
	}
	keep, promise, err := q.cutoff(w)
	if err != nil {
		return nil, err
	}
	out.Promise = promise
	if q.model != nil {
		out.Method = q.model.Name()
	}
	s := &queryScan{plan: q, keep: keep, out: out}
	s.restart(w, q.mentions && w.kept)
	return s, nil
}

// restart makes the scan anew, for one more pass over the input.
func (s *queryScan) restart(w *workspace, listDocuments bool) {
	q := s.plan
	s.labels = &stage.Labels{Wanted: q.labels}
	s.Scan = q.scan(w, q.input.withoutTrees(), s.out.Promise != nil || q.mentions, listDocuments).Then(s.keep).Into(&stage.Totals{}, s.labels)
}

// run runs the scan, and tells of what the query asked for and the input lacks.
func (s *queryScan) run(w *workspace, name string) (*pass, error) {
	q, out := s.plan, &s.out
	p, err := q.run(w, name, s.Scan)
	if err != nil {
		return nil, err
	}
	out.add(p.outcome)
	found, counts := s.labels.Found(), p.Counts
	share := func(n int64) string {
		return texttable.Count(n) + " of " + texttable.Count(counts.Written) + " sentences"
	}
	if q.lemmas && found.WithLemmas == 0 {
		return nil, fault(errNoLemmas)
	} else if q.lemmas && found.WithLemmas < counts.Written {
		out.warn(share(counts.Written-found.WithLemmas) + " have no lemmas")
	}
	if q.role == brackets {
		out.warn(q.model.TagWarning(p.Tags))
	} else if q.chunks && q.role == noRole && counts.Matched < counts.Written {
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
	p.setDefault("as", as)
	return as, nil
}
