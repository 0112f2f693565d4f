package cloud

import (
	"bytes"
	"cmp"
	"context"
	"crypto/md5"
	"encoding/base64"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/aws/aws-sdk-go-v2/aws"
	"github.com/aws/aws-sdk-go-v2/aws/ratelimit"
	"github.com/aws/aws-sdk-go-v2/aws/retry"
	awshttp "github.com/aws/aws-sdk-go-v2/aws/transport/http"
	"github.com/aws/aws-sdk-go-v2/config"
	"github.com/aws/aws-sdk-go-v2/service/s3"
	"github.com/aws/aws-sdk-go-v2/service/s3/types"
	"github.com/aws/smithy-go"
	"github.com/aws/smithy-go/logging"

	"github.com/chunkbeam/chunkbeam/internal/store"
)

// amazon is S3, or the compatible store at AWS_ENDPOINT_URL.
type amazon struct {
	client  *s3.Client
	regions sync.Map // of the buckets that are not in the client's region
}

func connectS3(ctx context.Context) (service, error) {
	cfg, err := config.LoadDefaultConfig(ctx, config.WithLogger(logging.Nop{}), config.WithDefaultRegion("us-east-1"))
	if err != nil {
		return nil, fmt.Errorf("cannot read the AWS settings: %w", err)
	}
	if _, err := cfg.Credentials.Retrieve(ctx); err != nil {
		err = fmt.Errorf("no AWS credentials (set AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY, or AWS_PROFILE): %w", err)
		return nil, cmp.Or(ctx.Err(), err)
	}
	return &amazon{client: s3.NewFromConfig(cfg, func(o *s3.Options) {
		// Compatible stores seldom have a host name for each bucket, or Amazon's
		// newer checksums. Content-MD5 guards what is sent instead.
		o.UsePathStyle = o.BaseEndpoint != nil
		o.RequestChecksumCalculation = aws.RequestChecksumCalculationWhenRequired
		o.ResponseChecksumValidation = aws.ResponseChecksumValidationWhenRequired
		o.Retryer = retry.NewStandard(func(o *retry.StandardOptions) {
			o.MaxAttempts, o.RateLimiter = attempts, ratelimit.None
			o.Backoff = retry.BackoffDelayerFunc(func(attempt int, _ error) (time.Duration, error) {
				return rand.N(min(firstPause<<max(attempt-1, 0), longestPause)), nil
			})
			// Two conditional writes met; the next try learns which one won.
			o.Retryables = append(o.Retryables, retry.RetryableErrorCode{Codes: map[string]struct{}{"ConditionalRequestConflict": {}}})
		})
	})}, nil
}

// inRegion directs a request to the region of its bucket, as far as that is known.
func (a *amazon) inRegion(bucket string) func(*s3.Options) {
	return func(o *s3.Options) {
		if region, ok := a.regions.Load(bucket); ok {
			o.Region = region.(string)
		}
	}
}

// call makes a request, and makes it again if the answer is that the bucket
// lies in another region.
func (a *amazon) call(o object, request func(region func(*s3.Options)) error) error {
	tried := a.client.Options()
	a.inRegion(o.bucket)(&tried)
	err := request(a.inRegion(o.bucket))
	if e, ok := errors.AsType[*awshttp.ResponseError](err); ok && e.Response != nil && e.Response.Response != nil {
		if region := e.Response.Header.Get("X-Amz-Bucket-Region"); region != "" && region != tried.Region {
			a.regions.Store(o.bucket, region)
			err = request(a.inRegion(o.bucket))
		}
	}
	if e, ok := errors.AsType[smithy.APIError](err); ok && e.ErrorCode() == "NoSuchBucket" {
		return errNoBucket
	}
	if e, ok := errors.AsType[*awshttp.ResponseError](err); ok {
		return byStatus(e.HTTPStatusCode(), err)
	}
	return err
}

func (a *amazon) head(ctx context.Context, o object) (info store.Info, err error) {
	err = a.call(o, func(region func(*s3.Options)) error {
		out, err := a.client.HeadObject(ctx, &s3.HeadObjectInput{Bucket: &o.bucket, Key: &o.key}, region)
		if err == nil {
			info = s3Info(&o.key, out.ContentLength, out.ETag)
		}
		return err
	})
	return info, err
}

func s3Info(key *string, size *int64, etag *string) store.Info {
	return store.Info{Path: aws.ToString(key), Size: aws.ToInt64(size), Version: strings.Trim(aws.ToString(etag), `"`)}
}

func (a *amazon) list(ctx context.Context, o object, firstOnly bool) ([]store.Info, error) {
	in := &s3.ListObjectsV2Input{Bucket: &o.bucket, Prefix: &o.key}
	if firstOnly {
		in.MaxKeys = aws.Int32(1)
	}
	var found []store.Info
	for pages := s3.NewListObjectsV2Paginator(a.client, in); pages.HasMorePages() && (!firstOnly || found == nil); {
		err := a.call(o, func(region func(*s3.Options)) error {
			page, err := pages.NextPage(ctx, region)
			if err != nil {
				return err
			}
			for _, item := range page.Contents {
				found = append(found, s3Info(item.Key, item.Size, item.ETag))
			}
			return nil
		})
		if err != nil {
			return nil, err
		}
	}
	return found, nil
}

func (a *amazon) read(ctx context.Context, o object, offset, length int64) (io.ReadCloser, error) {
	r := &s3Reader{ctx: ctx, store: a, object: o, offset: offset}
	if length > 0 {
		r.last = strconv.FormatInt(offset+length-1, 10)
	}
	if err := r.open(); err != nil {
		return nil, err
	}
	return r, nil
}

// s3Reader picks up where a connection broke. S3 drops those that are read
// slowly, as they are by a slow method.
type s3Reader struct {
	io.ReadCloser
	ctx    context.Context
	store  *amazon
	object object
	offset int64
	last   string  // the last byte wanted, or "" for all
	etag   *string // of the version that is being read
	breaks int     // since the last byte that arrived
}

func (r *s3Reader) open() error {
	in := &s3.GetObjectInput{Bucket: &r.object.bucket, Key: &r.object.key}
	if r.offset > 0 || r.last != "" {
		in.Range = aws.String(fmt.Sprintf("bytes=%d-%s", r.offset, r.last))
	}
	return r.store.call(r.object, func(region func(*s3.Options)) error {
		out, err := r.store.client.GetObject(r.ctx, in, region)
		if err != nil {
			return err
		}
		if r.etag != nil && *r.etag != aws.ToString(out.ETag) {
			return errors.Join(errors.New("it was replaced while it was being read"), out.Body.Close())
		}
		r.ReadCloser, r.etag = out.Body, out.ETag
		return nil
	})
}

func (r *s3Reader) Read(p []byte) (int, error) {
	for {
		n, err := r.ReadCloser.Read(p)
		if r.offset += int64(n); n > 0 {
			r.breaks = 0
		}
		if err == nil || errors.Is(err, io.EOF) || r.ctx.Err() != nil || r.breaks == attempts {
			return n, err
		}
		r.breaks++
		_ = r.Close() // It is broken already.
		if err := r.open(); err != nil || n > 0 {
			return n, err
		}
	}
}

func contentMD5(data []byte) *string {
	sum := md5.Sum(data)
	return aws.String(base64.StdEncoding.EncodeToString(sum[:]))
}

func (a *amazon) put(ctx context.Context, o object, data []byte, onlyIfNew bool) error {
	return a.call(o, func(region func(*s3.Options)) error {
		in := &s3.PutObjectInput{Bucket: &o.bucket, Key: &o.key, Body: bytes.NewReader(data), ContentMD5: contentMD5(data)}
		if onlyIfNew {
			in.IfNoneMatch = aws.String("*")
		}
		_, err := a.client.PutObject(ctx, in, region)
		return err
	})
}

func (a *amazon) remove(ctx context.Context, o object) error {
	return a.call(o, func(region func(*s3.Options)) error {
		_, err := a.client.DeleteObject(ctx, &s3.DeleteObjectInput{Bucket: &o.bucket, Key: &o.key}, region)
		return err
	})
}

type s3Upload struct {
	ctx    context.Context
	store  *amazon
	object object
	id     *string
	parts  []types.CompletedPart
}

func (a *amazon) startUpload(ctx context.Context, o object) (upload, error) {
	u := &s3Upload{ctx: ctx, store: a, object: o}
	err := a.call(o, func(region func(*s3.Options)) error {
		out, err := a.client.CreateMultipartUpload(ctx, &s3.CreateMultipartUploadInput{Bucket: &o.bucket, Key: &o.key}, region)
		if err == nil {
			u.id = out.UploadId
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	return u, nil
}

func (u *s3Upload) send(part []byte) error {
	number := aws.Int32(int32(len(u.parts) + 1))
	return u.store.call(u.object, func(region func(*s3.Options)) error {
		out, err := u.store.client.UploadPart(u.ctx, &s3.UploadPartInput{
			Bucket: &u.object.bucket, Key: &u.object.key, UploadId: u.id,
			PartNumber: number, Body: bytes.NewReader(part), ContentMD5: contentMD5(part),
		}, region)
		if err == nil {
			u.parts = append(u.parts, types.CompletedPart{PartNumber: number, ETag: out.ETag})
		}
		return err
	})
}

func (u *s3Upload) finish() error {
	return u.store.call(u.object, func(region func(*s3.Options)) error {
		_, err := u.store.client.CompleteMultipartUpload(u.ctx, &s3.CompleteMultipartUploadInput{
			Bucket: &u.object.bucket, Key: &u.object.key, UploadId: u.id,
			MultipartUpload: &types.CompletedMultipartUpload{Parts: u.parts},
		}, region)
		return err
	})
}

// abort frees the parts, which S3 would keep and charge for. It runs even after
// an interrupt, but briefly; if it fails the parts stay out of sight.
func (u *s3Upload) abort() {
	ctx, cancel := context.WithTimeout(context.WithoutCancel(u.ctx), 5*time.Second)
	defer cancel()
	_, _ = u.store.client.AbortMultipartUpload(ctx, &s3.AbortMultipartUploadInput{
		Bucket: &u.object.bucket, Key: &u.object.key, UploadId: u.id,
	}, u.store.inRegion(u.object.bucket))
}
