package robot

import (
	"encoding/binary"
	"errors"
	"io"
	"math"
	"net"
	"sync"
	"testing"

	"sard/drivers/internal/wire"
)

// request is a Modbus request; value is its count, for a read or a block.
type request struct {
	function       byte
	address, value uint16
	words          []uint16
}

func (q request) sets(coil uint16) bool { return q.function == 5 && q.address == coil && q.value != 0 }

// What a fault can do with a request, besides an exception code.
const (
	obey = 0
	// ignore acknowledges a write and discards it.
	ignore = -iota
	silence
	// goDeaf answers nothing more on this connection.
	goDeaf
	hangUp
	obeyThenHangUp
)

// controller is a bare igus map on Modbus TCP, whose moves end at once. A test's fault sees
// each request first, with the lock held.
type controller struct {
	sync.Mutex
	coils, holding, input [512]uint16
	fault                 func(c *controller, q *request) int
	obeyed                []request
	start                 func(c *controller)
	// clients counts connections; a second is refused if singleClient is set.
	clients      int
	singleClient bool
}

var (
	parked = Pose{X: 400, Z: 200, C: 180}
	target = Pose{X: 700, Y: -100, Z: 60, C: 180}
)

type obstacleFunc func(from, to Pose) error

func (f obstacleFunc) Check(from, to Pose) error { return f(from, to) }

var errFloor = errors.New("below the floor")

func floor(_, to Pose) error {
	if to.Z < 50 {
		return errFloor
	}
	return nil
}

func testConfig(address string) Config {
	return Config{
		Address: address, Profile: "igus-irc", SpeedMMS: 50, Settings: wire.Settings{TimeoutMS: 200},
		Workspace: Workspace{Min: [3]float64{0, -500, -50}, Max: [3]float64{800, 400, 400}},
	}
}

func newBench(t testing.TB, changes ...func(*Config)) (*Robot, *controller) {
	return newPacedBench(t, math.Inf(1), changes...)
}

func newPacedBench(t testing.TB, pace float64, changes ...func(*Config)) (*Robot, *controller) {
	c := &controller{start: func(c *controller) { copy(c.input[130:142], c.holding[130:142]) }}
	copy(c.input[:], []uint16{902, 14, 3, 1})
	c.coils[20], c.coils[37], c.coils[53], c.coils[60] = 1, 1, 1, 1
	c.place(parked)
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = listener.Close() })
	go func() {
		for conn, err := listener.Accept(); err == nil; conn, err = listener.Accept() {
			go c.serve(conn)
		}
	}()
	config := testConfig("tcp://" + listener.Addr().String())
	for _, change := range changes {
		change(&config)
	}
	r, err := Open(t.Context(), config, Options{Obstacle: obstacleFunc(floor), Pace: pace})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = r.Close() })
	return r, c
}

func (c *controller) with(change func(c *controller)) {
	c.Lock()
	defer c.Unlock()
	change(c)
}

func (c *controller) place(p Pose) {
	for i, v := range [6]float64{p.X, p.Y, p.Z, p.A, p.B, p.C} {
		n := int32(math.Round(v * 100))
		c.input[130+2*i], c.input[131+2*i] = uint16(n), uint16(n>>16)
	}
}

func (c *controller) count(match func(request) bool) (n int) {
	c.Lock()
	defer c.Unlock()
	for _, q := range c.obeyed {
		if match(q) {
			n++
		}
	}
	return n
}

func (c *controller) edges(coil uint16) int {
	return c.count(func(q request) bool { return q.sets(coil) })
}

func (c *controller) serve(conn net.Conn) {
	defer conn.Close()
	var refused bool
	c.with(func(c *controller) { c.clients++; refused = c.singleClient && c.clients > 1 })
	defer c.with(func(c *controller) { c.clients-- })
	for !refused {
		head := make([]byte, 7)
		if _, err := io.ReadFull(conn, head); err != nil {
			return
		}
		pdu := make([]byte, head[5]-1)
		if _, err := io.ReadFull(conn, pdu); err != nil {
			return
		}
		reply, action := c.answer(pdu)
		if action == hangUp || action == obeyThenHangUp {
			return
		}
		if action == goDeaf {
			_, _ = io.Copy(io.Discard, conn)
			return
		}
		head[5] = byte(len(reply) + 1)
		if action != silence {
			_, _ = conn.Write(append(head, reply...))
		}
	}
}

func (c *controller) answer(pdu []byte) (reply []byte, action int) {
	c.Lock()
	defer c.Unlock()
	q := request{function: pdu[0], address: binary.BigEndian.Uint16(pdu[1:]), value: binary.BigEndian.Uint16(pdu[3:])}
	for i := 6; i < len(pdu); i += 2 {
		q.words = append(q.words, binary.BigEndian.Uint16(pdu[i:]))
	}
	if c.fault != nil {
		action = c.fault(c, &q)
	}
	if action > 0 {
		return []byte{q.function | 0x80, byte(action)}, obey
	}
	if action != obey && action != obeyThenHangUp {
		return pdu[:5], action
	}
	c.obeyed = append(c.obeyed, q)
	if q.function <= 4 {
		data := c.read(q)
		return append([]byte{q.function, byte(len(data))}, data...), action
	}
	c.write(q)
	return pdu[:5], action
}

func (c *controller) read(q request) (data []byte) {
	if q.function == 1 {
		data = make([]byte, (q.value+7)/8)
		for i := range q.value {
			data[i/8] |= byte(c.coils[q.address+i]) << (i % 8)
		}
		return data
	}
	table := &c.input
	if q.function == 3 {
		table = &c.holding
	}
	for _, word := range table[q.address:][:q.value] {
		data = binary.BigEndian.AppendUint16(data, word)
	}
	return data
}

func (c *controller) write(q request) {
	switch {
	case q.function == 6:
		c.holding[q.address] = q.value
	case q.function == 16:
		copy(c.holding[q.address:], q.words)
	case q.sets(100):
		c.start(c)
	case q.sets(124):
		c.coils[112] = 0
	case q.sets(52):
		c.coils[20], c.coils[25] = 1-c.coils[22], 0
	case q.sets(53):
		c.coils[53] = (1 - c.coils[53]) * (1 - c.coils[22]) // the worse reading: an edge toggles
	case q.sets(60):
		c.coils[60] = 1
	}
}
