package main

import (
	"context"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"
)

func TestTheBenchGuidesWorkWordForWord(t *testing.T) {
	for _, tool := range []string{"bash", "mbpoll", "lxi"} {
		if _, err := exec.LookPath(tool); err != nil && os.Getenv("CI") == "" {
			t.Skip(err)
		}
	}
	t.Parallel()
	for guide, wants := range map[string][]string{
		"simulator.md":   {"faults 0", "[130]: \t4", "N1911A", " 0 contacts"},
		"phantoms.md":    {"taught_mm: [[2", "shape: stl"},
		"bench-setup.md": {"[0]: \t980", "OB1", "wrote bench.yaml", "PASS", " 0 contacts"},
	} {
		script, base := strings.Join(shellLines(t, "../../docs/"+guide), "\n"), freePorts(t, 6)
		script = regexp.MustCompile(`\b502\d\b`).ReplaceAllStringFunc(script, func(port string) string {
			return strconv.Itoa(base + int(port[3]-'0'))
		})
		// Listing the ports opens them, and they are not ours. The first guide's test runs the whole phone.
		script = strings.NewReplacer("sard bench ports", "sard bench ports --help", "sard run ", "sard run --help ").Replace(script)
		mustSay(t, runShell(t, script), wants...)
	}
}

// runShell runs a script in an empty folder, with this binary as sard, and fails on any command that does.
func runShell(t *testing.T, script string) string {
	t.Helper()
	bin := t.TempDir()
	self, err := os.Executable()
	if err == nil {
		err = os.Symlink(self, filepath.Join(bin, "sard"))
	}
	if err != nil {
		t.Fatal(err)
	}
	ctx, cancel := context.WithTimeout(t.Context(), patience)
	defer cancel()
	shell := exec.CommandContext(ctx, "bash", "-ec", "trap 'kill $(jobs -p) 2>/dev/null || true' EXIT\n"+script+"\nwait")
	shell.Dir, shell.WaitDelay = t.TempDir(), time.Second
	shell.Cancel = func() error { return shell.Process.Signal(syscall.SIGTERM) }
	shell.Env = append(os.Environ(), asSard+"=1", "TMPDIR="+scratch, "PATH="+bin+string(os.PathListSeparator)+os.Getenv("PATH"))
	output, err := shell.CombinedOutput()
	if err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
	return string(output)
}

// freePorts returns the first of n free ports in a row, below those that the system hands out.
func freePorts(t *testing.T, n int) int {
	t.Helper()
	for base, free := 20_000+os.Getpid()%1000*10, 0; base+free < 32_000; {
		if listener, err := net.Listen("tcp", fmt.Sprint("127.0.0.1:", base+free)); err != nil || listener.Close() != nil {
			base, free = base+n, 0
			continue
		}
		free++
		if free == n {
			return base
		}
	}
	t.Fatal("no ports are free")
	return 0
}
