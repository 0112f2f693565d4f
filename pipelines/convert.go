package pipelines

import (
	"cmp"
	"context"
	"io"
	"os"

	"github.com/chunkbeam/chunkbeam/internal/corpus"
	"github.com/chunkbeam/chunkbeam/internal/stage"
	"github.com/chunkbeam/chunkbeam/internal/store"
)

// ConvertOptions are the options of Convert.
type ConvertOptions struct {
	Engine
	Notation
	Input  Input
	Output Output
	// Model segments and tags raw input first, under Settings.
	Model    string
	Settings map[string]string
}

// Convert writes a corpus to sentences/ in another format.
func Convert(ctx context.Context, o ConvertOptions) (*Summary, error) {
	return drive(ctx, "convert", o.Engine, o.Output, func(d *driver) (func() error, error) {
		notation, err := d.planNotation(o.Notation, o.Output)
		if err != nil {
			return nil, err
		}
		input, tagger, err := d.planTagged(o.Input, o.Model, o.Settings)
		return func() error {
			f, _, err := d.mainScan("convert", input, stage.Scan{Source: input.Source, Apply: tagger, Output: d.output(notation)})
			if err != nil {
				return err
			}
			return d.printSentences(f)
		}, err
	})
}

var errNoOut = usagef("--out is needed: a folder, or - for standard output")

// planNotation checks a notation and fills in its defaults.
func (d *driver) planNotation(n Notation, out Output) (Notation, error) {
	switch {
	case out.Dir == "":
		return n, errNoOut
	case out.Dir != standardStream:
		n.As = cmp.Or(n.As, "parquet")
	case n.As == "parquet":
		return n, usagef("--out - prints text, so it needs --as conll, brackets, jsonl, tagged or penn")
	default:
		n.As = cmp.Or(n.As, "brackets")
	}
	if _, err := corpus.NewWriter(io.Discard, n.As, n.Scheme); err != nil {
		return n, usage(err)
	}
	d.option("as", n.As)
	d.option("scheme", n.Scheme)
	return n, nil
}

func (d *driver) output(n Notation) *stage.Output {
	return &stage.Output{Dir: d.dir.Path, As: n.As, Scheme: n.Scheme}
}

// printSentences copies a scan's parts to standard output, if they are not kept.
func (d *driver) printSentences(f *finished) error {
	for _, receipt := range f.receipts {
		if receipt.Part != "" {
			if err := d.print(receipt.Part); err != nil {
				return err
			}
		}
	}
	return nil
}

// print copies a file of the output to standard output, if it is not kept.
func (d *driver) print(name string) error {
	if d.kept {
		return nil
	}
	file, err := store.Open(d.ctx, d.path(name), 0, -1)
	if err != nil {
		return err
	}
	defer file.Close()
	out := d.Stdout
	if out == nil {
		out = os.Stdout
	}
	_, err = io.Copy(out, file)
	return cmp.Or(err, d.ctx.Err())
}
