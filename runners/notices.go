package runners

import (
	"fmt"
	"slices"
	"strings"
)

// Notices returns what a user should be told before a job that reads and writes the given paths.
func (r *Runner) Notices(paths ...string) (notices []string) {
	if r.name == namePrism && r.options["endpoint"] == "" {
		notices = append(notices,
			"Prism keeps a job's data in memory, and listens on all network interfaces without authentication until this command ends.")
	}
	if r.name == nameFlink && r.options["parallelism"] == "" && r.options["flink_master"] == "" {
		notices = append(notices, "Flink will use one task slot, unless its job server has another default. "+
			"Give --parallelism N, or --flink_master HOST:PORT to use all free slots.")
	}
	usesS3 := slices.ContainsFunc(paths, func(path string) bool { return strings.HasPrefix(path, "s3://") })
	if usesS3 && r.Remote() && (r.environment() == envDocker || r.environment() == envExternal) {
		notices = append(notices, "Workers in containers get neither your AWS_* variables nor ~/.aws. For s3:// they need a role "+
			"on their machines, or a worker image that brings the credentials and any AWS_ENDPOINT_URL (see docs/clusters.md).")
	}
	return notices
}

// warn tells the user of something that does not stop the job.
func (r *Runner) warn(format string, args ...any) {
	_, _ = fmt.Fprintf(r.log, "warning: "+format+"\n", args...)
}

// Notice returns the Notices that hold for every job, a line for each, or "".
func (r *Runner) Notice() string { return strings.Join(r.Notices(), "\n") }
