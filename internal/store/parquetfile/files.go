package parquetfile

import (
	"bufio"
	"context"
	"io"

	"github.com/chunkbeam/chunkbeam/internal/store"
)

// Write commits a Parquet file of the rows that fill adds, in bounded memory.
func Write[T any](ctx context.Context, path string, fill func(add func(T) error) error) error {
	return store.Write(ctx, path, func(file io.Writer) error {
		buffered := bufio.NewWriterSize(file, 256<<10)
		w := NewWriter[T](buffered)
		batch := make([]T, 0, 512)
		flush := func() error {
			_, err := w.Write(batch)
			batch = batch[:0]
			return err
		}
		err := fill(func(row T) error {
			if batch = append(batch, row); len(batch) < cap(batch) {
				return nil
			}
			return flush()
		})
		for _, next := range []func() error{flush, w.Close, buffered.Flush} {
			if err == nil {
				err = next()
			}
		}
		return err
	})
}

// WriteRows commits a Parquet file of rows that are in memory.
func WriteRows[T any](ctx context.Context, path string, rows []T) error {
	data, err := Marshal(rows)
	if err != nil {
		return err
	}
	return store.WriteFile(ctx, path, data)
}

// ReadRows returns the rows of a Parquet file that fits in memory.
func ReadRows[T any](ctx context.Context, path string) ([]T, error) {
	data, err := store.ReadFile(ctx, path)
	if err != nil {
		return nil, err
	}
	return Unmarshal[T](data)
}
