package stage

import (
	"context"
	"encoding/gob"
	"fmt"

	"github.com/chunkbeam/chunkbeam/schemas"
)

const rejectDir = "rejects"

// rejectWriter keeps a shard's rejects in a work file until the driver can
// give them their line numbers within the whole file.
type rejectWriter struct {
	*lazyFile
	*gob.Encoder
}

func newRejectWriter(u *Unit, number int) rejectWriter {
	file := u.create(unitPath(u.Dir, rejectDir, number))
	return rejectWriter{file, gob.NewEncoder(file)}
}

// EachReject visits the rejects of a finished scan in input order.
func (f *Finished) EachReject(ctx context.Context, visit func(schemas.Reject) error) error {
	earlierLines := map[string]int64{}
	for _, unit := range f.Units {
		if unit.Counts.Rejected > 0 {
			err := EachUnitReject(ctx, f.Dir, unit.Unit, func(r schemas.Reject) error {
				r.Line += earlierLines[r.File]
				return visit(r)
			})
			if err != nil {
				return err
			}
		}
		for _, report := range unit.Reports {
			earlierLines[report.Source] += report.Lines
		}
	}
	return nil
}

// EachUnitReject visits the rejects of one unit of a scan, whose lines count
// from the start of its shard, or those of one Side of a Scoring.
func EachUnitReject(ctx context.Context, dir string, unit int, visit func(schemas.Reject) error) error {
	return eachSaved(ctx, unitPath(dir, rejectDir, unit), visit)
}

// DescribeReject returns "file:line: cause".
func DescribeReject(r schemas.Reject) string {
	return fmt.Sprintf("%s:%d: %s", r.File, r.Line, r.Cause)
}
