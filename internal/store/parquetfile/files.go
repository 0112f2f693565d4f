package parquetfile

import (
	"bufio"
	"cmp"
	"context"
	"io"

	"github.com/chunkbeam/chunkbeam/internal/store"
)

// Write commits a Parquet file of the rows that fill adds, in bounded memory.
func Write[T any](ctx context.Context, path string, fill func(add func(T) error) error) error {
	return store.Write(ctx, path, func(file io.Writer) error {
		buffered := bufio.NewWriterSize(file, 256<<10)
		if err := Stream(buffered, fill); err != nil {
			return err
		}
		return buffered.Flush()
	})
}

// Stream writes a Parquet file of the rows that fill adds, a batch at a time.
func Stream[T any](file io.Writer, fill func(add func(T) error) error) error {
	w, batch := NewWriter[T](file), make([]T, 0, 512)
	flush := func() error {
		_, err := w.Write(batch)
		batch = batch[:0]
		return err
	}
	err := fill(func(row T) error {
		batch = append(batch, row)
		if len(batch) < cap(batch) {
			return nil
		}
		return flush()
	})
	if err != nil {
		return err
	}
	return cmp.Or(flush(), w.Close())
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
