package gpib

import (
	"math"
	"strconv"
	"strings"
)

const escape = 0x1B

// Prologix is an adapter, as its last user may have left it: reading after every write, and at another address.
type Prologix struct {
	bus      Bus
	settings map[string]int
}

// NewPrologix returns an adapter on the bus.
func NewPrologix(bus Bus) *Prologix {
	return &Prologix{bus, map[string]int{
		"addr": 5, "auto": 1, "mode": 1, "eoi": 1, "eos": 0, "eot_enable": 0, "eot_char": 0, "read_tmo_ms": 500, "savecfg": 1,
	}}
}

// Split returns the length of the first line. An escape makes the next byte data.
func (*Prologix) Split(received []byte) int {
	for i := 0; i < len(received); i++ {
		switch received[i] {
		case escape:
			i++
		case '\r', '\n':
			return i + 1
		}
	}
	return 0
}

// Answer carries out a line from Split.
func (p *Prologix) Answer(request []byte) []byte {
	line := request[:len(request)-1]
	if command, isOwn := strings.CutPrefix(string(line), "++"); isOwn {
		return p.command(command)
	}
	device := p.bus[p.settings["addr"]]
	if device == nil || len(line) == 0 {
		return nil
	}
	var data []byte
	for i := 0; i < len(line); i++ {
		if line[i] == '+' { // the adapter drops one that is not escaped
			continue
		}
		if line[i] == escape {
			i++
		}
		data = append(data, line[i])
	}
	device.write(append(data, []string{"\r\n", "\r", "\n", ""}[p.settings["eos"]&3]...), p.settings["eoi"] == 1)
	if p.settings["auto"] == 1 {
		return p.read(device)
	}
	return nil
}

func (p *Prologix) command(line string) []byte {
	name, argument, _ := strings.Cut(line, " ")
	device := p.bus[p.settings["addr"]]
	value, isSetting := p.settings[name]
	number, notNumber := strconv.Atoi(argument)
	switch {
	case name == "ver":
		return []byte("Prologix GPIB-ETHERNET Controller version SIM\r\n")
	case isSetting && argument == "":
		return []byte(strconv.Itoa(value) + "\r\n")
	case isSetting && notNumber == nil:
		p.settings[name] = number
	case name != "read" && name != "clr":
		return []byte("Unrecognized command\r\n")
	case device == nil:
	case name == "read":
		return p.read(device)
	default:
		device.clear()
	}
	return nil
}

func (p *Prologix) read(device *Device) []byte {
	reply := device.read(math.MaxInt)
	if len(reply) == 0 {
		return nil
	}
	if p.settings["eot_enable"] == 1 {
		reply = append(reply, byte(p.settings["eot_char"]))
	}
	return reply
}
