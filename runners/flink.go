package runners

import (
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

// cancelOnFlink stops a job through the cluster's REST API. Asked to cancel a
// batch job, Beam's job server only stops watching it.
func cancelOnFlink(ctx context.Context, master, beamID string) error {
	if master == "" {
		return errors.New("with --flink_master it would have been cancelled")
	}
	if !strings.Contains(master, "://") {
		master = "http://" + master
	}
	jobs := strings.TrimRight(master, "/") + "/jobs/"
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
