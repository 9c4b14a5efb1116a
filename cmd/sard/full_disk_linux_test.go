package main

import (
	"os"
	"path/filepath"
	"testing"

	"golang.org/x/sys/unix"

	"sard/record"
)

// limitFiles stands for a full disk: the daemon can write no file beyond this size.
func (s *served) limitFiles(bytes uint64) {
	s.t.Helper()
	if err := unix.Prlimit(s.cmd.Process.Pid, unix.RLIMIT_FSIZE, &unix.Rlimit{Cur: bytes, Max: unix.RLIM_INFINITY}, nil); err != nil {
		s.t.Fatal(err)
	}
}

func TestTheDaemonGoesOnAfterAFullDisk(t *testing.T) {
	t.Parallel()
	s := serve(t, "--patience", "1s")
	isStuck := func(at record.Snapshot) bool { return at.Blocked != "" }
	s.limitFiles(0)
	if _, stderr, status := sard(t, "submit", exampleCampaign, "--nats", s.nats, "--bench", "sim"); status == 0 {
		t.Errorf("a run was queued with no room: %s", stderr)
	}

	// The journal has no room for its first record.
	s.limitFiles(2000)
	run := s.client(0, "submit", exampleCampaign)
	s.await("the journal fails", isStuck)

	// The stream needs more bytes for a record than the journal does, so it fails first.
	s.limitFiles(150_000)
	s.client(0, "resume")
	s.awaitLog(`(critical write error)`)

	// A folder in the place of the report's temporary file makes that fail too.
	obstacle := filepath.Join(s.data, "runs", run, ".report.html.new")
	if err := os.MkdirAll(filepath.Join(obstacle, "full"), 0o755); err != nil {
		t.Fatal(err)
	}
	s.limitFiles(unix.RLIM_INFINITY)
	s.await("the report fails", func(at record.Snapshot) bool {
		finished := at.Run == run && at.Outcome != ""
		if isStuck(at) && !finished {
			s.client(0, "resume")
		}
		return finished && isStuck(at)
	})
	remove(t, obstacle, ".")
	s.client(0, "resume")
	s.await("the queue is empty", func(at record.Snapshot) bool { return at.Active == "" && len(at.Queue) == 0 })
	s.client(0, "watch", run)
	mustMatchTheExample(t, filepath.Join(s.data, "runs", run))
	mustSard(t, 0, "verify", filepath.Join(s.data, "runs", run))
}
