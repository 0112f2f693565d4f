package cluster

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"math/rand/v2"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/chunkbeam/chunkbeam/internal/store/manifest"
)

const (
	flinkScript   = "../../runners/flink/flink.sh"
	flinkREST     = "127.0.0.1:8081"
	flinkVariable = "CHUNKBEAM_FLINK"
)

func onFlink(environment string, more ...string) []string {
	return append(strings.Fields("--runner flink --endpoint 127.0.0.1:8099 --parallelism 2 --environment_type "+environment), more...)
}

// fetchFlink also fixes the cache folder, since the tests have another home.
func fetchFlink() error {
	mode := os.Getenv(flinkVariable)
	if mode == "" {
		return nil
	}
	cache, err := os.UserCacheDir()
	cache = cmp.Or(os.Getenv("CHUNKBEAM_FLINK_CACHE"), filepath.Join(cache, "chunkbeam", "flink"))
	return errors.Join(err, os.Setenv("CHUNKBEAM_FLINK_CACHE", cache), tool(flinkScript, "fetch", mode))
}

// flink is the folder with the logs and process ids of a running Flink.
type flink string

// startFlink skips the test unless the variable asks for one of the given modes.
func startFlink(t *testing.T, mode string, wanted ...string) flink {
	if !slices.Contains(wanted, os.Getenv(flinkVariable)) {
		t.Skipf("set %s=%s to run Flink, which needs Java and Maven", flinkVariable, wanted[0])
	}
	state := t.TempDir()
	t.Setenv("CHUNKBEAM_FLINK_STATE", state)
	t.Cleanup(func() { check(t, tool(flinkScript, "stop")) })
	check(t, tool(flinkScript, "start", mode))
	return flink(state)
}

func (f flink) pid(t *testing.T, name string) int {
	data, err := os.ReadFile(filepath.Join(string(f), name+".pid"))
	check(t, err)
	pid, err := strconv.Atoi(strings.TrimSpace(string(data)))
	check(t, err)
	return pid
}

// workers returns the Go workers that a JVM has started and that still run.
func (f flink) workers(t *testing.T, name string) (pids []int) {
	group := strconv.Itoa(f.pid(t, name))
	dirs, err := filepath.Glob("/proc/[0-9]*")
	check(t, err)
	for _, dir := range dirs {
		stat, _ := os.ReadFile(dir + "/stat") // The process may have ended.
		args, _ := os.ReadFile(dir + "/cmdline")
		// After the name come the state, the parent and the process group.
		fields := strings.Fields(string(stat[bytes.LastIndexByte(stat, ')')+1:]))
		if len(fields) > 2 && fields[2] == group && bytes.Contains(args, []byte("--provision_endpoint=")) {
			pid, err := strconv.Atoi(filepath.Base(dir))
			check(t, err)
			pids = append(pids, pid)
		}
	}
	return pids
}

func kill(t *testing.T, pid int) {
	p, err := os.FindProcess(pid)
	check(t, err)
	check(t, p.Kill())
}

// wantLoopbackOnly looks at every listening socket of the namespace.
func wantLoopbackOnly(t *testing.T) {
	const listening, localhost = "0A", "0100007F:"
	for _, table := range []string{"/proc/net/tcp", "/proc/net/tcp6"} {
		data, _ := os.ReadFile(table) // There may be no IPv6.
		for line := range strings.Lines(string(data)) {
			if f := strings.Fields(line); f[3] == listening && !strings.Contains(f[1], localhost) && !ownSocket(f[9]) {
				t.Errorf("something listens on %s", f[1])
			}
		}
	}
}

// ownSocket recognises the Prism of the Dataflow test, which cannot be stopped.
func ownSocket(inode string) bool {
	files, _ := filepath.Glob("/proc/self/fd/*")
	return slices.ContainsFunc(files, func(file string) bool {
		target, _ := os.Readlink(file)
		return target == "socket:["+inode+"]"
	})
}

func TestFlinkEmbedded(t *testing.T) {
	startFlink(t, "embedded", "embedded", "cluster")
	dir := t.TempDir()
	treebank, _, _ := copyFixtures(t, dir)
	// Its stages are of both kinds: over shards with a shuffle, and over bare numbers.
	wantSameAsDirect(t, onFlink("PROCESS"), dir+"/model", "train", treebank, "--method", "ngram")
	var documents string
	for i := range 60 {
		documents += fmt.Sprintf(`{"id": "d%d", "text": "The ferry took %d cars to the island. It was late.", "year": 2020}`+"\n", i, i)
	}
	if err := os.WriteFile(dir+"/documents.jsonl", []byte(documents), 0o600); err != nil {
		t.Fatal(err)
	}
	wantSameAsDirect(t, onFlink("PROCESS"), dir+"/mentions", "phrases", dir+"/documents.jsonl", "--each")
	wantLoopbackOnly(t)
}

func TestFlinkEmbeddedCommands(t *testing.T) {
	startFlink(t, "embedded", "cluster")
	everyCommand(t, onFlink("LOOPBACK"))
}

func everyCommand(t *testing.T, runner []string) {
	dir := t.TempDir()
	treebank, gold, tagged := copyFixtures(t, dir)
	wantSameAsDirect(t, runner, dir+"/counts", "count", treebank)
	wantSameAsDirect(t, runner, dir+"/model", "train", treebank, "--method", "btm,ngram")
	wantSameAsDirect(t, runner, dir+"/bracketed", "bracket", tagged, "--model", dir+"/model")
	wantSameAsDirect(t, runner, dir+"/run", "run", tagged, "--treebank", treebank, "--gold", gold, "--method", "crf")
}

func TestFlinkCluster(t *testing.T) {
	cluster := startFlink(t, "cluster", "cluster")
	t.Run("commands", func(t *testing.T) { everyCommand(t, onFlink("PROCESS")) })

	dir := t.TempDir()
	treebank, _, tagged := copyFixtures(t, dir)
	succeed(t, "train", treebank, "--method", "btm,ngram", "--out", dir+"/model")
	corpus := shuffled(t, tagged)
	bracket := []string{"bracket", corpus, "--model", dir + "/model", "--shard-size", "16KB", "--workers", "1"}
	undisturbed := succeed(t, append(slices.Clone(bracket), "--out", dir+"/direct")...)
	parts := func(out string) int {
		names, _ := filepath.Glob(out + "/sentences/*.parquet")
		return len(names)
	}

	// disturb does something to a job that both TaskManagers are working on. If
	// the job does not get over it, the same command must.
	disturb := func(name string, survives bool, do func(*testing.T, *process)) {
		t.Run(name, func(t *testing.T) {
			out := dir + "/" + name
			job := slices.Concat(bracket, onFlink("PROCESS", "--flink_master", flinkREST), []string{"--out", out})
			p := start(t, job...)
			p.await(t, "both workers were busy", func() bool {
				return parts(out) >= 3 && cluster.workers(t, "taskmanager1") != nil && cluster.workers(t, "taskmanager2") != nil
			})
			wantLoopbackOnly(t)
			if done, all := parts(out), parts(dir+"/direct"); done > all*3/4 {
				t.Fatalf("too late: %d parts of %d are written", done, all)
			}
			do(t, p)
			if code := p.exitCode(); survives != (code == 0) {
				t.Fatalf("exit code %d:\n%s", code, &p.stderr)
			}
			if _, err := manifest.Read(t.Context(), out); survives != (err == nil) {
				t.Errorf("reading the manifest gives %v", err)
			}
			if got := succeed(t, job...); got.Written != undisturbed.Written || got.Chunks != undisturbed.Chunks {
				t.Errorf("the summary is %+v, want %+v", got, undisturbed)
			}
			wantSameFiles(t, out, dir+"/direct")
		})
	}
	disturb("worker", true, func(t *testing.T, _ *process) { kill(t, cluster.workers(t, "taskmanager1")[0]) })
	disturb("taskmanager", true, func(t *testing.T, _ *process) {
		kill(t, cluster.pid(t, "taskmanager2"))
		eventually(t, "the worker follows its TaskManager", func() bool { return cluster.workers(t, "taskmanager2") == nil })
		check(t, tool(flinkScript, "start", "taskmanager", "2"))
	})
	disturb("interrupt", false, func(t *testing.T, p *process) {
		check(t, p.Process.Signal(os.Interrupt))
		eventually(t, "Flink cancels the job", func() bool { return slices.Contains(jobStates(t), "CANCELED") })
	})

	t.Run("other build", func(t *testing.T) {
		binary, err := os.ReadFile(os.Getenv(binaryVariable))
		check(t, err)
		check(t, os.WriteFile(dir+"/other", append(binary, 0), 0o700))
		runner := onFlink("PROCESS", "--environment_config", fmt.Sprintf(`{"command":%q}`, dir+"/other"))
		start(t, append([]string{"count", tagged, "--quiet", "--out", dir + "/counts"}, runner...)...).wantFailure(t, 1, "another build")
	})
}

// shuffled writes a corpus of 100,000 sentences drawn from the tokens of a small one.
func shuffled(t *testing.T, tagged string) string {
	data, err := os.ReadFile(tagged)
	check(t, err)
	tokens, random := strings.Fields(string(data)), rand.New(rand.NewPCG(1, 2))
	var text []byte
	for range 100_000 {
		for range 3 + random.IntN(12) {
			text = append(append(text, tokens[random.IntN(len(tokens))]...), ' ')
		}
		text = append(text, "./.\n"...)
	}
	path := filepath.Join(t.TempDir(), "shuffled.txt")
	check(t, os.WriteFile(path, text, 0o600))
	return path
}

func eventually(t *testing.T, what string, holds func() bool) {
	t.Helper()
	for deadline := time.Now().Add(3 * time.Minute); !holds(); time.Sleep(200 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("gave up waiting until %s", what)
		}
	}
}

func jobStates(t *testing.T) (states []string) {
	reply, err := http.Get("http://" + flinkREST + "/jobs")
	check(t, err)
	defer reply.Body.Close()
	var list struct{ Jobs []struct{ Status string } }
	check(t, json.NewDecoder(reply.Body).Decode(&list))
	for _, job := range list.Jobs {
		states = append(states, job.Status)
	}
	return states
}
