package hilsim_test

import (
	"bufio"
	"encoding/binary"
	"errors"
	"io"
	"math"
	"net"
	"strconv"
	"strings"
	"testing"
	"time"

	hilsim "sard/hil-sim"
)

// These tests talk to the simulator with clients of their own, so that they owe nothing to the drivers.

const patience = time.Minute

func must(t testing.TB, errs ...error) {
	t.Helper()
	if err := errors.Join(errs...); err != nil {
		t.Fatal(err)
	}
}

func near(t testing.TB, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %.6g, not %.6g within %.2g", what, got, want, tolerance)
	}
}

type socket struct {
	t testing.TB
	net.Conn
	in *bufio.Reader
}

func dial(t testing.TB, address string) socket {
	t.Helper()
	conn, err := net.Dial("tcp", strings.TrimPrefix(address, "tcp://"))
	must(t, err)
	t.Cleanup(func() { _ = conn.Close() })
	must(t, conn.SetDeadline(time.Now().Add(patience)))
	return socket{t, conn, bufio.NewReader(conn)}
}

func (s socket) send(text string) {
	s.t.Helper()
	_, err := io.WriteString(s, text)
	must(s.t, err)
}

func (s socket) take(n int) []byte {
	s.t.Helper()
	data := make([]byte, n)
	_, err := io.ReadFull(s.in, data)
	must(s.t, err)
	return data
}

func (s socket) ask(line string) string {
	s.t.Helper()
	s.send(line + "\n")
	reply, err := s.in.ReadString('\n')
	must(s.t, err)
	return strings.TrimSpace(reply)
}

func (s socket) number(line string) float64 {
	s.t.Helper()
	value, err := strconv.ParseFloat(s.ask(line), 64)
	must(s.t, err)
	return value
}

// set fails the test unless the instrument takes the commands.
func (s socket) set(line string) {
	s.t.Helper()
	if reply := s.ask(line + ";:SYST:ERR?"); !strings.HasPrefix(reply, "+0,") {
		s.t.Fatalf("%s: %s", line, reply)
	}
}

// modbus returns the reply after its function code.
func (s socket) modbus(function byte, words ...uint16) []byte {
	s.t.Helper()
	pdu := []byte{1, function}
	for i, word := range words {
		if function == 16 && i == 2 {
			pdu = append(pdu, byte(2*words[1]))
		}
		pdu = binary.BigEndian.AppendUint16(pdu, word)
	}
	s.send(string(append([]byte{0, 7, 0, 0, 0, byte(len(pdu))}, pdu...)))
	reply := s.take(int(s.take(6)[5]))
	if reply[1] != function {
		s.t.Fatalf("function %d: % X", function, reply)
	}
	return reply[2:]
}

// rig is a simulated bench with its robot homed and its Keithley set up.
type rig struct {
	*hilsim.Bench
	t              testing.TB
	hands          *hilsim.Control
	robot, readout socket
}

func startRig(t testing.TB, scene hilsim.Scene, o hilsim.Options) rig {
	t.Helper()
	o.SerialOverTCP = true
	b, err := hilsim.Start(t.Context(), &scene, o)
	must(t, err)
	t.Cleanup(b.Close)
	hands, err := hilsim.Dial(t.Context(), b.Addresses().Control)
	must(t, err)
	t.Cleanup(func() { _ = hands.Close() })
	r := rig{b, t, hands, dial(t, b.Addresses().Robot), dial(t, b.Addresses().Readout)}
	r.edge(53)
	r.edge(60)
	r.rest()
	r.readout.set("*RST;:FORM:ELEM READ")
	return r
}

func (r rig) edge(coil uint16) {
	r.robot.modbus(5, coil, 0)
	r.robot.modbus(5, coil, 0xFF00)
}

func (r rig) coil(address uint16) bool { return r.robot.modbus(1, address, 1)[1] == 1 }

func (r rig) rest() {
	for r.coil(112) {
		time.Sleep(time.Millisecond)
	}
}

// pose is x, y and z in mm, then A, B and C in degrees.
type pose [6]float64

func upright(x, y, z float64) pose { return pose{x, y, z, 0, 0, 180} }

func (r rig) begin(to pose) {
	words := []uint16{130, 12}
	for _, value := range to {
		hundredths := int32(math.Round(100 * value))
		words = append(words, uint16(hundredths), uint16(hundredths>>16))
	}
	r.robot.modbus(16, words...)
	r.edge(100)
}

func (r rig) move(route ...pose) {
	for _, to := range route {
		r.begin(to)
		r.rest()
	}
}

func (r rig) pose() (p pose) {
	data := r.robot.modbus(4, 130, 12)[1:]
	for i := range p {
		p[i] = float64(int32(uint32(binary.BigEndian.Uint16(data[4*i+2:]))<<16|uint32(binary.BigEndian.Uint16(data[4*i:])))) / 100
	}
	return p
}

// radiate keys the device at 1900 MHz.
func (r rig) radiate(p hilsim.Placement) {
	must(r.t, r.hands.Place(r.t.Context(), p), r.hands.Key(r.t.Context(), hilsim.Transmission{FreqMHz: 1900}))
}

func (r rig) volts() (volts [3]float64) {
	for axis := range volts {
		volts[axis] = r.readout.number(":ROUT:CLOS (@" + strconv.Itoa(axis+1) + ");:READ?")
	}
	return volts
}

// sar is the textbook conversion, with the figures of configs/benches/sim.yaml at 1900 MHz.
func (r rig) sar(crest float64) float64 {
	norm, dcp, convF := [3]float64{0.55, 0.41, 0.32}, [3]float64{0.1031, 0.1014, 0.1003}, [3]float64{6.64, 7.17, 6.79}
	squaredField := 0.0
	for i, u := range r.volts() {
		squaredField += (u + u*u*crest/dcp[i]) / (norm[i] * 1e-6 * convF[i])
	}
	return 1.40 * squaredField / 1000
}

// took is the bench time of some work.
func (r rig) took(work func()) float64 {
	before := r.Seconds()
	work()
	return r.Seconds() - before
}
