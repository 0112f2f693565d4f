package runners

import (
	"errors"
	"fmt"
	"regexp"
	"strings"
)

// errStillRunning marks a job that did not hear that it was cancelled.
var errStillRunning = errors.New("it may still be running")

// shortError is a short message in front of a long cause.
type shortError struct {
	message string
	cause   error
}

func (e *shortError) Error() string { return e.message }
func (e *shortError) Unwrap() error { return e.cause }

// jobError is a job that ended in failure, with the errors that it reported.
type jobError struct {
	runner, id string
	messages   []string
}

func (e *jobError) Error() string {
	return fmt.Sprintf("%s job %s failed:\n%s", e.runner, e.id, strings.Join(e.messages, "\nCaused by: "))
}

var (
	// doFnMessage finds a DoFn's error, between the line that Beam puts before
	// it and the stack trace that a runner written in Java puts after it.
	doFnMessage = regexp.MustCompile(`(?s)DoFn\[UID:[^\n]*\] failed:\n(.*?)(?:\n\tat |\n\t\.\.\. \d+ more|\nCaused by: |$)`)
	panicLine   = regexp.MustCompile(`(panic: .*)\nFull error:`)
	javaCause   = regexp.MustCompile(`(?m)^Caused by: (.*)`)
)

// symptoms explains the usual failures of a cluster, by a phrase in their traces.
var symptoms = []struct{ phrase, explanation string }{
	{`Cannot run program "docker"`, "the workers have no Docker " +
		"(use --environment_type PROCESS if they have this binary, or LOOPBACK if all runs on this machine)"},
	{`Cannot run program "`, `the workers cannot start this program ` +
		`(install it there at the same path, or name its path with --environment_config '{"command":"PATH"}')`},
	{fmt.Sprint("Process died with exit code ", exitOtherBuild), errOtherBuild.Error()},
	{"NoResourceAvailableException", "the cluster has too few free task slots (lower --parallelism, or add TaskManagers)"},
	{"Failed to submit JobGraph", "the job server cannot hand the job to the cluster (check its --flink-master)"},
}

// rootCause cuts a runner's error down to a DoFn's own message if there
// is one, or else a known symptom, or else the innermost exception.
func rootCause(err error) error {
	text := err.Error()
	if m := doFnMessage.FindStringSubmatch(text); m != nil {
		return &shortError{strings.TrimSpace(m[1]), err}
	}
	if m := panicLine.FindStringSubmatch(text); m != nil {
		return &shortError{"internal error: " + m[1], err}
	}
	job, ok := errors.AsType[*jobError](err)
	if !ok {
		return err
	}
	for _, s := range symptoms {
		if strings.Contains(text, s.phrase) {
			return &shortError{s.explanation, err}
		}
	}
	cause := "it gave no reason"
	if all := javaCause.FindAllStringSubmatch(text, -1); all != nil {
		cause = all[len(all)-1][1]
	} else if len(job.messages) > 0 {
		cause, _, _ = strings.Cut(strings.TrimSpace(job.messages[0]), "\n")
	}
	return &shortError{fmt.Sprintf("the %s job failed: %s (the runner's log for job %s has more)", job.runner, cause, job.id), err}
}
