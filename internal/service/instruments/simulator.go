package instruments

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"strings"

	"sard/configs/benches"
	hilsim "sard/hil-sim"
	"sard/internal/input/bench"
)

// faultTimeoutMS is the time-out on an unpaced simulator that has faults to inject, each of which
// would cost a whole one. Other runs keep the default, so that a busy computer changes no reading.
const faultTimeoutMS = 250

// Simulation is a simulator that runs in this process.
type Simulation struct {
	*hilsim.Bench
	options     hilsim.Options
	fingerprint string
	// timeoutMS is 0 for the drivers' default.
	timeoutMS int
	// sensorOffsetMM is 0 unless the scene has a probe of its own.
	sensorOffsetMM float64
}

// Simulate starts a simulator. It outlives ctx, so that the probe can still be lifted: close it.
func Simulate(ctx context.Context, scene *hilsim.Scene, o hilsim.Options) (*Simulation, error) {
	encoded, err := json.Marshal(scene)
	if err != nil {
		return nil, fmt.Errorf("the scene: %w", err)
	}
	s := &Simulation{options: o, fingerprint: fmt.Sprintf("%.8x", sha256.Sum256(encoded)), sensorOffsetMM: scene.Bench.SensorOffsetMM}
	if o.Speed == 0 && len(scene.Faults) > 0 {
		s.timeoutMS = faultTimeoutMS
	}
	s.Bench, err = hilsim.Start(context.WithoutCancel(ctx), scene, o)
	if err != nil {
		return nil, err
	}
	return s, nil
}

// SimulateFor starts a simulator with the instruments that the file expects, and points the file at it.
func SimulateFor(ctx context.Context, f *bench.File, scene *hilsim.Scene, o hilsim.Options) (*Simulation, error) {
	if f.Simulator == nil {
		return nil, errors.New("--scene is for a simulated bench, and this bench file has no `simulator`; use --bench sim")
	}
	o.Readout, o.RobotRTU = f.Readout.Model, o.RobotRTU || f.Robot.RTU
	if f.Robot.CountsSteps() {
		o.Robot = f.Robot.Profile
	}
	if f.PowerMeter != nil {
		o.Meter = f.PowerMeter.Model
	}
	if f.Generator != nil {
		o.Generator = f.Generator.Model
	}
	s, err := Simulate(ctx, scene, o)
	if err == nil {
		s.Connect(f)
	}
	return s, err
}

// Connect puts the simulator's addresses into the file.
func (s *Simulation) Connect(f *bench.File) {
	at := s.Addresses()
	link := func(address, adapter *string, timeoutMS *int, to string) {
		*address, *adapter, *timeoutMS = to, s.adapterOf(to), cmp.Or(*timeoutMS, s.timeoutMS)
	}
	f.Simulator, f.Robot.RTU = &bench.Simulator{Address: at.Control, Scene: s.fingerprint}, s.options.RobotRTU
	f.Probe.SensorOffsetMM = cmp.Or(s.sensorOffsetMM, f.Probe.SensorOffsetMM)
	link(&f.Robot.Address, &f.Robot.GPIBAdapter, &f.Robot.TimeoutMS, at.Robot)
	link(&f.Readout.Address, &f.Readout.GPIBAdapter, &f.Readout.TimeoutMS, at.Readout)
	if c := f.PowerMeter; c != nil {
		link(&c.Address, &c.GPIBAdapter, &c.TimeoutMS, at.Meter)
	}
	if c := f.Generator; c != nil {
		link(&c.Address, &c.GPIBAdapter, &c.TimeoutMS, at.Generator)
	}
	if c := f.Tester; c != nil {
		link(&c.Address, &c.GPIBAdapter, &c.TimeoutMS, at.Tester)
	}
	for i := range f.Keyers {
		if k := &f.Keyers[i]; k.Address != "" && strings.HasPrefix(k.Name, "sim-") {
			k.Address = at.Device
		}
	}
}

func (s *Simulation) adapterOf(address string) string {
	if strings.HasPrefix(address, "GPIB") {
		return s.Addresses().GPIBAdapter
	}
	return ""
}

// WriteFile writes a bench file for the simulator. It edits the built-in one as text, which keeps the comments.
func (s *Simulation) WriteFile(w io.Writer) error {
	const usualReadout, usualMaker, nextKey = "keithley-2000", "keysight", "\n  "
	text, err := benches.Files.ReadFile(bench.Sim + ".yaml")
	if err != nil {
		return err
	}
	at, o := s.Addresses(), s.options
	link := func(address string) string {
		if adapter := s.adapterOf(address); adapter != "" {
			address += nextKey + "gpib_adapter: " + adapter
		}
		if s.timeoutMS > 0 {
			address += fmt.Sprint(nextKey, "timeout_ms: ", s.timeoutMS)
		}
		return address
	}
	var edits []string
	if o.RobotRTU {
		edits = append(edits, "profile: igus-irc", "rtu: true"+nextKey+"profile: igus-irc")
	}
	if o.Robot == "grbl" {
		edits = append(edits, "profile: igus-irc", "profile: grbl"+nextKey+"origin_mm: [801, 401, 401]",
			"touch: {table: coil, address: 364}", "probe_pin: true", "max_tilt_deg: 55", "max_tilt_deg: 0")
	}
	if cmp.Or(o.Readout, usualReadout) != usualReadout {
		edits = append(edits, nextKey+"internal_scan: true", "")
	}
	modelAt := func(model, address string) string { return model + nextKey + "address: " + address }
	_, err = strings.NewReplacer(append(edits,
		"tcp://127.0.0.1:5020", at.Control+nextKey+`scene: "`+s.fingerprint+`"`,
		"tcp://127.0.0.1:5021", link(at.Robot),
		modelAt(usualReadout, "/dev/ttyS0"), modelAt(cmp.Or(o.Readout, usualReadout), link(at.Readout)),
		modelAt(usualMaker, "tcp://127.0.0.1:5022"), modelAt(cmp.Or(o.Meter, usualMaker), link(at.Meter)),
		modelAt(usualMaker, "tcp://127.0.0.1:5023"), modelAt(cmp.Or(o.Generator, usualMaker), link(at.Generator)),
		"tcp://127.0.0.1:5024", link(at.Tester), "tcp://127.0.0.1:5026", at.Device,
		"sensor_offset_mm: 1", fmt.Sprint("sensor_offset_mm: ", cmp.Or(s.sensorOffsetMM, 1)),
	)...).WriteString(w, strings.ReplaceAll(string(text), "\r\n", "\n"))
	return err
}

// DialSimulator connects to a simulated bench, and returns its bench seconds per wall second.
func DialSimulator(ctx context.Context, f *bench.File) (control *hilsim.Control, pace float64, err error) {
	control, err = hilsim.Dial(ctx, f.Simulator.Address)
	if err != nil {
		return nil, 0, fmt.Errorf("%w; start `sard sim`, and use the bench file that it prints", err)
	}
	pace, err = control.Speed(ctx)
	if err != nil {
		return nil, 0, errors.Join(err, control.Close())
	}
	return control, cmp.Or(pace, math.Inf(1)), nil
}
