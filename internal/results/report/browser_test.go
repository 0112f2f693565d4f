package report

import (
	"context"
	"encoding/json"
	"html"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/chunkbeam/chunkbeam/schemas"
)

// probe shows the report in frames of a phone's and a desktop's width, and
// writes down what the browser made of it.
const probe = `<!DOCTYPE html><meta charset="utf-8"><link rel="icon" href="data:,">
<iframe src="report.html" width="340"></iframe><iframe src="report.html" width="1280"></iframe><pre id="result"></pre>
<script>
onload = () => result.textContent = JSON.stringify([...document.querySelectorAll("iframe")].map(frame => {
  const page = frame.contentDocument, all = selector => [...page.querySelectorAll(selector)];
  const box = selector => page.querySelector(selector).getBoundingClientRect();
  const inOrder = tokens =>
    tokens.sort((a, b) => a.getBoundingClientRect().left - b.getBoundingClientRect().left).map(t => t.textContent).join(" ");
  return {
    Width: +frame.width,
    Overflow: page.documentElement.scrollWidth - page.documentElement.clientWidth,
    Foreign: all("script, q").length,
    Fetched: frame.contentWindow.performance.getEntriesByType("resource").length,
    Charts: all("svg").filter(svg => svg.getBBox().height > 100 && svg.getBoundingClientRect().width > 200).length,
    DeadLinks: all("nav a").filter(a => !page.querySelector(a.hash)).length,
    GoldAbove: box(".gold").bottom <= box(".predicted").top,
    Arabic: inOrder(all(".sentence[dir=rtl] .token")),
    ArabicTree: inOrder(all(".tree[dir=rtl] .token")),
    Word: page.querySelector(".token bdi").textContent,
  };
}));
</script>`

func findChromium(t *testing.T) string {
	t.Helper()
	for _, name := range []string{"chromium", "chromium-browser", "google-chrome"} {
		if path, err := exec.LookPath(name); err == nil {
			return path
		}
	}
	if os.Getenv("CI") != "" {
		t.Fatal("CI needs chromium on PATH")
	}
	t.Skip("no chromium on PATH")
	return ""
}

func TestInChromium(t *testing.T) {
	if testing.Short() {
		t.Skip("starts a browser")
	}
	chromium := findChromium(t)
	const word = "圖書館<q>&amp;averylongwordwithnobreak"
	page := fullPage(t, word, 25)
	arabic := schemas.Sentence{Words: []string{"هو", "زار", "New", "York", "أمس"}, Chunks: []schemas.Chunk{{Start: 1, End: 4, Label: "VP"}}}
	page.Samples[1], page.Samples[2] = arabic, arabic
	page.Samples[2].Brackets = []schemas.Chunk{{End: 5, Label: "S"}, arabic.Chunks[0]}
	files := map[string]string{"/": probe, "/report.html": render(t, page)}
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Content-Type", "text/html") // the page must name its own encoding
		if _, err := io.WriteString(w, files[r.URL.Path]); err != nil {
			t.Error(err)
		}
	}))
	defer server.Close()

	args := []string{
		"--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
		"--disable-component-update", "--disable-sync", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
		"--user-data-dir=" + t.TempDir(), "--dump-dom",
	}
	if os.Geteuid() == 0 { // Chromium will not start as root otherwise
		args = append(args, "--no-sandbox")
	}
	ctx, cancel := context.WithTimeout(t.Context(), 3*time.Minute)
	defer cancel()
	var messages strings.Builder
	command := exec.CommandContext(ctx, chromium, append(args, server.URL)...)
	command.Stderr, command.WaitDelay = &messages, 10*time.Second
	dom, err := command.Output()
	result := regexp.MustCompile(`<pre id="result">(.+)</pre>`).FindSubmatch(dom)
	if err != nil || result == nil {
		t.Fatalf("%v\n%s\n%s", err, messages.String(), dom)
	}

	type layout struct {
		Width, Overflow, Foreign, Fetched, Charts, DeadLinks int
		GoldAbove                                            bool
		Word, Arabic, ArabicTree                             string
	}
	var frames []layout
	if err := json.Unmarshal([]byte(html.UnescapeString(string(result[1]))), &frames); err != nil || len(frames) != 2 {
		t.Fatalf("%v: %s", err, result[1])
	}
	for _, got := range frames {
		const fromTheLeft = "أمس New York زار هو"
		want := layout{Width: got.Width, Charts: 8, GoldAbove: true, Word: word, Arabic: fromTheLeft, ArabicTree: fromTheLeft}
		if got != want {
			t.Errorf("got %+v\nwant %+v", got, want)
		}
	}
}
