// Package hilsim is a simulated SAR bench: a robot, a probe readout, a power meter, a generator and a
// radio tester that speak their real protocols on loopback sockets and pseudo-terminals, in front
// of a physical model. It shares no maths or codec with the code that it tests.
package hilsim

import (
	"context"
	"math"

	"github.com/rs/zerolog"

	"sard/hil-sim/internal/clock"
	"sard/hil-sim/internal/fault"
	"sard/hil-sim/internal/wire"
	"sard/hil-sim/internal/world"
)

// Options choose the bench's instruments, links and pace. The zero value is ready for use.
type Options struct {
	// Speed is bench seconds per wall second; 0 is as fast as possible.
	Speed float64
	// SerialOverTCP puts serial lines on sockets. It is forced where there are no pseudo-terminals.
	SerialOverTCP bool
	// RobotRTU puts the robot on a serial line.
	RobotRTU bool
	// Robot is igus-irc (the default) or grbl.
	Robot string
	// Link, if it is vxi11 or prologix, also puts the SCPI instruments on a GPIB bus behind that. Their addresses are then those.
	Link string
	// Portmapper answers for the VXI-11 gateway on port 111, which needs the right to use that.
	Portmapper bool
	// Readout is keithley-2000 (the default), or another model of a bench file.
	Readout string
	// Meter is keysight (the default) or rs-nrp.
	Meter string
	// Generator is keysight (the default) or rs.
	Generator string
	// BasePort is the control port; the robot, meter, generator, tester, readout, device and link follow it. 0 is any free ports.
	BasePort int
	Log      zerolog.Logger
}

// Addresses are each tcp://127.0.0.1:N, the path of a serial port, or a VISA resource.
type Addresses struct {
	Control, Robot, Readout, Meter, Generator, Tester string
	// Device is the test port of the device itself. GPIBAdapter is empty unless the link is prologix.
	Device, GPIBAdapter string
}

// Contact is the probe's tip meeting a phantom's shell or wall.
type Contact struct {
	Phantom string
	// TipMM is where, in the robot's frame.
	TipMM [3]float64
	// Seconds is the bench second at which the move began.
	Seconds float64
}

// Bench is a running simulator. It is safe for concurrent use.
type Bench struct {
	speed     float64
	addresses Addresses
	world     *world.World
	hub       *wire.Hub
	robot     robot
	averaging world.Averaging
	stop      context.CancelFunc
	stopped   chan struct{}
}

// Start runs a bench until Close, or until ctx ends. A nil scene radiates nothing.
func Start(ctx context.Context, scene *Scene, o Options) (*Bench, error) {
	if scene == nil {
		scene = &Scene{}
	}
	if err := o.validate(); err != nil {
		return nil, err
	}
	if err := scene.Validate(); err != nil {
		return nil, err
	}
	sources, err := scene.sources()
	if err != nil {
		return nil, err
	}
	w := world.New(scene.Seed, scene.figures(), sources, clock.New(o.Speed))
	for _, f := range scene.Faults {
		w.Faults.Add(fault.Fault(f), 0)
	}
	ctx, stop := context.WithCancel(ctx)
	b := &Bench{speed: o.Speed, world: w, hub: wire.NewHub(ctx, w, o.Log), stop: stop, stopped: make(chan struct{})}
	b.averaging = scene.TimeAveraging.resolve()
	err = b.open(o, scene.Bench)
	go func() {
		defer close(b.stopped)
		b.hub.Close()
	}()
	if err != nil {
		b.Close()
		return nil, err
	}
	return b, nil
}

// Addresses says where the devices are.
func (b *Bench) Addresses() Addresses { return b.addresses }

// Seconds is the bench time so far: moving, settling, switching, integrating and talking.
func (b *Bench) Seconds() (seconds float64) {
	b.hub.Do(func() { seconds = b.world.Clock.Now() })
	return seconds
}

// Contacts lists each time that the probe met a phantom.
func (b *Bench) Contacts() (contacts []Contact) {
	b.hub.Do(func() { contacts = b.contacts() })
	return contacts
}

func (b *Bench) contacts() (contacts []Contact) {
	// Unpaced, a move takes no time, so it counts as made even if nobody has polled it.
	second := math.Inf(1)
	if b.world.Clock.Paced() {
		second = b.world.Clock.Now()
	}
	for _, c := range b.world.Arm.Contacts(second) {
		contacts = append(contacts, Contact(c))
	}
	return contacts
}

// Inject schedules a fault.
func (b *Bench) Inject(f Fault) (err error) {
	b.hub.Do(func() { err = b.inject(f) })
	return err
}

func (b *Bench) inject(f Fault) error {
	err := f.validate()
	if err == nil {
		b.world.Faults.Add(fault.Fault(f), b.world.Clock.Now())
	}
	return err
}

// Strikes counts how often faults have struck.
func (b *Bench) Strikes() (count int) {
	b.hub.Do(func() { count = b.world.Faults.Struck() })
	return count
}

// Close stops the bench and frees its ports. Seconds, Contacts and Strikes still answer.
func (b *Bench) Close() {
	b.stop()
	<-b.stopped
}
