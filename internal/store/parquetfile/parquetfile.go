// Package parquetfile reads and writes Parquet with the settings that pyarrow,
// DuckDB, Spark and BigQuery all accept.
package parquetfile

import (
	"bufio"
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/compress/zstd"

	"github.com/chunkbeam/chunkbeam/internal/store"
)

// rowGroupRows bounds the memory of writers and readers.
const rowGroupRows = 1 << 15

var codec = &zstd.Codec{Level: zstd.SpeedFastest}

// NewWriter starts a Parquet file of T rows, with the settings of all that the project writes. The caller checks Close.
func NewWriter[T any](w io.Writer) *parquet.GenericWriter[T] {
	return parquet.NewGenericWriter[T](w,
		parquet.Compression(codec),
		parquet.MaxRowsPerRowGroup(rowGroupRows),
		parquet.DefaultEncodingFor(parquet.ByteArray, &parquet.Plain),
		parquet.CreatedBy("chunkbeam", "1", ""),
	)
}

// PartName returns the path of a table's nth file, such as
// "patterns/part-00000.parquet".
func PartName(table string, n int, extension string) string {
	return fmt.Sprintf("%s/part-%05d.%s", table, n, extension)
}

// Marshal returns rows as a Parquet file.
func Marshal[T any](rows []T) ([]byte, error) {
	var buf bytes.Buffer
	w := NewWriter[T](&buf)
	if _, err := w.Write(rows); err != nil {
		return nil, err
	}
	if err := w.Close(); err != nil {
		return nil, err
	}
	return buf.Bytes(), nil
}

// Unmarshal returns the rows of a Parquet file.
func Unmarshal[T any](data []byte) (rows []T, err error) {
	defer func() {
		// The library panics on some damaged files and on foreign schemas.
		if p := recover(); p != nil {
			rows, err = nil, fmt.Errorf("not the expected Parquet table: %v", p)
		}
	}()
	file, err := parquet.OpenFile(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return nil, err
	}
	reader := parquet.NewGenericReader[T](file)
	defer func() { _ = reader.Close() }() // it only reads
	rows = make([]T, file.NumRows())
	for at := 0; at < len(rows); { // a few at a time, since the library keeps several times their size
		n, err := reader.Read(rows[at:min(at+256, len(rows))])
		at += n
		if err != nil && !errors.Is(err, io.EOF) {
			return nil, err
		} else if n == 0 {
			return nil, fmt.Errorf("the Parquet table ends after %d of its %d rows", at, len(rows))
		}
	}
	return rows, nil
}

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
