package modbus

import "encoding/binary"

const (
	headerBytes   = 7
	maxFrameBytes = 260
)

// TCP serves a device over Modbus TCP, under any unit id.
type TCP struct{ Device Device }

// Split returns the length of the first whole request, or 0. Bytes with no sound header are one request.
func (TCP) Split(received []byte) int {
	if len(received) < headerBytes {
		return 0
	}
	length, sound := tcpLength(received)
	switch {
	case !sound:
		return len(received)
	case length > len(received):
		return 0
	}
	return length
}

func tcpLength(frame []byte) (length int, sound bool) {
	length = headerBytes - 1 + int(binary.BigEndian.Uint16(frame[4:]))
	return length, binary.BigEndian.Uint16(frame[2:]) == 0 && length > headerBytes && length <= maxFrameBytes
}

// Answer carries out a request from Split. A malformed one gets no reply.
func (t TCP) Answer(request []byte) []byte {
	if _, sound := tcpLength(request); !sound {
		return nil
	}
	reply := answer(append(make([]byte, 0, 64), request[:headerBytes]...), t.Device, request[headerBytes:])
	binary.BigEndian.PutUint16(reply[4:], uint16(len(reply)-headerBytes+1))
	return reply
}

// RTU serves a device over Modbus RTU, under any unit id.
type RTU struct{ Device Device }

// Split returns the length of the first whole request, or 0. A pseudo-terminal has no silent
// intervals, so the function code gives the length, and a bad CRC takes all that was received with it.
func (RTU) Split(received []byte) int {
	if len(received) < 4 {
		return 0
	}
	length := 8
	if _, known := maxPerRequest[received[1]]; !known {
		return len(received)
	}
	if received[1] >= writeCoils && len(received) > 6 {
		length = 9 + int(received[6])
	}
	switch {
	case length > len(received):
		return 0
	case crc(received[:length]) != 0:
		return len(received)
	}
	return length
}

// Answer carries out a request from Split. A corrupt one or a broadcast gets no reply.
func (r RTU) Answer(request []byte) []byte {
	if crc(request) != 0 {
		return nil
	}
	reply := answer([]byte{request[0]}, r.Device, request[1:len(request)-2])
	if request[0] == 0 {
		return nil
	}
	return binary.LittleEndian.AppendUint16(reply, crc(reply))
}

// crc is zero over a frame that ends in its own CRC.
func crc(data []byte) uint16 {
	sum := uint16(0xFFFF)
	for _, b := range data {
		sum ^= uint16(b)
		for range 8 {
			sum = sum>>1 ^ 0xA001*(sum&1)
		}
	}
	return sum
}
