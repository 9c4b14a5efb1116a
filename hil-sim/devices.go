package hilsim

import (
	"cmp"
	"maps"
	"slices"

	"sard/hil-sim/internal/fault"
	"sard/hil-sim/internal/instrument"
	"sard/hil-sim/internal/modbus"
	"sard/hil-sim/internal/wire"
	"sard/hil-sim/internal/world"
	"sard/internal/base/problem"
)

const baud = 19200

var (
	lan = wire.Timing{PerRequest: 0.0005}
	// A byte is 10 bits at 8N1. RTU has 11, and a silence of 3.5 bytes after the request and the reply.
	rs232 = wire.Timing{PerByte: 10.0 / baud}
	rtu   = wire.Timing{PerRequest: 7 * 11.0 / baud, PerByte: 11.0 / baud}
)

// family is the models of one instrument.
type family struct {
	key, usual string
	models     map[string]func(*world.World) *instrument.Text
}

var (
	readouts = family{"readout", "keithley-2000", map[string]func(*world.World) *instrument.Text{
		"keithley-2000": func(w *world.World) *instrument.Text { return instrument.NewKeithley(w, 2000) },
		"keithley-2700": func(w *world.World) *instrument.Text { return instrument.NewKeithley(w, 2700) },
		"line":          instrument.NewLineReadout,
	}}
	meters = family{"meter", "keysight", map[string]func(*world.World) *instrument.Text{
		"keysight": instrument.NewKeysightMeter, "rs-nrp": instrument.NewNRPMeter,
	}}
	generators = family{"generator", "keysight", map[string]func(*world.World) *instrument.Text{
		"keysight": instrument.NewKeysightGenerator, "rs": instrument.NewRSGenerator,
	}}
)

func (f family) check(faults *problem.List, model string) {
	if model != "" && f.models[model] == nil {
		faults.Add(f.key, "the simulator has no model %q; %s", model, problem.Suggest(model, slices.Sorted(maps.Keys(f.models))))
	}
}

func (f family) build(w *world.World, model string) *instrument.Text {
	return f.models[cmp.Or(model, f.usual)](w)
}

func (o Options) validate() error {
	faults := checkLimits(limit{"speed", o.Speed, 0, 1e9}, limit{"base port", float64(o.BasePort), 0, 65530})
	readouts.check(&faults, o.Readout)
	meters.check(&faults, o.Meter)
	generators.check(&faults, o.Generator)
	return faults.Err()
}

// open builds the devices and opens their ports.
func (b *Bench) open(o Options) error {
	w, at := b.world, &b.addresses
	tester := instrument.NewTester(w)
	b.hub.Watch(b.robot.Watch)
	b.hub.Watch(tester.Watch)
	var robot wire.Protocol = modbus.TCP{Device: b.robot}
	robotTiming := lan
	if o.RobotRTU {
		robot, robotTiming = modbus.RTU{Device: b.robot}, rtu
	}
	for i, d := range []struct {
		name     string
		protocol wire.Protocol
		timing   wire.Timing
		address  *string
	}{
		{"control", controlServer{b}, wire.Timing{}, &at.Control},
		{fault.Robot, robot, robotTiming, &at.Robot},
		{fault.Meter, meters.build(w, o.Meter), lan, &at.Meter},
		{fault.Generator, generators.build(w, o.Generator), lan, &at.Generator},
		{fault.Tester, tester, lan, &at.Tester},
		{fault.Readout, readouts.build(w, o.Readout), rs232, &at.Readout},
	} {
		var port *wire.Port
		var err error
		switch {
		case d.timing.IsSerial() && wire.HasTerminals && !o.SerialOverTCP:
			port, err = b.hub.Terminal(d.name, d.protocol, d.timing)
		case o.BasePort == 0:
			port, err = b.hub.Listen(d.name, d.protocol, d.timing, 0)
		default:
			port, err = b.hub.Listen(d.name, d.protocol, d.timing, o.BasePort+i)
		}
		if err != nil {
			return err
		}
		*d.address = port.Address()
	}
	return nil
}
