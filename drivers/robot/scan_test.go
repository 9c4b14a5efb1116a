package robot

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"sync"
	"testing"
	"time"

	"sard/drivers/internal/regmap"
)

// plc samples its commands once a scan, and shows setpoints and state a scan late. It makes up for
// the scans that are due at each request, so a busy computer cannot lengthen them.
type plc struct {
	*controller
	scanTime time.Duration
	nextScan time.Time
	commands map[string]*regmap.Command
	// values are what was written, and sampled what the last scan saw.
	values, sampled map[regmap.Place]uint16
	setpoints       []request
	seen            map[string]int
	// A move takes one scan, unless endless is set.
	moving, endless, enabled, homed bool
}

func newPLC(t *testing.T, mode regmap.Mode, layout string, scanTime time.Duration) (*Robot, *plc) {
	p := &plc{
		scanTime: scanTime, nextScan: time.Now(), commands: map[string]*regmap.Command{},
		values: map[regmap.Place]uint16{}, seen: map[string]int{},
	}
	for i, name := range []string{"start", "stop", "reset", "enable", "disable", "home"} {
		command := &regmap.Command{Place: regmap.Place{Table: regmap.Holding, Address: uint16(300 + i)}, Mode: mode, Value: new(uint16(1))}
		switch layout {
		case "coils":
			command.Table = regmap.Coil
		case "one register":
			command.Address, *command.Value = 300, uint16(1+i)
		}
		p.commands[name] = command
	}
	igus, err := igusProfile()
	if err != nil {
		t.Fatal(err)
	}
	profile, all := *igus, p.commands
	profile.Commands = regmap.Commands{
		Start: *all["start"], Stop: *all["stop"], Reset: all["reset"], Enable: all["enable"], Disable: all["disable"], Home: all["home"],
	}
	var r *Robot
	// A start that is missed, and not soon repeated, hangs the test.
	r, p.controller = newPacedBench(t, 1, func(c *Config) { c.RegisterMap, c.StallMS, c.TimeoutMS = &profile, 60_000, 60_000 })
	p.with(func(c *controller) {
		if mode != regmap.Write { // a predecessor left them set
			p.values[all["stop"].Place], p.values[all["start"].Place] = *all["stop"].Value, *all["start"].Value
		}
		p.sampled, c.fault = maps.Clone(p.values), p.take
	})
	return r, p
}

func (p *plc) take(_ *controller, q *request) int {
	if p.scanTime == 0 {
		p.scan()
		p.scan()
	}
	for ; p.scanTime > 0 && time.Now().After(p.nextScan); p.nextScan = p.nextScan.Add(p.scanTime) {
		p.scan()
	}
	switch {
	case !isWrite(*q):
		return obey
	case q.function == 5:
		p.values[regmap.Place{Table: regmap.Coil, Address: q.address}] = min(q.value, 1)
	case q.address >= 300:
		p.values[regmap.Place{Table: regmap.Holding, Address: q.address}] = q.value
	default:
		p.setpoints = append(p.setpoints, *q)
	}
	return ignore
}

func (p *plc) scan() {
	bit := map[bool]uint16{true: 1}
	if p.moving && !p.endless {
		p.moving = false
		p.start(p.controller)
	}
	p.coils[112], p.coils[53], p.coils[60] = bit[p.moving], bit[p.enabled], bit[p.homed]
	for _, q := range p.setpoints {
		p.write(q)
	}
	p.setpoints = nil
	rose := func(name string) bool {
		c := p.commands[name]
		if p.values[c.Place] != *c.Value || p.sampled[c.Place] == *c.Value {
			return false
		}
		p.seen[name]++
		if c.Mode == regmap.Write { // a command register is cleared once it is read
			p.values[c.Place] = 0
		}
		return true
	}
	rose("reset")
	p.enabled = (rose("enable") || p.enabled) && !rose("disable")
	p.homed = rose("home") || p.homed
	stop, start := rose("stop"), rose("start")
	p.moving = start || p.moving && !stop // the worse order: a start outranks a stop in the same scan
	p.sampled = maps.Clone(p.values)
}

func (p *plc) mustHaveSeen(t *testing.T, name string, times int) {
	t.Helper()
	p.Lock()
	defer p.Unlock()
	if p.seen[name] != times {
		t.Errorf("the PLC saw %v, want %s %d times", p.seen, name, times)
	}
}

// stopAfter cancels an endless move at the first request for which the condition holds.
func (p *plc) stopAfter(t *testing.T, r *Robot, condition func(request) bool) {
	t.Helper()
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	stopWrites, stop := 0, p.commands["stop"]
	p.with(func(c *controller) {
		p.endless, c.fault = true, func(c *controller, q *request) int {
			action := p.take(c, q)
			if condition(*q) {
				cancel()
			}
			if gives(*q, stop) {
				stopWrites++
			}
			return action
		}
	})
	_, err := r.Move(ctx, target, 50)
	p.Lock()
	defer p.Unlock()
	// A third write would be the guard's second try, after it has waited for the robot in vain.
	if !errors.Is(err, context.Canceled) || errors.Is(err, ErrFault) || p.moving || stopWrites > 2 {
		t.Errorf("moving is %v after %d stops: %v", p.moving, stopWrites, err)
	}
}

func gives(q request, c *regmap.Command) bool {
	return isWrite(q) && q.address == c.Address && (q.value == *c.Value || q.sets(c.Address))
}

func TestAScanningPLCSeesEveryCommand(t *testing.T) {
	t.Parallel()
	// The cases only wait for scans, so they all run at once.
	var running sync.WaitGroup
	defer running.Wait()
	for _, mode := range []regmap.Mode{regmap.Edge, regmap.Level, regmap.Write} {
		for _, layout := range []string{"coils", "registers", "one register"} {
			for _, scanTime := range []time.Duration{0, 20 * time.Millisecond, 50 * time.Millisecond} {
				running.Go(func() {
					t.Run(fmt.Sprint(mode, "/", layout, "/", scanTime), func(t *testing.T) {
						r, p := newPLC(t, mode, layout, scanTime)
						giveEveryCommand(t, r, p)
					})
				})
			}
		}
	}
}

func giveEveryCommand(t *testing.T, r *Robot, p *plc) {
	p.with(func(*controller) { p.moving, p.endless = true, true })
	if err := errors.Join(r.Stop(t.Context()), r.Enable(t.Context()), r.Home(t.Context())); err != nil {
		t.Fatal(err)
	}
	p.with(func(*controller) { p.endless = false })
	steps := []float64{195, 190, 189.95, 189.95, 195, parked.Z} // two of them within the tolerance
	for _, z := range steps {
		to := Pose{X: parked.X, Z: z, C: 180}
		if got, err := r.Move(t.Context(), to, 50); got != to || err != nil {
			t.Fatalf("sent to %v, reached %v: %v", to, got, err)
		}
	}
	for name, times := range map[string]int{"reset": 1, "enable": 1, "home": 1, "start": len(steps), "disable": 0} {
		p.mustHaveSeen(t, name, times)
	}
	p.stopAfter(t, r, func(q request) bool { return gives(q, p.commands["start"]) })
	p.stopAfter(t, r, func(request) bool { return p.coils[112] == 1 })
}

func TestAScanningPLCSeesTheLastResort(t *testing.T) {
	t.Parallel()
	r, p := newPLC(t, regmap.Write, "one register", 50*time.Millisecond)
	p.with(func(c *controller) {
		p.enabled, p.endless, c.fault = true, true, func(c *controller, q *request) int {
			p.moving = p.enabled
			if gives(*q, p.commands["stop"]) {
				return ignore
			}
			return p.take(c, q)
		}
	})
	if err := r.Stop(t.Context()); !errors.Is(err, ErrStopIgnored) {
		t.Error(err)
	}
	p.mustHaveSeen(t, "reset", 1)
	p.mustHaveSeen(t, "disable", 1)
}

// At this pace the wait for one scan would last ten minutes.
func TestAControllerWithNoScanIsNotWaitedFor(t *testing.T) {
	r, _ := newPacedBench(t, 1e-4)
	for _, to := range []Pose{target, parked, target} {
		if got, err := r.Move(t.Context(), to, 50); got != to || err != nil {
			t.Errorf("reached %v, %v", got, err)
		}
	}
}
