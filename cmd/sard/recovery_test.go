package main

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"net"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/simonvetter/modbus"

	hilsim "sard/hil-sim"
	"sard/internal/input/bench"
	"sard/internal/service/journal"
	"sard/record"
)

var kills = flag.Int("kills", 3, "how many runs to kill at a random moment")

func loadBench(t *testing.T, path string) *bench.File {
	t.Helper()
	file, err := bench.Load(path)
	if err != nil {
		t.Fatal(err)
	}
	return file
}

func mustHaveNoContact(t *testing.T, benchFile string) {
	t.Helper()
	control, err := hilsim.Dial(t.Context(), loadBench(t, benchFile).Simulator.Address)
	if err != nil {
		t.Fatal(err)
	}
	defer control.Close()
	if contacts, err := control.Contacts(t.Context()); contacts > 0 || err != nil {
		t.Errorf("%d contacts with a phantom; %v", contacts, err)
	}
}

func TestCtrlCMakesTheBenchSafeAndTheRunResumes(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	_, benchFile := startSim(t, exampleScene, "--speed", "100")
	args := []string{"run", exampleCampaign, "--bench", benchFile, "--out", dir}
	run := startSard(t, args...)
	eventually(t, "the area scan is under way", func() bool { return pointsIn(dir) >= 20 })
	run.signal(os.Interrupt)
	run.mustExit(exitIncomplete)
	mustSay(t, run.stderr.String(), "the readings are kept")
	if results := resultsIn(t, dir); results.Verdict != "incomplete" || len(results.Reasons) == 0 {
		t.Errorf("results after Ctrl-C: %+v", results)
	}

	file := loadBench(t, benchFile)
	if z := robotHeightMM(t, file.Robot.Address); z < file.TravelZMM-1 {
		t.Errorf("the probe is at z %g mm, under the travel height of %g", z, file.TravelZMM)
	}
	if state := askInstrument(t, file.Tester.Address, "SOUR:GSM:SIGN:CELL:STAT?"); state != "OFF" {
		t.Errorf("the tester's cell is %s", state)
	}

	kept := recordsIn(t, dir)
	startSard(t, args...).mustExit(0)
	mustMatchTheExample(t, dir)
	mustHaveNoContact(t, benchFile)
	// The operator confirms, and the reference is read again, before the scan goes on.
	after := recordsIn(t, dir)[len(kept):]
	confirmed := slices.IndexFunc(after, func(r record.Record) bool { return r.Answer != nil })
	ordered := slices.IndexFunc(after, func(r record.Record) bool { return r.Order != nil })
	if confirmed < 0 || ordered < confirmed || after[ordered].Order.Purpose != record.PurposeRecheck {
		t.Errorf("the run went on with %+v", after[ordered].Order)
	}
}

// robotHeightMM reads the igus controller's Z, in hundredths of a millimetre with the low word first.
func robotHeightMM(t *testing.T, address string) float64 {
	t.Helper()
	client, err := modbus.NewClient(&modbus.ClientConfiguration{URL: address, Timeout: patience})
	if err == nil {
		err = client.Open()
	}
	if err != nil {
		t.Fatal(err)
	}
	defer client.Close()
	words, err := client.ReadRegisters(134, 2, modbus.INPUT_REGISTER)
	if err != nil {
		t.Fatal(err)
	}
	return float64(int32(words[1])<<16|int32(words[0])) / 100
}

func askInstrument(t *testing.T, address, query string) (reply string) {
	t.Helper()
	conn, err := net.Dial("tcp", strings.TrimPrefix(address, "tcp://"))
	if err != nil {
		t.Fatal(err)
	}
	defer conn.Close()
	fmt.Fprintln(conn, query)
	if _, err := fmt.Fscan(conn, &reply); err != nil {
		t.Fatal(err)
	}
	return reply
}

// Each run has its daemon, post-processor or NATS server killed once, on the bench with noise.
func TestKillAtARandomMoment(t *testing.T) {
	t.Parallel()
	scene, undisturbed := edited(t, exampleScene, "ideal: true", ""), t.TempDir()
	mustSard(t, 0, runExample(scene, undisturbed)...)
	want, records := resultsIn(t, undisturbed).Tests[0], len(recordsIn(t, undisturbed))
	for seed := range *kills {
		victim := []string{"daemon", "postproc", "nats"}[seed%3]
		moment := 1 + rand.New(rand.NewPCG(uint64(seed), 2)).IntN(records-1)
		t.Run(fmt.Sprintf("%d,%s,record=%d", seed, victim, moment), func(t *testing.T) {
			dir := killAndRecover(t, scene, victim, moment)
			results := resultsIn(t, dir)
			if results.Verdict != "pass" || len(results.Tests) != 3 {
				t.Fatalf("results: %+v", results)
			}
			got := results.Tests[0]
			t.Logf("1 g %+.3f %%, 10 g %+.3f %%", 100*(got.SAR1g/want.SAR1g-1), 100*(got.SAR10g/want.SAR10g-1))
			mustBeNear(t, "1 g SAR", got.SAR1g, want.SAR1g, 0.5)
			mustBeNear(t, "10 g SAR", got.SAR10g, want.SAR10g, 0.5)
			recordsIn(t, dir)
			mustSard(t, 0, "verify", dir)
		})
	}
}

func killAndRecover(t *testing.T, scene, victim string, moment int) (dir string) {
	data, server := t.TempDir(), startNATS(t, "")
	// The pace lets the kill find the robot moving, and come before the run is over.
	_, benchFile := startSim(t, scene, "--speed", "300")
	serve := []string{"serve", "--bench", benchFile, "--data", data, "--http", "127.0.0.1:0", "--nats", server.url, "--shared-postproc"}
	worker, daemon := startSard(t, "postproc", "--nats", server.url), startSard(t, serve...)
	daemon.awaitLog("is on NATS")
	name := strings.TrimSpace(mustSard(t, 0, "submit", exampleCampaign, "--nats", server.url, "--bench", "sim"))
	dir = filepath.Join(data, "runs", name)
	var before []byte
	eventually(t, "the moment comes", func() bool {
		before, _ = os.ReadFile(filepath.Join(dir, journal.FileName))
		return strings.Count(string(before), "\n") >= moment || countIn(dir, record.KindVerdict) > 0
	})
	switch victim {
	case "daemon":
		daemon.kill()
		startSard(t, serve...)
	case "postproc":
		worker.kill()
		startSard(t, "postproc", "--nats", server.url)
	case "nats":
		server.kill()
		server.restart(t)
	}
	eventually(t, "the queue is empty", func() bool {
		queued, err := filepath.Glob(filepath.Join(data, "queue", "*.json"))
		return err == nil && len(queued) == 0
	})
	mustHaveNoContact(t, benchFile)
	if !strings.HasPrefix(contentOf(t, filepath.Join(dir, journal.FileName)), string(before[:strings.LastIndex(string(before), "\n")])) {
		t.Error("records from before the kill are lost")
	}
	// A late watcher gets the whole run from the stream, whatever happened to the server.
	watched, _, _ := sard(t, "watch", name, "--json", "--nats", server.url, "--bench", "sim")
	if got, want := strings.Count(watched, `"kind":"reading"`), countIn(dir, record.KindReading); got != want {
		t.Errorf("the stream has %d readings, and the folder %d", got, want)
	}
	return dir
}

func TestATornLastRecordLosesNothingBeforeIt(t *testing.T) {
	t.Parallel()
	whole, dir := t.TempDir(), t.TempDir()
	mustSard(t, 0, runExample(exampleScene, whole)...)
	lines := strings.SplitAfter(contentOf(t, filepath.Join(whole, journal.FileName)), "\n")
	kept := strings.Join(lines[:len(lines)-40], "")
	writeFile(t, dir, journal.FileName, kept+lines[len(lines)-40][:50])
	mustSard(t, 0, runExample(exampleScene, dir)...)
	mustMatchTheExample(t, dir)
	if !strings.HasPrefix(contentOf(t, filepath.Join(dir, journal.FileName)), kept) {
		t.Error("whole records were lost")
	}
	mustSard(t, 0, "verify", dir)
}
