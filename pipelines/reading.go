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

// shownOfMany is how many files or rejects a message names.
const shownOfMany = 5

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

// writeRejects writes a corpus's own part of the rejects table.
func (w *workspace) writeRejects(in *input, out *outcome, fill func(add func(schemas.Reject) error) error) error {
	part := parquetfile.PartName(outdir.Rejects, in.number, "parquet")
	out.wrote(part)
	return parquetfile.Write(w.ctx, w.path(part), fill)
}

// checkReading tells the user what the reader decided, and fails a corpus that is
// empty or has too many rejects.
func (w *workspace) checkReading(in *input, r reading, out *outcome) error {
	described, passedOver := describeReading(r.reports)
	out.add(described)
	read := r.sentences + r.rejected
	if read == 0 {
		cause := in.name + ": the corpus is empty: it has no sentences (check the path)"
		return fault(errors.New(strings.Join(append([]string{cause}, passedOver[:min(len(passedOver), shownOfMany)]...), "\n  ")))
	}
	if r.rejected == 0 {
		return nil
	}
	text := fmt.Sprintf("%s of %s sentences in %s could not be read", texttable.Count(r.rejected), texttable.Count(read), in.name)
	for _, reject := range r.first[:min(len(r.first), shownOfMany)] {
		text += "\n  " + stage.DescribeReject(reject)
	}
	if w.kept {
		text += "\n  all are in " + store.Join(w.dir.Name, outdir.Rejects) + ", with their text"
	}
	if r.sentences == 0 || in.allowed.exceeded(r.rejected, read) {
		return fault(errors.New(text + "\n(mend them, check --format and --encoding, or allow more with --max-rejects)"))
	}
	out.warn(text)
	return nil
}

// describeReading notes formats, encodings and the reader's remarks, and
// returns the lines that name the files passed over.
func describeReading(reports []corpus.Report) (out outcome, passedOver []string) {
	kinds := map[string][]string{}
	var remarks, warnings []string
	for _, r := range corpus.Merge(reports) {
		for _, note := range r.Notes {
			if warning, ok := strings.CutPrefix(note, corpus.WarningPrefix); ok {
				warnings = append(warnings, r.Source+": "+warning)
			} else {
				remarks = append(remarks, r.Source+": "+note)
			}
		}
		kind := r.Format
		if r.Encoding != "" {
			kind += " in " + r.Encoding
		}
		if r.TextColumn != "" {
			kind += fmt.Sprintf(", with the text in %q", r.TextColumn)
		}
		if r.IDColumn != "" {
			kind += fmt.Sprintf(" and the id in %q", r.IDColumn)
		}
		if r.Skipped != "" {
			passedOver = append(passedOver, "passed over "+r.Source+": "+r.Skipped)
		} else if r.Sentences+r.Documents > 0 {
			kinds[kind] = append(kinds[kind], r.Source)
		}
	}
	for _, kind := range slices.Sorted(maps.Keys(kinds)) {
		if files := kinds[kind]; len(files) == 1 {
			out.note("read %s as %s", files[0], kind)
		} else {
			out.note("read %s files as %s", texttable.Count(int64(len(files))), kind)
		}
	}
	if more := len(warnings) - shownOfMany; more > 0 {
		warnings = append(warnings[:shownOfMany], fmt.Sprintf("and %d more such warnings about other files", more))
	}
	out.warn(warnings...)
	out.Notes = appendNew(out.Notes, slices.Concat(passedOver, remarks)...)
	return out, passedOver
}
