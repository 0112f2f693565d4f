package pipelines

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"io"
	"io/fs"

	"github.com/chunkbeam/chunkbeam/internal/query"
	"github.com/chunkbeam/chunkbeam/internal/results/concordance"
	"github.com/chunkbeam/chunkbeam/internal/stage"
	"github.com/chunkbeam/chunkbeam/internal/steps"
	"github.com/chunkbeam/chunkbeam/internal/store"
	"github.com/chunkbeam/chunkbeam/internal/store/outdir"
	"github.com/chunkbeam/chunkbeam/internal/store/parquetfile"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// SearchOptions are the options of Search.
type SearchOptions struct {
	Engine
	Chunking
	// Grouping.By counts the hits of each group, or with Frequency lists each group's matches.
	Grouping
	// Pattern is in CQL, or plain words.
	Pattern string
	Input   Input
	// Output, if it is a folder, gets the hits in place of Engine.Stdout. As is parquet or csv.
	Output Output
	As     string
	// Count prints no hits. Summary.Hits has their number either way.
	Count bool `recipe:"-"`
	// Limit keeps the first so many hits, and Sample so many drawn by Seed.
	Limit, Sample int
	Seed          int64
	// Width is how many cells of context a printed line has on each side; 0 is DefaultWidth.
	Width int `recipe:"-"`
	// Frequency makes a list of the matches by Listing, as Phrases does of chunks.
	Frequency bool
	Listing
}

// DefaultWidth makes the lines of a concordance about 100 cells wide.
const DefaultWidth = 34

// The bounds of SearchOptions.Width, and of a sample, which is held in memory.
const maxWidth, maxSample = 10000, 1000000

// Search finds the matches of a pattern. It prints them as a concordance while
// it runs, or writes them to hits/.
//
// If it prints and reaches its Limit, it ends at once. The Summary then has no counts of sentences.
func Search(ctx context.Context, o SearchOptions) (*Summary, error) {
	return runJob(ctx, "search", o.Engine, o.Output, o)
}

type searchPlan struct {
	queryPlan
	SearchOptions
	hint  string
	style stage.LineStyle
	list  listPlan // under Frequency
}

func (o SearchOptions) check() error {
	switch {
	case o.Limit < 0 || o.Sample < 0 || o.Sample > maxSample:
		return usagef("--limit and --sample take a number from 1, and --sample at most %d", maxSample)
	case o.Width < 0 || o.Width > maxWidth:
		return usagef("--width is %d: want 1 to %d", o.Width, maxWidth)
	case o.Limit > 0 && o.Sample > 0:
		return usagef("give --limit for the first hits or --sample for random ones, but not both")
	case o.Limit+o.Sample > 0 && (o.Count || o.Frequency || o.By != ""):
		return usagef("--count, --frequency and --by take in every hit, so leave out --limit and --sample")
	case !o.Frequency && o.Listing != Listing{}:
		return usagef("--lemmas, --fold-case, --min-count, --sort and --top belong to --frequency " +
			`(in a pattern, write [lemma="…"] or %%c; for fewer hits, --limit)`)
	}
	return nil
}

func (o SearchOptions) plan(p *planner) (plan, error) {
	parsed, err := query.Parse(o.Pattern)
	if err = cmp.Or(usage(err), o.check()); err != nil {
		return nil, err
	}
	s := searchPlan{SearchOptions: o, hint: parsed.Hint}
	if o.Frequency {
		s.list, err = p.listing(o.Listing, o.By, o.As, o.Output)
	} else {
		s.As, err = p.tableFormat(o.As, o.Output)
	}
	if err != nil {
		return nil, err
	}
	s.style = stage.LineStyle{CSV: s.As == "csv", Width: cmp.Or(o.Width, DefaultWidth)}
	d := demands{chunks: len(parsed.Labels()) > 0, labels: parsed.Labels(), lemmas: parsed.UsesLemmas() || o.Lemmas}
	s.queryPlan, err = p.query(mainInput, o.Input, o.Chunking, o.Grouping, d)
	return s, err
}

func (s searchPlan) run(w *workspace) (outcome, error) {
	scan, err := s.begin(w)
	if err != nil {
		return outcome{}, err
	}
	count := &stage.HitCount{}
	scan.Then(&steps.Find{Pattern: s.Pattern}).Into(count)
	switch {
	case s.Frequency:
		err = s.listHits(w, scan)
	case s.By != "":
		err = s.groupHits(w, scan)
	case s.Sample > 0 || s.Limit > 0 && s.As == "parquet":
		err = s.sampleHits(w, scan)
	case s.As == "parquet":
		err = s.writeTable(w, scan)
	case w.kept:
		err = s.writeCSV(w, scan)
	case s.Count:
		_, err = scan.run(w, "search")
	default:
		err = s.printHits(w, scan)
	}
	if errors.Is(err, errAtLimit) {
		return scan.out, nil
	}
	scan.out.Hits = new(count.Hits())
	if count.Hits() == 0 {
		scan.out.warn(s.hint)
	}
	return scan.out, err
}

func (s searchPlan) listHits(w *workspace, scan *queryScan) error {
	list := s.list.sink(w)
	scan.Into(list)
	searched, err := scan.run(w, "search")
	if err != nil {
		return err
	}
	return w.finishList(searched, list, &scan.out)
}

func (s searchPlan) groupHits(w *workspace, scan *queryScan) error {
	groups := &stage.Groups{By: s.By}
	scan.Into(groups)
	if _, err := scan.run(w, "search"); err != nil {
		return err
	}
	return w.finishGroups(groups.Rows(), s.As, &scan.out)
}

func (s searchPlan) sampleHits(w *workspace, scan *queryScan) error {
	drawn := &stage.HitSample{LineStyle: s.style, Size: s.Sample + s.Limit, Random: s.Sample > 0, Seed: s.Seed}
	scan.Into(drawn)
	if _, err := scan.run(w, "search"); err != nil {
		return err
	}
	var rows []schemas.Hit
	var lines []byte
	for _, hit := range drawn.Hits() {
		rows, lines = append(rows, hit.Hit), append(lines, hit.Line...)
	}
	if s.As == "parquet" {
		return w.writeHits(rows, &scan.out)
	}
	return s.writeLines(w, &scan.out, func(write func([]byte) error) error { return write(lines) })
}

func (s searchPlan) writeTable(w *workspace, scan *queryScan) error {
	table := &stage.HitTable{Dir: w.dir.Path}
	scan.Into(table)
	searched, err := scan.run(w, "search")
	if err != nil || len(searched.Parts[table]) > 0 {
		return err
	}
	return w.writeHits(nil, &scan.out) // so that the table is there
}

func (w *workspace) writeHits(rows []schemas.Hit, out *outcome) error {
	part := parquetfile.PartName(outdir.Hits, 0, "parquet")
	out.wrote(part)
	return parquetfile.WriteRows(w.ctx, w.path(part), rows)
}

func (s searchPlan) writeCSV(w *workspace, scan *queryScan) error {
	scan.Into(&stage.HitLines{LineStyle: s.style})
	searched, err := scan.run(w, "search")
	if err != nil {
		return err
	}
	lines := stage.LineReader{Dir: searched.Dir, Shards: len(scan.Shards)}
	return s.writeLines(w, &scan.out, func(write func([]byte) error) error { return lines.Each(w.ctx, write) })
}

// writeLines sends the lines that fill gives, up to the limit, to the output folder or else to standard output.
func (s searchPlan) writeLines(w *workspace, out *outcome, fill func(write func([]byte) error) error) error {
	writeTo := func(file io.Writer) error {
		write, err := s.lineWriter(file)
		if err == nil {
			err = fill(write)
		}
		if errors.Is(err, errAtLimit) {
			return nil
		}
		return err
	}
	if !w.kept {
		return writeTo(w.stdout())
	}
	part := parquetfile.PartName(outdir.Hits, 0, "csv")
	out.wrote(part)
	return store.Write(w.ctx, w.path(part), writeTo)
}

var errAtLimit = errors.New("the limit of hits is reached")

// lineWriter writes the header that a search's lines need, and returns a
// function that writes them. That fails with errAtLimit after the last that is wanted.
func (s searchPlan) lineWriter(out io.Writer) (write func(lines []byte) error, err error) {
	if s.style.CSV {
		_, err = io.WriteString(out, concordance.CSVHeader)
	}
	wanted := s.Limit
	return func(lines []byte) error {
		end := len(lines)
		if s.Limit > 0 {
			for end = 0; end < len(lines) && wanted > 0; wanted-- {
				end += bytes.IndexByte(lines[end:], '\n') + 1
			}
		}
		if _, err := out.Write(lines[:end]); err != nil || s.Limit == 0 || wanted > 0 {
			return err
		}
		return errAtLimit
	}, err
}

// printHits prints the lines of a search while it runs, and ends it at the limit.
func (s searchPlan) printHits(w *workspace, scan *queryScan) error {
	scan.Into(&stage.HitLines{LineStyle: s.style})
	write, err := s.lineWriter(w.stdout())
	if err != nil {
		return err
	}
	jobCtx, running, printed := w.ctx, make(chan struct{}), make(chan error, 1)
	scanCtx, cancel := context.WithCancel(jobCtx)
	defer cancel()
	lines := stage.LineReader{Dir: w.nextStageDir(), Shards: len(scan.Shards), Running: running}
	go func() {
		err := lines.Each(jobCtx, write)
		if err != nil {
			cancel()
		}
		printed <- err
	}()
	w.ctx, w.Progress = scanCtx, nil // a progress line would break into the concordance
	_, err = scan.run(w, "search")
	w.ctx = jobCtx
	close(running)
	printErr := <-printed
	if errors.Is(printErr, fs.ErrNotExist) { // the scan's failure explains it
		return cmp.Or(err, printErr)
	}
	return cmp.Or(printErr, err)
}
