package runners

import (
	"errors"
	"regexp"
	"strings"
)

// errStillRunning marks a job that did not hear that it was cancelled.
var errStillRunning = errors.New("it may still be running")

// boiledError is a short message in front of a long cause.
type boiledError struct {
	message string
	cause   error
}

func (e *boiledError) Error() string { return e.message }
func (e *boiledError) Unwrap() error { return e.cause }

var (
	// doFnFailed is the line that Beam puts before a DoFn's error.
	doFnFailed = regexp.MustCompile(`DoFn\[UID:[^\n]*\] failed:\n`)
	// traceStart is the first line of a Java stack trace or of Beam's context.
	traceStart = regexp.MustCompile(`\n(\tat |\t\.\.\. \d+ more|Caused by: |\tcaused by:|Full error:)`)
)

// boil cuts an error down to the message of the DoFn that caused it, if any.
func boil(err error) error {
	text := err.Error()
	if found := doFnFailed.FindAllStringIndex(text, -1); found != nil {
		text = text[found[len(found)-1][1]:]
		if end := traceStart.FindStringIndex(text); end != nil {
			text = text[:end[0]]
		}
		return &boiledError{strings.TrimSpace(text), err}
	}
	return err
}

// jobError is a job that ended in failure, with the errors that it reported.
type jobError struct {
	runner, id string
	complaints []string
}

func (e *jobError) Error() string {
	return "the " + e.runner + " job " + e.id + " failed: " + strings.Join(e.complaints, "\nCaused by: ")
}
