package pipelines

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/chunkbeam/chunkbeam/internal/base/texttable"
	"github.com/chunkbeam/chunkbeam/internal/score"
	"github.com/chunkbeam/chunkbeam/internal/store"
	"github.com/chunkbeam/chunkbeam/internal/store/manifest"
	"github.com/chunkbeam/chunkbeam/internal/store/outdir"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// Summary says what a job did.
type Summary struct {
	Command string `json:"command"`
	// Method names the model that was trained or used.
	Method string `json:"method,omitempty"`
	// Read is Written plus Rejected. In a job that writes no sentences,
	// Written counts those that it used; under ConvertOptions.Sample, those drawn.
	Read     int64 `json:"read"`
	Written  int64 `json:"written"`
	Rejected int64 `json:"rejected"`
	Tokens   int64 `json:"tokens"`
	// Matched counts the sentences that have been bracketed.
	Matched int64 `json:"matched"`
	Chunks  int64 `json:"chunks"`
	// ExpectedPrecision and ExpectedRecall, from 0 to 1, are set under Selection.MinPrecision.
	ExpectedPrecision float64 `json:"expected_precision,omitempty"`
	ExpectedRecall    float64 `json:"expected_recall,omitempty"`
	// Cutoff is then the least confidence that was kept.
	Cutoff float64 `json:"cutoff,omitempty"`
	// PromiseBasis then says what those expectations rest on.
	PromiseBasis string `json:"promise_basis,omitempty"`
	// Counters holds the Beam counters of the pass over the input, as the runner
	// gave them: sentences, rejects and matches. A runner may count a retry twice.
	Counters map[string]int64 `json:"counters,omitempty"`
	// Evaluation is the content of evaluation.json, if the job scored anything.
	Evaluation json.RawMessage `json:"evaluation,omitempty"`
	// Hits counts those of a search that went through all its input.
	Hits *int64 `json:"hits,omitempty"`
	// Phrases holds the first rows of a frequency list.
	Phrases []schemas.Phrase `json:"phrases,omitempty"`
	// Terms holds the first rows of a list of terms.
	Terms []schemas.Term `json:"terms,omitempty"`
	// Groups holds the hits of a search under Grouping.By.
	Groups []schemas.Group `json:"groups,omitempty"`
	// Tables holds the job's scores as text for a terminal.
	Tables   string   `json:"-"`
	Notes    []string `json:"notes,omitempty"`
	Warnings []string `json:"warnings,omitempty"`
	// Out is the output folder, if there is one, and Contents names what is in it.
	Out      string        `json:"out,omitempty"`
	Contents []string      `json:"contents,omitempty"`
	Elapsed  time.Duration `json:"elapsed_ns"`
}

func summaryOf(m *manifest.Manifest) *Summary {
	c := m.Counts
	s := &Summary{
		Command: m.Command, Method: m.Method, Notes: m.Notes, Warnings: m.Warnings,
		Hits: m.Hits, Phrases: m.Phrases, Groups: m.Groups, Terms: m.Terms,
		Read: c.Read, Written: c.Written, Rejected: c.Rejected, Tokens: c.Tokens, Matched: c.Matched, Chunks: c.Chunks,
	}
	if m.Promise != nil {
		s.ExpectedPrecision, s.ExpectedRecall, s.Cutoff = m.Promise.Precision, m.Promise.Recall, m.Promise.Cutoff
		s.PromiseBasis = m.Promise.Basis
	}
	return s
}

// summarise reads the summary from the manifest, so that a job which had
// finished before gives the same one.
func (w *workspace) summarise(result outcome) (*Summary, error) {
	m := &result.Manifest
	s := summaryOf(m)
	s.Notes = append(appendNew(nil, w.dir.Note), s.Notes...)
	s.Counters, s.Tables = result.counters, result.tables
	if len(m.Groups) > 0 && (w.kept || m.Options["as"] == "") {
		s.Tables = groupTable(m.Groups, m.Options["by"])
	}
	if w.kept {
		s.Out = w.dir.Name
		for _, part := range m.Parts {
			s.Contents = appendNew(s.Contents, topName(part))
		}
	}
	if !slices.Contains(m.Parts, outdir.Evaluation) {
		return s, nil
	}
	var scores score.Summary
	evaluation, err := store.ReadFile(w.ctx, w.path(outdir.Evaluation))
	if err == nil {
		s.Evaluation, err = evaluation, json.Unmarshal(evaluation, &scores)
	}
	tables := scores.Tables()
	if commands[m.Command].brackets { // scores are a side matter there, and its report has the rest
		tables = tables[:min(len(tables), 1)]
	}
	s.Tables = texttable.Text(tables)
	return s, err
}

// topName returns "sentences/" for a part of that table, and a file's own name.
func topName(part string) string { return strings.SplitAfter(part, "/")[0] }

// facts lists the figures that a terminal and a report both show.
func (s *Summary) facts() texttable.Table {
	var t texttable.Table
	if s.Method != "" {
		t.Add("method", s.Method)
	}
	used := "used"
	if commands[s.Command].writes {
		used = "written"
	}
	t.Add("sentences", fmt.Sprintf("%s read, %s %s, %s rejected",
		texttable.Count(s.Read), texttable.Count(s.Written), used, texttable.Count(s.Rejected)))
	t.Add("tokens", s.Tokens)
	if s.Hits != nil {
		t.Add("hits", *s.Hits)
	}
	if commands[s.Command].brackets {
		t.Add("coverage", fmt.Sprintf("%.1f%% of sentences, with %s chunks",
			100*float64(s.Matched)/float64(max(s.Written, 1)), texttable.Count(s.Chunks)))
	}
	if s.ExpectedPrecision > 0 {
		t.Add("expected", fmt.Sprintf("precision %.1f%%, recall %.1f%%, at confidence %.4f and above",
			100*s.ExpectedPrecision, 100*s.ExpectedRecall, s.Cutoff))
	}
	if s.PromiseBasis != "" {
		t.Add("rests on", s.PromiseBasis)
	}
	return t
}

// String returns the closing summary for a terminal, without Tables.
func (s *Summary) String() string {
	const mostNotes = 8
	var text strings.Builder
	for _, note := range s.Notes[:min(len(s.Notes), mostNotes)] {
		text.WriteString("note: " + note + "\n")
	}
	if more := len(s.Notes) - mostNotes; more > 0 {
		fmt.Fprintf(&text, "note: and %d more, which manifest.json or --json lists\n", more)
	}
	for _, warning := range s.Warnings {
		text.WriteString("warning: " + warning + "\n")
	}
	t := s.facts()
	t.Title = fmt.Sprintf("%s finished in %.1f s", s.Command, s.Elapsed.Seconds())
	if s.Out != "" {
		t.Add("output", s.Out+": "+strings.Join(s.Contents, " "))
	}
	return texttable.EscapeLines(text.String()) + t.String()
}
