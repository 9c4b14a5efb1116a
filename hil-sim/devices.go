package hilsim

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"sard/hil-sim/internal/fault"
	"sard/hil-sim/internal/gantry"
	"sard/hil-sim/internal/gpib"
	"sard/hil-sim/internal/igus"
	"sard/hil-sim/internal/instrument"
	"sard/hil-sim/internal/modbus"
	"sard/hil-sim/internal/wire"
	"sard/hil-sim/internal/world"
	"sard/internal/base/problem"
)

const (
	baud = 19200

	grbl, vxi11, prologix = "grbl", "vxi11", "prologix"
)

var (
	lan = wire.Timing{PerRequest: 0.0005}
	// A byte is 10 bits at 8N1. RTU has 11, and a silence of 3.5 bytes after the request and the reply.
	rs232 = wire.Timing{PerByte: 10.0 / baud}
	usb   = wire.Timing{PerByte: 10.0 / 115200}
	rtu   = wire.Timing{PerRequest: 7 * 11.0 / baud, PerByte: 11.0 / baud}
)

// family is the models of one instrument.
type family struct {
	key, usual string
	models     map[string]func(*world.World) *instrument.Text
}

var (
	readouts = family{"readout", "keithley-2000", map[string]func(*world.World) *instrument.Text{
		"keithley-2000":    func(w *world.World) *instrument.Text { return instrument.NewKeithley(w, 2000) },
		"keithley-2700":    func(w *world.World) *instrument.Text { return instrument.NewKeithley(w, 2700) },
		"keithley-dmm6500": instrument.NewDMM6500,
		"keysight-34970a":  func(w *world.World) *instrument.Text { return instrument.NewKeysightLogger(w, "34970A") },
		"keysight-daq970a": func(w *world.World) *instrument.Text { return instrument.NewKeysightLogger(w, "DAQ970A") },
		"line":             instrument.NewLineReadout,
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
	faults.Require(slices.Contains([]string{"", "igus-irc", grbl}, o.Robot), "robot", "use igus-irc or grbl")
	faults.Require(!o.RobotRTU || o.Robot != grbl, "rtu", "grbl speaks no Modbus; leave it out")
	faults.Require(slices.Contains([]string{"", vxi11, prologix}, o.Link), "link", "use vxi11 or prologix")
	faults.Require(!o.Portmapper || o.Link == vxi11, "portmapper", "it needs the link vxi11")
	return faults.Err()
}

// robot is what the bench needs of a controller, besides its protocol.
type robot interface {
	Watch()
	Release()
}

// device is something that gets a port.
type device struct {
	name     string
	protocol wire.Protocol
	timing   wire.Timing
	address  *string
}

// open builds the devices and opens their ports.
func (b *Bench) open(o Options, figures Figures) error {
	w, at := b.world, &b.addresses
	tester, robot := instrument.NewTester(w), b.buildRobot(o, figures)
	b.hub.Watch(b.robot.Watch)
	b.hub.Watch(tester.Watch)
	instruments := []device{
		{fault.Meter, meters.build(w, o.Meter), lan, &at.Meter},
		{fault.Generator, generators.build(w, o.Generator), lan, &at.Generator},
		{fault.Tester, tester.Text, lan, &at.Tester},
		{fault.Readout, readouts.build(w, o.Readout), rs232, &at.Readout},
	}
	bus := gpib.Bus{}
	for _, d := range instruments {
		text := d.protocol.(*instrument.Text)
		if figures.LeftOver {
			text.LeaveOver()
		}
		if text.SpeaksSCPI() {
			bus.Add(w, d.name, text)
		}
	}
	devices := slices.Concat([]device{{"control", controlServer{b}, wire.Timing{}, &at.Control}, robot}, instruments,
		[]device{{"device", instrument.NewTestMode(w), lan, &at.Device}})
	for i, d := range devices {
		if err := b.serve(o, d, i); err != nil {
			return err
		}
	}
	if o.Link == "" {
		return nil
	}
	resource, err := b.openLink(o, bus, len(devices))
	for _, d := range instruments {
		if address := gpib.Addresses[d.name]; bus[address] != nil {
			*d.address = fmt.Sprintf(resource, address)
		}
	}
	return err
}

func (b *Bench) buildRobot(o Options, figures Figures) device {
	d := device{name: fault.Robot, address: &b.addresses.Robot}
	if o.Robot == grbl {
		controller := gantry.New(b.world)
		b.robot, d.protocol, d.timing = controller, controller, usb
		return d
	}
	controller := igus.New(b.world, figures.RobotScanMS/1000)
	b.robot, d.protocol, d.timing = controller, modbus.TCP{Device: controller}, lan
	if o.RobotRTU {
		d.protocol, d.timing = modbus.RTU{Device: controller}, rtu
	}
	return d
}

// serve opens a device's port, which is so many after the base port.
func (b *Bench) serve(o Options, d device, index int) (err error) {
	var port *wire.Port
	switch {
	case d.timing.IsSerial() && wire.HasTerminals && !o.SerialOverTCP:
		port, err = b.hub.Terminal(d.name, d.protocol, d.timing)
	case o.BasePort == 0:
		port, err = b.hub.Listen(d.name, d.protocol, d.timing, 0)
	default:
		port, err = b.hub.Listen(d.name, d.protocol, d.timing, o.BasePort+index)
		if err != nil && d.address == &b.addresses.Device { // earlier releases left this port to others
			port, err = b.hub.Listen(d.name, d.protocol, d.timing, 0)
		}
	}
	if err == nil {
		*d.address = port.Address()
	}
	return err
}

// openLink serves the bus, and returns the format of an instrument's resource on it.
func (b *Bench) openLink(o Options, bus gpib.Bus, index int) (resource string, err error) {
	const portmapperPort = 111
	if o.Link == prologix {
		return "GPIB0::%d::INSTR", b.serve(o, device{"adapter", gpib.NewPrologix(bus), lan, &b.addresses.GPIBAdapter}, index)
	}
	gateway, address := gpib.NewGateway(bus), ""
	if err := b.serve(o, device{"gateway", gateway, lan, &address}, index); err != nil {
		return "", err
	}
	port := address[strings.LastIndexByte(address, ':')+1:]
	if !o.Portmapper {
		return "TCPIP::127.0.0.1," + port + "::gpib0,%d::INSTR", nil
	}
	gateway.Port, _ = strconv.Atoi(port) // it is a listener's
	_, err = b.hub.Listen("portmapper", gateway, wire.Timing{}, portmapperPort)
	return "TCPIP::127.0.0.1::gpib0,%d::INSTR", err
}
