package gpib

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"strings"

	"sard/hil-sim/internal/fault"
)

const (
	lastFragment = 1 << 31
	maxRecord    = 1 << 20
	// largestWrite is small, so that clients must split their messages.
	largestWrite = 1024
	maxLinks     = 64

	coreProgram, portmapperProgram = 0x0607AF, 100000

	noDevice, badLink, unsupported, noResources, timedOut = 3, 4, 8, 9, 15
)

// Gateway is a VXI-11 server, and its portmapper. inst0 is the power meter, and gpib0,N the instrument at address N.
type Gateway struct {
	// Port is where it listens.
	Port     int
	bus      Bus
	links    map[uint32]*Device
	lastLink uint32
}

// NewGateway returns a gateway to the bus.
func NewGateway(bus Bus) *Gateway { return &Gateway{bus: bus, links: map[uint32]*Device{}} }

// Split returns the length of the first record, with all its fragments.
func (*Gateway) Split(received []byte) int {
	_, length := join(received)
	return length
}

func join(received []byte) (record []byte, length int) {
	for length+4 <= len(received) {
		mark := binary.BigEndian.Uint32(received[length:])
		end := length + 4 + int(mark&^lastFragment)
		switch {
		case end > maxRecord:
			return nil, len(received)
		case end > len(received):
			return nil, 0
		}
		record, length = append(record, received[length+4:end]...), end
		if mark&lastFragment != 0 {
			return record, length
		}
	}
	return nil, 0
}

// fields reads a call. Beyond its end all is zero.
type fields struct{ *bytes.Buffer }

func (f fields) word() (value uint32) {
	_ = binary.Read(f, binary.BigEndian, &value)
	return value
}

func (f fields) skip(words int) { f.Next(4 * words) }

func (f fields) opaque() []byte {
	length := int(min(f.word(), maxRecord))
	content := f.Next(length)
	f.Next(-length & 3)
	return content
}

// Answer carries out a call. The reply comes in two fragments, as it may from an instrument.
func (g *Gateway) Answer(request []byte) []byte {
	const isReply, noSuchProgram, findPort = 1, 1, 3
	record, _ := join(request)
	if record == nil {
		return nil
	}
	call := fields{bytes.NewBuffer(record)}
	id := call.word()
	call.skip(2)
	program, _, procedure := call.word(), call.word(), call.word()
	for range 2 { // the credentials and the verifier
		call.skip(1)
		call.opaque()
	}
	results, data := []uint32{0}, []byte(nil)
	switch {
	case procedure == 0:
	case program == coreProgram:
		results, data = g.core(procedure, call)
		results = append([]uint32{0}, results...)
	case program != portmapperProgram || procedure != findPort:
		results[0] = noSuchProgram
	case call.word() == coreProgram:
		results = append(results, uint32(g.Port))
	default:
		results = append(results, 0)
	}
	data = append(bytes.Clone(data), make([]byte, -len(data)&3)...)
	words := append([]uint32{20, id, isReply, 0, 0, 0, lastFragment | uint32(4*len(results)+len(data))}, results...)
	reply, _ := binary.Append(nil, binary.BigEndian, words) // words always encode
	return append(reply, data...)
}

func (g *Gateway) core(procedure uint32, call fields) (results []uint32, data []byte) {
	const create, write, read, statusByte, clearDevice, remote, local, destroy = 10, 11, 12, 13, 15, 16, 17, 23
	const flagEnd, reasonCount, reasonEnd = 8, 1, 4
	if procedure == create {
		call.skip(3)
		return g.createLink(string(call.opaque())), nil
	}
	link := call.word()
	device := g.links[link]
	if device == nil {
		return []uint32{badLink, 0, 0}, nil
	}
	switch procedure {
	case write:
		call.skip(2)
		flags, content := call.word(), call.opaque()
		taken := min(len(content), largestWrite)
		device.write(content[:taken], flags&flagEnd != 0 && taken == len(content))
		return []uint32{0, uint32(taken)}, nil
	case read:
		switch data = device.read(int(min(call.word(), maxRecord))); {
		case len(data) == 0:
			return []uint32{timedOut, 0, 0}, nil
		case len(device.unread) > 0:
			return []uint32{0, reasonCount, uint32(len(data))}, data
		}
		return []uint32{0, reasonEnd, uint32(len(data))}, data
	case statusByte:
		return []uint32{0, 0}, nil
	case clearDevice:
		device.clear()
	case destroy:
		delete(g.links, link)
	case remote, local:
	default:
		return []uint32{unsupported}, nil
	}
	return []uint32{0}, nil
}

func (g *Gateway) createLink(name string) []uint32 {
	var device *Device
	for address, d := range g.bus {
		if strings.EqualFold(name, fmt.Sprint("gpib0,", address)) || d.name == fault.Meter && strings.EqualFold(name, "inst0") {
			device = d
		}
	}
	switch {
	case device == nil:
		return []uint32{noDevice, 0, 0, 0}
	case len(g.links) == maxLinks:
		return []uint32{noResources, 0, 0, 0}
	}
	g.lastLink++
	g.links[g.lastLink] = device
	return []uint32{0, g.lastLink, 0, largestWrite}
}
