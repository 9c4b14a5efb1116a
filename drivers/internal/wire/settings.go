// Package wire is what every driver stands on: a byte stream over TCP or a serial port that
// honours deadlines and cancellation, bounded retries, and the pace of the bench's clock.
package wire

import (
	"cmp"
	"time"

	"go.bug.st/serial"

	"sard/internal/base/problem"
	released "sard/internal/problem"
)

// Settings are the keys that the links of all instruments share.
type Settings struct {
	// Baud is the speed of the serial line; the default depends on the model.
	Baud int `json:"baud,omitempty"`
	// DataBits is 7 or 8 (the default).
	DataBits int `json:"data_bits,omitempty"`
	// Parity is none (the default), even or odd.
	Parity string `json:"parity,omitempty" fold:"true"`
	// StopBits is 1 (the default) or 2.
	StopBits int `json:"stop_bits,omitempty"`
	// TimeoutMS is how long a reply may take, beyond the time to measure; 1000 by default.
	TimeoutMS int `json:"timeout_ms,omitempty"`
	// GPIBAdapter is the address of the Prologix adapter, for an instrument at an address such as GPIB0::16::INSTR.
	GPIBAdapter string `json:"gpib_adapter,omitempty"`
}

var parities = map[string]serial.Parity{
	"": serial.NoParity, "none": serial.NoParity, "even": serial.EvenParity, "odd": serial.OddParity,
}

// Endpoint is an instrument's address with the settings of its link.
type Endpoint struct {
	Address string
	Settings
	// Transcript, unless it is nil, is told of all that passes.
	Transcript *Transcript
}

// At returns the endpoint at address, with the defaults filled in.
func (s Settings) At(address string, defaultBaud int) Endpoint {
	s.Baud = cmp.Or(s.Baud, defaultBaud)
	s.DataBits = cmp.Or(s.DataBits, 8)
	s.StopBits = cmp.Or(s.StopBits, 1)
	s.TimeoutMS = cmp.Or(s.TimeoutMS, 1000)
	return Endpoint{Address: address, Settings: s}
}

// Problems is the function of that name, as the drivers' configurations export it.
func (s Settings) Problems(address string) released.List { return released.List(Problems(s, address)) }

// Problems lists what is wrong with the settings and the address.
func Problems(s Settings, address string) problem.List {
	var l problem.List
	r, err := parseResource(address)
	l.Nest("address", err)
	switch adapter, adapterErr := parseResource(s.GPIBAdapter); {
	case err != nil:
	case r.kind != gpib:
		l.Require(s.GPIBAdapter == "", "gpib_adapter", "it is for an address such as GPIB0::16::INSTR; remove the key")
	case adapterErr != nil || adapter.kind > socket:
		l.Add("gpib_adapter", "give the Prologix adapter's serial port, or tcp://host:1234; "+
			"behind a LAN gateway, write the address as TCPIP::host::gpib0,16::INSTR")
	}
	if s.Baud != 0 && (s.Baud < 300 || s.Baud > 4_000_000) {
		l.Add("baud", "%d is no serial speed; give the one set on the instrument, such as 19200", s.Baud)
	}
	if s.DataBits != 0 && s.DataBits != 7 && s.DataBits != 8 {
		l.Add("data_bits", "use 7 or 8")
	}
	if _, ok := parities[s.Parity]; !ok {
		l.Add("parity", "unknown parity %q; %s", s.Parity, problem.Suggest(s.Parity, []string{"none", "even", "odd"}))
	}
	if s.StopBits < 0 || s.StopBits > 2 {
		l.Add("stop_bits", "use 1 or 2")
	}
	if s.TimeoutMS != 0 && (s.TimeoutMS < 10 || s.TimeoutMS > 60_000) {
		l.Add("timeout_ms", "give 10 to 60000")
	}
	return l
}

// IsTCP tells a socket from a serial port.
func (e Endpoint) IsTCP() bool {
	r, _ := parseResource(e.Address)
	return r.kind == socket
}

// IsSerial reports whether the link is a serial port of this computer.
func (e Endpoint) IsSerial() bool { return e.IsStream() && !e.IsTCP() }

// IsStream reports whether the link is a socket or a serial port, and not one that carries only an instrument's messages.
func (e Endpoint) IsStream() bool {
	r, _ := parseResource(e.Address)
	return r.kind <= socket
}

// Timeout is the time allowed for a reply at the first attempt.
func (e Endpoint) Timeout() time.Duration { return time.Duration(e.TimeoutMS) * time.Millisecond }

// Transfer is the longest that n bytes take on the serial line.
func (e Endpoint) Transfer(n int) time.Duration {
	const bitsPerByte = 11
	return time.Duration(n) * bitsPerByte * time.Second / time.Duration(e.Baud)
}

// Quiet is the silence after which an instrument is taken to have finished talking.
func (e Endpoint) Quiet() time.Duration { return max(e.Timeout()/10, e.Transfer(4)) }

// mode leaves the modem lines alone: pseudo-terminals and some adapters have none.
func (e Endpoint) mode() *serial.Mode {
	mode := &serial.Mode{BaudRate: e.Baud, DataBits: e.DataBits, Parity: parities[e.Parity]}
	if e.StopBits == 2 {
		mode.StopBits = serial.TwoStopBits
	}
	return mode
}
