package cloud

import (
	"bytes"
	"cmp"
	"context"
	"crypto/md5"
	"encoding/base64"
	"errors"
	"fmt"
	"net/http"
	"os"
	"slices"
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
	"github.com/aws/smithy-go/encoding/httpbinding"
	"github.com/aws/smithy-go/logging"

	"github.com/chunkbeam/chunkbeam/internal/store"
)

// amazon is S3, or the compatible store at AWS_ENDPOINT_URL.
type amazon struct {
	access
	client  *s3.Client
	regions sync.Map // of the buckets that are not in the client's region
}

const addressingVariable = "AWS_S3_ADDRESSING_STYLE"

func connectS3(ctx context.Context, _ string) (service, error) {
	style := strings.ToLower(cmp.Or(os.Getenv(addressingVariable), "auto"))
	if !slices.Contains([]string{"auto", "path", "virtual"}, style) {
		return nil, fmt.Errorf("%s is %q, want virtual (BUCKET.HOST/KEY), path (HOST/BUCKET/KEY) or auto", addressingVariable, style)
	}
	cfg, err := config.LoadDefaultConfig(ctx, config.WithLogger(logging.Nop{}), config.WithDefaultRegion("us-east-1"),
		config.WithHTTPClient(awshttp.NewBuildableClient().WithTransportOptions(configure)))
	if err != nil {
		return nil, fmt.Errorf("cannot read the AWS settings: %w", err)
	}
	a := &amazon{}
	if isSet("AWS_NO_SIGN_REQUEST") {
		a.noCredentials = "AWS_NO_SIGN_REQUEST keeps your credentials from being used"
	} else if _, err := cfg.Credentials.Retrieve(ctx); ctx.Err() != nil {
		return nil, ctx.Err()
	} else if err != nil {
		a.noCredentials = fmt.Sprintf("there are no AWS credentials "+
			"(set AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY, or AWS_PROFILE): %v", err)
	}
	if a.noCredentials != "" {
		cfg.Credentials = aws.AnonymousCredentials{}
	}
	a.client = s3.NewFromConfig(cfg, func(o *s3.Options) {
		o.HTTPClient = watchdog(o.HTTPClient.Do)
		// Compatible stores seldom have a host name for each bucket, or Amazon's
		// newer checksums. Content-MD5 guards what is sent instead.
		o.UsePathStyle = style == "path" || style == "auto" && o.BaseEndpoint != nil
		o.RequestChecksumCalculation = aws.RequestChecksumCalculationWhenRequired
		o.ResponseChecksumValidation = aws.ResponseChecksumValidationWhenRequired
		o.Retryer = retry.NewStandard(func(o *retry.StandardOptions) {
			o.MaxAttempts, o.RateLimiter = attempts, ratelimit.None
			o.Backoff = retry.BackoffDelayerFunc(func(attempt int, _ error) (time.Duration, error) { return pause(attempt), nil })
			// Two conditional writes met; the next try learns which one won.
			o.Retryables = append(o.Retryables, retry.RetryableErrorCode{Codes: map[string]struct{}{"ConditionalRequestConflict": {}}})
		})
	})
	return a, nil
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
		return a.byStatus(e.HTTPStatusCode(), err)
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
	return store.Info{Path: aws.ToString(key), Size: aws.ToInt64(size), Version: s3Version(etag)}
}

func s3Version(etag *string) string {
	return strings.Trim(strings.TrimPrefix(aws.ToString(etag), "W/"), `"`)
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

func (a *amazon) get(ctx context.Context, o object, byteRange string) (d download, err error) {
	in := &s3.GetObjectInput{Bucket: &o.bucket, Key: &o.key}
	if byteRange != "" {
		in.Range = &byteRange
	}
	err = a.call(o, func(region func(*s3.Options)) error {
		out, err := a.client.GetObject(ctx, in, region)
		if err == nil {
			d = download{body: out.Body, version: s3Version(out.ETag), whole: out.ContentRange == nil}
		}
		return err
	})
	return d, err
}

func contentMD5(data []byte) *string {
	sum := md5.Sum(data)
	return aws.String(base64.StdEncoding.EncodeToString(sum[:]))
}

// conditions returns the headers If-Match and If-None-Match.
func conditions(condition string) (match, noneMatch *string) {
	switch condition {
	case anyVersion:
		return nil, nil
	case noObject:
		return nil, aws.String("*")
	}
	return aws.String(`"` + condition + `"`), nil
}

func (a *amazon) put(ctx context.Context, o object, data []byte, condition string) error {
	return a.call(o, func(region func(*s3.Options)) error {
		in := &s3.PutObjectInput{Bucket: &o.bucket, Key: &o.key, Body: bytes.NewReader(data), ContentMD5: contentMD5(data)}
		in.IfMatch, in.IfNoneMatch = conditions(condition)
		_, err := a.client.PutObject(ctx, in, region)
		return err
	})
}

func (a *amazon) remove(ctx context.Context, o object, condition string) error {
	err := a.call(o, func(region func(*s3.Options)) error {
		in := &s3.DeleteObjectInput{Bucket: &o.bucket, Key: &o.key}
		in.IfMatch, _ = conditions(condition)
		_, err := a.client.DeleteObject(ctx, in, region)
		return err
	})
	e, ok := errors.AsType[*awshttp.ResponseError](err)
	if ok && e.HTTPStatusCode() == http.StatusNotImplemented && condition != anyVersion {
		return a.remove(ctx, o, anyVersion) // Some compatible stores have conditions on writes only.
	}
	return err
}

// copyBytes is the most that one request copies. S3 allows 5 GiB.
var copyBytes int64 = 1 << 30

func (a *amazon) copy(ctx context.Context, from object, size int64, to object) error {
	source := aws.String(from.bucket + "/" + httpbinding.EscapePath(from.key, false))
	if size <= copyBytes {
		return a.call(to, func(region func(*s3.Options)) error {
			_, err := a.client.CopyObject(ctx, &s3.CopyObjectInput{Bucket: &to.bucket, Key: &to.key, CopySource: source}, region)
			return err
		})
	}
	u, err := a.newUpload(ctx, to)
	if err != nil {
		return err
	}
	for start := int64(0); start < size && err == nil; start += copyBytes {
		err = u.copyPart(source, fmt.Sprintf("bytes=%d-%d", start, min(start+copyBytes, size)-1))
	}
	if err == nil { // The copy is off if its source has been removed meanwhile.
		_, err = a.head(ctx, from)
	}
	if err == nil {
		err = u.finish()
	}
	if err != nil {
		u.abort()
	}
	return err
}

type s3Upload struct {
	ctx    context.Context
	store  *amazon
	object object
	id     *string
	parts  []types.CompletedPart
}

func (a *amazon) startUpload(ctx context.Context, o object) (upload, error) {
	u, err := a.newUpload(ctx, o)
	if err != nil {
		return nil, err
	}
	return u, nil
}

func (a *amazon) newUpload(ctx context.Context, o object) (*s3Upload, error) {
	u := &s3Upload{ctx: ctx, store: a, object: o}
	err := a.call(o, func(region func(*s3.Options)) error {
		out, err := a.client.CreateMultipartUpload(ctx, &s3.CreateMultipartUploadInput{Bucket: &o.bucket, Key: &o.key}, region)
		if err == nil {
			u.id = out.UploadId
		}
		return err
	})
	return u, err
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

func (u *s3Upload) copyPart(source *string, byteRange string) error {
	number := aws.Int32(int32(len(u.parts) + 1))
	return u.store.call(u.object, func(region func(*s3.Options)) error {
		out, err := u.store.client.UploadPartCopy(u.ctx, &s3.UploadPartCopyInput{
			Bucket: &u.object.bucket, Key: &u.object.key, UploadId: u.id,
			PartNumber: number, CopySource: source, CopySourceRange: &byteRange,
		}, region)
		if err != nil || out.CopyPartResult == nil {
			return cmp.Or(err, errors.New("the store cannot copy a part of an object"))
		}
		u.parts = append(u.parts, types.CompletedPart{PartNumber: number, ETag: out.CopyPartResult.ETag})
		return nil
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
	ctx, cancel := store.Cleanup(u.ctx)
	defer cancel()
	_, _ = u.store.client.AbortMultipartUpload(ctx, &s3.AbortMultipartUploadInput{
		Bucket: &u.object.bucket, Key: &u.object.key, UploadId: u.id,
	}, u.store.inRegion(u.object.bucket))
}
