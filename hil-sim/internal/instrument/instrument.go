// Package instrument holds the bench's text instruments: readouts, power meters, generators and the
// radio tester.
package instrument

import (
	"bytes"
	"strings"

	"sard/hil-sim/internal/fault"
	"sard/hil-sim/internal/scpi"
	"sard/hil-sim/internal/world"
)

const (
	maxLine   = 4096
	abortByte = 0x03
	overflow  = "+9.9E37"
)

// Text is an instrument that takes lines ended by CR, LF or both, and answers with one line or none.
type Text struct {
	execute func(line string) string
	ending  string
	// parser is nil if the instrument does not speak SCPI.
	parser *scpi.Parser
	// leftOver are the commands of a careless last user.
	leftOver []string
}

func speakSCPI(w *world.World, device string, p *scpi.Parser, ending string, leftOver ...string) *Text {
	p.Ignore = func() bool { return w.Strikes(device, fault.IgnoredWrite) }
	return &Text{p.Execute, ending, p, leftOver}
}

// SpeaksSCPI is false for the line readout.
func (t *Text) SpeaksSCPI() bool { return t.parser != nil }

// LeaveOver gives the instrument settings that lower its readings, or the device's power, without any error.
func (t *Text) LeaveOver() {
	for _, command := range t.leftOver {
		t.execute(command)
	}
}

// Split returns the length of the first whole request, or 0.
func (t *Text) Split(received []byte) int {
	end := bytes.IndexAny(received, "\r\n\x03")
	switch {
	case end < 0 && len(received) > maxLine:
		return len(received)
	case end >= 0 && bytes.HasPrefix(received[end:], []byte("\r\n")):
		return end + 2
	}
	return end + 1
}

// Answer carries out a request from Split.
func (t *Text) Answer(request []byte) []byte {
	line := strings.TrimSpace(string(request))
	if line == "" || request[len(request)-1] == abortByte {
		return nil
	}
	answer := t.execute(line)
	if answer == "" {
		return nil
	}
	return []byte(answer + t.ending)
}

// Unanswered notes that the client was left waiting for a reply.
func (t *Text) Unanswered() {
	if t.parser != nil {
		t.parser.Raise(scpi.ErrUnterminated)
	}
}

// reading formats a measured value, unless a fault puts a sentinel in its place.
func reading(w *world.World, device string, value float64) string {
	switch {
	case w.Strikes(device, fault.Overflow):
		return overflow
	case w.Strikes(device, fault.OddSentinel):
		return "199.999E+99"
	}
	return scpi.Format(value)
}

// trigger is the part of the trigger model that voltmeters and power meters share.
type trigger struct {
	continuous bool
	source     string
}

func (t *trigger) register(p *scpi.Parser) {
	p.Switch("INITiate#:CONTinuous", &t.continuous)
	p.Choice("TRIGger#:[SEQuence#]:SOURce", &t.source, "IMMediate|BUS|HOLD|EXTernal|INTernal")
}

// refusal is why a single measurement cannot start now, if it cannot.
func (t *trigger) refusal() *scpi.Error {
	switch {
	case t.continuous:
		return scpi.ErrInitIgnored
	case t.source != "IMM":
		return scpi.ErrDeadlock
	}
	return nil
}
