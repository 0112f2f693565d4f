package pipelines

import (
	"cmp"
	"fmt"

	"github.com/chunkbeam/chunkbeam/internal/base/texttable"
	"github.com/chunkbeam/chunkbeam/internal/corpus"
	"github.com/chunkbeam/chunkbeam/internal/model"
	"github.com/chunkbeam/chunkbeam/internal/stage"
	"github.com/chunkbeam/chunkbeam/internal/store/manifest"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// surveyed is what training knows of a corpus before it learns. The zero value is an empty corpus.
type surveyed struct {
	source   stage.Source
	counts   manifest.Counts
	counters map[string]int64
	files    int64
	// chunks is the kind of chunk that was taken from trees.
	chunks            string
	tags, chunkedTags model.TagCounts
	// sample holds the first sentences with chunks, or without any the first sentences.
	sample []schemas.Sentence
}

func (w *workspace) surveyForTraining(in *input, out *outcome) (surveyed, error) {
	tags, chunkedTags := &stage.TagSurvey{}, &stage.TagSurvey{Chunked: true}
	p, err := w.survey(in, tags, chunkedTags)
	if err != nil {
		return surveyed{}, err
	}
	out.add(p.aside())
	s := surveyed{
		source: in.Source, counts: p.Counts, counters: p.counters, chunks: cmp.Or(p.reading.chunks(), in.Read.Chunks),
		tags: tags.Counts(), chunkedTags: chunkedTags.Counts(),
	}
	for _, report := range corpus.Merge(p.reading.reports) {
		s.files += min(report.Sentences, 1)
	}
	src, keep := in.withoutTrees(), func(*schemas.Sentence) bool { return true }
	if p.Counts.Chunks > 0 {
		src.Shards, keep = nil, hasChunks
		last := -1
		for _, receipt := range p.Units {
			if receipt.Counts.Chunks > 0 && receipt.Shard() != last {
				last = receipt.Shard()
				src.Shards = append(src.Shards, in.Shards[last])
			}
		}
	}
	s.sample, err = src.Load(w.ctx, keep, model.SampleSize)
	return s, err
}

func hasChunks(s *schemas.Sentence) bool { return len(s.Chunks) > 0 }

func (s surveyed) chunkedTokens() (tokens int64) {
	for _, n := range s.chunkedTags {
		tokens += n
	}
	return tokens
}

// aside returns the outcome of a pass over a corpus that the job's counts are not about.
func (p *pass) aside() outcome {
	out := p.outcome
	out.Counts, out.counters = manifest.Counts{}, nil
	return out
}

// surveyTaught reads a teacher's labels as the treebank's kind of chunk, and compares the two.
func (w *workspace) surveyTaught(in input, treebank surveyed, out *outcome) (surveyed, error) {
	in.Read.Chunks = cmp.Or(in.Read.Chunks, treebank.chunks)
	taught, err := w.surveyForTraining(&in, out)
	if err != nil {
		return taught, err
	}
	if taught.counts.Chunks == 0 {
		return taught, fault(fmt.Errorf("%s has no chunks to learn from (--taught takes chunks, trees or dependency parses)", in.name))
	}
	if unused := taught.counts.Written - taught.counts.Matched; unused > 0 {
		out.warn(fmt.Sprintf("%s sentences of %s have no chunks, so nothing was learned from them", texttable.Count(unused), in.name))
	}
	if treebank.counts.Chunks > 0 {
		out.warn(model.TaughtWarnings(treebank.sample, taught.sample)...)
	}
	return taught, nil
}
