package runners

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"net/http"
	"strings"
	"time"
)

// Beam's Go SDK lacks this option of the other SDKs.
var _ = flag.String("flink_master", "", "")

func flinkURL(master, path string) string {
	if !strings.Contains(master, "://") {
		master = "http://" + master
	}
	return strings.TrimRight(master, "/") + path
}

// chooseParallelism gives a Flink job all free slots, unless the user has named
// a number. It asks once, since a job's slots are not free as soon as it ends.
func (r *Runner) chooseParallelism(ctx context.Context, options map[string]string) {
	master := options["flink_master"]
	if r.name != nameFlink || master == "" || options["parallelism"] != "" {
		return
	}
	if r.slots.Load() == 0 {
		ctx, cancel := context.WithTimeout(ctx, connectTimeout)
		defer cancel()
		var overview struct {
			Free int64 `json:"slots-available"`
		}
		if err := callFlink(ctx, http.MethodGet, flinkURL(master, "/overview"), &overview); err != nil {
			r.warn("cannot ask Flink for its free slots, so the job may use only one: %v "+
				"(check --flink_master, or give --parallelism)", err)
		} else if overview.Free == 0 {
			r.warn("Flink has no free slot yet, so the job may use only one (give --parallelism)")
		}
		r.slots.Store(cmp.Or(overview.Free, -1))
	}
	options["parallelism"] = fmt.Sprint(r.slots.Load())
}

// cancelOnFlink stops a job through the cluster's REST API. Asked to cancel a
// batch job, Beam's job server only stops watching it.
func cancelOnFlink(ctx context.Context, master, beamID string) error {
	if master == "" {
		return errors.New("with --flink_master it would have been cancelled")
	}
	jobs := flinkURL(master, "/jobs/")
	for ; ; time.Sleep(200 * time.Millisecond) { // The job may still be on its way to the cluster.
		var overview struct {
			Jobs []struct{ JID, Name, State string }
		}
		if err := callFlink(ctx, http.MethodGet, jobs+"overview", &overview); err != nil {
			return err
		}
		for _, job := range overview.Jobs {
			if !strings.HasPrefix(beamID, job.Name+"_") { // Beam's id is Flink's name and a UUID.
				continue
			}
			if job.State == "FINISHED" || job.State == "FAILED" || job.State == "CANCELED" {
				return nil
			}
			return callFlink(ctx, http.MethodPatch, jobs+job.JID+"?mode=cancel", &struct{}{})
		}
	}
}

func callFlink(ctx context.Context, method, url string, reply any) error {
	request, err := http.NewRequestWithContext(ctx, method, url, nil)
	if err != nil {
		return err
	}
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		return err
	}
	defer response.Body.Close()
	if response.StatusCode >= http.StatusMultipleChoices {
		return fmt.Errorf("%s %s: %s", method, url, response.Status)
	}
	return json.NewDecoder(response.Body).Decode(reply)
}
