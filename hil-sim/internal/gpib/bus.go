// Package gpib puts text instruments on a bus, behind a VXI-11 gateway or a Prologix adapter.
package gpib

import (
	"sard/hil-sim/internal/fault"
	"sard/hil-sim/internal/instrument"
	"sard/hil-sim/internal/world"
)

// Addresses are those of the instruments on the bus.
var Addresses = map[string]int{fault.Meter: 13, fault.Readout: 16, fault.Generator: 19, fault.Tester: 20}

// Bus is the instruments, by their addresses.
type Bus map[int]*Device

// Device is an instrument that keeps its reply until it is read.
type Device struct {
	world      *world.World
	name       string
	text       *instrument.Text
	in, unread []byte
}

// Add puts an instrument at its address.
func (b Bus) Add(w *world.World, name string, text *instrument.Text) {
	b[Addresses[name]] = &Device{world: w, name: name, text: text}
}

// write takes part of a message. end is set for the last, which needs no line feed.
func (d *Device) write(data []byte, end bool) {
	if d.name == fault.Tester && d.world.IsAveraging() {
		d.world.Clock.Aside()
	}
	d.in = append(d.in, data...)
	if end {
		d.in = append(d.in, '\n')
	}
	for length := d.text.Split(d.in); length > 0; length = d.text.Split(d.in) {
		if length > 1 {
			d.unread = d.text.Answer(d.in[:length]) // a new message drops the reply to the last
			d.world.Faults.Served(d.name, d.world.Clock.Now())
		}
		d.in = d.in[length:]
	}
}

// read takes up to count bytes. Reading an instrument that has nothing to say is an error in its queue.
func (d *Device) read(count int) []byte {
	if len(d.unread) == 0 {
		d.text.Unanswered()
	}
	part := d.unread[:min(count, len(d.unread))]
	d.unread = d.unread[len(part):]
	return part
}

func (d *Device) clear() { d.in, d.unread = nil, nil }
