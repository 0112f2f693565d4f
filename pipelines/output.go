package pipelines

import (
	"cmp"
	"io"
	"iter"
	"os"
	"slices"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/base/texttable"
	"github.com/chunkbeam/chunkbeam/internal/corpus"
	"github.com/chunkbeam/chunkbeam/internal/stage"
	"github.com/chunkbeam/chunkbeam/internal/store"
	"github.com/chunkbeam/chunkbeam/internal/store/manifest"
	"github.com/chunkbeam/chunkbeam/internal/store/outdir"
	"github.com/chunkbeam/chunkbeam/internal/store/parquetfile"
	"github.com/chunkbeam/chunkbeam/schemas"
)

var errNoOut = usagef("--out is needed: a folder, or - for standard output")

// notation checks a notation and fills in its defaults.
func (p *planner) notation(n Notation, out Output) (Notation, error) {
	switch {
	case out.Dir == "":
		return n, errNoOut
	case out.Dir != standardStream:
		n.As = cmp.Or(n.As, "parquet")
	case n.As == "parquet":
		return n, usagef("--out - prints text, so it needs --as %s", strings.Join(corpus.Outputs[1:], ", ")+" or "+asInput)
	default:
		n.As = cmp.Or(n.As, "brackets")
	}
	written := n.As
	if n.As == asInput {
		written = "conll" // to check the scheme
	} else if !slices.Contains(corpus.Outputs, n.As) {
		return n, usagef("unknown output format %q (want one of %s or %s)", n.As, strings.Join(corpus.Outputs, ", "), asInput)
	}
	if _, err := corpus.NewWriter(io.Discard, written, n.Scheme); err != nil {
		return n, usage(err)
	}
	p.setDefault("as", n.As)
	return n, nil
}

func (w *workspace) stdout() io.Writer { return cmp.Or[io.Writer](w.Stdout, os.Stdout) }

// print copies files of the output to standard output, if they are not kept.
func (w *workspace) print(names ...string) error {
	if w.kept {
		return nil
	}
	for _, name := range names {
		file, err := store.Open(w.ctx, w.path(name), 0, -1)
		if err != nil {
			return err
		}
		_, err = io.Copy(w.stdout(), file)
		file.Close()
		if err := cmp.Or(err, w.ctx.Err()); err != nil {
			return err
		}
	}
	return nil
}

// showsConfidence reports whether the notation has a place for confidences.
func (n Notation) showsConfidence() bool {
	return n.As == asInput || corpus.OutputFormat(n.As).Confidences
}

// delivery says which sentences a job writes, and how.
type delivery struct {
	Notation
	// sample, if positive, is how many to draw by seed.
	sample int
	seed   int64
}

// writeSentences runs the pass that writes a job's sentences, and prints them if they are not kept.
//
// Each shard writes a part of its own, unless the output cannot be made so. Then
// the shards write drafts, and the output is made from all of them.
func (a *analysis) writeSentences(w *workspace, name string, scan *stage.Scan, d delivery, others ...stage.Sink) (*pass, error) {
	if d.As == asInput {
		if err := w.checkRoom(a.input); err != nil {
			return nil, err
		}
	}
	var sink stage.Sink = &stage.Sentences{Dir: w.dir.Path, As: d.As, Scheme: d.Scheme}
	if format := corpus.OutputFormat(d.As); d.As == asInput || d.sample > 0 || format.OneFile || !w.kept && !format.Joinable {
		sink = &stage.Drafts{SpansOnly: d.As == asInput, Sample: d.sample, Seed: d.seed}
	}
	p, err := a.run(w, name, scan.Into(&stage.Totals{}, sink).Into(others...))
	if err != nil {
		return nil, err
	}
	parts := p.Parts[sink]
	if drafts, ok := sink.(*stage.Drafts); ok {
		parts, err = a.finishDrafts(w, drafts.Read(w.ctx), d, &p.outcome)
		if err != nil {
			return nil, err
		}
		p.outcome.wrote(parts...)
	}
	return p, w.print(parts...)
}

// drafted is the sentences of a finished scan, in input order.
type drafted = iter.Seq2[*schemas.Sentence, error]

// finishDrafts makes the output of a pass from its drafts, and returns the names of its files.
func (a *analysis) finishDrafts(w *workspace, sentences drafted, d delivery, out *outcome) ([]string, error) {
	if d.sample > 0 {
		if err := out.countSample(sentences, d); err != nil {
			return nil, err
		}
	}
	if d.As == asInput {
		return a.copyInput(w, d, sentences)
	}
	part := parquetfile.PartName(outdir.Sentences, 0, corpus.Extension(d.As))
	return []string{part}, store.Write(w.ctx, w.path(part), func(file io.Writer) error {
		out, err := corpus.NewWriter(file, d.As, d.Scheme)
		if err != nil {
			return err
		}
		for s, err := range sentences {
			if err == nil {
				err = out.Write(s)
			}
			if err != nil {
				return err
			}
		}
		return out.Close()
	})
}

// countSample makes the counts of what was written those of the sample.
func (o *outcome) countSample(sentences drafted, asked delivery) error {
	var drawn manifest.Counts
	for s, err := range sentences {
		if err != nil {
			return err
		}
		drawn.Count(s)
	}
	if all := texttable.Count(o.Counts.Written); drawn.Written < int64(asked.sample) {
		o.warn("the corpus has only " + all + " sentences, so the sample holds them all")
	} else {
		o.note("drew %s of %s sentences, with --seed %d", texttable.Count(drawn.Written), all, asked.seed)
	}
	drawn.Read, drawn.Rejected = o.Counts.Read, o.Counts.Rejected
	o.Counts = drawn
	return nil
}
