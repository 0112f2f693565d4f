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
)

// probe shows the report in frames of a phone's and a desktop's width, and
// writes down what the browser made of it.
const probe = `<!DOCTYPE html><meta charset="utf-8"><link rel="icon" href="data:,">
<iframe src="report.html" width="340"></iframe><iframe src="report.html" width="1280"></iframe><pre id="result"></pre>
<script>
onload = () => result.textContent = JSON.stringify([...document.querySelectorAll("iframe")].map(frame => {
  const page = frame.contentDocument, all = selector => [...page.querySelectorAll(selector)];
  const box = selector => page.querySelector(selector).getBoundingClientRect();
  return {
    Width: +frame.width,
    Overflow: page.documentElement.scrollWidth - page.documentElement.clientWidth,
    Foreign: all("script, q").length,
    Fetched: frame.contentWindow.performance.getEntriesByType("resource").length,
    Charts: all("svg").filter(svg => svg.getBBox().height > 100 && svg.getBoundingClientRect().width > 200).length,
    DeadLinks: all("nav a").filter(a => !page.querySelector(a.hash)).length,
    GoldAbove: box(".gold").bottom <= box(".predicted").top,
    Word: page.querySelector(".token").textContent,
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
	files := map[string]string{"/": probe, "/report.html": render(t, fullPage(t, word, 25))}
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
		Word                                                 string
	}
	var frames []layout
	if err := json.Unmarshal([]byte(html.UnescapeString(string(result[1]))), &frames); err != nil || len(frames) != 2 {
		t.Fatalf("%v: %s", err, result[1])
	}
	for _, got := range frames {
		if want := (layout{Width: got.Width, Charts: 8, GoldAbove: true, Word: word}); got != want {
			t.Errorf("got %+v\nwant %+v", got, want)
		}
	}
}
