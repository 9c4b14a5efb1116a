// Package modbus is a Modbus server's codec, for TCP and RTU.
package modbus

import "encoding/binary"

// The function codes.
const (
	readCoils      = 1
	readDiscrete   = 2
	readHolding    = 3
	readInput      = 4
	writeCoil      = 5
	writeRegister  = 6
	writeCoils     = 15
	writeRegisters = 16
)

// The exception codes.
const (
	badFunction = 1
	badAddress  = 2
	badValue    = 3
)

// TableSize is the number of addresses in each of a device's tables.
const TableSize = 512

// Device is what stands behind the tables. Addresses and counts are within TableSize.
type Device interface {
	Coils(address, count int) []bool
	Holding(address, count int) []uint16
	Inputs(address, count int) []uint16
	WriteCoils(address int, values []bool)
	WriteHolding(address int, values []uint16)
}

var maxPerRequest = map[byte]int{
	readCoils: 2000, readDiscrete: 2000, readHolding: 125, readInput: 125,
	writeCoil: 1, writeRegister: 1, writeCoils: 1968, writeRegisters: 123,
}

// answer appends the reply to a protocol data unit of at least one byte.
func answer(reply []byte, d Device, pdu []byte) []byte {
	function := pdu[0]
	address, count, exception := inspect(pdu)
	if exception != 0 {
		return append(reply, function|0x80, exception)
	}
	switch function {
	case readCoils:
		return appendBits(append(reply, function), d.Coils(address, count))
	case readDiscrete:
		return appendBits(append(reply, function), make([]bool, count))
	case readHolding:
		return appendWords(append(reply, function), d.Holding(address, count))
	case readInput:
		return appendWords(append(reply, function), d.Inputs(address, count))
	case writeCoil:
		d.WriteCoils(address, []bool{pdu[3] != 0})
	case writeRegister:
		d.WriteHolding(address, words(pdu[3:]))
	case writeCoils:
		d.WriteCoils(address, bits(pdu[6:], count))
	case writeRegisters:
		d.WriteHolding(address, words(pdu[6:]))
	}
	return append(reply, pdu[:5]...)
}

func inspect(pdu []byte) (address, count int, exception byte) {
	most, known := maxPerRequest[pdu[0]]
	if !known {
		return 0, 0, badFunction
	}
	if len(pdu) < 5 {
		return 0, 0, badValue
	}
	address, count = int(binary.BigEndian.Uint16(pdu[1:])), int(binary.BigEndian.Uint16(pdu[3:]))
	holds := func(bytes int) bool { return len(pdu) == 6+bytes && int(pdu[5]) == bytes }
	sound := len(pdu) == 5
	switch pdu[0] {
	case writeCoil:
		sound, count = sound && (count == 0 || count == 0xFF00), 1
	case writeRegister:
		count = 1
	case writeCoils:
		sound = holds((count + 7) / 8)
	case writeRegisters:
		sound = holds(2 * count)
	}
	switch {
	case !sound || count < 1 || count > most:
		return 0, 0, badValue
	case address+count > TableSize:
		return 0, 0, badAddress
	}
	return address, count, 0
}

func appendBits(reply []byte, values []bool) []byte {
	packed := make([]byte, (len(values)+7)/8)
	for i, on := range values {
		if on {
			packed[i/8] |= 1 << (i % 8)
		}
	}
	return append(append(reply, byte(len(packed))), packed...)
}

func appendWords(reply []byte, values []uint16) []byte {
	reply = append(reply, byte(2*len(values)))
	for _, value := range values {
		reply = binary.BigEndian.AppendUint16(reply, value)
	}
	return reply
}

func bits(data []byte, count int) []bool {
	values := make([]bool, count)
	for i := range values {
		values[i] = data[i/8]>>(i%8)&1 == 1
	}
	return values
}

func words(data []byte) []uint16 {
	values := make([]uint16, len(data)/2)
	for i := range values {
		values[i] = binary.BigEndian.Uint16(data[2*i:])
	}
	return values
}
