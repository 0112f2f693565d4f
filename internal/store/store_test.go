package store

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
)

func TestAFileAppearsWholeOrNotAtAll(t *testing.T) {
	dir := t.TempDir()
	path := filepath.Join(dir, "new", "file")
	if err := WriteFile(t.Context(), path, []byte("old text")); err != nil {
		t.Fatal(err)
	}
	err := Write(t.Context(), path, func(w io.Writer) error {
		_, _ = w.Write([]byte("half"))
		return io.ErrUnexpectedEOF
	})
	files, _ := List(t.Context(), dir)
	text, readErr := ReadFile(t.Context(), path)
	if !errors.Is(err, io.ErrUnexpectedEOF) || len(files) != 1 || string(text) != "old text" || readErr != nil {
		t.Errorf("write: %v; files: %v; read: %q, %v", err, files, text, readErr)
	}
}

func TestGlob(t *testing.T) {
	dir := t.TempDir()
	for _, name := range []string{"a.txt", "b/c.txt", "b/d/e.txt", "b/d/f.gz"} {
		if err := WriteFile(t.Context(), Join(dir, name), nil); err != nil {
			t.Fatal(err)
		}
	}
	if err := os.Symlink(dir, filepath.Join(dir, "b", "loop")); err != nil {
		t.Skip("needs symbolic links")
	}
	for pattern, want := range map[string][]string{
		"*.txt": {"a.txt"}, "**/*.txt": {"a.txt", "b/c.txt", "b/d/e.txt"}, "**/d": {"b/d"}, "**/*.zip": nil,
	} {
		_, found, err := Glob(t.Context(), Join(dir, pattern))
		if err != nil || !slices.Equal(found, want) {
			t.Errorf("%s matches %q, %v; want %q", pattern, found, err, want)
		}
	}
}

func TestAFullDiskIsNamed(t *testing.T) {
	err := writeError("out/part", &os.PathError{Op: "write", Path: "out/" + tempPrefix + "x", Err: syscall.ENOSPC})
	if text := err.Error(); !strings.HasPrefix(text, "cannot write out/part: the disk is full") || strings.Contains(text, tempPrefix) {
		t.Error(text)
	}
}
