package runners

import (
	"sync/atomic"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"

	"github.com/chunkbeam/chunkbeam/internal/store/cloud"
)

const gcsEndpointOption = "gcs_endpoint"

// gcsEndpoint is the option of the latest Runner that had one. A worker has it among its pipeline's options.
var gcsEndpoint atomic.Value

func init() {
	cloud.GCSEndpoint = func() string {
		if endpoint, ok := gcsEndpoint.Load().(string); ok {
			return endpoint
		}
		return beam.PipelineOptions.Get(gcsEndpointOption)
	}
}

// useGCSEndpoint makes Beam's option hold for every gs:// path in this process.
func (r *Runner) useGCSEndpoint() error {
	if r.options[gcsEndpointOption] == "" {
		return nil
	}
	address, err := cloud.GCSAddress(r.options[gcsEndpointOption])
	if err == nil {
		r.options[gcsEndpointOption] = address
		gcsEndpoint.Store(address)
	}
	return err
}
