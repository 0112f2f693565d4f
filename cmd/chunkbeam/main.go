// Command chunkbeam turns POS-tagged corpora into partially bracketed ones.
package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"runtime"
	"runtime/debug"
	"strings"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/chunkbeam/chunkbeam/internal/base/texttable"
	"github.com/chunkbeam/chunkbeam/pipelines"
	"github.com/chunkbeam/chunkbeam/runners"
)

// version is set by the release script.
var version string

// The exit codes.
const (
	exitDone = iota
	exitFailed
	exitUsage
)

// tuneCollector trades collections for memory, unless GOGC says how. A job's heap is mostly
// tables without pointers, which cost little to collect, so it may grow by a half rather than
// double. The ballast is never touched and takes no memory. It spares a small heap a
// collection every few milliseconds.
func tuneCollector() (ballast []byte) {
	if os.Getenv("GOGC") != "" {
		return nil
	}
	debug.SetGCPercent(50)
	return make([]byte, 32<<20)
}

func main() {
	defer runtime.KeepAlive(tuneCollector())
	runners.Init()
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop)   // so that a second Ctrl-C kills at once
	signal.Ignore(syscall.SIGPIPE) // see pipeWriter
	os.Exit(execute(ctx, os.Args[1:], os.Stdin, newPipeWriter(os.Stdout), os.Stderr))
}

// app holds what the commands share.
type app struct {
	stdin          io.Reader
	stdout, stderr io.Writer
	catalog        pipelines.Choices
	verbose, quiet bool
	json, helpAll  bool
	// started is set once the command line has been parsed, so that later
	// errors are not taken for wrong usage.
	started bool
}

// execute runs a command line and returns its exit code.
func execute(ctx context.Context, args []string, stdin io.Reader, stdout, stderr io.Writer) int {
	a := &app{stdin: stdin, stdout: stdout, stderr: stderr, catalog: pipelines.Catalog()}
	root := a.root()
	root.SetArgs(args)
	cmd, err := root.ExecuteContextC(ctx)
	switch {
	case err == nil, errors.Is(err, runners.ErrDryRun), errors.Is(err, errReaderGone):
		return exitDone
	case ctx.Err() != nil:
		if text := err.Error(); a.verbose || strings.Contains(text, "still be running") {
			a.say("chunkbeam: %s\n", text)
		}
		a.say("chunkbeam: interrupted (the same command resumes the job)\n")
		return exitFailed
	}
	a.say("chunkbeam: %v\n", err)
	if meant := correction(cmd, args, err); meant != "" {
		a.say("Did you mean %s?\n", meant)
	}
	var fault interface{ Stack() []byte }
	if a.verbose && errors.As(err, &fault) {
		a.say("%s", fault.Stack())
	}
	if a.started && !errors.Is(err, pipelines.ErrUsage) && !errors.Is(err, runners.ErrOptions) {
		return exitFailed
	}
	a.say("Run '%s --help' for usage.\n", cmd.CommandPath())
	return exitUsage
}

// say writes a message to standard error, where a failure has no one to go to.
// Control characters in file names, words and tags are spelled out.
func (a *app) say(format string, args ...any) {
	_, _ = io.WriteString(a.stderr, texttable.EscapeLines(fmt.Sprintf(format, args...)))
}

func (a *app) print(text string) error {
	_, err := io.WriteString(a.stdout, text)
	return err
}

func (a *app) root() *cobra.Command {
	cobra.EnableCommandSorting = false
	root := &cobra.Command{
		Use:   "chunkbeam",
		Short: "Turn POS-tagged corpora into partially bracketed ones",
		Long: `chunkbeam turns POS-tagged corpora into partially bracketed ones.

INPUT is any number of files, folders, globs, archives, gs:// or s3:// URLs, or
- for standard input. Formats, encodings and compression are detected.
Exit codes: 0 done, 1 failed, 2 wrong usage.
'chunkbeam help topics' lists the pages on the methods' settings and Beam's options.`,
		Example: `  chunkbeam demo
  chunkbeam run tagged/ --out result
  chunkbeam phrases result --label NP --min-words 2
  chunkbeam bracket corpus.conllu --as input --out - | head`,
		Version:       releaseName(),
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	root.SetIn(a.stdin)
	root.SetOut(a.stdout)
	root.SetErr(a.stderr)
	root.PersistentFlags().BoolVarP(&a.verbose, "verbose", "v", false, "show Beam's log")
	root.PersistentFlags().BoolVarP(&a.quiet, "quiet", "q", false, "show only warnings and errors")
	help := root.PersistentFlags().BoolP("help", "h", false, "show the most needed flags")
	root.PersistentFlags().BoolFunc("help-all", "show the flags by subject", func(string) error {
		*help, a.helpAll = true, true
		return nil
	})
	root.AddCommand(a.demo(), a.run(), a.terms(), a.phrases(), a.search(), a.bracket(), a.train(), a.evaluate(), a.convert(), a.count())
	root.AddCommand(a.inspect(), a.models(), a.experiment(), a.mapTags(), a.consistency())
	root.SetHelpCommand(a.help())
	return root
}

func releaseName() string {
	info, ok := debug.ReadBuildInfo()
	if !ok || info.Main.Version == "(devel)" {
		info = &debug.BuildInfo{}
	}
	return cmp.Or(version, info.Main.Version, "0.1.0")
}
