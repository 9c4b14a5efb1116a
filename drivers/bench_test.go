package drivers_test

import (
	"cmp"
	"errors"
	"io"
	"math"
	"testing"
	"time"

	"sard/drivers/probe"
	"sard/drivers/robot"
	"sard/drivers/scpi"
	"sard/exposure"
	hilsim "sard/hil-sim"
)

// timeoutMS is short, since faults cost whole time-outs. A spurious one is only retried.
const timeoutMS = 100

var (
	unpaced = math.Inf(1)
	// Above the flat phantom's reference point, whose shell is at Z 50.
	nearShell = robot.Pose{X: 400, Y: -250, Z: 53, C: 180}
	higher    = robot.Pose{X: 405, Y: -245, Z: 60, C: 180}
	pcs661    = scpi.Call{Technology: "gsm", Band: "1900", Channel: 661}
)

type bench struct {
	*hilsim.Bench
	t         testing.TB
	options   hilsim.Options
	hands     *hilsim.Control
	timeoutMS int
}

// start runs a bench with no noise, so that a value may be compared with one read before.
func start(t testing.TB, o hilsim.Options) bench { return startWith(t, o, hilsim.Figures{}) }

func startWith(t testing.TB, o hilsim.Options, figures hilsim.Figures) bench {
	t.Helper()
	scene := &hilsim.Scene{Ideal: true, Bench: figures, Sources: []hilsim.Source{{Field: "hotspot", Watts: 1, ConductedDBm: new(23.0)}}}
	b, err := hilsim.Start(t.Context(), scene, o)
	must(t, err)
	t.Cleanup(func() {
		b.Close()
		if contacts := b.Contacts(); len(contacts) > 0 {
			t.Errorf("the probe met the phantom: %+v", contacts)
		}
	})
	hands, err := hilsim.Dial(t.Context(), b.Addresses().Control)
	return bench{b, t, o, kept(t, hands, err), timeoutMS}
}

func must(t testing.TB, errs ...error) {
	t.Helper()
	if err := errors.Join(errs...); err != nil {
		t.Fatal(err)
	}
}

func kept[T io.Closer](t testing.TB, opened T, err error) T {
	t.Helper()
	must(t, err)
	t.Cleanup(func() { _ = opened.Close() })
	return opened
}

type shell struct{}

func (shell) Check(_, to robot.Pose) error {
	if to.Z < 51 {
		return errors.New("too near the shell")
	}
	return nil
}

func (b bench) robot() *robot.Robot {
	c := robot.Config{
		Address: b.Addresses().Robot, RTU: b.options.RobotRTU, Profile: "igus-irc", SpeedMMS: 50,
		Workspace: robot.Workspace{Min: [3]float64{0, -500, 0}, Max: [3]float64{800, 400, 400}},
	}
	if b.options.Robot == "grbl" {
		c.Profile, c.OriginMM = "grbl", &[3]float64{801, 401, 401}
	}
	c.TimeoutMS = b.timeoutMS
	pace := unpaced
	if b.options.Speed > 0 {
		pace = b.options.Speed
	}
	r, err := robot.Open(b.t.Context(), c, robot.Options{Obstacle: shell{}, Pace: pace})
	r = kept(b.t, r, err)
	must(b.t, r.Enable(b.t.Context()), r.Home(b.t.Context()))
	b.leaveHome(r)
	return r
}

// leaveHome takes a gantry over the tank, from where the tests' straight moves are clear of its walls.
func (b bench) leaveHome(r *robot.Robot) {
	if b.options.Robot == "grbl" {
		must(b.t, b.move(r, robot.Pose{X: 400, Y: -250, Z: 300, C: 180}))
	}
}

func (b bench) readout() *probe.Readout {
	c := probe.Config{Model: cmp.Or(b.options.Readout, "keithley-2000"), Address: b.Addresses().Readout}
	c.GPIBAdapter = b.Addresses().GPIBAdapter
	c.Baud, c.TimeoutMS, c.InternalScan = 19200, b.timeoutMS, b.options.Readout == ""
	r, err := probe.Open(b.t.Context(), c, probe.Options{Pace: unpaced})
	return kept(b.t, r, err)
}

func (b bench) meter() *scpi.Meter {
	c := scpi.MeterConfig{Model: cmp.Or(b.options.Meter, "keysight"), Address: b.Addresses().Meter, OffsetDB: 10}
	c.TimeoutMS, c.GPIBAdapter = b.timeoutMS, b.Addresses().GPIBAdapter
	m, err := scpi.OpenMeter(b.t.Context(), c, scpi.Options{Pace: unpaced})
	return kept(b.t, m, err)
}

func (b bench) generator() *scpi.Generator {
	c := scpi.GeneratorConfig{Model: cmp.Or(b.options.Generator, "keysight"), Address: b.Addresses().Generator}
	c.TimeoutMS, c.GPIBAdapter = b.timeoutMS, b.Addresses().GPIBAdapter
	g, err := scpi.OpenGenerator(b.t.Context(), c, scpi.Options{Pace: unpaced})
	return kept(b.t, g, err)
}

func (b bench) tester() *scpi.Tester {
	c := scpi.TesterConfig{Model: "cmw500", Address: b.Addresses().Tester, Connector: "RF1C"}
	c.TimeoutMS, c.GPIBAdapter = b.timeoutMS, b.Addresses().GPIBAdapter
	tester, err := scpi.OpenTester(b.t.Context(), c, scpi.Options{Pace: unpaced})
	return kept(b.t, tester, err)
}

// radiate keys the device under the flat phantom.
func (b bench) radiate() {
	must(b.t, b.hands.Place(b.t.Context(), hilsim.Placement{Position: "back", Phantom: "flat"}),
		b.hands.Key(b.t.Context(), hilsim.Transmission{FreqMHz: 1880, TuneUpDBm: 23.5, DutyCycle: 1}))
}

func (b bench) move(r *robot.Robot, to robot.Pose) error {
	got, err := r.Move(b.t.Context(), to, 50)
	if err == nil && got != to {
		b.t.Errorf("sent to %v, reached %v", to, got)
	}
	return err
}

func sum(r probe.Reading) float64 { return r.Volts[0] + r.Volts[1] + r.Volts[2] }

func TestRobotLinks(t *testing.T) {
	for name, o := range map[string]hilsim.Options{
		"TCP": {}, "RTU": {RobotRTU: true}, "RTU over TCP": {RobotRTU: true, SerialOverTCP: true}, "paced": {Speed: 100},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			b := start(t, o)
			r := b.robot()
			must(t, b.move(r, robot.Pose{X: 660, Y: -300, Z: 200, A: -20, B: 15, C: 180}),
				b.move(r, nearShell), b.move(r, nearShell), r.Stop(t.Context()))
			if faults, err := r.Faults(t.Context()); len(faults) > 0 || err != nil {
				t.Errorf("%q, %v", faults, err)
			}
		})
	}
}

func TestARobotThatScansTakesEveryCommand(t *testing.T) {
	for name, o := range map[string]hilsim.Options{"TCP": {}, "RTU": {RobotRTU: true}, "paced": {Speed: 100}} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			b := startWith(t, o, hilsim.Figures{RobotScanMS: 50})
			r := b.robot()
			must(t, b.move(r, higher), b.move(r, nearShell), b.move(r, higher))
			for range 2 { // the stalled robot reads as moving until it is stopped
				must(t, b.Inject(hilsim.Fault{Kind: "silent-stall"}))
				err := b.move(r, nearShell)
				if !errors.Is(err, robot.ErrFault) || errors.Is(err, robot.ErrStopIgnored) || errors.Is(err, robot.ErrStopUnconfirmed) {
					t.Error(err)
				}
				must(t, b.hands.Release(t.Context()))
			}
		})
	}
}

func TestStopHaltsAMoveInRealTime(t *testing.T) {
	t.Parallel()
	for _, o := range []hilsim.Options{{Speed: 20}, {Speed: 20, RobotRTU: true}, {Speed: 50, Robot: "grbl"}} {
		b := start(t, o)
		r := b.robot()
		moved := make(chan error)
		go func() {
			_, err := r.Move(t.Context(), nearShell, 2)
			moved <- err
		}()
		for pose := (robot.Pose{Z: math.Inf(1)}); pose.Z > 295; {
			var err error
			pose, err = r.Pose(t.Context())
			must(t, err)
		}
		must(t, r.Stop(t.Context()))
		if pose, err := r.Pose(t.Context()); <-moved == nil || err != nil || pose.Z < 100 {
			t.Errorf("at %v, %v", pose, err)
		}
		must(t, b.move(r, higher))
	}
}

func TestReadoutsAgree(t *testing.T) {
	var want probe.Reading
	for i, o := range []hilsim.Options{{}, {Readout: "keithley-2000"}, {Readout: "keithley-2700", SerialOverTCP: true}, {Readout: "line"},
		{Readout: "keysight-34970a", Link: "prologix"}, {Readout: "keysight-daq970a", Link: "vxi11"}, {Readout: "keithley-dmm6500"}, {Link: "prologix"}} {
		b := startWith(t, o, hilsim.Figures{LeftOver: i > 0})
		readout := b.readout()
		must(t, b.move(b.robot(), nearShell))
		if zero, err := readout.Zero(t.Context()); err != nil || sum(zero) != 0 || zero.Integration < time.Second {
			t.Errorf("%s: zero is %v, %v", readout.Identity(), zero, err)
		}
		b.radiate()
		for range 4 { // a Keithley begins with each axis in turn
			got, err := readout.Read(t.Context(), 60*time.Millisecond)
			if i == 0 && want.Integration == 0 {
				want = got
			}
			if err != nil || sum(got) < 1e-4 || !sameVolts(got, want) {
				t.Errorf("%s: read %v, %v; want %v", readout.Identity(), got, err, want)
			}
		}
	}
}

func sameVolts(a, b probe.Reading) bool {
	for axis := range a.Volts {
		if math.Abs(a.Volts[axis]-b.Volts[axis]) > 1e-6 {
			return false
		}
	}
	return a.Integration == b.Integration
}

func TestMeterReadsTheGenerator(t *testing.T) {
	for _, o := range []hilsim.Options{{}, {Meter: "rs-nrp", Generator: "rs"}, {Link: "vxi11"}, {Link: "prologix"}} {
		b := startWith(t, o, hilsim.Figures{LeftOver: true})
		meter, generator := b.meter(), b.generator()
		must(t, b.hands.Dipole(t.Context(), "flat", 2450), meter.Zero(t.Context()), generator.On(t.Context(), 2450, 7))
		if dBm, err := meter.AverageDBm(t.Context(), 2450); math.Abs(dBm-17) > 0.01 || err != nil {
			t.Errorf("%s: %v dBm, %v; want 7 and the offset of 10", meter.Identity(), dBm, err)
		}
		if err := meter.Zero(t.Context()); err == nil {
			t.Errorf("%s zeroed with RF on", meter.Identity())
		}
		must(t, generator.Off(t.Context()))
		if dBm, err := meter.AverageDBm(t.Context(), 2450); dBm > -40 || err != nil {
			t.Errorf("%s: %v dBm with RF off, %v", meter.Identity(), dBm, err)
		}
	}
}

func TestCallsReachMaximumPower(t *testing.T) {
	b := start(t, hilsim.Options{})
	meter, tester := b.meter(), b.tester()
	must(t, b.hands.Cable(t.Context()))
	for _, c := range []struct {
		call    scpi.Call
		freqMHz float64
	}{
		{pcs661, 1880},
		{scpi.Call{Technology: "gsm", Band: "1900", Channel: 512}, 1850.2},
		{scpi.Call{Technology: "gsm", Band: "850", Channel: 190}, 836.6},
		{scpi.Call{Technology: "wcdma", Band: "1", Channel: 9750}, 1950},
		{scpi.Call{Technology: "wcdma", Band: "1", Channel: 9612}, 1922.4},
		{scpi.Call{Technology: "lte", Band: "7", Channel: 21100, BandwidthMHz: 20}, 2535},
		{scpi.Call{Technology: "lte", Band: "3", Channel: 19575, BandwidthMHz: 1.4}, 1747.5},
	} {
		must(t, tester.Connect(t.Context(), c.call), tester.Check(t.Context()))
		if dBm, err := meter.AverageDBm(t.Context(), c.freqMHz); math.Abs(dBm-33) > 0.01 || err != nil {
			t.Errorf("%+v: %v dBm, %v; want 23 and the offset of 10", c.call, dBm, err)
		}
	}
	must(t, tester.Close(), b.tester().Off(t.Context())) // as after a crash
	if dBm, err := meter.AverageDBm(t.Context(), 1747.5); dBm > -40 || err != nil {
		t.Errorf("%v dBm after Off, %v", dBm, err)
	}
}

// The simulated device sends for as long as the tester tells it to, so the meter shows what the tester was told.
func TestACallSendsWhatWasDeclared(t *testing.T) {
	b := startWith(t, hilsim.Options{}, hilsim.Figures{LeftOver: true})
	meter, tester := b.meter(), b.tester()
	must(t, b.hands.Cable(t.Context()))
	band41 := scpi.Call{Technology: "lte", Band: "41", Channel: 40620, BandwidthMHz: 20}
	with := func(c scpi.Call, slots, config int) scpi.Call {
		c.Slots, c.TDDConfig = slots, config
		return c
	}
	for _, c := range []struct {
		call                   scpi.Call
		freqMHz, declared, got float64
	}{
		{pcs661, 1880, 0.125, 0.125},
		{with(pcs661, 4, 0), 1880, 0.5, 0.5},
		{with(pcs661, 2, 0), 1880, 0.5, 0.25},
		{scpi.Call{Technology: "wcdma", Band: "1", Channel: 9750}, 1950, 1, 1},
		{band41, 2593, 0.633, 0.633},
		{with(band41, 0, 1), 2593, 0.633, 0.4333},
	} {
		must(t, b.hands.Prepare(t.Context(), hilsim.Transmission{TuneUpDBm: 23.5, DutyCycle: c.declared}), tester.Connect(t.Context(), c.call))
		if dBm, err := meter.AverageDBm(t.Context(), c.freqMHz); math.Abs(dBm-33-10*math.Log10(c.got)) > 0.01 || err != nil {
			t.Errorf("%+v: %v dBm, %v", c, dBm, err)
		}
	}
}

// The meter's frequency correction is 0.0001 dB a megahertz, which shows where the device transmits.
func TestEveryBandThatACampaignCanNameHasItsCall(t *testing.T) {
	b := start(t, hilsim.Options{})
	meter, tester := b.meter(), b.tester()
	must(t, b.hands.Cable(t.Context()))
	for _, technology := range []exposure.Technology{exposure.GSM, exposure.WCDMA, exposure.LTE} {
		for _, band := range technology.Bands() {
			for _, edge := range []float64{band.LowMHz, band.HighMHz} {
				channel, _ := band.Nearest(edge, band.LowMHz, band.HighMHz)
				freqMHz, _ := band.FreqMHz(channel)
				must(t, tester.Connect(t.Context(), scpi.Call{Technology: string(technology), Band: band.Name, Channel: channel, BandwidthMHz: 5}))
				if dBm, err := meter.AverageDBm(t.Context(), freqMHz); math.Abs(dBm-33) > 5e-6 || err != nil {
					t.Errorf("%s band %s, channel %d: %v dBm, %v", technology, band.Name, channel, dBm, err)
				}
			}
		}
	}
}

func TestAPointCostsLittleBesidesMotionAndIntegration(t *testing.T) {
	// 250 ms to settle, 15 to switch, 34 on the serial line, and 0.5 for each of ten requests on the LAN.
	// Settling, switching and talking, and the autozero of each axis.
	const maxOverhead, stepMM, integration = 0.305 + 3*0.013, 5, 20 * time.Millisecond
	b := start(t, hilsim.Options{})
	b.timeoutMS = 60_000 // a retry would count
	r, readout, tester := b.robot(), b.readout(), b.tester()
	must(t, tester.Connect(t.Context(), pcs661))
	var before float64
	for to := range 2 {
		before = b.Seconds()
		must(t, b.move(r, robot.Pose{X: 400 + stepMM*float64(to), Y: -250, Z: 60, C: 180}))
		_, err := readout.Read(t.Context(), integration)
		must(t, err, tester.Check(t.Context()))
	}
	if overhead := b.Seconds() - before - 2*math.Sqrt(stepMM/200.0) - 3*integration.Seconds(); overhead > maxOverhead {
		t.Errorf("%.1f ms", 1000*overhead)
	}
}

// BenchmarkPoint is one point of a scan: a move and a reading.
func BenchmarkPoint(t *testing.B) {
	b := start(t, hilsim.Options{})
	r, readout := b.robot(), b.readout()
	b.radiate()
	for i := 0; t.Loop(); i++ {
		must(t, b.move(r, []robot.Pose{nearShell, higher}[i%2]))
		_, err := readout.Read(t.Context(), 60*time.Millisecond)
		must(t, err)
	}
}
