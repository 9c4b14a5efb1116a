package robot

import (
	"encoding/hex"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"sard/drivers/internal/playback"
	"sard/drivers/internal/regmap"
)

// modbusTCP frames pairs of requests and replies for unit 1. An empty reply repeats the request.
func modbusTCP(t *testing.T, pairs ...[2]string) (steps []playback.Step) {
	frame := func(transaction int, pdu string) string {
		pdu = strings.ReplaceAll(pdu, " ", "")
		data, err := hex.DecodeString(fmt.Sprintf("%04X0000%04X01%s", transaction, len(pdu)/2+1, pdu))
		if err != nil {
			t.Fatal(err)
		}
		return string(data)
	}
	for i, pair := range pairs {
		if pair[1] == "" {
			pair[1] = pair[0]
		}
		steps = append(steps, playback.Step{Expect: frame(i+1, pair[0]), Reply: frame(i+1, pair[1])})
	}
	return steps
}

func openPlayback(t *testing.T, change func(*Config), pairs ...[2]string) (*Robot, error) {
	config := testConfig(playback.Serve(t, modbusTCP(t, pairs...)))
	config.TimeoutMS = 5000
	change(&config)
	r, err := Open(t.Context(), config, Options{Obstacle: obstacleFunc(func(_, _ Pose) error { return nil }), Pace: math.Inf(1)})
	if err == nil {
		t.Cleanup(func() { _ = r.Close() })
	}
	return r, err
}

func TestIgusBytes(t *testing.T) {
	const (
		// X 100, Y 200, Z -40 mm; A 0, B 0, C 180 degrees.
		there = "2710 0000 4E20 0000 F060 FFFF 0000 0000 0000 0000 4650 0000"
		// X 700 mm.
		here = "1170 0001 4E20 0000 F060 FFFF 0000 0000 0000 0000 4650 0000"
	)
	identity := [2]string{"04 0000 0004", "04 08 03D4 000C 0001 0001"}
	// Coils 20 to 112, with 20, 37, 53 and 60 set.
	atRest := [2]string{"01 0014 005D", "01 0C 01 00 02 00 02 01 00 00 00 00 00 00"}
	moving := [2]string{"01 0014 005D", "01 0C 01 00 02 00 02 01 00 00 00 00 00 10"}
	pose := func(words string) [2]string { return [2]string{"04 0082 000B", "04 16" + words[:len(words)-5]} }
	r, err := openPlayback(t, func(*Config) {},
		identity, atRest, pose(here),
		[2]string{"05 007C 0000"}, [2]string{"05 0064 0000"},
		[2]string{"10 0082 000C 18" + there, "10 0082 000C"},
		[2]string{"06 00B4 01F4"},
		[2]string{"03 0082 0033", "03 66" + there + strings.Repeat("0000", 38) + "01F4"},
		identity,
		[2]string{"05 0064 FF00"},
		atRest, pose(here), // not moving yet is not arrived
		moving, pose(there), // nor is passing the target
		[2]string{"05 0064 0000"},
		atRest, pose(there),
		[2]string{"05 007C 0000"}, [2]string{"05 007C FF00"}, atRest, pose(there), identity, atRest, pose(there),
		[2]string{"05 007C 0000"},
	)
	if err != nil {
		t.Fatal(err)
	}
	if got, want := r.Identity(), "igus iRC, software 980, major version 12, minor version 1, map 1"; got != want {
		t.Errorf("identity %q", got)
	}
	want := Pose{X: 100, Y: 200, Z: -40, C: 180}
	if got, err := r.Move(t.Context(), want, 50); got != want || err != nil {
		t.Errorf("reached %v, %v", got, err)
	}
	if err := r.Stop(t.Context()); err != nil {
		t.Error(err)
	}
}

func TestGantryBytes(t *testing.T) {
	gantry := func(c *Config) {
		c.Profile = "gantry.yaml"
		if err := c.Resolve("testdata"); err != nil {
			t.Fatal(err)
		}
	}
	identity := [2]string{"03 0000 0001", "03 02 5341"}
	ready := [2]string{"04 0000 0001", "04 02 0006"}
	here := [2]string{"04 000A 0006", "04 0C 4348 0000 0000 0000 42C8 0000"}
	const setpoints = "42F7 0000 C120 0000 42C8 0000 0014 00C8" // 123.5, -10, 100 mm; 20 mm/s; 200 mm/s²
	r, err := openPlayback(t, gantry,
		identity, ready, here,
		[2]string{"05 0001 0000"}, [2]string{"05 0000 0000"},
		[2]string{"10 000A 0008 10" + setpoints, "10 000A 0008"},
		[2]string{"03 000A 0008", "03 10" + setpoints},
		identity, [2]string{"05 0000 FF00"},
		ready, [2]string{"04 000A 0006", "04 0C 42F7 0000 C120 0000 42C8 0000"},
		[2]string{"05 0000 0000"},
		ready, here,
	)
	if err != nil {
		t.Fatal(err)
	}
	want := Pose{X: 123.5, Y: -10, Z: 100, C: 180}
	if got, err := r.Move(t.Context(), want, 20.9); got != want || err != nil {
		t.Errorf("reached %v, %v", got, err)
	}
	want.B = 15
	if _, err := r.Move(t.Context(), want, 20); !errors.Is(err, ErrEnvelope) {
		t.Errorf("a tilt: %v", err)
	}
}

func TestOpenRefusesAnUnknownController(t *testing.T) {
	t.Parallel()
	steps := playback.Reconnected(modbusTCP(t, [2]string{"04 0000 0004", "04 08 0386 000E 0003 0002"}))
	_, err := Open(t.Context(), testConfig(playback.Serve(t, steps, steps, steps, steps)), Options{})
	if err == nil || !strings.Contains(err.Error(), "map reads 2") {
		t.Error(err)
	}
}

func TestEnableAndHome(t *testing.T) {
	r, c := newBench(t)
	enable := func(state string, resets, enables int) {
		t.Helper()
		if err := r.Enable(t.Context()); err != nil || c.edges(52) != resets || c.edges(53) != enables {
			t.Errorf("%s: %d resets, %d enables: %v", state, c.edges(52), c.edges(53), err)
		}
	}
	enable("enabled", 0, 0)
	c.with(func(c *controller) { c.coils[20], c.coils[25] = 0, 1 })
	enable("enabled with an error", 1, 0)
	c.with(func(c *controller) {
		c.coils[53], c.coils[60], c.fault = 0, 0, once(obeyThenHangUp, func(q request) bool { return q.sets(53) })
	})
	enable("disabled, and the reply is lost", 2, 1)

	if homed, err := r.Homed(t.Context()); homed || err != nil {
		t.Errorf("homed %v, %v", homed, err)
	}
	c.with(func(c *controller) { c.fault = once(ignore, func(q request) bool { return q.sets(60) }) })
	for range 2 {
		if err := r.Home(t.Context()); err != nil || c.edges(60) != 1 {
			t.Errorf("%d edges: %v", c.edges(60), err)
		}
	}
}

func TestFaultsAreNamed(t *testing.T) {
	t.Parallel()
	r, c := newBench(t)
	if faults, err := r.Faults(t.Context()); len(faults) > 0 || err != nil {
		t.Errorf("%q, %v", faults, err)
	}
	c.with(func(c *controller) { c.coils[20], c.coils[22], c.input[95], c.input[400] = 0, 1, 35, 'o'<<8|'N' })
	want := []string{"emergency stop or low voltage", "module error", "error code 35 (virtual box at Z-)", `the controller says "No"`}
	if faults, err := r.Faults(t.Context()); !slices.Equal(faults, want) {
		t.Errorf("%q, %v", faults, err)
	}
	if err := r.Enable(t.Context()); !errors.Is(err, ErrFault) || !strings.Contains(err.Error(), want[0]) {
		t.Error(err)
	}
}

func TestTouched(t *testing.T) {
	r, c := newBench(t, func(c *Config) { c.Touch = &regmap.Bit{Place: regmap.Place{Table: "coil", Address: 364}} })
	for state := range uint16(2) {
		c.with(func(c *controller) { c.coils[364] = state })
		if touched, err := r.Touched(t.Context()); touched != (state == 1) || err != nil {
			t.Errorf("input %d: %v, %v", state, touched, err)
		}
	}
	c.with(func(c *controller) {
		c.fault = func(c *controller, q *request) int { q.address++; c.fault = nil; return obey }
	})
	if touched, err := r.Touched(t.Context()); !touched {
		t.Errorf("one shifted read hid the touch: %v", err)
	}
}
