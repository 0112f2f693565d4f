package pipelines

import (
	"fmt"

	"github.com/chunkbeam/chunkbeam/internal/base/texttable"
	"github.com/chunkbeam/chunkbeam/internal/learn/ngramcount"
	"github.com/chunkbeam/chunkbeam/internal/stage"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// pass is a finished scan of a corpus, with every sentence accounted for.
type pass struct {
	*finished
	reading reading
	outcome outcome
}

// scanInput runs the pass that writes a job's tables.
func (w *workspace) scanInput(name string, in *input, scan stage.Scan) (*pass, error) {
	scan.Main = true
	p, err := w.scan(name, in, scan, true)
	if err != nil {
		return nil, err
	}
	if scan.Apply == nil || scan.Apply.TagOnly {
		p.outcome.Chunks = p.reading.chunks()
	}
	for i, total := range p.totals {
		kind, n := scan.Tallies[i].Kind, total.Distinct
		if kind == stage.TagNGrams && n[0] > ngramcount.MaxTags {
			return nil, tooManyTags(in)
		}
		if n[0] > 0 {
			p.outcome.note("%s: %s different unigrams, %s bigrams and %s trigrams",
				kind, texttable.Count(n[0]), texttable.Count(n[1]), texttable.Count(n[2]))
		}
	}
	return p, nil
}

// survey scans a corpus that is only learned from.
func (w *workspace) survey(in *input, scan stage.Scan) (*pass, error) {
	scan.Source = in.withoutTrees()
	return w.scan("read "+in.name, in, scan, false)
}

// scan runs a scan and checks what it read. It writes the rejects if there are any, or always.
func (w *workspace) scan(name string, in *input, scan stage.Scan, alwaysRejects bool) (*pass, error) {
	f, err := w.stage(name, stage.Stage{Scan: &scan})
	if err != nil {
		return nil, err
	}
	p := &pass{finished: f, reading: reading{sentences: f.counts.Written, rejected: f.counts.Rejected}}
	r, out := &p.reading, &p.outcome
	out.Counts, out.counters = f.counts, f.counters
	out.wrote(f.parts()...)
	for _, total := range f.totals {
		out.wrote(total.Parts...)
	}
	for _, receipt := range f.receipts {
		r.reports = append(r.reports, receipt.Reports...)
	}
	if in.isExcerpt && r.sentences > 0 {
		return p, nil
	}
	if r.rejected > 0 || alwaysRejects && r.sentences > 0 {
		part, err := w.writeRejects(in, func(add func(schemas.Reject) error) error {
			return f.EachReject(w.ctx, f.receipts, func(reject schemas.Reject) error {
				if len(r.first) < stage.Samples {
					r.first = append(r.first, reject)
				}
				return add(reject)
			})
		})
		if err != nil {
			return nil, err
		}
		out.wrote(part)
	}
	if len(f.gathered.Tags) > ngramcount.MaxTags {
		return nil, tooManyTags(in)
	}
	checked, err := w.checkReading(in, *r)
	out.add(checked)
	return p, err
}

// tooManyTags reports a corpus that passes the limit, though no one shard did.
func tooManyTags(in *input) error {
	return fault(fmt.Errorf("%s: %w", in.name, ngramcount.ErrTooManyTags))
}

// parts lists the files of sentences that a scan wrote, in input order.
func (f *finished) parts() []string {
	var parts []string
	for _, receipt := range f.receipts {
		if receipt.Part != "" {
			parts = append(parts, receipt.Part)
		}
	}
	return parts
}
