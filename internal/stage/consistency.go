package stage

import (
	"context"

	"github.com/chunkbeam/chunkbeam/internal/rawtext/consistency"
	"github.com/chunkbeam/chunkbeam/internal/store/keycount"
)

// Forms is the kind of Tally of the consistency check. Without Earlier it counts
// the forms of strings, and with that table it notes the places of the findings.
const Forms = "forms"

func formCounter(ctx context.Context, lexicon string, earlier [][]keycount.Run) (keycount.NewCounter, error) {
	l := consistency.ParseLexicon(lexicon)
	if len(earlier) == 0 {
		return l.CountForms, nil
	}
	findings, err := l.Find(keycount.Merged(ctx, earlier[0]))
	return l.NotePlaces(findings), err
}
