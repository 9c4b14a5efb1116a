package main

import (
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"
)

// asNATS makes the test binary act as a stock NATS server.
const asNATS = "SARD_TEST_AS_NATS"

// patience is generous, since tests share their machine.
const patience = 2 * time.Minute

func serveNATS() {
	options, err := server.ProcessConfigFile(os.Getenv(asNATS))
	if err != nil {
		panic(err)
	}
	s, err := server.NewServer(options)
	if err != nil {
		panic(err)
	}
	s.ConfigureLogger()
	s.Start()
	s.WaitForShutdown()
	os.Exit(0)
}

// process is a program that a test has started. It is killed when the test ends.
type process struct {
	t              testing.TB
	cmd            *exec.Cmd
	stdout, stderr output
	ended          chan struct{}
}

func start(t testing.TB, role string, args ...string) *process {
	t.Helper()
	self, err := os.Executable()
	if err != nil {
		t.Fatal(err)
	}
	p := &process{t: t, cmd: exec.Command(self, args...), ended: make(chan struct{})}
	// A killed process leaves its temporary files behind, so they go where the test cleans up.
	p.cmd.Env, p.cmd.Stdout, p.cmd.Stderr = append(os.Environ(), role, "TMPDIR="+scratch), &p.stdout, &p.stderr
	if err := p.cmd.Start(); err != nil {
		t.Fatal(err)
	}
	go func() {
		defer close(p.ended)
		_ = p.cmd.Wait() // the exit status is read from ProcessState
	}()
	t.Cleanup(func() {
		p.kill()
		if t.Failed() {
			t.Logf("%s %s:\n%s%s", role, strings.Join(args, " "), &p.stdout, &p.stderr)
		}
	})
	return p
}

func startSard(t testing.TB, args ...string) *process { return start(t, asSard+"=1", args...) }

func (p *process) kill() {
	_ = p.cmd.Process.Kill() // it may have ended already
	<-p.ended
}

func (p *process) signal(s os.Signal) {
	p.t.Helper()
	if err := p.cmd.Process.Signal(s); err != nil {
		p.t.Skipf("cannot send %v here: %v", s, err)
	}
}

func (p *process) hasEnded() bool {
	select {
	case <-p.ended:
		return true
	default:
		return false
	}
}

func (p *process) mustExit(want exitStatus) {
	p.t.Helper()
	eventually(p.t, "the process ends", p.hasEnded)
	if got := p.cmd.ProcessState.ExitCode(); got != int(want) {
		p.t.Fatalf("exit status %d, want %d", got, want)
	}
}

// awaitLog returns the pattern's last group, once the process has logged it.
func (p *process) awaitLog(pattern string) string {
	p.t.Helper()
	var groups []string
	eventually(p.t, "the log has "+pattern, func() bool {
		ended := p.hasEnded()
		groups = regexp.MustCompile(pattern).FindStringSubmatch(p.stderr.String())
		if groups == nil && ended {
			p.t.Fatalf("the process ended without logging %s", pattern)
		}
		return groups != nil
	})
	return groups[len(groups)-1]
}

func eventually(t testing.TB, what string, holds func() bool) {
	t.Helper()
	poll := time.NewTicker(10 * time.Millisecond)
	defer poll.Stop()
	for deadline := time.Now().Add(patience); !holds(); <-poll.C {
		if time.Now().After(deadline) {
			t.Fatalf("gave up waiting until %s", what)
		}
	}
}

func freePort(t testing.TB) int {
	t.Helper()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	defer listener.Close()
	return listener.Addr().(*net.TCPAddr).Port
}

// natsServer is a NATS server in a process of its own, which keeps its port and store when restarted.
type natsServer struct {
	*process
	url, config string
}

func startNATS(t testing.TB, moreConfig string) *natsServer {
	t.Helper()
	dir, port := t.TempDir(), freePort(t)
	s := &natsServer{url: fmt.Sprintf("nats://127.0.0.1:%d", port)}
	s.config = writeFile(t, dir, "nats.conf", fmt.Sprintf("listen: 127.0.0.1:%d\njetstream {store_dir: %q}\n%s", port, dir, moreConfig))
	s.restart(t)
	return s
}

func (s *natsServer) restart(t testing.TB) {
	s.process = start(t, asNATS+"="+s.config)
	s.awaitLog("Server is ready")
}

// plainClient is a NATS client that knows nothing of sard.
func plainClient(t testing.TB, url string, options ...nats.Option) *nats.Conn {
	t.Helper()
	conn, err := nats.Connect(url, options...)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(conn.Close)
	return conn
}

// startSim runs `sard sim`, and returns its bench file.
func startSim(t testing.TB, scene string, args ...string) (_ *process, benchFile string) {
	t.Helper()
	benchFile = filepath.Join(t.TempDir(), "bench.yaml")
	sim := startSard(t, append([]string{"sim", "--scene", scene, "--out", benchFile}, args...)...)
	sim.awaitLog("is ready")
	return sim, benchFile
}
