package store

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
)

// ReadFile returns the content of a file.
func ReadFile(ctx context.Context, path string) (data []byte, err error) {
	for range 5 { // A read that breaks off cannot go on in a file that has been replaced.
		if data, err = ReadVersion(ctx, Info{Path: path}); !errors.Is(err, ErrChanged) {
			break
		}
	}
	return data, err
}

// ReadVersion returns the content of the very file that Stat or List described.
func ReadVersion(ctx context.Context, file Info) ([]byte, error) {
	r, err := OpenVersion(ctx, file, 0, -1)
	if err != nil {
		return nil, err
	}
	defer r.Close()
	return io.ReadAll(r)
}

// Write commits the file that fill writes, unless fill fails.
func Write(ctx context.Context, path string, fill func(io.Writer) error) error {
	w, err := Create(ctx, path)
	if err != nil {
		return err
	}
	defer w.Abort()
	if err := fill(w); err != nil {
		return err
	}
	return w.Commit()
}

// WriteFile replaces the content of a file.
func WriteFile(ctx context.Context, path string, data []byte) error {
	return Write(ctx, path, func(w io.Writer) error {
		_, err := w.Write(data)
		return err
	})
}

// ReadJSON decodes a file into v.
func ReadJSON(ctx context.Context, path string, v any) error {
	data, err := ReadFile(ctx, path)
	if err != nil {
		return err
	}
	if err := json.Unmarshal(data, v); err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	return nil
}

// WriteJSON stores v as indented JSON.
func WriteJSON(ctx context.Context, path string, v any) error {
	return Write(ctx, path, func(w io.Writer) error {
		enc := json.NewEncoder(w)
		enc.SetEscapeHTML(false)
		enc.SetIndent("", "  ")
		return enc.Encode(v)
	})
}
