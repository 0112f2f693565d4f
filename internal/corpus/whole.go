package corpus

import (
	"encoding/json"
	"fmt"

	"github.com/chunkbeam/chunkbeam/schemas"
)

// WholeFiles joins the pieces of some shards into one piece for each file that is not passed over.
func WholeFiles(shards []schemas.Shard) ([]schemas.Piece, error) {
	var files []schemas.Piece
	for _, shard := range shards {
		for _, p := range shard.Pieces {
			var l pieceLayout
			if err := json.Unmarshal([]byte(p.Layout), &l); err != nil {
				return nil, fmt.Errorf("%s: the shard was not made by Plan: %w", p.Source, err)
			}
			if l.Skip == "" && (len(files) == 0 || files[len(files)-1].Path != p.Path) {
				p.Start, p.End, p.Layout = 0, p.Size, pieceLayout{Version: l.Version, Stamp: l.Stamp, Named: l.Named, Own: l.Own}.String()
				files = append(files, p)
			}
		}
	}
	return files, nil
}
