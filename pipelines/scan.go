package pipelines

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/base/texttable"
	"github.com/chunkbeam/chunkbeam/internal/corpus"
	"github.com/chunkbeam/chunkbeam/internal/learn/ngramcount"
	"github.com/chunkbeam/chunkbeam/internal/stage"
	"github.com/chunkbeam/chunkbeam/internal/store"
	"github.com/chunkbeam/chunkbeam/internal/store/outdir"
	"github.com/chunkbeam/chunkbeam/internal/store/parquetfile"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// allowance is how many sentences may be rejected: a share, or if above 1 a count.
type allowance float64

func parseAllowance(text string) (allowance, error) {
	digits, percent := strings.CutSuffix(cmp.Or(text, "1%"), "%")
	x, err := strconv.ParseFloat(digits, 64)
	if percent {
		x = min(x/100, 1)
	}
	if err == nil && x >= 0 && (x <= 1 || x == float64(int64(x))) {
		return allowance(x), nil
	}
	return 0, fmt.Errorf("--max-rejects is %q: want a share such as 0.05 or 5%%, or a count above 1", text)
}

func (a allowance) exceeded(rejected, read int64) bool {
	if a > 1 {
		return float64(rejected) > float64(a)
	}
	return float64(rejected) > float64(a)*float64(read)+1e-9
}

// reading is what a pass over a corpus met, beside its sentences.
type reading struct {
	sentences, rejected int64
	first               []schemas.Reject
	reports             []corpus.Report
}

// chunks returns the kind of chunk that was taken from trees, if any were.
func (r reading) chunks() string {
	for _, report := range r.reports {
		if report.Chunks != "" {
			return report.Chunks
		}
	}
	return ""
}

// account writes the rejects of a scan, if there are any or always is set, and judges the reading.
func (d *driver) account(p *planned, f *finished, always bool) (reading, error) {
	r := reading{sentences: f.counts.Written, rejected: f.counts.Rejected}
	for _, receipt := range f.receipts {
		r.reports = append(r.reports, receipt.Reports...)
	}
	if r.rejected > 0 || always && r.sentences > 0 {
		err := d.writeRejects(p, func(add func(schemas.Reject) error) error {
			return f.EachReject(d.ctx, f.receipts, func(reject schemas.Reject) error {
				if len(r.first) < stage.Samples {
					r.first = append(r.first, reject)
				}
				return add(reject)
			})
		})
		if err != nil {
			return r, err
		}
	}
	if len(f.tags()) > ngramcount.MaxTags { // though no one shard had so many
		return r, fault(fmt.Errorf("%s: %w", p.name, ngramcount.ErrTooManyTags))
	}
	return r, d.judge(p, r)
}

// writeRejects writes a corpus's own part of the rejects table.
func (d *driver) writeRejects(p *planned, fill func(add func(schemas.Reject) error) error) error {
	part := parquetfile.PartName(outdir.Rejects, p.number, "parquet")
	d.out.Parts = appendNew(d.out.Parts, part)
	return parquetfile.Write(d.ctx, d.path(part), fill)
}

// judge tells the user what the reader decided, and fails a corpus that is
// empty or has too many rejects.
func (d *driver) judge(p *planned, r reading) error {
	passedOver := d.describeReading(r.reports)
	read := r.sentences + r.rejected
	if read == 0 {
		cause := p.name + ": the corpus is empty: it has no sentences (check the path)"
		return fault(errors.New(strings.Join(append([]string{cause}, passedOver[:min(len(passedOver), 5)]...), "\n  ")))
	}
	if r.rejected == 0 {
		return nil
	}
	text := fmt.Sprintf("%s of %s sentences in %s could not be read", texttable.Count(r.rejected), texttable.Count(read), p.name)
	for _, reject := range r.first[:min(len(r.first), 5)] {
		text += "\n  " + stage.DescribeReject(reject)
	}
	if d.kept {
		text += "\n  all are in " + store.Join(d.dir.Name, outdir.Rejects) + ", with their text"
	}
	if r.sentences == 0 || p.allowed.exceeded(r.rejected, read) {
		return fault(errors.New(text + "\n(mend them, check --format and --encoding, or allow more with --max-rejects)"))
	}
	d.warn(text)
	return nil
}

// describeReading notes formats, encodings and the reader's remarks, and
// returns the lines that name the files passed over.
func (d *driver) describeReading(reports []corpus.Report) (passedOver []string) {
	kinds := map[string][]string{}
	var remarks []string
	for _, r := range corpus.Merge(reports) {
		for _, note := range r.Notes {
			remarks = append(remarks, r.Source+": "+note)
		}
		kind := r.Format
		if r.Encoding != "" {
			kind += " in " + r.Encoding
		}
		if r.Skipped != "" {
			passedOver = append(passedOver, "passed over "+r.Source+": "+r.Skipped)
		} else if r.Sentences > 0 {
			kinds[kind] = append(kinds[kind], r.Source)
		}
	}
	for _, kind := range slices.Sorted(maps.Keys(kinds)) {
		if files := kinds[kind]; len(files) == 1 {
			d.note("read %s as %s", files[0], kind)
		} else {
			d.note("read %s files as %s", texttable.Count(int64(len(files))), kind)
		}
	}
	d.out.Notes = appendNew(d.out.Notes, slices.Concat(passedOver, remarks)...)
	return passedOver
}

// mainScan runs the pass over the input that the summary reports.
func (d *driver) mainScan(name string, input *planned, scan stage.Scan) (*finished, reading, error) {
	f, err := d.stage(name, stage.Stage{Scan: &scan})
	if err != nil {
		return nil, reading{}, err
	}
	d.out.Counts, d.inputCounters = f.counts, f.counters
	for _, receipt := range f.receipts {
		if receipt.Part != "" {
			d.out.Parts = append(d.out.Parts, receipt.Part)
		}
	}
	for _, total := range f.totals {
		d.out.Parts = append(d.out.Parts, total.Parts...)
	}
	r, err := d.account(input, f, true)
	if scan.Apply == nil || scan.Apply.TagOnly {
		d.out.Chunks = r.chunks()
	}
	for i, total := range f.totals {
		n := total.Distinct
		if scan.Tallies[i].Kind == stage.TagNGrams && n[0] > ngramcount.MaxTags { // though no one shard had so many
			return nil, r, fault(fmt.Errorf("%s: %w", input.name, ngramcount.ErrTooManyTags))
		}
		if len(total.Parts) > 0 {
			d.note("%s: %s different unigrams, %s bigrams and %s trigrams", scan.Tallies[i].Kind, texttable.Count(n[0]), texttable.Count(n[1]), texttable.Count(n[2]))
		}
	}
	return f, r, err
}

// firstPass scans a corpus that is only learned from, and accounts for its
// sentences.
func (d *driver) firstPass(input *planned, scan stage.Scan) (*finished, reading, error) {
	scan.Source = input.withoutTrees()
	f, err := d.stage("read "+input.name, stage.Stage{Scan: &scan})
	if err != nil {
		return nil, reading{}, err
	}
	d.out.Counts, d.inputCounters = f.counts, f.counters
	r, err := d.account(input, f, false)
	return f, r, err
}
