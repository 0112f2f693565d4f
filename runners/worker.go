package runners

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/apache/beam/sdks/v2/go/container/tools"
	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/core/runtime"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/core/runtime/harness"
	// Registers the hook by which beam.Init turns into a worker.
	_ "github.com/apache/beam/sdks/v2/go/pkg/beam/core/runtime/harness/init"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/util/grpcx"
)

const (
	// digestOption tells a PROCESS worker which binary the job was meant for.
	digestOption = "worker_binary_sha256"
	// exitOtherBuild is a worker's exit code if it is not that binary. The code
	// is all that a runner passes on to the user.
	exitOtherBuild = 78
)

var errOtherBuild = errors.New("the workers have another build of this program than the one that submitted the job " +
	"(install the same binary on every machine)")

// Init must be the first call in main. If a runner started this process as a
// worker, Init serves that runner and never returns. Otherwise it initialises
// Beam and leaves the command line alone.
func Init() {
	args := os.Args[1:]
	if len(args) > 0 && strings.HasPrefix(args[0], "--") {
		if slices.Contains(args, "--worker=true") { // from Beam's boot program
			flag.Parse()
			beam.Init()
			os.Exit(1) // The harness ends the process itself.
		}
		if id, endpoint := argument(args, "id"), argument(args, "provision_endpoint"); id != "" && endpoint != "" {
			os.Exit(exitCode(serve(id, endpoint)))
		}
	}
	initLauncher()
}

// argument returns the value of --name=value, or "".
func argument(args []string, name string) string {
	for _, arg := range args {
		if value, ok := strings.CutPrefix(arg, "--"+name+"="); ok {
			return strings.Trim(value, "'") // Prism quotes the id.
		}
	}
	return ""
}

func exitCode(err error) int {
	if err == nil {
		return 0
	}
	fmt.Fprintln(os.Stderr, "worker:", err)
	if errors.Is(err, errOtherBuild) {
		return exitOtherBuild
	}
	return 1
}

// serve stands in for Beam's boot program in a PROCESS environment. That one
// downloads the binary for every worker, leaves each copy in /tmp, and leaves
// the worker asleep for ever once the runner is done with it.
func serve(id, provisionEndpoint string) error {
	ctx := grpcx.WriteWorkerID(context.Background(), id)
	info, err := tools.ProvisionInfo(ctx, provisionEndpoint)
	if err != nil {
		return err
	}
	var options runtime.RawOptionsWrapper
	if err := tools.ProtoToOptions(info.GetPipelineOptions(), &options); err != nil {
		return fmt.Errorf("cannot read the pipeline's options: %w", err)
	}
	self, err := os.Executable()
	if err != nil {
		return err
	}
	if have, err := digest(self); err != nil {
		return err
	} else if have != options.Options.Options[digestOption] {
		return errOtherBuild
	}
	beam.PipelineOptions.Import(options.Options)
	beam.Init()
	return harness.MainWithOptions(ctx, info.GetLoggingEndpoint().GetUrl(), info.GetControlEndpoint().GetUrl(), harness.Options{
		StatusEndpoint:     info.GetStatusEndpoint().GetUrl(),
		RunnerCapabilities: info.GetRunnerCapabilities(),
	})
}

// digest returns the SHA-256 of a file.
func digest(path string) (string, error) {
	f, err := os.Open(path)
	if err != nil {
		return "", err
	}
	defer f.Close() //nolint:errcheck // It is only read.
	h := sha256.New()
	if _, err := io.Copy(h, f); err != nil {
		return "", err
	}
	return hex.EncodeToString(h.Sum(nil)), nil
}
