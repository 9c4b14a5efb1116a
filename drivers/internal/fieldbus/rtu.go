package fieldbus

import (
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"time"

	"sard/drivers/internal/wire"
)

const (
	exceptionFlag = 0x80
	crcBytes      = 2
	// headBytes is the length of a unit id, a function, an address and a count or value.
	headBytes = 6
	// maxNoise is how much is searched for a reply.
	maxNoise = 4096
)

// rtuClient frames requests itself. The library's RTU transport can neither be interrupted for a
// stop nor find a reply behind an echo.
type rtuClient struct {
	device  Device
	conn    *wire.Conn
	timeout time.Duration
	inStep  bool // no reply to an earlier connection's request can still come
	echoes  bool // the adapter hands each request back
}

func dialRTU(ctx context.Context, d Device, timeout time.Duration) (client, error) {
	conn, err := wire.Dial(ctx, d.Endpoint)
	if err != nil {
		return nil, err
	}
	return &rtuClient{device: d, conn: conn, timeout: timeout}, nil
}

func (c *rtuClient) exchange(ctx context.Context, r Request) ([]uint16, error) {
	const minGap = 1750 * time.Microsecond
	line, pace := c.device.Endpoint, c.device.Pace
	if err := pace.Sleep(ctx, max(minGap, line.Transfer(4))); err != nil {
		return nil, err
	}
	c.conn.Waiting()
	frame := encodeRTU(c.device.UnitID, r)
	_, replyBytes := expectedReply(frame, r)
	deadline := time.Now().Add(c.timeout + pace.Wall(line.Transfer(len(frame)+replyBytes)))
	if err := c.conn.Write(ctx, frame, deadline); err != nil {
		return nil, err
	}
	reply, err := c.await(ctx, frame, r, deadline)
	if err != nil {
		return nil, err
	}
	return decodeRTU(reply, r)
}

// await returns the reply to frame. Frames carry no id, so the first read of a connection
// listens on until the line is quiet, and takes the last reply that fits.
func (c *rtuClient) await(ctx context.Context, frame []byte, r Request, deadline time.Time) ([]byte, error) {
	// These replies repeat their request, so only other requests can show whether there is an echo.
	repeats := r.Function == WriteCoil || r.Function == WriteRegister
	var heard, reply []byte
	for len(heard) < maxNoise {
		chunk, err := c.conn.Read(ctx, deadline)
		switch timedOut := errors.Is(err, wire.ErrTimeout); {
		case timedOut && reply != nil:
			c.inStep = true
			return reply, nil
		case timedOut && len(heard) > 0:
			return nil, fmt.Errorf("%w: %d bytes came, but no valid frame; check the line settings and unit_id", err, len(heard))
		case err != nil:
			return nil, err
		}
		heard = append(heard, chunk...)
		rest := heard
		if !repeats || c.echoes {
			var echoed bool
			rest, echoed = afterEcho(heard, frame)
			c.echoes = echoed || repeats
		}
		if reply = findReply(rest, frame, r); reply == nil {
			continue
		}
		if c.inStep || !r.isRead() {
			return reply, nil
		}
		deadline = time.Now().Add(c.device.Endpoint.Quiet())
	}
	return nil, errors.New("the line is full of noise; check the line settings and the wiring")
}

func (c *rtuClient) close() { c.conn.Close() }

func afterEcho(heard, frame []byte) ([]byte, bool) {
	if _, rest, echoed := bytes.Cut(heard, frame); echoed {
		return rest, true
	}
	return heard, false
}

func encodeRTU(unit byte, r Request) []byte {
	frame := binary.BigEndian.AppendUint16([]byte{unit, byte(r.Function)}, r.Address)
	switch r.Function {
	case WriteCoil:
		frame = binary.BigEndian.AppendUint16(frame, min(r.Values[0], 1)*0xFF00)
	case WriteRegister:
		frame = binary.BigEndian.AppendUint16(frame, r.Values[0])
	case WriteRegisters:
		frame = append(frame, 0, byte(len(r.Values)), byte(2*len(r.Values)))
		for _, value := range r.Values {
			frame = binary.BigEndian.AppendUint16(frame, value)
		}
	default:
		frame = binary.BigEndian.AppendUint16(frame, r.Count)
	}
	return binary.LittleEndian.AppendUint16(frame, crc(frame))
}

// expectedReply gives the first bytes and the length of the reply to frame.
func expectedReply(frame []byte, r Request) (head []byte, length int) {
	if !r.isRead() {
		return frame[:headBytes], headBytes + crcBytes
	}
	data := 2 * int(r.Count)
	if r.Function <= ReadDiscrete {
		data = (int(r.Count) + 7) / 8
	}
	head = []byte{frame[0], frame[1], byte(data)}
	return head, len(head) + data + crcBytes
}

// findReply returns the last frame that answers the request. It passes over noise, other
// units' frames and replies of another shape.
func findReply(heard, frame []byte, r Request) (reply []byte) {
	head, length := expectedReply(frame, r)
	refusal := []byte{frame[0], frame[1] | exceptionFlag}
	for len(heard) > 0 {
		n := 0
		if bytes.HasPrefix(heard, head) {
			n = length
		} else if bytes.HasPrefix(heard, refusal) {
			n = len(refusal) + 1 + crcBytes
		}
		// A frame that includes its own CRC has a CRC of zero.
		if n > 0 && n <= len(heard) && crc(heard[:n]) == 0 {
			reply, heard = heard[:n], heard[n:]
		} else {
			heard = heard[1:]
		}
	}
	return reply
}

func decodeRTU(reply []byte, r Request) ([]uint16, error) {
	if reply[1]&exceptionFlag != 0 {
		return nil, Exception(reply[2])
	}
	data := reply[3:]
	values := make([]uint16, r.Count)
	for i := range values {
		if r.Function <= ReadDiscrete {
			values[i] = uint16(data[i/8] >> (i % 8) & 1)
		} else {
			values[i] = binary.BigEndian.Uint16(data[2*i:])
		}
	}
	return values, nil
}

func crc(data []byte) uint16 {
	sum := uint16(0xFFFF)
	for _, b := range data {
		sum ^= uint16(b)
		for range 8 {
			sum = sum>>1 ^ (sum&1)*0xA001
		}
	}
	return sum
}
