package pipelines

import (
	"cmp"
	"io"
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
	p.option("as", n.As)
	p.option("scheme", n.Scheme)
	return n, nil
}

func (w *workspace) output(n Notation) *stage.Output {
	return &stage.Output{Dir: w.dir.Path, As: n.As, Scheme: n.Scheme}
}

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
		_, err = io.Copy(cmp.Or[io.Writer](w.Stdout, os.Stdout), file)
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
	sample stage.Sample
}

// writeSentences runs the pass that writes a job's sentences, and prints them if they are not kept.
//
// Each shard writes a part of its own, unless the output cannot be made so. Then
// the shards write drafts, and the output is made from all of them.
func (w *workspace) writeSentences(name string, in *input, scan stage.Scan, d delivery) (*pass, error) {
	scan.Output = w.output(d.Notation)
	if d.As == asInput || d.sample.Size > 0 || !w.kept && !corpus.OutputFormat(d.As).Joinable {
		scan.Output = &stage.Output{Dir: w.dir.Stage("drafts"), Draft: true, SpansOnly: d.As == asInput, Sample: d.sample}
	}
	if d.As == asInput {
		if err := w.checkRoom(in); err != nil {
			return nil, err
		}
	}
	p, err := w.scanInput(name, in, scan)
	if err != nil {
		return nil, err
	}
	parts := p.parts()
	if scan.Output.Draft {
		p.outcome.Parts = slices.DeleteFunc(p.outcome.Parts, func(part string) bool { return topName(part) == outdir.Sentences+"/" })
		if parts, err = w.finishDrafts(in, p, d); err != nil {
			return nil, err
		}
		p.outcome.wrote(parts...)
	}
	return p, w.print(parts...)
}

// finishDrafts makes the output of a pass from its drafts, and returns the names of its files.
func (w *workspace) finishDrafts(in *input, p *pass, d delivery) ([]string, error) {
	sentences := stage.ReadDrafts(w.ctx, p.Scan.Output, p.parts())
	if d.sample.Size > 0 {
		var drawn manifest.Counts
		var err error
		if sentences, drawn, err = d.sample.Draw(sentences); err != nil {
			return nil, err
		}
		p.outcome.countSample(drawn, d.sample)
	}
	if d.As == asInput {
		return w.copyInput(in, p.Scan, d, sentences)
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
func (o *outcome) countSample(drawn manifest.Counts, asked stage.Sample) {
	if all := texttable.Count(o.Counts.Written); drawn.Written < int64(asked.Size) {
		o.warn("the corpus has only " + all + " sentences, so the sample holds them all")
	} else {
		o.note("drew %s of %s sentences, with --seed %d", texttable.Count(drawn.Written), all, asked.Seed)
	}
	drawn.Read, drawn.Rejected = o.Counts.Read, o.Counts.Rejected
	o.Counts = drawn
}
