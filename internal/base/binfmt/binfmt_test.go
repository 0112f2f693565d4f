package binfmt

import (
	"errors"
	"reflect"
	"testing"
)

func sample() []byte {
	w := NewWriter("test 1")
	w.Uint(300)
	w.Int(-7)
	w.Bool(true)
	w.Texts([]string{"我們", ""})
	return w.Bytes()
}

func read(data []byte) ([]any, error) {
	r := NewReader(data, "test 1")
	values := []any{r.Below(301), r.Int(-7, 0), r.Bool(), r.Texts()}
	return values, r.Close()
}

func TestRoundTrip(t *testing.T) {
	got, err := read(sample())
	if want := []any{300, -7, true, []string{"我們", ""}}; err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %v, %v; want %v", got, err, want)
	}
}

func TestFilesOfAnotherLengthAreDamaged(t *testing.T) {
	longer := append(sample(), 0)
	for n := range len(longer) + 1 {
		if _, err := read(longer[:n]); errors.Is(err, ErrDamaged) != (n != len(longer)-1) {
			t.Errorf("%d of %d bytes: error %v", n, len(longer)-1, err)
		}
	}
}

func TestValuesOutOfRangeAreDamaged(t *testing.T) {
	for name, c := range map[string]struct {
		write func(*Writer)
		read  func(*Reader)
	}{
		"limit": {func(w *Writer) { w.Uint(5) }, func(r *Reader) { r.Below(5) }},
		"range": {func(w *Writer) { w.Int(-2) }, func(r *Reader) { r.Int(-1, 1) }},
		"count": {func(w *Writer) { w.Uint(1 << 30) }, func(r *Reader) { r.Texts() }},
	} {
		w := NewWriter("test 1")
		c.write(w)
		r := NewReader(w.Bytes(), "test 1")
		if c.read(r); !errors.Is(r.Err(), ErrDamaged) {
			t.Errorf("%s: error %v", name, r.Err())
		}
	}
}
