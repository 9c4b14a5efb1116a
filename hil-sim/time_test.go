package hilsim_test

import (
	"math"
	"testing"
	"time"

	hilsim "sard/hil-sim"
)

func TestMovesTakeTheirTime(t *testing.T) {
	const settle, threeRequests = 0.25, 0.0015
	r := startRig(t, ideal(), hilsim.Options{})
	for _, c := range []struct {
		to      pose
		seconds float64
	}{
		{upright(400, -250, 200), 100.0/50 + 50.0/200},
		{upright(403, -254, 200), 2 * math.Sqrt(5.0/200)},
		{upright(403, -254, 200), 0},
	} {
		near(t, "a move", r.took(func() { r.move(c.to) }), c.seconds+settle+threeRequests, 1e-9)
	}
	r.robot.modbus(6, 180, 100)
	near(t, "a move at 10 mm/s", r.took(func() { r.move(upright(403, -254, 100)) }), 10+10.0/200+settle+threeRequests, 1e-9)
}

func TestReadingsTakeTheirTime(t *testing.T) {
	const request, perByte = ":ROUT:CLOS (@2);:READ?", 10.0 / 19200
	r := startRig(t, ideal(), hilsim.Options{})
	r.readout.set(":VOLT:NPLC 3")
	var reply string
	took := r.took(func() { reply = r.readout.ask(request) })
	near(t, "a reading", took, 0.005+0.013+0.06+perByte*float64(len(request+"\n"+reply+"\r\n")), 1e-9)
}

// A busy computer can only slow the wall down, so these bounds hold under any load.
func TestAPacedClockNeverOutrunsTheWall(t *testing.T) {
	const speed = 200
	r := startRig(t, ideal(), hilsim.Options{Speed: speed})
	began := time.Now()
	took := r.took(func() { r.move(upright(400, -250, 100), upright(400, -250, 300)); r.volts() })
	if wall := time.Since(began).Seconds(); took < 9 || took > 9.2 || wall < 8.9/speed {
		t.Errorf("%.3f bench seconds took %.3f s", took, wall)
	}
	near(t, "an idle spell", r.took(func() { time.Sleep(5 * time.Millisecond) }), 0, 0)
}

func TestAPacedMoveCanBeStopped(t *testing.T) {
	r := startRig(t, ideal(), hilsim.Options{Speed: 200})
	r.robot.modbus(6, 180, 1) // 0.1 mm/s, so that it takes many seconds on the wall
	r.begin(upright(400, -250, 0))
	for r.pose()[2] == 300 {
		time.Sleep(time.Millisecond)
	}
	r.edge(124)
	r.rest()
	if r.pose()[2] < 60 || len(r.Contacts()) > 0 {
		t.Errorf("stopped at %v, with contacts %v", r.pose(), r.Contacts())
	}
}

func TestAScanMissesAPulseThatIsShorterThanItself(t *testing.T) {
	scene := ideal()
	scene.Bench.RobotScanMS = 50
	r := startRig(t, scene, hilsim.Options{})
	r.move(upright(400, -250, 200))
	r.move(upright(400, -250, 100))
	r.expect("a 0 between two scans makes no edge", r.pose()[2] == 200)
	r.robot.modbus(5, 100, 0)
	r.pose() // unpaced, a read waits for the next scan
	r.move(upright(400, -250, 100))
	r.expect("a 0 that a scan has seen does", r.pose()[2] == 100)
}
