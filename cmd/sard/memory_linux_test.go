package main

import (
	"context"
	"encoding/json"
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"
	"time"
)

// BenchmarkDaemonMemory takes `sard serve`, with its NATS server, post-processor, simulator and
// report, through a campaign of 500 scanned tests, with a console page open.
func BenchmarkDaemonMemory(b *testing.B) {
	var text strings.Builder
	text.WriteString("device: {name: Large, category: other, size_mm: [120, 60, 8]}\nrules: fcc-kdb447498\npositions:\n")
	for i := range 50 {
		fmt.Fprintf(&text, "  - {name: p%d, exposure: body, phantom: flat, separation_mm: 5}\n", i)
	}
	text.WriteString("radios:\n")
	for i := range 10 {
		mhz := 800 + 200*i
		fmt.Fprintf(&text, "  - {name: r%d, technology: generic, antenna: a, band_mhz: [%d, %d], tune_up_dbm: 24, channels: [{channel: 1, freq_mhz: %d}]}\n", i, mhz-1, mhz+1, mhz)
	}
	campaign, scene := writeFile(b, b.TempDir(), "campaign.yaml", text.String()), writeFile(b, b.TempDir(), "scene.yaml", "sources: [{field: hotspot, sar_1g: 0.5}]")
	for b.Loop() {
		data := b.TempDir()
		daemon := startSard(b, "serve", "--bench", "sim", "--scene", scene, "--data", data, "--listen", "127.0.0.1:0", "--http", "127.0.0.1:0")
		page, closePage := context.WithCancel(b.Context())
		console, shown := daemon.awaitLog(`console is at (\S+)`), make(chan int)
		go func() { shown <- pollConsole(page, console) }()
		run, _, status := sard(b, "submit", campaign, "--wait", "--nats", daemon.awaitLog(`on NATS at (\S+),`))
		run, _, _ = strings.Cut(run, "\n")
		daemon.awaitLog("run " + run + ": pass")
		closePage()
		if scans := <-shown; scans < 450 {
			b.Fatalf("the page was last shown %d scans", scans)
		}
		if tests := len(resultsIn(b, filepath.Join(data, "runs", run)).Tests); status != 0 || tests != 500 {
			b.Fatalf("exit status %d, with %d tests", status, tests)
		}
		peak := regexp.MustCompile(`VmHWM:\s*(\d+) kB`).FindStringSubmatch(contentOf(b, fmt.Sprintf("/proc/%d/status", daemon.cmd.Process.Pid)))
		kB, _ := strconv.ParseFloat(peak[1], 64)
		b.ReportMetric(kB/1000, "peak-MB")
		daemon.signal(os.Interrupt)
		daemon.mustExit(0)
		b.ReportMetric((daemon.cmd.ProcessState.UserTime() + daemon.cmd.ProcessState.SystemTime()).Seconds(), "cpu-s")
	}
}

// pollConsole asks for frames as a page does until ctx ends, and returns how many scans were last listed.
func pollConsole(ctx context.Context, console string) (scans int) {
	var frame struct {
		Revision   int64
		SummaryTag string `json:"summary_tag"`
		ScanTag    string `json:"scan_tag"`
		Summary    struct{ Scans []struct{} }
	}
	pause := time.NewTicker(100 * time.Millisecond)
	defer pause.Stop()
	for ; ctx.Err() == nil; <-pause.C {
		response, err := http.Get(fmt.Sprintf("%s/api/live?after=%d&summary_tag=%s&scan_tag=%s", console, frame.Revision, frame.SummaryTag, frame.ScanTag))
		if err != nil {
			return 0
		}
		err = json.NewDecoder(response.Body).Decode(&frame)
		_ = response.Body.Close()
		if err != nil {
			return 0
		}
	}
	return len(frame.Summary.Scans)
}
