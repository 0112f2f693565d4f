package tree

import "github.com/chunkbeam/chunkbeam/schemas"

// appendFlat makes a chunk of each run of words directly below a phrase.
func appendFlat(dst []schemas.Chunk, n *Node) []schemas.Chunk {
	label, run := Category(n.Label), false
	for _, child := range n.Children {
		switch {
		case !child.IsLeaf():
			dst, run = appendFlat(dst, child), false
		case run:
			dst[len(dst)-1].End = child.End
		case label != "S" && !IsWrapper(label):
			dst, run = append(dst, newChunk(child.Start, child.End, label)), true
		}
	}
	return dst
}
