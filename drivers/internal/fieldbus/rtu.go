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
	crcBytes = 2
	// maxNoise is how much is searched for a reply.
	maxNoise = 4096
)

// rtuClient speaks Modbus RTU.
type rtuClient struct {
	device  Device
	conn    wire.Conn
	timeout time.Duration
	inStep  bool // no reply to an earlier connection's request can still come
	echoes  bool // the adapter hands each request back
}

func (c *rtuClient) exchange(ctx context.Context, r Request) ([]uint16, error) {
	const minGap = 1750 * time.Microsecond
	line, pace := c.device.Endpoint, c.device.Pace
	if err := pace.Sleep(ctx, max(minGap, line.Transfer(4))); err != nil {
		return nil, err
	}
	c.conn.Waiting()
	frame := encodeRTU(c.device.UnitID, r)
	_, pduBytes := r.expectedReply()
	deadline := time.Now().Add(c.timeout + pace.Wall(line.Transfer(len(frame)+1+pduBytes+crcBytes)))
	if err := c.conn.Write(ctx, frame, deadline); err != nil {
		return nil, err
	}
	reply, err := c.await(ctx, frame, r, deadline)
	if err != nil {
		return nil, err
	}
	return r.decode(reply[1:])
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
		_, fresh, echoed := bytes.Cut(heard, frame)
		if !repeats {
			c.echoes = echoed
		}
		if !echoed || !c.echoes {
			fresh = heard
		}
		reply = findReply(fresh, c.device.UnitID, r)
		if reply == nil {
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

func encodeRTU(unit byte, r Request) []byte {
	frame := append([]byte{unit}, r.pdu()...)
	return binary.LittleEndian.AppendUint16(frame, crc(frame))
}

// findReply returns the last frame that answers the request. It passes over noise, other
// units' frames and replies of another shape.
func findReply(heard []byte, unit byte, r Request) (reply []byte) {
	for len(heard) > 0 {
		pduBytes := r.replyLength(heard[1:])
		n := 1 + pduBytes + crcBytes
		// A frame that includes its own CRC has a CRC of zero.
		if heard[0] == unit && pduBytes > 0 && n <= len(heard) && crc(heard[:n]) == 0 {
			reply, heard = heard[:n], heard[n:]
		} else {
			heard = heard[1:]
		}
	}
	return reply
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
