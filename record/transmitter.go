package record

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
)

// Transmitter is the key of what transmits. Only Radio is always set; each of the others is set
// where the radio has more than one of that kind.
type Transmitter struct{ Radio, Antenna, State, Mode string }

// Name names the transmitter for people, as in "n77 QPSK (antenna 4, receiver on)".
func (t Transmitter) Name() string {
	if t.Antenna != "" && !strings.HasPrefix(strings.ToLower(t.Antenna), "ant") {
		t.Antenna = "antenna " + t.Antenna
	}
	if path := joinParts(", ", t.Antenna, t.State); path != "" {
		return joinParts(" ", t.Radio, t.Mode, "("+path+")")
	}
	return joinParts(" ", t.Radio, t.Mode)
}

// Carrier is the key of one channel of a transmitter, which has one conducted power.
type Carrier struct {
	Transmitter
	FreqMHz float64
}

// Carrier is the channel that the test is made on.
func (t Test) Carrier() Carrier {
	return Carrier{Transmitter{t.Radio, t.Antenna, t.State, t.Mode}, t.FreqMHz}
}

// Transmitter is what transmits in the test.
func (t Test) Transmitter() Transmitter { return t.Carrier().Transmitter }

// Name names the test for people, as in "PCS 1900, back, channel 661".
func (t Test) Name() string {
	channel, repeat := fmt.Sprintf("channel %d", t.Channel), ""
	if t.Repeat > 0 {
		repeat = fmt.Sprintf("repeat %d", t.Repeat)
	}
	return joinParts(", ", t.Transmitter().Name(), t.Position, channel, repeat)
}

// TestAt is the test of the signal in a position.
func (s Signal) TestAt(position string) Test {
	return Test{Radio: s.Radio, Antenna: s.Antenna, State: s.State, Mode: s.Mode, Position: position, Channel: s.Channel, FreqMHz: s.FreqMHz}
}

// Carrier is the channel that the signal is sent on.
func (s Signal) Carrier() Carrier { return s.TestAt("").Carrier() }

// Transmitter is what sends the signal.
func (s Signal) Transmitter() Transmitter { return s.Carrier().Transmitter }

// AntennaName names the antenna that sends the signal, whether or not the radio has others. It may be empty.
func (s Signal) AntennaName() string { return cmp.Or(s.Antenna, s.Port) }

func joinParts(separator string, parts ...string) string {
	return strings.Join(slices.DeleteFunc(parts, func(part string) bool { return part == "" }), separator)
}
