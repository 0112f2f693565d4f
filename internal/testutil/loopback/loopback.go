// Package loopback runs a package's tests where nothing but the loopback
// interface exists, so that no cloud client, and no program that a test starts,
// can reach a real service or find real credentials.
package loopback

import (
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

// marker is set in the environment of the isolated process.
const marker = "CHUNKBEAM_TEST_ISOLATED"

// Inside reports whether this is the isolated process. What needs the network,
// such as a download, belongs in TestMain before Main, if Inside is false.
func Inside() bool { return os.Getenv(marker) != "" }

// Main stands in for m.Run in TestMain. It runs the test binary again in a
// network namespace of its own, and returns its exit code. Where the system has
// no such thing, it skips the tests, or fails if CI is set.
func Main(m *testing.M) int {
	if Inside() {
		if err := alone(); err != nil {
			return unavailable(err)
		}
		if err := bringUp(); err != nil {
			return unavailable(err)
		}
		return m.Run()
	}
	home, err := os.MkdirTemp("", "chunkbeam-test-home-")
	if err != nil {
		return unavailable(err)
	}
	defer os.RemoveAll(home) //nolint:errcheck // It is only scratch space.
	self, err := os.Executable()
	if err != nil {
		return unavailable(err)
	}
	cmd := exec.Command(self, os.Args[1:]...)
	cmd.Stdout, cmd.Stderr, cmd.Env = os.Stdout, os.Stderr, environment(home)
	if err := start(cmd); err != nil {
		return unavailable(err)
	}
	if err := cmd.Wait(); err != nil {
		return max(cmd.ProcessState.ExitCode(), 1)
	}
	return 0
}

func unavailable(err error) int {
	if os.Getenv("CI") != "" {
		fmt.Println("FAIL: these tests need a network namespace of their own:", err)
		return 1
	}
	fmt.Println("SKIP: these tests need a network namespace of their own:", err)
	return 0
}

// alone guards against a marker that was set by hand.
func alone() error {
	interfaces, err := net.Interfaces()
	for _, i := range interfaces {
		if i.Flags&net.FlagUp != 0 && i.Flags&net.FlagLoopback == 0 {
			return fmt.Errorf("the interface %s is up", i.Name)
		}
	}
	return err
}

// environment is this process's, with an empty home, without proxies, and with
// dummies in place of every cloud setting.
func environment(home string) []string {
	var env []string
	for _, entry := range os.Environ() {
		name, _, _ := strings.Cut(strings.ToUpper(entry), "=")
		switch family, _, _ := strings.Cut(name, "_"); family {
		case "AWS", "GOOGLE", "GCE", "GCLOUD", "CLOUDSDK", "STORAGE", "XDG":
		default:
			if !strings.HasSuffix(name, "_PROXY") {
				env = append(env, entry)
			}
		}
	}
	return append(env, marker+"=1", "HOME="+home,
		"GOOGLE_APPLICATION_CREDENTIALS="+filepath.Join(home, "no-such-key.json"),
		"GOOGLE_CLOUD_UNIVERSE_DOMAIN=googleapis.com", "GCE_METADATA_HOST=127.0.0.1:1",
		"CLOUDSDK_API_ENDPOINT_OVERRIDES_STORAGE=http://127.0.0.1:1", "AWS_ENDPOINT_URL=http://127.0.0.1:1",
		"AWS_EC2_METADATA_DISABLED=true", "AWS_ACCESS_KEY_ID=dummy", "AWS_SECRET_ACCESS_KEY=dummy")
}
