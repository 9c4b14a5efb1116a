// Package fault names the ways in which the bench can misbehave, and schedules them.
package fault

import (
	"maps"
	"slices"
)

// The devices.
const (
	Robot       = "robot"
	Readout     = "readout"
	Meter       = "meter"
	Generator   = "generator"
	Tester      = "tester"
	Transmitter = "transmitter"
)

// The kinds of fault.
const (
	LateReply      = "late-reply"
	SlowReply      = "slow-reply"
	Silence        = "silence"
	NULPadding     = "nul-padding"
	NoTerminator   = "no-terminator"
	Echo           = "echo"
	EchoSettings   = "echo-settings"
	Overflow       = "overflow"
	OddSentinel    = "odd-sentinel"
	SwappedWords   = "swapped-words"
	IgnoredWrite   = "ignored-write"
	ShiftedAddress = "shifted-address"
	DroppedLink    = "dropped-link"
	SingleClient   = "single-client"
	Unplug         = "unplug"
	EmergencyStop  = "emergency-stop"
	Stall          = "stall"
	SilentStall    = "silent-stall"
	IgnoredStop    = "ignored-stop"
	LostSteps      = "lost-steps"
	DroppedCall    = "dropped-call"
	TransmitterOff = "transmitter-off"
	TransmitterSag = "transmitter-sag"
)

var (
	wired   = []string{Robot, Readout, Meter, Generator, Tester}
	textual = []string{Readout, Meter, Generator, Tester}

	devices = map[string][]string{
		LateReply: wired, SlowReply: wired, Silence: wired, Echo: wired, IgnoredWrite: wired,
		DroppedLink: wired, SingleClient: wired, Unplug: wired,
		NULPadding: textual, NoTerminator: textual, EchoSettings: textual,
		Overflow: {Readout, Meter}, OddSentinel: {Readout, Meter},
		SwappedWords: {Robot}, ShiftedAddress: {Robot}, EmergencyStop: {Robot}, Stall: {Robot}, SilentStall: {Robot},
		IgnoredStop: {Robot}, LostSteps: {Robot},
		DroppedCall:    {Tester},
		TransmitterOff: {Transmitter}, TransmitterSag: {Transmitter},
	}
)

// Kinds lists every kind, sorted.
func Kinds() []string { return slices.Sorted(maps.Keys(devices)) }

// Devices lists the devices that can have a kind of fault.
func Devices(kind string) []string { return devices[kind] }

// Fault is one misbehaviour; hilsim.Fault describes its fields.
type Fault struct {
	Kind          string
	Device        string
	AfterRequests int
	AtSeconds     float64
	Times         int
	DelayMS       float64
	DropDB        float64
	LostMM        [3]float64
}

// Schedule holds the faults that have yet to strike. Its zero value is empty.
type Schedule struct {
	pending []Fault
	struck  int
}

// Add schedules a fault, counting its requests from now.
func (s *Schedule) Add(f Fault, now float64) {
	if f.Device == "" {
		f.Device = devices[f.Kind][0]
	}
	f.Times, f.AtSeconds = max(f.Times, 1), max(f.AtSeconds, now)
	s.pending = append(s.pending, f)
}

// Served counts a request that a device has dealt with.
func (s *Schedule) Served(device string, now float64) {
	for i := range s.pending {
		if f := &s.pending[i]; f.Device == device && f.AfterRequests > 0 {
			f.AfterRequests--
			f.AtSeconds = max(f.AtSeconds, now)
		}
	}
}

// Take uses up one strike of a fault that is due. Its AtSeconds is when it fell due.
// Callers ask only where the fault can have an effect, so that none is wasted.
func (s *Schedule) Take(device, kind string, now float64) (Fault, bool) {
	for i, f := range s.pending {
		if f.Kind != kind || f.Device != device || f.AfterRequests > 0 || f.AtSeconds > now {
			continue
		}
		s.struck++
		s.pending[i].Times--
		if f.Times == 1 {
			s.pending = slices.Delete(s.pending, i, i+1)
		}
		return f, true
	}
	return Fault{}, false
}

// Strikes is Take for callers that need no details.
func (s *Schedule) Strikes(device, kind string, now float64) bool {
	_, due := s.Take(device, kind, now)
	return due
}

// Struck counts the strikes so far.
func (s *Schedule) Struck() int { return s.struck }
