package wire

import (
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"strconv"
	"strings"
	"time"
)

// VXI-11 is remote procedure calls over TCP. Every field is a big-endian word, and bytes are padded to whole words.
const (
	portmapperPort                          = "111"
	portmapper, portmapperVersion, findPort = 100000, 2, 3
	coreProgram, coreVersion                = 0x0607AF, 1

	createLink, deviceWrite, deviceRead, deviceClear, destroyLink = 10, 11, 12, 15, 23

	flagEnd                  = 8
	reasonEndChar, reasonEnd = 2, 4
	vxiTimeout               = 15
	lastFragment             = 1 << 31
)

var vxiErrors = map[uint32]string{
	3: "it has no such device; check the name or the GPIB address in the resource", 4: "the link is no longer valid",
	9: "it has no link left; close its other clients, or restart it", 11: "another client has locked it",
	17: "the bus failed; check that the instrument is on and connected", 21: "the address is not valid",
}

var errBadCall = errors.New("the reply is not VXI-11; check the address")

// rpcClient makes one call at a time.
type rpcClient struct {
	socket net.Conn
	// margin is how long a reply may take beyond the time that the instrument is given.
	margin time.Duration
	id     uint32
	broken bool
}

// call returns the results of a procedure. data, unless it is nil, follows the arguments.
func (c *rpcClient) call(ctx context.Context, deadline time.Time, procedure [3]uint32, arguments []uint32, data []byte) ([]byte, error) {
	const isCall, rpcVersion = 0, 2
	c.id++
	var request []byte
	for _, word := range append([]uint32{0, c.id, isCall, rpcVersion, procedure[0], procedure[1], procedure[2], 0, 0, 0, 0}, arguments...) {
		request = binary.BigEndian.AppendUint32(request, word)
	}
	if data != nil {
		request = append(append(binary.BigEndian.AppendUint32(request, uint32(len(data))), data...), make([]byte, -len(data)&3)...)
	}
	binary.BigEndian.PutUint32(request, lastFragment|uint32(len(request)-4))

	_ = c.socket.SetDeadline(deadline.Add(c.margin)) // a closed socket fails the write too
	defer context.AfterFunc(ctx, func() { _ = c.socket.Close() })()
	_, err := c.socket.Write(request)
	var reply []byte
	if err == nil {
		reply, err = readRecord(c.socket)
	}
	c.broken = err != nil
	switch {
	case ctx.Err() != nil:
		c.broken = true
		return nil, context.Cause(ctx)
	case errors.Is(err, os.ErrDeadlineExceeded):
		return nil, ErrTimeout
	case errors.Is(err, errBadCall):
		return nil, err
	case err != nil:
		return nil, lost(err)
	}
	return resultsOf(reply, c.id)
}

// readRecord joins the fragments of one reply.
func readRecord(r io.Reader) (record []byte, err error) {
	for mark := uint32(0); mark&lastFragment == 0; {
		if err := binary.Read(r, binary.BigEndian, &mark); err != nil {
			return nil, err
		}
		length := int(mark &^ lastFragment)
		if length > 2*maxMessage-len(record) {
			return nil, errBadCall
		}
		record = append(record, make([]byte, length)...)
		if _, err := io.ReadFull(r, record[len(record)-length:]); err != nil {
			return nil, err
		}
	}
	return record, nil
}

// resultsOf checks that a reply accepts the call with this id.
func resultsOf(reply []byte, id uint32) ([]byte, error) {
	const isReply = 1
	head, rest, ok := words(reply, 4)
	if ok {
		_, rest, ok = opaque(rest) // the verifier
	}
	status, rest, complete := words(rest, 1)
	if !ok || !complete || head[0] != id || head[1] != isReply || head[2] != 0 || status[0] != 0 {
		return nil, errBadCall
	}
	return rest, nil
}

func words(data []byte, count int) (values []uint32, rest []byte, ok bool) {
	if len(data) < 4*count {
		return nil, nil, false
	}
	for i := range count {
		values = append(values, binary.BigEndian.Uint32(data[4*i:]))
	}
	return values, data[4*count:], true
}

func opaque(data []byte) (content, rest []byte, ok bool) {
	length, rest, ok := words(data, 1)
	if !ok || uint64(length[0]) > uint64(len(rest)) {
		return nil, nil, false
	}
	n := int(length[0])
	return rest[:n], rest[min(len(rest), n+(-n&3)):], true
}

// vxiLink is a link to one device of a VXI-11 server.
type vxiLink struct {
	rpcClient
	link     uint32
	maxWrite int
}

func dialVXI11(ctx context.Context, e Endpoint, r resource) (_ *vxiLink, err error) {
	if r.port == "" {
		if r.port, err = askForPort(ctx, e, net.JoinHostPort(r.host, portmapperPort)); err != nil {
			return nil, err
		}
	}
	socket, err := dialTCP(ctx, e, net.JoinHostPort(r.host, r.port))
	if err != nil {
		return nil, err
	}
	l, deadline := &vxiLink{rpcClient: rpcClient{socket: socket, margin: e.Timeout()}}, time.Now().Add(e.Timeout())
	created, _, err := l.core(ctx, deadline, createLink, []uint32{0, 0, 0}, []byte(r.device), 3)
	if err != nil {
		_ = socket.Close()
		return nil, err
	}
	l.link, l.maxWrite = created[0], int(min(max(created[2], 1), maxMessage))
	// Not every instrument can be cleared, and the reply to its identity gets the link in step anyway.
	if _, _, err := l.core(ctx, deadline, deviceClear, []uint32{l.link, 0, 0, millisecondsTo(deadline)}, nil, 0); l.broken {
		l.Close()
		return nil, err
	}
	return l, nil
}

// askForPort asks that one host, and never broadcasts.
func askForPort(ctx context.Context, e Endpoint, hostPort string) (string, error) {
	const overTCP = 6
	socket, err := dialTCP(ctx, e, hostPort)
	if err != nil {
		return "", err
	}
	defer socket.Close()
	client := rpcClient{socket: socket, margin: e.Timeout()}
	results, err := client.call(ctx, time.Now(), [3]uint32{portmapper, portmapperVersion, findPort},
		[]uint32{coreProgram, coreVersion, overTCP, 0}, nil)
	if err != nil {
		return "", err
	}
	port, _, ok := words(results, 1)
	if !ok || !isPort(fmt.Sprint(port[0])) {
		return "", errors.New("the host offers no VXI-11; switch that on, or write TCPIP::host::5025::SOCKET")
	}
	return strconv.Itoa(int(port[0])), nil
}

// core calls a procedure, checks its error, and returns that many further words and the rest.
func (l *vxiLink) core(ctx context.Context, deadline time.Time, procedure uint32, arguments []uint32, data []byte,
	count int) ([]uint32, []byte, error) {
	results, err := l.call(ctx, deadline, [3]uint32{coreProgram, coreVersion, procedure}, arguments, data)
	if err != nil {
		return nil, nil, err
	}
	code, rest, hasCode := words(results, 1)
	values, rest, complete := words(rest, count)
	switch {
	case hasCode && code[0] == vxiTimeout:
		return nil, nil, ErrTimeout
	case hasCode && code[0] != 0:
		return nil, nil, errors.New(strings.TrimSuffix(fmt.Sprintf("VXI-11 error %d: %s", code[0], vxiErrors[code[0]]), ": "))
	case !hasCode || !complete:
		return nil, nil, errBadCall
	}
	return values, rest, nil
}

func millisecondsTo(deadline time.Time) uint32 {
	return uint32(max(1, time.Until(deadline).Milliseconds()))
}

func (l *vxiLink) write(ctx context.Context, message []byte, deadline time.Time) error {
	for len(message) > 0 {
		part, flags := message[:min(len(message), l.maxWrite)], uint32(0)
		if len(part) == len(message) {
			flags = flagEnd
		}
		taken, _, err := l.core(ctx, deadline, deviceWrite, []uint32{l.link, millisecondsTo(deadline), 0, flags}, part, 1)
		if err != nil {
			return err
		}
		if taken[0] == 0 || taken[0] > uint32(len(part)) {
			return errBadCall
		}
		message = message[taken[0]:]
	}
	return nil
}

func (l *vxiLink) read(ctx context.Context, deadline time.Time) (message []byte, err error) {
	for len(message) < maxMessage && time.Now().Before(deadline) {
		reason, rest, err := l.core(ctx, deadline, deviceRead, []uint32{l.link, maxMessage, millisecondsTo(deadline), 0, 0, 0}, nil, 1)
		if err != nil {
			return nil, err
		}
		part, _, ok := opaque(rest)
		if !ok {
			return nil, errBadCall
		}
		message = append(message, part...)
		if reason[0]&(reasonEnd|reasonEndChar) != 0 {
			return message, nil
		}
	}
	if len(message) >= maxMessage {
		return nil, errEndless
	}
	return nil, ErrTimeout
}

// Close destroys the link, since an instrument has few.
func (l *vxiLink) Close() {
	if !l.broken {
		_, _, _ = l.core(context.Background(), time.Now(), destroyLink, []uint32{l.link}, nil, 0) // closing the socket does so too, in time
	}
	_ = l.socket.Close()
}
