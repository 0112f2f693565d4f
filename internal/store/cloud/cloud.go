// Package cloud serves gs:// and s3:// paths to package store. Import it for
// that effect. No client exists, and no credentials are sought, until such a
// path is used.
//
// An object store has no folders: a folder here is a prefix, ending in a slash,
// that some objects share.
package cloud

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"net"
	"net/http"
	"slices"
	"strings"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/chunkbeam/chunkbeam/internal/store"
)

func init() {
	store.Register("gs", &fileSystem{connect: connectGCS})
	store.Register("s3", &fileSystem{connect: connectS3})
}

const (
	// A request is sent this often before a passing fault is an error. Pauses
	// are random, below a limit that doubles: about 8 s in all.
	attempts     = 7
	firstPause   = 250 * time.Millisecond
	longestPause = 8 * time.Second
	// parallelRemovals is how many objects Remove deletes at a time.
	parallelRemovals = 32
)

// What a service reports, beside fs.ErrNotExist, fs.ErrExist and fs.ErrPermission.
var (
	errNoBucket = errors.New("no such bucket")
	errPastEnd  = errors.New("the range starts after the last byte")
)

// service is what the two stores have in common.
type service interface {
	head(ctx context.Context, o object) (store.Info, error)
	// list returns the objects whose keys start with that of o, with keys for
	// paths. If firstOnly is set, one is enough.
	list(ctx context.Context, o object, firstOnly bool) ([]store.Info, error)
	// read takes a length that is positive, or negative for all.
	read(ctx context.Context, o object, offset, length int64) (io.ReadCloser, error)
	put(ctx context.Context, o object, data []byte, onlyIfNew bool) error
	startUpload(ctx context.Context, o object) (upload, error)
	remove(ctx context.Context, o object) error
}

// object is a parsed URL. Keys are taken literally, without percent escapes.
type object struct{ scheme, bucket, key string }

func (o object) String() string { return o.scheme + "://" + o.bucket + "/" + o.key }

func (o object) withKey(key string) object { return object{o.scheme, o.bucket, key} }

// isFolder reports whether o can only be a folder.
func (o object) isFolder() bool { return o.key == "" || strings.HasSuffix(o.key, "/") }

// folder returns the prefix of the objects below o.
func (o object) folder() object {
	return o.withKey(strings.TrimPrefix(strings.TrimRight(o.key, "/")+"/", "/"))
}

// fail puts an error in the user's terms; verb is what could not be done.
func (o object) fail(verb string, err error) error {
	_, unreachable := errors.AsType[*net.OpError](err)
	switch {
	case err == nil:
		return nil
	case errors.Is(err, errNoBucket):
		return fmt.Errorf("%s: there is no bucket %s (check the name, or create it)", o, o.bucket)
	case errors.Is(err, fs.ErrNotExist), errors.Is(err, fs.ErrExist):
		return &fs.PathError{Op: verb, Path: o.String(), Err: err}
	case errors.Is(err, fs.ErrPermission):
		return fmt.Errorf("cannot %s %s: %w (check that your credentials give access to the bucket)", verb, o, err)
	case unreachable:
		return fmt.Errorf("cannot %s %s: %w (check the network, and the store's address if you set one)", verb, o, err)
	}
	return fmt.Errorf("cannot %s %s: %w", verb, o, err)
}

// byStatus translates the HTTP codes that mean the same in both stores.
func byStatus(code int, err error) error {
	switch code {
	case http.StatusNotFound:
		return fs.ErrNotExist
	case http.StatusPreconditionFailed:
		return fs.ErrExist
	case http.StatusRequestedRangeNotSatisfiable:
		return errPastEnd
	case http.StatusUnauthorized, http.StatusForbidden:
		return fmt.Errorf("%w: %w", fs.ErrPermission, err)
	}
	return err
}

type fileSystem struct {
	connect func(context.Context) (service, error)

	mu      sync.Mutex
	service service
	buckets sync.Map // the names of buckets known to exist
}

// resolve parses a URL, and connects if it is the first.
func (f *fileSystem) resolve(ctx context.Context, path string) (service, object, error) {
	var o object
	o.scheme, o.bucket, _ = strings.Cut(path, "://")
	o.bucket, o.key, _ = strings.Cut(o.bucket, "/")
	if o.bucket == "" {
		return nil, o, fmt.Errorf("%s: no bucket is named (write %s://BUCKET/PATH)", path, o.scheme)
	}
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.service == nil {
		s, err := f.connect(ctx)
		if err != nil {
			return nil, o, fmt.Errorf("%s: %w", path, err)
		}
		f.service = s
	}
	return f.service, o, nil
}

func (f *fileSystem) Stat(ctx context.Context, path string) (store.Info, error) {
	s, o, err := f.resolve(ctx, path)
	if err != nil {
		return store.Info{}, err
	}
	if !o.isFolder() {
		if info, err := s.head(ctx, o); !errors.Is(err, fs.ErrNotExist) {
			info.Path = path
			return info, o.fail("find", err)
		}
	}
	below, err := s.list(ctx, o.folder(), true)
	if err == nil && len(below) == 0 && o.key != "" {
		err = fs.ErrNotExist
	}
	if err != nil {
		return store.Info{}, o.fail("find", err)
	}
	return store.Info{Path: path, Dir: true}, nil
}

func (f *fileSystem) List(ctx context.Context, dir string) ([]store.Info, error) {
	s, o, err := f.resolve(ctx, dir)
	if err != nil {
		return nil, err
	}
	files, err := s.list(ctx, o.folder(), false)
	if err != nil {
		return nil, o.fail("list", err)
	}
	// Web consoles mark a folder with an empty object whose key ends in a slash.
	files = slices.DeleteFunc(files, func(i store.Info) bool { return o.withKey(i.Path).isFolder() })
	for i := range files {
		files[i].Path = o.withKey(files[i].Path).String()
	}
	slices.SortFunc(files, func(a, b store.Info) int { return strings.Compare(a.Path, b.Path) })
	return files, nil
}

func (f *fileSystem) Open(ctx context.Context, path string, offset, length int64) (io.ReadCloser, error) {
	s, o, err := f.resolve(ctx, path)
	if err != nil {
		return nil, err
	}
	r := io.NopCloser(strings.NewReader(""))
	switch {
	case o.isFolder():
		err = errors.New("it is a folder")
	case length == 0:
		_, err = s.head(ctx, o)
	default:
		var body io.ReadCloser
		if body, err = s.read(ctx, o, offset, length); err == nil {
			r = reader{body, o}
		}
	}
	if errors.Is(err, fs.ErrNotExist) && f.lacksBucket(ctx, s, o) {
		err = errNoBucket
	}
	if err != nil && !errors.Is(err, errPastEnd) {
		return nil, o.fail("read", err)
	}
	return r, nil
}

// lacksBucket tells the two reasons for "not found" apart, at the cost of one
// request per bucket.
func (f *fileSystem) lacksBucket(ctx context.Context, s service, o object) bool {
	if _, known := f.buckets.Load(o.bucket); known {
		return false
	}
	if _, err := s.list(ctx, o, true); errors.Is(err, errNoBucket) {
		return true
	}
	f.buckets.Store(o.bucket, true)
	return false
}

// reader names the object in its errors. A caller must not
// take a broken connection for io.ErrUnexpectedEOF, a short file.
type reader struct {
	io.ReadCloser
	object object
}

func (r reader) Read(p []byte) (int, error) {
	n, err := r.ReadCloser.Read(p)
	if errors.Is(err, io.ErrUnexpectedEOF) {
		err = errors.New("the connection broke")
	}
	if err != nil && !errors.Is(err, io.EOF) {
		err = r.object.fail("read", err)
	}
	return n, err
}

// resolveFile is resolve for a path that is to be written.
func (f *fileSystem) resolveFile(ctx context.Context, path string) (service, object, error) {
	s, o, err := f.resolve(ctx, path)
	if err == nil && o.isFolder() {
		err = o.fail("write", errors.New("it is a folder"))
	}
	return s, o, err
}

func (f *fileSystem) Create(ctx context.Context, path string) (store.Writer, error) {
	s, o, err := f.resolveFile(ctx, path)
	if err != nil {
		return nil, err
	}
	return &writer{ctx: ctx, service: s, object: o}, nil
}

func (f *fileSystem) CreateNew(ctx context.Context, path string, data []byte) error {
	s, o, err := f.resolveFile(ctx, path)
	if err != nil {
		return err
	}
	return o.fail("write", s.put(ctx, o, data, true))
}

func (f *fileSystem) Remove(ctx context.Context, path string) error {
	s, o, err := f.resolve(ctx, path)
	if err != nil {
		return err
	}
	files, err := s.list(ctx, o.folder(), false)
	if err != nil {
		return o.fail("remove", err)
	}
	if !o.isFolder() {
		files = append(files, store.Info{Path: o.key})
	}
	g, ctx := errgroup.WithContext(ctx)
	g.SetLimit(parallelRemovals)
	for _, file := range files {
		g.Go(func() error {
			o := o.withKey(file.Path)
			if err := s.remove(ctx, o); !errors.Is(err, fs.ErrNotExist) {
				return o.fail("remove", err)
			}
			return nil
		})
	}
	return g.Wait()
}
