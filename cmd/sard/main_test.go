package main

import (
	"bytes"
	"os"
	"runtime/debug"
	"strings"
	"sync"
	"testing"

	"sard/internal/view/terminal"

	"github.com/spf13/cobra"
)

// asSard makes the test binary act as sard, so that tests can start it as a process of its own.
const asSard = "SARD_TEST_AS_SARD"

// scratch is the temporary folder of the processes that tests start.
var scratch string

func TestMain(m *testing.M) {
	switch {
	case os.Getenv(asSard) != "":
		main()
	case os.Getenv(asNATS) != "":
		serveNATS()
	}
	// These tests make much garbage on a small heap, so the default would collect all the time.
	debug.SetGCPercent(400)
	var err error
	if scratch, err = os.MkdirTemp("", "sard-test-"); err != nil {
		panic(err)
	}
	defer os.RemoveAll(scratch)
	m.Run()
}

// output is a buffer that a command may write while the test reads.
type output struct {
	mu   sync.Mutex
	text bytes.Buffer
}

func (o *output) Write(p []byte) (int, error) {
	o.mu.Lock()
	defer o.mu.Unlock()
	return o.text.Write(p)
}

func (o *output) String() string {
	o.mu.Lock()
	defer o.mu.Unlock()
	return o.text.String()
}

// sard runs a command in this process.
func sard(t testing.TB, args ...string) (stdout, stderr string, status exitStatus) {
	t.Helper()
	var out, logs output
	status = execute(t.Context(), args, strings.NewReader(""), &out, &logs)
	return out.String(), logs.String(), status
}

// mustSard is sard for a command that should end with this status. It returns both outputs as one.
func mustSard(t testing.TB, want exitStatus, args ...string) string {
	t.Helper()
	stdout, stderr, status := sard(t, args...)
	if status != want {
		t.Fatalf("sard %s: exit status %d, want %d\n%s%s", strings.Join(args, " "), status, want, stdout, stderr)
	}
	return stdout + stderr
}

func mustSay(t testing.TB, text string, wants ...string) {
	t.Helper()
	for _, want := range wants {
		// Text for people may be wrapped anywhere.
		if !strings.Contains(terminal.OneLine(text), terminal.OneLine(want)) {
			t.Errorf("%q is missing from:\n%s", want, text)
		}
	}
}

func TestEveryCommandHasAnExample(t *testing.T) {
	var visit func(*cobra.Command)
	visit = func(cmd *cobra.Command) {
		if cmd.Short == "" || !strings.Contains(cmd.Example, cmd.CommandPath()) {
			t.Errorf("%s has no summary, or no example of itself", cmd.CommandPath())
		}
		for _, sub := range cmd.Commands() {
			visit(sub)
		}
	}
	visit(newRootCommand())
}

func TestBadUsageExitsWith2(t *testing.T) {
	for args, want := range map[string]string{
		"rnu":                           "run",
		"run":                           "usage: sard run CAMPAIGN",
		"run c.yaml --bench sim --fast": "sard run --help",
		"run nowhere.yaml --bench sim":  "nowhere.yaml",
		"demo --strategy smrt":          `did you mean "smart"?`,
		"demo --speed -1":               "--speed",
		"demo --accuracy 5":             "as in 5%",
		"init --example wach":           `did you mean "watch"?`,
	} {
		mustSay(t, mustSard(t, exitBadInput, strings.Fields(args)...), want)
	}
}

func TestVersionAndCompletion(t *testing.T) {
	mustSay(t, mustSard(t, 0, "version"), "records of format 1")
	mustSay(t, mustSard(t, 0, "completion", "bash"), "__start_sard")
	mustSay(t, mustSard(t, 0, "__complete", "run", "--strategy", ""), "fixed\nsmart\nscreen")
}
