//go:build !(amd64 || arm64) || purego || race || asan || msan

package intern

func canPeek(s string) bool { return len(s) <= maxPacked }

func peek(s string) (head uint64, tail uint32) { return keyOf(s) }
