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
	"os"
	"slices"
	"strings"
	"sync"

	"github.com/chunkbeam/chunkbeam/internal/store"
)

func init() { register() }

func register() {
	store.Register("gs", &fileSystem{connect: connectGCS, endpoint: gcsEndpoint})
	store.Register("s3", &fileSystem{connect: connectS3, endpoint: func() string { return "" }})
}

// What a service reports, beside fs.ErrNotExist and fs.ErrPermission.
var (
	errNoBucket  = errors.New("no such bucket")
	errPastEnd   = errors.New("the range starts after the last byte")
	errCondition = errors.New("the object is not of the version that was asked for")
)

// A condition on a write is a version that the object must have, or one of these.
const anyVersion, noObject = "", "-"

// service is what the two stores have in common.
type service interface {
	head(ctx context.Context, o object) (store.Info, error)
	// list returns the objects whose keys start with that of o, with keys for
	// paths. If firstOnly is set, one is enough.
	list(ctx context.Context, o object, firstOnly bool) ([]store.Info, error)
	// get asks for the stored bytes, or for a range of them such as "bytes=0-9".
	get(ctx context.Context, o object, byteRange string) (download, error)
	put(ctx context.Context, o object, data []byte, condition string) error
	startUpload(ctx context.Context, o object) (upload, error)
	// copy copies an object within the store, replacing any at the new key.
	copy(ctx context.Context, from object, size int64, to object) error
	remove(ctx context.Context, o object, condition string) error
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
	_, unreachable := errors.AsType[net.Error](err)
	remedy := ""
	switch {
	case err == nil:
		return nil
	case errors.Is(err, errNoBucket):
		return failedError{fmt.Errorf("%s: there is no bucket %s (check the name, or create it)", o, o.bucket)}
	case errors.Is(err, errCondition):
		return store.Changed(o.String())
	case errors.Is(err, fs.ErrNotExist), errors.Is(err, fs.ErrExist):
		return &fs.PathError{Op: verb, Path: o.String(), Err: err}
	case errors.Is(err, errAnonymous):
	case errors.Is(err, fs.ErrPermission):
		remedy = " (check that your credentials give access to the bucket)"
	case unreachable:
		remedy = " (check the network, and the store's address if you set one)"
	}
	return failedError{fmt.Errorf("cannot %s %s: %w%s", verb, o, err, remedy)}
}

type failedError struct{ error }

func (e failedError) Unwrap() []error { return []error{e.error, store.ErrFailed} }

var errAnonymous = fmt.Errorf("%w to the public", fs.ErrPermission)

// access says why a client has no credentials. Such a one can still read public buckets.
type access struct{ noCredentials string }

// byStatus translates the HTTP codes that mean the same in both stores.
func (a access) byStatus(code int, err error) error {
	switch code {
	case http.StatusNotFound:
		return fs.ErrNotExist
	case http.StatusPreconditionFailed:
		return errCondition
	case http.StatusRequestedRangeNotSatisfiable:
		return errPastEnd
	case http.StatusUnauthorized, http.StatusForbidden:
		if a.noCredentials != "" {
			return fmt.Errorf("%w, and %s", errAnonymous, a.noCredentials)
		}
		return fmt.Errorf("%w: %w", fs.ErrPermission, err)
	}
	return err
}

// isSet reports whether an environment variable says yes.
func isSet(name string) bool {
	return slices.Contains([]string{"1", "true", "yes", "on"}, strings.ToLower(os.Getenv(name)))
}

type fileSystem struct {
	connect  func(ctx context.Context, endpoint string) (service, error)
	endpoint func() string

	mu       sync.Mutex
	services map[string]service // by endpoint
	buckets  sync.Map           // the names of buckets known to exist
}

func parse(path string) (o object) {
	o.scheme, o.bucket, _ = strings.Cut(path, "://")
	o.bucket, o.key, _ = strings.Cut(o.bucket, "/")
	return o
}

// resolve parses a URL, and connects if it is the first.
func (f *fileSystem) resolve(ctx context.Context, path string) (service, object, error) {
	o, endpoint := parse(path), f.endpoint()
	if o.bucket == "" {
		return nil, o, fmt.Errorf("%s: no bucket is named (write %s://BUCKET/PATH)", path, o.scheme)
	}
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.services[endpoint] == nil {
		s, err := f.connect(ctx, endpoint)
		if err != nil {
			return nil, o, fmt.Errorf("%s: %w", path, err)
		}
		f.services = map[string]service{endpoint: s}
	}
	return f.services[endpoint], o, nil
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
	return f.OpenVersion(ctx, store.Info{Path: path}, offset, length)
}

func (f *fileSystem) OpenVersion(ctx context.Context, file store.Info, offset, length int64) (io.ReadCloser, error) {
	s, o, err := f.resolve(ctx, file.Path)
	if err != nil {
		return nil, err
	}
	r := newReader(ctx, s, o, file, offset, length)
	switch {
	case o.isFolder():
		err = errors.New("it is a folder")
	case r.offset < r.end:
		err = r.open()
	case file.Version == "":
		_, err = s.head(ctx, o)
	}
	if errors.Is(err, fs.ErrNotExist) && f.lacksBucket(ctx, s, o) {
		err = errNoBucket
	}
	if err != nil {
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
	if err = s.put(ctx, o, data, noObject); errors.Is(err, errCondition) {
		err = fs.ErrExist
	}
	return o.fail("write", err)
}

func (f *fileSystem) Replace(ctx context.Context, file store.Info, data []byte) error {
	s, o, err := f.resolveFile(ctx, file.Path)
	if err != nil {
		return err
	}
	if err = s.put(ctx, o, data, file.Version); errors.Is(err, fs.ErrNotExist) {
		err = errCondition
	}
	return o.fail("write", err)
}

func (f *fileSystem) Move(ctx context.Context, from string, size int64, to string) error {
	s, o, err := f.resolveFile(ctx, to)
	if err != nil {
		return err
	}
	if err := s.copy(ctx, parse(from), size, o); err != nil {
		return o.fail("write", err)
	}
	return f.RemoveVersion(ctx, store.Info{Path: from})
}

func (f *fileSystem) RemoveVersion(ctx context.Context, file store.Info) error {
	s, o, err := f.resolve(ctx, file.Path)
	if err != nil {
		return err
	}
	if err = s.remove(ctx, o, file.Version); errors.Is(err, fs.ErrNotExist) || errors.Is(err, errCondition) {
		return nil
	}
	return o.fail("remove", err)
}

func (f *fileSystem) Remove(ctx context.Context, path string) error {
	s, o, err := f.resolve(ctx, path)
	if err != nil {
		return err
	}
	// One listing finds both an object of this name and those below it.
	files, err := s.list(ctx, o, false)
	if err != nil {
		return o.fail("remove", err)
	}
	files = slices.DeleteFunc(files, func(i store.Info) bool { return i.Path != o.key && !strings.HasPrefix(i.Path, o.folder().key) })
	return store.Each(ctx, len(files), func(ctx context.Context, i int) error {
		return f.RemoveVersion(ctx, store.Info{Path: o.withKey(files[i].Path).String()})
	})
}
