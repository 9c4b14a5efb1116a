package fieldbus

import (
	"context"
	"encoding/binary"
	"errors"
	"time"

	"sard/drivers/internal/wire"
)

const (
	// The header of a TCP frame holds a transaction id, a protocol id of 0, a length and a unit id.
	headerBytes   = 7
	maxFrameBytes = 260
	// cancelGrace lets the reply to a cancelled request arrive, since some devices take only one request at a time.
	cancelGrace = 20 * time.Millisecond
	// hungTimeout is how long a connection gets to answer after it has left a cancelled request unanswered.
	hungTimeout = 100 * time.Millisecond
)

var errBadFrame = errors.New("the reply does not fit the request; check unit_id, and whether the device needs `rtu: true`")

// tcpClient speaks Modbus TCP. It stays usable after a cancelled request, because the transaction
// id tells a late reply from a fresh one. A stop thus needs no second connection.
type tcpClient struct {
	conn        wire.Conn
	unitID      byte
	timeout     time.Duration
	transaction uint16
	received    []byte
	hung        bool // the last request was cancelled before its reply came
}

// errAbandoned marks a cancelled request that leaves its connection usable.
var errAbandoned = errors.New("the reply was not waited for")

func (c *tcpClient) exchange(ctx context.Context, r Request) ([]uint16, error) {
	c.transaction++
	pdu := r.pdu()
	frame := binary.BigEndian.AppendUint16(nil, c.transaction)
	frame = append(append(frame, 0, 0, 0, byte(1+len(pdu)), c.unitID), pdu...)
	deadline := time.Now().Add(c.timeout)
	if c.hung {
		deadline = time.Now().Add(min(c.timeout, hungTimeout))
	}
	// The write is never cancelled, since half a frame would spoil the connection. It fits in the socket's buffer.
	if err := c.conn.Write(context.WithoutCancel(ctx), frame, deadline); err != nil {
		return nil, err
	}
	reply, err := c.await(ctx, deadline)
	if err != nil && ctx.Err() != nil {
		reply, err = c.await(context.WithoutCancel(ctx), time.Now().Add(cancelGrace))
	}
	c.hung = ctx.Err() != nil && errors.Is(err, wire.ErrTimeout)
	if c.hung {
		return nil, errAbandoned
	}
	if err != nil {
		return nil, err
	}
	unitID, pdu := reply[headerBytes-1], reply[headerBytes:]
	// A gateway may refuse a request under a unit id of its own.
	if r.replyLength(pdu) != len(pdu) || unitID != c.unitID && pdu[0]&exceptionFlag == 0 {
		return nil, errBadFrame
	}
	return r.decode(pdu)
}

// await returns the frame of the present transaction, and skips those of earlier ones.
func (c *tcpClient) await(ctx context.Context, deadline time.Time) ([]byte, error) {
	for {
		if len(c.received) >= headerBytes {
			length := headerBytes - 1 + int(binary.BigEndian.Uint16(c.received[4:]))
			if binary.BigEndian.Uint16(c.received[2:]) != 0 || length <= headerBytes || length > maxFrameBytes {
				return nil, errBadFrame
			}
			if length <= len(c.received) {
				frame := c.received[:length]
				c.received = c.received[length:]
				if binary.BigEndian.Uint16(frame) == c.transaction {
					return frame, nil
				}
				continue
			}
		}
		chunk, err := c.conn.Read(ctx, deadline)
		if err != nil {
			return nil, err
		}
		c.received = append(c.received, chunk...)
	}
}

func (c *tcpClient) close() { c.conn.Close() }
