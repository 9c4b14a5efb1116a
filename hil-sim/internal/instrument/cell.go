package instrument

import (
	"strings"

	"sard/hil-sim/internal/scpi"
	"sard/hil-sim/internal/world"
)

const (
	cellSeconds     = 1.0
	registerSeconds = 2.0
	connectSeconds  = 1.5
	handoverSeconds = 0.5
	// closedLoopDB is how far below full power a device stays unless the tester commands the maximum.
	closedLoopDB = 20
)

// technology is what differs between GSM, WCDMA and LTE.
type technology struct {
	name, domain                           string
	bands                                  map[string]band
	firstBand                              string
	spacingKHz                             int
	frameMS                                float64
	ready                                  string
	bandHeader, channelHeader, levelHeader string
}

// cell is one of the tester's signalling applications.
type cell struct {
	technology
	world *world.World
	cellState
}

type cellState struct {
	on, inCall                      bool
	adjustedAt, readyAt, connectsAt float64

	band                                   string
	channel                                int
	pcl                                    float64
	tpc, duplex, width, route              string
	levelDBm, inputDB, outputDB, targetDBm float64
	uplink
}

func (c *cell) reset() {
	c.release()
	c.cellState = cellState{pcl: 10, tpc: "CLO", duplex: "FDD", width: "B100", route: "RF1C,RX1,RF1C,TX1", levelDBm: -80, targetDBm: -20}
	c.uplink = usualUplink
	c.useBand(c.firstBand)
}

func (c *cell) backoffDB() float64 {
	switch {
	case c.packets:
		return c.packetBackoffDB()
	case c.name == "GSM":
		return 2 * max(c.pcl-c.bands[c.band].fullPowerPCL, 0)
	case c.tpc == "MAXP" || c.tpc == "ALL1":
		return 0
	}
	return closedLoopDB
}

// transmit has the device follow the settings, if it is in a call.
func (c *cell) transmit() {
	if !c.inCall {
		return
	}
	freqMHz, _ := c.bands[c.band].uplinkMHz(c.channel, c.spacingKHz)
	c.world.SetCall(&world.Carrier{
		FreqMHz: freqMHz, Level: world.FromDB(-c.backoffDB() - c.reductionDB()), FrameMS: c.frameMS,
		Since:    max(c.connectsAt, c.world.Clock.Now()),
		AskedDBm: c.askedDBm(), DutyCycle: c.dutyCycle(), CapDBm: c.cap(),
	})
}

// cap is nil in GSM, whose cells signal none here.
func (c *cell) cap() *float64 {
	if c.name == "GSM" {
		return nil
	}
	return new(c.capDBm)
}

// askedDBm is nil if the tester asks for the maximum.
func (c *cell) askedDBm() *float64 {
	switch {
	case c.backoffDB() == 0:
		return nil
	case c.name != "GSM":
		return new(c.targetDBm)
	case c.bands[c.band].fullPowerPCL > 0:
		return new(33 - c.backoffDB())
	}
	return new(30 - c.backoffDB())
}

func (c *cell) release() {
	if c.inCall {
		c.inCall = false
		c.world.SetCall(nil)
	}
}

// after starts work that ends some seconds from now.
func (c *cell) after(seconds float64) float64 {
	end := c.world.Clock.After(seconds)
	c.world.Clock.Background(end)
	return end
}

// reached is a client asking whether work is over.
func (c *cell) reached(second float64) bool {
	c.world.Clock.Poll(second)
	return c.world.Clock.Now() >= second
}

func (c *cell) switchCell(args string) *scpi.Error {
	on, err := scpi.ParseSwitch(args)
	if err != nil || on == c.on {
		return err
	}
	c.release()
	c.on, c.adjustedAt = on, c.after(cellSeconds)
	if on {
		c.readyAt = c.after(cellSeconds + registerSeconds)
	}
	return nil
}

func (c *cell) onOff() string {
	if c.on {
		return "ON"
	}
	return "OFF"
}

func (c *cell) adjustment() string {
	if c.reached(c.adjustedAt) {
		return c.onOff() + ",ADJ"
	}
	return c.onOff() + ",PEND"
}

// stateOf is that of the cell's usual domain, or of GSM's packet domain.
func (c *cell) stateOf(packets bool) string {
	switch {
	case !c.on || !c.reached(c.readyAt):
		return c.onOff()
	case !c.inCall || c.packets != packets:
		return c.ready
	case !c.reached(c.connectsAt):
		return "CONN"
	}
	return "CEST"
}

func (c *cell) established() bool { return c.inCall && c.world.Clock.Now() >= c.connectsAt }

func (c *cell) act(args string, packets bool) *scpi.Error {
	action, err := scpi.ParseChoice(args, "CONNect|DISConnect|DETach")
	switch {
	case err != nil:
		return err
	case action == "DET":
		c.release()
		c.readyAt = c.after(registerSeconds)
	case action == "DISC":
		c.release()
	case !c.on || c.world.Clock.Now() < c.readyAt || packets && !c.packetDomain:
		return scpi.ErrConflict
	case !c.inCall:
		c.inCall, c.packets, c.connectsAt = true, packets, c.after(connectSeconds)
		c.transmit()
	}
	return nil
}

func (c *cell) setBand(args string) *scpi.Error {
	name := strings.ToUpper(args)
	b, known := c.bands[name]
	switch {
	case !known:
		return scpi.ErrIllegalValue
	case b.tdd != (c.duplex == "TDD"):
		return scpi.ErrConflict
	case name != c.band:
		c.useBand(name)
	}
	return nil
}

func (c *cell) useBand(name string) {
	c.band = name
	c.tune(c.bands[name].middleChannel())
}

// followDuplex leaves a band that the new duplex mode does not have.
func (c *cell) followDuplex() {
	switch wanted := c.duplex == "TDD"; {
	case wanted == c.bands[c.band].tdd:
	case wanted:
		c.useBand("OB38")
	default:
		c.useBand(c.firstBand)
	}
}

func (c *cell) setChannel(args string) *scpi.Error {
	number, err := scpi.Range{Max: 262143, Whole: true}.Parse(args)
	if err != nil {
		return err
	}
	if _, inBand := c.bands[c.band].uplinkMHz(int(number), c.spacingKHz); !inBand {
		return scpi.ErrRange
	}
	if int(number) != c.channel {
		c.tune(int(number))
	}
	return nil
}

func (c *cell) tune(channel int) {
	c.channel = channel
	if c.inCall {
		c.world.Clock.Spend(handoverSeconds)
		c.transmit()
	}
}
