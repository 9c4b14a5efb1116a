package main

import (
	"io"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"sard/record"
)

const consoleAddress = `(http://127\.0\.0\.1:\d+)`

func askConsole(t *testing.T, method, url string) (status int, body string) {
	t.Helper()
	request, err := http.NewRequestWithContext(t.Context(), method, url, strings.NewReader("{}"))
	if err != nil {
		t.Fatal(err)
	}
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		t.Fatal(err)
	}
	defer response.Body.Close()
	content, err := io.ReadAll(response.Body)
	if err != nil {
		t.Fatal(err)
	}
	return response.StatusCode, string(content)
}

func awaitFrame(t *testing.T, console, text string) {
	t.Helper()
	eventually(t, "the console shows "+text, func() bool {
		_, frame := askConsole(t, http.MethodGet, console+"/api/live")
		return strings.Contains(frame, text)
	})
}

func TestAWatchedRunWaitsForThePageAndOutlastsItsVerdict(t *testing.T) {
	dir := t.TempDir()
	run := startSard(t, runExample(exampleScene, dir, "--watch")...)
	console := run.awaitLog(consoleAddress)
	if status := mustSard(t, 0, "status", "--nats", run.awaitLog(`(nats://\S+)`)); !strings.Contains(status, "idle") {
		t.Errorf("before the page is opened: %s", status)
	}
	_, page := askConsole(t, http.MethodGet, console)
	mustSay(t, page, "<title>sard</title>")
	run.awaitLog("until you press Ctrl-C")
	awaitFrame(t, console, `"verdict":"pass"`)
	run.signal(os.Interrupt)
	run.mustExit(0)
}

func TestTheDemoIsPacedAndCanBeStoppedFromAnotherConsole(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "demo")
	demo := startSard(t, "demo", "--watch", "--out", dir)
	own, nats := demo.awaitLog(consoleAddress), demo.awaitLog(`(nats://\S+)`)
	awaitFrame(t, own, `"state":"running"`)

	const abort = "/api/benches/sim/commands/abort"
	watching := startSard(t, "console", "--nats", nats, "--http", "127.0.0.1:0")
	console := watching.awaitLog(consoleAddress)
	awaitFrame(t, console, `"simulated":true`)
	if status, _ := askConsole(t, http.MethodPost, console+abort); status != http.StatusForbidden {
		t.Errorf("without --control, Stop got status %d", status)
	}
	controlling := startSard(t, "console", "--nats", nats, "--http", "127.0.0.1:0", "--control")
	if status, body := askConsole(t, http.MethodPost, controlling.awaitLog(consoleAddress)+abort); status != http.StatusOK {
		t.Fatalf("with --control, Stop got %d %s", status, body)
	}
	awaitFrame(t, console, `"state":"stopped"`)
	demo.awaitLog("until you press Ctrl-C")
	demo.signal(os.Interrupt)
	demo.mustExit(exitIncomplete)
	if countIn(dir, record.KindVerdict) > 0 {
		t.Error("the demonstration was over before it could be stopped")
	}
	watching.signal(os.Interrupt)
	watching.mustExit(0)
}

func TestAConsoleForOtherMachinesNeedsPasswords(t *testing.T) {
	mustSay(t, mustSard(t, exitBadInput, "console", "--nats", startNATS(t, "").url, "--http", "0.0.0.0:0"), "--access")
	mustSay(t, mustSard(t, exitBadInput, runExample(exampleScene, t.TempDir(), "--http", "0.0.0.0:0")...), "--access")
}
