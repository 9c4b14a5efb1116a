// Package clock counts bench seconds: the time during which some device is at work.
package clock

import "time"

// maxLag bounds how much oversleeping later requests make up for.
const maxLag = 50 * time.Millisecond

// Clock is used between Begin and End by one request at a time.
//
// Unpaced, it is a counter. Paced, it follows the wall while any work is under way and stands still
// otherwise; a request reckons ahead to its own end, and its reply waits for the wall to get there.
type Clock struct {
	speed     float64
	now       float64
	busyUntil float64
	// The present spell of work began at spellStart, which was spellWall on the wall.
	spellStart float64
	spellWall  time.Time
	lag        time.Duration
	// isAside is set for the present request: see Aside.
	isAside bool
	// isStepping is set between the calls of Step. freePolls is how many polls may still pass without a jump.
	isStepping bool
	freePolls  int
}

// pollsPerStep is more than a client needs to start a move, or to look at it once.
const pollsPerStep = 30

// Step is for a client that reads the probe while the robot moves. Meanwhile the clock only counts, whatever its speed,
// so that a slow computer leaves no gap, and a poll does not jump to the end of the move.
func (c *Clock) Step(on bool) {
	if c.isStepping && !on {
		c.spellStart, c.spellWall = c.now, time.Now()
	}
	c.isStepping, c.freePolls = on, pollsPerStep
}

// Stepped notes a reading. A client that takes no more, as after a fault, gets to the end of the move after all.
func (c *Clock) Stepped() { c.freePolls = pollsPerStep }

// New returns a clock of speed bench seconds per wall second; 0 is unpaced.
func New(speed float64) *Clock { return &Clock{speed: speed, spellWall: time.Now()} }

// Paced reports whether the clock follows the wall.
func (c *Clock) Paced() bool { return c.speed > 0 }

// Now is the bench second that the present request has reached.
func (c *Clock) Now() float64 { return c.now }

// Begin starts a request.
func (c *Clock) Begin() {
	c.isAside = false
	if !c.Paced() || c.isStepping {
		return
	}
	wall := time.Now()
	c.now = c.spellStart + wall.Sub(c.spellWall).Seconds()*c.speed
	if c.now >= c.busyUntil {
		c.now, c.spellStart, c.spellWall = c.busyUntil, c.busyUntil, wall.Add(-c.lag)
	}
	c.lag = 0
}

// Aside marks the present request as one that runs beside another client's. Unpaced, it then takes no time,
// since a counter would add the two up, and the other client would see a gap.
func (c *Clock) Aside() { c.isAside = !c.Paced() }

// After is when work that starts now ends.
func (c *Clock) After(seconds float64) float64 {
	if c.isAside {
		return c.now
	}
	return c.now + seconds
}

// Spend counts work that the present request waits for.
func (c *Clock) Spend(seconds float64) { c.WaitUntil(c.After(seconds)) }

// WaitUntil holds the present request until a bench second.
func (c *Clock) WaitUntil(second float64) {
	c.now = max(c.now, second)
	c.Background(c.now)
}

// Background notes work that goes on by itself until a bench second.
func (c *Clock) Background(until float64) { c.busyUntil = max(c.busyUntil, until) }

// Poll is a client asking after work that ends at a bench second. Unpaced, the clock jumps there.
func (c *Clock) Poll(until float64) {
	if c.isStepping && until > c.now {
		c.freePolls--
	}
	if c.isStepping && c.freePolls < 0 || !c.isStepping && !c.Paced() {
		c.WaitUntil(until)
	}
}

// End returns the wall time at which the present request is over: the zero time if unpaced.
func (c *Clock) End() time.Time {
	if !c.Paced() {
		return time.Time{}
	}
	return c.spellWall.Add(time.Duration((c.now - c.spellStart) / c.speed * float64(time.Second)))
}

// Woke notes that a request which ended at a bench second overslept, so that the next one makes up for it.
func (c *Clock) Woke(second float64, late time.Duration) {
	if second == c.busyUntil {
		c.lag = min(max(late, 0), maxLag)
	}
}
