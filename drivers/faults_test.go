package drivers_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"runtime"
	"slices"
	"sync"
	"testing"
	"time"

	"sard/drivers/probe"
	"sard/drivers/robot"
	"sard/drivers/scpi"
	hilsim "sard/hil-sim"
)

// A job readies a bench and returns some work. The work may return an error, but fails the test
// itself if a driver hands back a wrong value. Successive values differ, so a stale one shows.
type job func(bench) func() error

func moves(b bench) func() error {
	r := b.robot()
	return func() error {
		if err := r.Enable(b.t.Context()); err != nil {
			return err
		}
		return untilError(2, func(i int) error { return b.move(r, []robot.Pose{nearShell, higher}[i]) })
	}
}

// gantryMoves stays above the tanks, since it may have to home.
func gantryMoves(b bench) func() error {
	r := b.robot()
	return func() error {
		if err := errors.Join(r.Enable(b.t.Context()), r.Home(b.t.Context())); err != nil {
			return err
		}
		return untilError(2, func(i int) error { return b.move(r, robot.Pose{X: 400 + 10*float64(i), Z: 300, C: 180}) })
	}
}

func readings(b bench) func() error {
	r, readout := b.robot(), b.readout()
	b.radiate()
	var want [2]probe.Reading
	read := func(i int) error {
		must(b.t, b.move(r, []robot.Pose{nearShell, higher}[i%2]))
		got, err := readout.Read(b.t.Context(), time.Duration(60+i%2*120)*time.Millisecond)
		if want[i%2].Integration == 0 {
			want[i%2] = got
		}
		if err == nil && !sameVolts(got, want[i%2]) {
			b.t.Errorf("read %v, not %v", got, want[i%2])
		}
		return err
	}
	must(b.t, untilError(2, read))
	return func() error { return untilError(4, read) }
}

func powers(b bench) func() error {
	meter, generator := b.meter(), b.generator()
	must(b.t, b.hands.Dipole(b.t.Context(), "flat", 900))
	return func() error {
		return untilError(2, func(i int) error {
			if err := generator.On(b.t.Context(), 900, float64(i)); err != nil {
				return err
			}
			dBm, err := meter.AverageDBm(b.t.Context(), 900)
			if err == nil && math.Abs(dBm-float64(10+i)) > 0.01 {
				b.t.Errorf("read %v dBm, not %d", dBm, 10+i)
			}
			return err
		})
	}
}

func calls(b bench) func() error {
	meter, tester := b.meter(), b.tester()
	must(b.t, b.hands.Cable(b.t.Context()))
	return func() error {
		if err := tester.Connect(b.t.Context(), scpi.Call{Technology: "wcdma", Band: "1", Channel: 9750}); err != nil {
			return err
		}
		on, err := meter.AverageDBm(b.t.Context(), 1950)
		if err := errors.Join(err, tester.Check(b.t.Context()), tester.Off(b.t.Context())); err != nil {
			return err
		}
		off, err := meter.AverageDBm(b.t.Context(), 1950)
		if math.Abs(on-33) > 0.01 || off > -40 {
			b.t.Errorf("%v dBm in the call, %v after it", on, off)
		}
		return err
	}
}

func untilError(times int, step func(i int) error) error {
	for i := range times {
		if err := step(i); err != nil {
			return err
		}
	}
	return nil
}

var (
	linkFaults = []string{"late-reply", "slow-reply", "silence", "echo", "dropped-link", "single-client", "unplug"}
	textFaults = slices.Concat(linkFaults, []string{"nul-padding", "no-terminator", "echo-settings"})
	lineFaults = slices.Concat(textFaults, []string{"overflow", "odd-sentinel"})
	scpiFaults = slices.Concat(textFaults, []string{"ignored-write"})
	readFaults = slices.Concat(lineFaults, []string{"ignored-write"})
	moveFaults = slices.Concat(linkFaults, []string{"swapped-words", "shifted-address", "emergency-stop", "stall",
		"silent-stall", "ignored-write"})
	// These may end in an error even when they strike once.
	needOperator = []string{"unplug", "single-client", "shifted-address", "emergency-stop", "stall", "silent-stall", "dropped-call"}
)

var rigs = []struct {
	name, device string
	options      hilsim.Options
	job          job
	faults       []string
}{
	{"robot", "robot", hilsim.Options{}, moves, moveFaults},
	{"robot RTU", "robot", hilsim.Options{RobotRTU: true}, moves, moveFaults},
	{"robot RTU over TCP", "robot", hilsim.Options{RobotRTU: true, SerialOverTCP: true}, moves, linkFaults},
	{"gantry", "robot", gantry, gantryMoves, []string{"late-reply", "slow-reply", "silence", "echo"}},
	{"keithley", "readout", hilsim.Options{}, readings, readFaults},
	{"keithley over TCP", "readout", hilsim.Options{Readout: "keithley-2700", SerialOverTCP: true}, readings, readFaults},
	{"34970A", "readout", hilsim.Options{Readout: "keysight-34970a"}, readings, []string{"late-reply", "no-terminator", "ignored-write"}},
	{"line", "readout", hilsim.Options{Readout: "line"}, readings, lineFaults},
	{"keysight meter", "meter", hilsim.Options{}, powers, readFaults},
	{"NRP", "meter", hilsim.Options{Meter: "rs-nrp"}, powers, readFaults},
	{"generator", "generator", hilsim.Options{}, powers, scpiFaults},
	{"tester", "tester", hilsim.Options{}, calls, slices.Concat(scpiFaults, []string{"dropped-call"})},
}

// A fault that strikes once is survived. One that persists may give errors, but never a wrong
// value or a contact, and the driver works again once it is over.
func TestInjectedFaults(t *testing.T) {
	// The cases mostly wait for time-outs, so far more run at once than there are cores.
	slots := make(chan struct{}, 24)
	var running sync.WaitGroup
	defer running.Wait()
	for _, rig := range rigs {
		for _, kind := range rig.faults {
			for _, f := range []hilsim.Fault{{Times: 1}, {Times: 1, AfterRequests: 5}, {Times: 6, AfterRequests: 2}} {
				f.Kind, f.Device, f.DelayMS = kind, rig.device, 1.2*timeoutMS
				slots <- struct{}{}
				running.Go(func() {
					defer func() { <-slots }()
					t.Run(fmt.Sprintf("%s/%s/%d after %d", rig.name, kind, f.Times, f.AfterRequests), func(t *testing.T) {
						b := start(t, rig.options)
						workThroughFault(b, rig.job(b), f)
					})
				})
			}
		}
	}
}

func workThroughFault(b bench, work func() error, f hilsim.Fault) {
	must(b.t, b.Inject(f))
	var err error
	for range f.Times + 2 {
		err = work()
		if err == nil {
			continue
		}
		b.t.Log(err)
		if f.Times == 1 && !slices.Contains(needOperator, f.Kind) {
			b.t.Errorf("did not survive: %v", err)
		}
		must(b.t, b.hands.Release(b.t.Context()))
	}
	if err != nil || b.Strikes() == 0 {
		b.t.Errorf("after %d strikes: %v", b.Strikes(), err)
	}
}

func TestFaultsThatNeedTheOperatorAreMatchable(t *testing.T) {
	for _, kind := range []string{"emergency-stop", "stall", "silent-stall"} {
		b := start(t, hilsim.Options{})
		r := b.robot()
		must(t, b.Inject(hilsim.Fault{Kind: kind}))
		if err := b.move(r, nearShell); !errors.Is(err, robot.ErrFault) {
			t.Errorf("%s: %v", kind, err)
		}
	}
	b := start(t, hilsim.Options{})
	tester := b.tester()
	must(t, b.hands.Cable(t.Context()), tester.Connect(t.Context(), pcs661), b.Inject(hilsim.Fault{Kind: "dropped-call"}))
	if err := tester.Check(t.Context()); !errors.Is(err, scpi.ErrCallDropped) {
		t.Errorf("dropped-call: %v", err)
	}
}

// Had the stop waited, the poll would have been tried again, and answered.
func TestAStopOvertakesAHungPoll(t *testing.T) {
	t.Parallel()
	for _, rtu := range []bool{false, true} {
		b := start(t, hilsim.Options{RobotRTU: rtu})
		b.timeoutMS = 5000
		r := b.robot()
		must(t, b.Inject(hilsim.Fault{Kind: "silence", Device: "robot"}))
		polled := make(chan error, 1)
		go func() {
			_, err := r.Pose(t.Context())
			polled <- err
		}()
		for b.Strikes() == 0 {
			runtime.Gosched()
		}
		must(t, r.Stop(t.Context()))
		if err := <-polled; !errors.Is(err, context.Canceled) {
			t.Errorf("RTU %v: the poll ended with %v", rtu, err)
		}
	}
}

func TestAPoseThatStaysGarbledIsAFault(t *testing.T) {
	b := start(t, hilsim.Options{})
	r := b.robot()
	must(t, b.Inject(hilsim.Fault{Kind: "swapped-words", Times: 5}))
	if pose, err := r.Pose(t.Context()); !errors.Is(err, robot.ErrFault) {
		t.Errorf("%v, %v", pose, err)
	}
	if pose, err := r.Pose(t.Context()); err != nil || pose.Z != 300 {
		t.Errorf("after two more garbled reads: %v, %v", pose, err)
	}
}
