// Package station puts the parts together for one bench: NATS, the post-processor, the simulator if
// there is one, and for each run the instruments, the journal and the sequencer.
package station

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"
	"time"

	"github.com/rs/zerolog"

	hilsim "sard/hil-sim"
	"sard/internal/input/bench"
	"sard/internal/service/access"
	"sard/internal/service/bus"
	"sard/internal/service/instruments"
	"sard/internal/service/worker"
	"sard/record"
	"sard/sequencer"
)

// DefaultPatience outlasts a restart of a NATS server, or the election of a new leader.
const DefaultPatience = 20 * time.Second

// Options describe a station.
type Options struct {
	// Bench is a bench file or the name of a built-in one. It is read again for each run.
	Bench string
	// Name, if set, replaces the bench's own.
	Name string
	// LiquidsPath keeps the liquids that are entered for a built-in bench, which has no folder of its own.
	LiquidsPath string
	// Scene, if set, starts a simulator in this process, with the options in Sim.
	Scene *hilsim.Scene
	Sim   hilsim.Options
	// ByHand leaves it to people to confirm the prompts of a simulated bench, as in training.
	ByHand bool

	// NATS is an outside server. Without its URL one is embedded, on Listen, with its data in StoreDir.
	NATS     bus.Remote
	Replicas int
	Listen   string
	StoreDir string
	Policy   *access.Policy
	// SharedPostproc leaves the decisions to `sard postproc` processes.
	SharedPostproc bool
	// Patience is how long NATS or the post-processor may be away before the run is held.
	Patience time.Duration
	// Alarm is one that an earlier process left on the bench.
	Alarm record.Alarm
	// Queue, if set, takes the commands that are not for the present run.
	Queue Queue
	// Observe, if set, is shown each record as it is written, on the sequencer's goroutine.
	Observe func(record.Record)
	Log     zerolog.Logger
}

// Queue is the work that waits for a station.
type Queue interface {
	// Describe fills in a snapshot's Active, Blocked and Queue.
	Describe(*record.Snapshot)
	Execute(record.Verb, record.Command) (run string, err error)
}

// Station is one bench at work. It does one run at a time.
type Station struct {
	// Name is the bench's, and URL that of its NATS server.
	Name, URL string
	Conn      *bus.Conn
	// Sim is nil unless the simulator runs in this process.
	Sim *instruments.Simulation

	options Options
	control *hilsim.Control
	// hands does what a prompt asks, when people confirm those of a simulated bench.
	hands func(context.Context, *record.Prompt) error
	// pace is bench seconds per wall second.
	pace    float64
	now     func() time.Time
	worker  string
	service *bus.Service
	// changed asks for the snapshot to be published.
	changed chan struct{}
	closers []func()

	mu        sync.Mutex
	snapshot  record.Snapshot
	sequencer *sequencer.Sequencer
	recorder  *recorder
	// waitCause is what the last snapshot waited for, since waitingSince.
	waitCause    string
	waitingSince time.Time
}

// InputError is a fault in what the user gave, found before anything moved.
type InputError struct{ error }

func (e InputError) Unwrap() error { return e.error }

// Refuse marks err as a fault in the user's input.
func Refuse(err error) error { return InputError{err} }

// Open starts everything but the instruments, which each run opens.
func Open(ctx context.Context, o Options) (_ *Station, err error) {
	o.Patience, o.Listen = cmp.Or(max(o.Patience, 0), DefaultPatience), cmp.Or(o.Listen, "127.0.0.1:0")
	s := &Station{options: o, pace: 1, now: time.Now, changed: make(chan struct{}, 1)}
	defer func() {
		if err != nil {
			s.Close()
		}
	}()
	file, err := s.claimBench(ctx)
	if err != nil {
		return nil, err
	}
	s.Name = file.Name
	// Revisions start from the clock, so that they go on growing after a restart.
	s.snapshot = record.Snapshot{Format: record.Format, Bench: s.Name, Revision: time.Now().UnixMicro(),
		Simulated: file.Simulator != nil, Progress: record.Progress{State: record.StateIdle, Alarm: o.Alarm}}
	if err := s.joinNATS(ctx); err != nil {
		return nil, err
	}
	if !o.SharedPostproc {
		w, err := worker.Start(s.Conn, o.Log.Level(zerolog.WarnLevel))
		if err != nil {
			return nil, err
		}
		s.worker, s.closers = w.Name(), append(s.closers, w.Close)
	}
	s.service, err = s.Conn.StartService(ctx, s.Name, s)
	if err != nil {
		return nil, InputError{err}
	}
	s.closers = append(s.closers, s.service.Close)
	s.background(s.announce)
	return s, s.attendSimulator(ctx, file)
}

// claimBench starts the simulator, or else locks the robot.
func (s *Station) claimBench(ctx context.Context) (*bench.File, error) {
	file, err := s.File()
	switch {
	case err != nil:
		return nil, err
	case s.options.Scene != nil:
		return file, s.startSimulator(ctx, file)
	case file.Path == "" && file.Simulator != nil:
		return nil, InputError{errors.New("the simulated bench needs to know what the device radiates; " +
			"give --scene FILE (`sard init` writes one)")}
	}
	lock, err := instruments.Lock(file)
	if err != nil {
		return nil, InputError{err}
	}
	s.closers = append(s.closers, func() { _ = lock.Close() })
	return file, nil
}

// File reads the bench file as it is now.
func (s *Station) File() (*bench.File, error) {
	file, err := bench.Load(s.options.Bench)
	if err == nil && file.Path == "" {
		err = file.TakeLiquidEntries(s.options.LiquidsPath)
	}
	if err != nil {
		return nil, InputError{err}
	}
	file.Name = cmp.Or(s.Name, s.options.Name, file.Name)
	if !record.IsName(file.Name) {
		return nil, InputError{fmt.Errorf("%q cannot name a bench; use letters, digits, hyphens and underscores", file.Name)}
	}
	if s.Sim != nil {
		s.Sim.Connect(file)
	}
	return file, nil
}

// background runs work until the station closes.
func (s *Station) background(work func(context.Context)) {
	ctx, cancel := context.WithCancel(context.Background())
	var done sync.WaitGroup
	done.Go(func() { work(ctx) })
	s.closers = append(s.closers, func() {
		cancel()
		done.Wait()
	})
}

// Close stops all that Open started. No run may be going on.
func (s *Station) Close() {
	for _, closer := range slices.Backward(s.closers) {
		closer()
	}
	s.closers = nil
}
