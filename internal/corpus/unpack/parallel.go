package unpack

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"runtime"
	"sync"
)

// A splitter returns the next part of a file as a stream that can be unpacked
// alone, or io.EOF. Any other error says only that it cannot go on.
type splitter func() ([]byte, error)

var errIrregular = errors.New("the file cannot be split")

// maxPartBytes is more than a bzip2 block or a run of BGZF members unpacks to.
const maxPartBytes = 48 << 20

// spareCores bounds the parts that are unpacked ahead, over all files.
var spareCores = make(chan struct{}, runtime.GOMAXPROCS(0))

var spareTexts = sync.Pool{New: func() any { return new(bytes.Buffer) }}

// DecompressInParallel is Decompress, but unpacks the blocks of bzip2 and the members
// of BGZF on all cores. At anything unusual, damage included, it goes on with the text
// that again returns from its start, so the result and the errors are those of Decompress.
func DecompressInParallel(kind Kind, r io.Reader, budget *Budget, again func() (io.ReadCloser, error)) (io.ReadCloser, error) {
	in := bufio.NewReaderSize(r, 32<<10)
	p := &parallel{kind: kind, budget: budget, again: again}
	switch {
	case kind == Bzip2:
		p.split = (&bzip2Blocks{in: in}).next
	case kind == Gzip && bgzfSize(in) > 0:
		p.split = (&bgzfBlocks{in: in}).next
	default:
		return Decompress(kind, in, budget)
	}
	return p, nil
}

type parallel struct {
	kind   Kind
	split  splitter
	budget *Budget
	again  func() (io.ReadCloser, error)

	queue    []*part
	splitErr error
	current  *bytes.Buffer
	text     []byte // what is left of current
	given    int64
	rest     io.ReadCloser // after a fall back
	err      error
}

// part is text that is being unpacked. It holds one of spareCores if it is ahead.
type part struct {
	text  *bytes.Buffer
	err   error
	done  chan struct{}
	ahead bool
}

func (p *parallel) Read(buf []byte) (int, error) {
	for len(p.text) == 0 && p.rest == nil && p.err == nil {
		p.err = p.advance()
	}
	switch {
	case p.err != nil:
		return 0, p.err
	case p.rest != nil:
		return p.rest.Read(buf)
	}
	n := copy(buf, p.text)
	p.text, p.given = p.text[n:], p.given+int64(n)
	return n, nil
}

// advance takes the text of the next part.
func (p *parallel) advance() error {
	p.fill()
	if len(p.queue) == 0 {
		if p.splitErr == io.EOF { //nolint:errorlint // a wrapped EOF is a failure
			return io.EOF
		}
		return p.fallBack()
	}
	next := p.pop()
	if next.err != nil {
		return p.fallBack()
	}
	if p.current != nil {
		spareTexts.Put(p.current)
	}
	p.current, p.text = next.text, next.text.Bytes()
	return p.budget.Spend(int64(len(p.text)))
}

// fill starts the next part, and more while there are spare cores.
func (p *parallel) fill() {
	for p.splitErr == nil {
		next := &part{done: make(chan struct{}), ahead: len(p.queue) > 0}
		if next.ahead {
			select {
			case spareCores <- struct{}{}:
			default:
				return
			}
		}
		var packed []byte
		if packed, p.splitErr = p.split(); p.splitErr != nil {
			next.release()
			return
		}
		p.queue = append(p.queue, next)
		go next.unpack(p.kind, packed)
	}
}

func (p *parallel) pop() *part {
	first := p.queue[0]
	p.queue = p.queue[1:]
	<-first.done
	first.release()
	return first
}

func (p *part) release() {
	if p.ahead {
		<-spareCores
	}
}

func (p *part) unpack(kind Kind, packed []byte) {
	defer close(p.done)
	text, err := Decompress(kind, bytes.NewReader(packed), nil)
	if p.err = err; err != nil {
		return
	}
	p.text = spareTexts.Get().(*bytes.Buffer)
	p.text.Reset()
	if n, err := p.text.ReadFrom(io.LimitReader(text, maxPartBytes)); err != nil || n == maxPartBytes {
		p.err = errIrregular
	}
}

func (p *parallel) fallBack() error {
	p.drain()
	rest, err := p.again()
	if err != nil {
		return err
	}
	p.rest = rest
	if _, err := io.CopyN(io.Discard, rest, p.given); err != nil {
		return damaged(p.kind, err)
	}
	return nil
}

func (p *parallel) drain() {
	for len(p.queue) > 0 {
		p.pop()
	}
}

func (p *parallel) Close() error {
	if p.drain(); p.rest != nil {
		return p.rest.Close()
	}
	return nil
}
