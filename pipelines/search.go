package pipelines

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"io"
	"io/fs"
	"os"
	"slices"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/query"
	"github.com/chunkbeam/chunkbeam/internal/results/concordance"
	"github.com/chunkbeam/chunkbeam/internal/stage"
	"github.com/chunkbeam/chunkbeam/internal/store"
	"github.com/chunkbeam/chunkbeam/internal/store/outdir"
	"github.com/chunkbeam/chunkbeam/internal/store/parquetfile"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// SearchOptions are the options of Search.
type SearchOptions struct {
	Engine
	Chunking
	// Pattern is in CQL, or plain words.
	Pattern string
	Input   Input
	// Output, if it is a folder, gets the hits in place of Engine.Stdout. As is parquet or csv.
	Output Output
	As     string
	// Count prints no hits. Summary.Hits has their number either way.
	Count bool
	// Limit keeps the first so many hits, and Sample so many drawn by Seed.
	Limit, Sample int
	Seed          int64
	// Width is how many cells of context a printed line has on each side; 0 is DefaultWidth.
	Width int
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
	search stage.Search
	limit  int
	hint   string
	list   *listPlan
}

func (o SearchOptions) check() error {
	switch {
	case o.Limit < 0 || o.Sample < 0 || o.Sample > maxSample:
		return usagef("--limit and --sample take a number from 1, and --sample at most %d", maxSample)
	case o.Width < 0 || o.Width > maxWidth:
		return usagef("--width is %d: want 1 to %d", o.Width, maxWidth)
	case o.Limit > 0 && o.Sample > 0:
		return usagef("give --limit for the first hits or --sample for random ones, but not both")
	case o.Limit+o.Sample > 0 && (o.Count || o.Frequency):
		return usagef("--count and --frequency take in every hit, so leave out --limit and --sample")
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
	p.recipe.Options["pattern"] = o.Pattern
	p.option("limit", o.Limit)
	p.option("sample", o.Sample)
	p.option("seed", o.Seed)
	p.option("frequency", o.Frequency)
	s := searchPlan{limit: o.Limit, hint: parsed.Hint}
	s.search = stage.Search{Pattern: o.Pattern, Keep: o.Sample, Random: o.Sample > 0, Seed: o.Seed, Width: cmp.Or(o.Width, DefaultWidth)}
	if o.Frequency {
		list, err := p.listing(o.Listing, o.As, o.Output)
		if s.list = &list; err != nil {
			return nil, err
		}
	} else {
		as, err := p.tableFormat(o.As, o.Output)
		if err != nil {
			return nil, err
		}
		s.search.CSV, s.search.Lines = as == "csv", as != "parquet" && (o.Output.isFolder() || !o.Count)
		if as == "parquet" && o.Limit > 0 {
			s.search.Keep = o.Limit
		}
	}
	n := demands{chunks: len(parsed.Labels()) > 0, labels: parsed.Labels(), lemmas: parsed.UsesLemmas() || o.Lemmas}
	s.queryPlan, err = p.query(o.Input, o.Chunking, n)
	return s, err
}

func (s searchPlan) run(w *workspace) (outcome, error) {
	scan, m, out, err := s.prepare(w)
	if err != nil {
		return out, err
	}
	if scan.Query.Search = &s.search; s.list != nil {
		scan.Tallies = []stage.Tally{s.list.tally(w)}
	} else if w.kept && !s.search.Lines {
		s.search.Dir = w.dir.Path
	}
	var searched *pass
	if !w.kept && s.search.Lines && s.search.Keep == 0 {
		searched, err = s.scanAndPrint(w, scan, m)
	} else {
		searched, err = s.scan(w, "search", scan, m)
	}
	if errors.Is(err, errAtLimit) {
		return out, nil
	} else if err != nil {
		return out, err
	}
	out.add(searched.outcome)
	if out.Hits = new(searched.gathered.Found.Hits); *out.Hits == 0 {
		out.warn(s.hint)
	}
	if s.list != nil {
		return out, s.list.finish(w, searched, &out)
	}
	return out, s.deliver(w, searched, &out)
}

var errAtLimit = errors.New("the limit of hits is reached")

// lineWriter writes the header that a search's lines need, and returns a
// function that writes them. That fails with errAtLimit after the last that is wanted.
func (s searchPlan) lineWriter(out io.Writer) (write func(lines []byte) error, err error) {
	if s.search.CSV {
		_, err = io.WriteString(out, concordance.CSVHeader)
	}
	wanted := s.limit
	return func(lines []byte) error {
		end := len(lines)
		if s.limit > 0 {
			for end = 0; end < len(lines) && wanted > 0; wanted-- {
				end += bytes.IndexByte(lines[end:], '\n') + 1
			}
		}
		if _, err := out.Write(lines[:end]); err != nil || s.limit == 0 || wanted > 0 {
			return err
		}
		return errAtLimit
	}, err
}

// scanAndPrint prints the lines of a search while it runs, and ends it at the limit.
func (s searchPlan) scanAndPrint(w *workspace, scan stage.Scan, m *modelInUse) (*pass, error) {
	write, err := s.lineWriter(cmp.Or[io.Writer](w.Stdout, os.Stdout))
	if err != nil {
		return nil, err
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
	searched, err := s.scan(w, "search", scan, m)
	w.ctx = jobCtx
	close(running)
	printErr := <-printed
	if errors.Is(printErr, fs.ErrNotExist) { // the scan's failure explains it
		return searched, cmp.Or(err, printErr)
	}
	return searched, cmp.Or(printErr, err)
}

// deliver writes or prints the hits that the units could not.
func (s searchPlan) deliver(w *workspace, searched *pass, out *outcome) (err error) {
	var sample []concordance.Drawn
	if s.search.Keep > 0 {
		if sample, err = s.search.Sample(w.ctx, searched.Dir, searched.receipts); err != nil {
			return err
		}
	}
	writeLines := func(file io.Writer) error {
		write, err := s.lineWriter(file)
		if err == nil && s.search.Keep == 0 {
			err = (&stage.LineReader{Dir: searched.Dir, Shards: len(searched.Scan.Shards)}).Each(w.ctx, write)
		}
		for i := 0; err == nil && i < len(sample); i++ {
			err = write(sample[i].Line)
		}
		if errors.Is(err, errAtLimit) {
			return nil
		}
		return err
	}
	hasPart := func(part string) bool { return strings.HasPrefix(part, outdir.Hits+"/") }
	switch part := parquetfile.PartName(outdir.Hits, 0, "parquet"); {
	case w.kept && s.search.CSV:
		part = parquetfile.PartName(outdir.Hits, 0, "csv")
		out.wrote(part)
		return store.Write(w.ctx, w.path(part), writeLines)
	case w.kept && !slices.ContainsFunc(out.Parts, hasPart): // a sample, or no hits
		rows := make([]schemas.Hit, len(sample))
		for i := range sample {
			rows[i] = sample[i].Hit
		}
		out.wrote(part)
		return parquetfile.WriteRows(w.ctx, w.path(part), rows)
	case !w.kept && s.search.Keep > 0:
		return writeLines(cmp.Or[io.Writer](w.Stdout, os.Stdout))
	}
	return nil
}
