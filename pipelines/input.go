package pipelines

import (
	"crypto/sha256"
	"fmt"
	"io"
	"math"
	"os"
	"slices"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/corpus"
	"github.com/chunkbeam/chunkbeam/internal/stage"
	"github.com/chunkbeam/chunkbeam/internal/store"
	"github.com/chunkbeam/chunkbeam/internal/store/manifest"
)

// wholeFiles is a shard size that splits no file.
const wholeFiles = math.MaxInt64 / 4

// planned is a corpus that has been listed and cut into shards.
type planned struct {
	stage.Source
	name    string // as the user gave it
	number  int    // among the job's corpora
	bytes   int64
	allowed allowance
}

// withoutTrees returns the source for a stage that needs no Sentence.Tree.
func (p *planned) withoutTrees() stage.Source {
	src := p.Source
	src.Read.SkipTrees = true
	return src
}

func (p *planned) untagged() bool { return p.Read.Format == "raw" || p.Read.Format == "words" }

// plan lists a corpus and enters it in the recipe. Role is the corpus's flag,
// or "" for the main input.
func (d *driver) plan(role string, in Input, shardSize int64) (*planned, error) {
	p := &planned{name: strings.Join(in.Paths[:min(len(in.Paths), 3)], ", "), number: d.corpora}
	d.corpora++
	in.Format = corpus.FormatName(in.Format)
	p.Read = corpus.Options{Format: in.Format, Encoding: in.Encoding, Chunks: in.Chunks, Columns: in.Columns, TagColumn: in.TagColumn}
	label, prefix := "input", ""
	if role != "" {
		label, prefix = role, role+"-"
	}
	if len(in.Paths) == 0 {
		return nil, usagef("no %s was given", label)
	} else if len(in.Paths) > 3 {
		p.name += ", …"
	}
	var err error
	if p.allowed, err = parseAllowance(in.MaxRejects); err != nil {
		return nil, usage(err)
	}
	if err := p.Read.Validate(); err != nil {
		return nil, usage(err)
	}
	d.option(label, strings.Join(in.Paths, " "))
	d.option(prefix+"format", in.Format)
	d.option(prefix+"encoding", in.Encoding)
	d.option(prefix+"chunks", in.Chunks)
	d.option(prefix+"columns", in.Columns)
	d.option(prefix+"tag-column", in.TagColumn)

	paths := slices.Clone(in.Paths)
	streams := map[string]store.Info{}
	for i, path := range paths {
		if isStream(path) {
			var info store.Info
			if paths[i], info, err = d.spool(path); err != nil {
				return nil, err
			}
			streams[paths[i]] = info
		}
	}
	layout, err := corpus.Plan(d.ctx, paths, p.Read, shardSize)
	if err != nil {
		return nil, err
	}
	p.Shards, p.bytes = layout.Shards, layout.Bytes
	for _, shard := range p.Shards {
		for i, piece := range shard.Pieces {
			if info, ok := streams[piece.Path]; ok {
				shard.Pieces[i].Source = info.Path
			}
		}
	}
	for _, f := range layout.Files {
		if info, ok := streams[f.Path]; ok {
			f = info
		}
		d.out.Inputs = append(d.out.Inputs, f)
	}
	return p, nil
}

// isStream reports whether a path can be read only once, as a pipe can.
func isStream(path string) bool {
	fi, err := os.Stat(path)
	return path == standardStream || path == "/dev/stdin" || err == nil && !fi.IsDir() && !fi.Mode().IsRegular()
}

// spooled is a stream that has been copied to a file.
type spooled struct {
	copy string
	info store.Info
}

// spool copies a stream to a file that workers can read as often as they
// like, and describes it by its content.
func (d *driver) spool(path string) (string, store.Info, error) {
	if s, ok := d.spooled[path]; ok {
		return s.copy, s.info, nil
	}
	info, in := store.Info{Path: "stdin"}, d.Stdin
	if path != standardStream {
		f, err := os.Open(path)
		if err != nil {
			return "", info, err
		}
		defer func() { _ = f.Close() }()
		info.Path, in = path, f
	} else if in == nil {
		in = os.Stdin
	}
	target, err := store.Abs(d.temp(fmt.Sprintf("stream-%d", len(d.spooled))))
	if err != nil {
		return "", info, err
	}
	hash := sha256.New()
	copied := make(chan error, 1)
	var size int64
	go func() { // a read from a terminal cannot be cancelled
		copied <- store.Write(d.ctx, target, func(w io.Writer) (err error) {
			size, err = io.Copy(io.MultiWriter(w, hash), in)
			return err
		})
	}()
	select {
	case <-d.ctx.Done():
		return "", info, d.ctx.Err()
	case err = <-copied:
	}
	info.Size, info.Version = size, fmt.Sprintf("%x", hash.Sum(nil))
	d.spooled[path] = spooled{target, info}
	return target, info, err
}

// madeBy returns the manifest of a corpus that is one finished output folder, or nil.
func (d *driver) madeBy(in Input) *manifest.Manifest {
	if len(in.Paths) != 1 {
		return nil
	}
	m, _ := manifest.Read(d.ctx, in.Paths[0]) // the reader reports a faulty one
	return m
}
