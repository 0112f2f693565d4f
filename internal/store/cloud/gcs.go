package cloud

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"net/http"
	"net/url"
	"os"
	"strconv"
	"strings"
	"sync/atomic"
	"time"

	"cloud.google.com/go/storage"
	"github.com/googleapis/gax-go/v2"
	"google.golang.org/api/googleapi"
	"google.golang.org/api/iterator"
	"google.golang.org/api/option"
	jsonapi "google.golang.org/api/storage/v1"
	authhttp "google.golang.org/api/transport/http"

	"github.com/chunkbeam/chunkbeam/internal/store"
)

// GCSEndpoint returns the address that a job's options give for Google Cloud
// Storage, or "". Set it from init.
var GCSEndpoint = func() string { return "" }

const emulatorVariable = "STORAGE_EMULATOR_HOST"

func gcsEndpoint() string {
	return cmp.Or(GCSEndpoint(), os.Getenv(emulatorVariable), os.Getenv("CLOUDSDK_API_ENDPOINT_OVERRIDES_STORAGE"))
}

// GCSAddress completes an endpoint to the URL of the JSON API.
func GCSAddress(endpoint string) (string, error) {
	u, err := url.Parse(endpoint)
	if err != nil || u.Host == "" || u.Scheme != "http" && u.Scheme != "https" {
		return "", fmt.Errorf("the storage endpoint is %q, want a URL such as https://storage.example.org", endpoint)
	}
	u.Path = cmp.Or(strings.TrimRight(u.Path, "/"), "/storage/v1") + "/"
	return u.String(), nil
}

// gcs is Google Cloud Storage.
type gcs struct {
	access
	client *storage.Client
	// Downloads go straight to the API. The client would pick up a broken one for
	// ever, and in a gzip-encoded object skip bytes as if its range had been ignored.
	http *http.Client
	api  string
}

func connectGCS(ctx context.Context, endpoint string) (_ service, err error) {
	ctx = context.WithoutCancel(ctx) // The clients keep it, to renew tokens with.
	emulated := endpoint != "" && endpoint == os.Getenv(emulatorVariable)
	if emulated && !strings.Contains(endpoint, "://") {
		endpoint = "http://" + endpoint
	}
	base := http.DefaultTransport.(*http.Transport).Clone()
	configure(base)
	g, transport := gcs{}, http.RoundTripper(base)
	if isSet("GS_NO_SIGN_REQUEST") {
		g.noCredentials = "GS_NO_SIGN_REQUEST keeps your credentials from being used"
	} else if !emulated {
		if transport, err = authhttp.NewTransport(ctx, base, option.WithScopes(jsonapi.CloudPlatformScope)); err != nil {
			transport, g.noCredentials = base, fmt.Sprintf("there are no Google Cloud credentials: %v "+
				"(run `gcloud auth application-default login`, or set GOOGLE_APPLICATION_CREDENTIALS to a key file)", err)
		}
	}
	g.http = &http.Client{Transport: watchdog(transport.RoundTrip)}
	options := []option.ClientOption{option.WithHTTPClient(g.http), option.WithoutAuthentication()}
	if endpoint != "" {
		if endpoint, err = GCSAddress(endpoint); err != nil {
			return nil, err
		}
		options = append(options, option.WithEndpoint(endpoint))
	}
	api, err := jsonapi.NewService(ctx, options...)
	if err != nil {
		return nil, err
	}
	if g.client, err = storage.NewClient(ctx, options...); err != nil {
		return nil, err
	}
	// Every write is of a whole file, so each is safe to repeat. The default is
	// to repeat only some requests, and those for ever.
	g.client.SetRetry(storage.WithPolicy(storage.RetryAlways), storage.WithMaxAttempts(attempts),
		storage.WithBackoff(gax.Backoff{Initial: pauseLimit(1), Max: pauseLimit(attempts), Multiplier: 2}))
	g.api = api.BasePath
	return g, nil
}

func (a access) gcsError(err error) error {
	switch {
	case errors.Is(err, storage.ErrBucketNotExist):
		return errNoBucket
	case errors.Is(err, storage.ErrObjectNotExist):
		return fs.ErrNotExist
	}
	if e, ok := errors.AsType[*googleapi.Error](err); ok {
		return a.byStatus(e.Code, err)
	}
	return err
}

func (g gcs) handle(o object) *storage.ObjectHandle { return g.client.Bucket(o.bucket).Object(o.key) }

func gcsInfo(a *storage.ObjectAttrs) store.Info {
	return store.Info{Path: a.Name, Size: a.Size, Version: strconv.FormatInt(a.Generation, 10)}
}

func (g gcs) head(ctx context.Context, o object) (store.Info, error) {
	attrs, err := g.handle(o).Attrs(ctx)
	if err != nil {
		return store.Info{}, g.gcsError(err)
	}
	return gcsInfo(attrs), nil
}

func (g gcs) list(ctx context.Context, o object, firstOnly bool) ([]store.Info, error) {
	query := &storage.Query{Prefix: o.key}
	if err := query.SetAttrSelection([]string{"Name", "Size", "Generation"}); err != nil {
		return nil, err
	}
	objects := g.client.Bucket(o.bucket).Objects(ctx, query)
	if firstOnly {
		objects.PageInfo().MaxSize = 1
	}
	var found []store.Info
	for !firstOnly || found == nil {
		attrs, err := objects.Next()
		if errors.Is(err, iterator.Done) {
			break
		} else if err != nil {
			return nil, g.gcsError(err)
		}
		found = append(found, gcsInfo(attrs))
	}
	return found, nil
}

// get accepts gzip, so that an object with Content-Encoding: gzip comes as it is
// stored. Otherwise the service would unpack it, and sizes and ranges would not hold.
func (g gcs) get(ctx context.Context, o object, byteRange string) (download, error) {
	address := g.api + "b/" + url.PathEscape(o.bucket) + "/o/" + url.PathEscape(o.key) + "?alt=media"
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, address, nil)
	if err != nil {
		return download{}, err
	}
	request.Header.Set("Accept-Encoding", "gzip")
	if byteRange != "" {
		request.Header.Set("Range", byteRange)
	}
	reply, err := g.send(request)
	for attempt := 1; attempt < attempts && storage.ShouldRetry(err) && gax.Sleep(ctx, pause(attempt)) == nil; attempt++ {
		reply, err = g.send(request)
	}
	if err != nil {
		return download{}, g.gcsError(err)
	}
	h := reply.Header
	if stored := h.Get("X-Goog-Stored-Content-Encoding"); stored != "" && (stored == "gzip") != (h.Get("Content-Encoding") == "gzip") {
		_ = reply.Body.Close()
		return download{}, errors.New("it does not arrive as it is stored, but with another Content-Encoding " +
			"(set its Cache-Control to no-transform, or copy it to a disk)")
	}
	d := download{body: reply.Body, version: h.Get("X-Goog-Generation"), whole: reply.StatusCode != http.StatusPartialContent}
	for hash := range strings.SplitSeq(strings.Join(h.Values("X-Goog-Hash"), ","), ",") {
		if sum, ok := strings.CutPrefix(strings.TrimSpace(hash), "crc32c="); ok {
			d.crc32c = sum
		}
	}
	return d, nil
}

func (g gcs) send(request *http.Request) (*http.Response, error) {
	reply, err := g.http.Do(request)
	if err == nil {
		if err = googleapi.CheckResponse(reply); err != nil {
			_ = reply.Body.Close()
		}
	}
	return reply, err
}

// handleIf returns a handle whose requests have a condition.
func (g gcs) handleIf(o object, condition string) *storage.ObjectHandle {
	if condition == anyVersion {
		return g.handle(o)
	}
	generation, _ := strconv.ParseInt(condition, 10, 64) // 0 for noObject
	return g.handle(o).If(storage.Conditions{DoesNotExist: condition == noObject, GenerationMatch: generation})
}

func (g gcs) put(ctx context.Context, o object, data []byte, condition string) error {
	// The client allocates a whole chunk, and sends less than one in one request.
	u := g.newUpload(ctx, g.handleIf(o, condition), len(data)+1)
	defer u.abort()
	if err := u.send(data); err != nil {
		return err
	}
	return u.finish()
}

func (g gcs) startUpload(ctx context.Context, o object) (upload, error) {
	return g.newUpload(ctx, g.handle(o), partBytes), nil
}

func (g gcs) copy(ctx context.Context, from object, _ int64, to object) error {
	_, err := g.handle(to).CopierFrom(g.handle(from)).Run(ctx)
	return g.gcsError(err)
}

func (g gcs) remove(ctx context.Context, o object, condition string) error {
	return g.gcsError(g.handleIf(o, condition).Delete(ctx))
}

type gcsUpload struct {
	access
	w      *storage.Writer
	cancel context.CancelFunc
}

func (g gcs) newUpload(ctx context.Context, handle *storage.ObjectHandle, chunkBytes int) gcsUpload {
	ctx, cancel := context.WithCancel(ctx)
	// Uploads ignore the client's limit on attempts, so they count their own.
	var failures atomic.Int32
	w := handle.Retryer(storage.WithErrorFunc(func(err error) bool {
		if err == nil {
			failures.Store(0)
		}
		return storage.ShouldRetry(err) && failures.Add(1) < attempts
	})).NewWriter(ctx)
	w.ChunkSize, w.ChunkRetryDeadline = chunkBytes, time.Hour
	return gcsUpload{g.access, w, cancel}
}

// failure knows that a write can only miss its bucket.
func (u gcsUpload) failure(err error) error {
	if err = u.gcsError(err); errors.Is(err, fs.ErrNotExist) {
		return errNoBucket
	}
	return err
}

func (u gcsUpload) send(part []byte) error {
	_, err := u.w.Write(part)
	return u.failure(err)
}

func (u gcsUpload) finish() error {
	defer u.cancel()
	return u.failure(u.w.Close())
}

func (u gcsUpload) abort() { u.cancel() }
