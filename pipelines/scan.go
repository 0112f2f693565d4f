package pipelines

import (
	"cmp"
	"errors"
	"fmt"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/corpus"
	"github.com/chunkbeam/chunkbeam/internal/learn/ngramcount"
	"github.com/chunkbeam/chunkbeam/internal/stage"
	"github.com/chunkbeam/chunkbeam/internal/steps"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// pass is a finished scan of a corpus, with every sentence accounted for.
type pass struct {
	*finished
	reading reading
	outcome outcome
}

// survey scans a tagged corpus that is only learned from.
func (w *workspace) survey(in *input, sinks ...stage.Sink) (*pass, error) {
	scan := stage.NewScan(in.withoutTrees(), &steps.NeedTags{}).Into(&stage.Totals{}).Into(sinks...)
	return w.scan("read "+in.name, in, scan, bySize(scan))
}

// scan runs a scan and checks what it read. It writes the rejects if there are any, and always for a job's main work.
func (w *workspace) scan(name string, in *input, scan *stage.Scan, where placement) (*pass, error) {
	f, err := w.stage(name, scan, where)
	if errors.Is(err, ngramcount.ErrTooManyTags) && !stage.IsUnreadable(err) { // over all shards, though in no one
		return nil, fault(fmt.Errorf("%s: %w", in.name, err))
	} else if err != nil {
		return nil, err
	}
	p := &pass{finished: f, reading: reading{sentences: f.Counts.Written, rejected: f.Counts.Rejected}}
	r, out := &p.reading, &p.outcome
	out.Counts, out.counters = f.Counts, f.counters
	out.wrote(f.Written()...)
	for _, unit := range f.Units {
		r.reports = append(r.reports, unit.Reports...)
	}
	if err := cmp.Or(checkLanguages(in, f.Languages, out), in.selection.check(in, f)); err != nil {
		return nil, err
	}
	if in.isExcerpt && r.sentences > 0 {
		return p, nil
	}
	if r.rejected > 0 || where == mainWork && r.sentences > 0 {
		err := w.writeRejects(in, out, func(add func(schemas.Reject) error) error {
			return f.EachReject(w.ctx, func(reject schemas.Reject) error {
				if len(r.first) < stage.Samples {
					r.first = append(r.first, reject)
				}
				return add(reject)
			})
		})
		if err != nil {
			return nil, err
		}
	}
	if len(f.Tags) > ngramcount.MaxTags {
		return nil, fault(fmt.Errorf("%s: %w", in.name, ngramcount.ErrTooManyTags))
	}
	err = w.checkReading(in, *r, out)
	for _, note := range f.Notes() {
		if warning, ok := strings.CutPrefix(note, corpus.WarningPrefix); ok {
			out.warn(warning)
		} else {
			out.Notes = appendNew(out.Notes, note)
		}
	}
	return p, err
}
