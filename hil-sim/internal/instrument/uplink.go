package instrument

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"sard/hil-sim/internal/scpi"
)

// uplink is the settings that decide when a device sends, and what holds it under its maximum.
type uplink struct {
	// GSM. A packet connection has slots, each with its own power.
	packets, dtx, packetDomain, autoSlots bool
	slots                                 [8]bool
	gammas                                [8]float64
	service, coding, protocol             string
	// LTE.
	tddConfig, specialSubframe           float64
	prefix, emission, scheduling, blocks string
	capDBm                               float64
}

var usualUplink = uplink{
	slots: [8]bool{3: true}, gammas: [8]float64{13, 13, 13, 13, 13, 13, 13, 13}, service: "TMA", coding: "C1", protocol: "GPRS",
	tddConfig: 1, specialSubframe: 7, prefix: "NORM", emission: "NS01", scheduling: "RMC", blocks: "50,0,QPSK,6", capDBm: 24,
}

// dutyCycle is the share of the time in which the device sends.
func (c *cell) dutyCycle() float64 {
	const silentCall = 0.12
	switch {
	case c.name == "GSM" && c.packets:
		return float64(len(c.slotGammas())) / 8
	case c.name == "GSM" && c.dtx:
		return silentCall / 8
	case c.name == "GSM":
		return 1.0 / 8
	case c.duplex == "TDD":
		// 3GPP TS 36.211, table 4.2-2. The uplink has one or two symbols of a special subframe.
		frame := []string{"DSUUUDSUUU", "DSUUDDSUUD", "DSUDDDSUDD", "DSUUUDDDDD", "DSUUDDDDDD", "DSUDDDDDDD", "DSUUUDSUUD"}[int(c.tddConfig)]
		symbols, uplinkSymbols := map[string]float64{"NORM": 14, "EXT": 12}[c.prefix], 1+math.Floor(c.specialSubframe/5)
		return (float64(strings.Count(frame, "U")) + float64(strings.Count(frame, "S"))*uplinkSymbols/symbols) / 10
	}
	return 1
}

func (c *cell) slotGammas() (gammas []float64) {
	for slot, on := range c.slots {
		if on {
			gammas = append(gammas, c.gammas[slot])
		}
	}
	return gammas
}

// packetBackoffDB takes the strongest slot.
func (c *cell) packetBackoffDB() float64 {
	const fullGamma = 3
	return 2 * max(slices.Min(append(c.slotGammas(), 31))-fullGamma, 0)
}

// reductionDB is what the network's further limits on emissions take.
func (c *cell) reductionDB() float64 {
	if c.emission != "NS01" {
		return 1
	}
	return 0
}

func (c *cell) registerPackets(p *scpi.Parser) {
	const packets = "CONNection:PSWitched:"
	p.Switch(c.setting("CELL:DTX"), &c.dtx, c.transmit)
	p.Switch(c.setting("CELL:PSDomain"), &c.packetDomain)
	p.Switch(c.setting("CONNection:ASConfig"), &c.autoSlots)
	p.Choice(c.setting(packets+"SERVice"), &c.service, "TMA|TMB|BLER|SRB")
	p.Choice(c.setting(packets+"TLEVel"), &c.protocol, "GPRS|EGPRs")
	p.Choice(c.setting(packets+"CSCHeme:UL"), &c.coding, "C1|C2|C3|C4")
	scpi.List(p, c.setting(packets+"SCONfig:ENABle:UL"), c.slots[:], scpi.ParseSwitch, func(on bool) string {
		return map[bool]string{true: "ON", false: "OFF"}[on]
	}, c.transmit)
	scpi.List(p, c.setting(packets+"SCONfig:GAMMa:UL"), c.gammas[:], scpi.Range{Max: 31, Whole: true}.Parse, func(gamma float64) string {
		return strconv.Itoa(int(gamma))
	}, c.transmit)
	p.Set(c.header("CALL", "PSWitched:ACTion"), func(args string) *scpi.Error { return c.act(args, true) })
	p.Report(c.header("FETCh", "PSWitched:STATe"), func() string {
		state := c.stateOf(true)
		return strings.NewReplacer(c.ready, "ATT", "CEST", "TBF").Replace(state)
	})
}

func (c *cell) registerLTEUplink(p *scpi.Parser) {
	p.Number(c.setting("CELL:[PCC]:ULDL"), &c.tddConfig, scpi.Range{Max: 6, Whole: true}, c.transmit)
	p.Number(c.setting("CELL:[PCC]:SSUBframe"), &c.specialSubframe, scpi.Range{Max: 8, Whole: true}, c.transmit)
	p.Choice(c.setting("CELL:CPRefix"), &c.prefix, "NORMal|EXTended", c.transmit)
	p.Number(c.setting("UL:[PCC]:PMAX"), &c.capDBm, targetRange, c.transmit)
	p.Choice(c.setting("CONNection:ASEMission"), &c.emission, "NS01|NS03|NS04|NS05|NS06|NS07", c.transmit)
	p.Choice(c.setting("CONNection:[PCC]:STYPe"), &c.scheduling, "RMC|UDCHannels")
	p.Report(c.setting("CONNection:[PCC]:UDCHannels:UL"), func() string { return c.blocks })
	p.Set(c.setting("CONNection:[PCC]:UDCHannels:UL"), c.setBlocks)
}

func (c *cell) setBlocks(args string) *scpi.Error {
	all := map[string]float64{"B014": 6, "B030": 15, "B050": 25, "B100": 50, "B150": 75, "B200": 100}[c.width]
	fields := strings.Split(strings.ToUpper(strings.ReplaceAll(args, " ", "")), ",")
	if len(fields) != 4 {
		return scpi.ErrMissing
	}
	count, err := scpi.Range{Min: 1, Max: all}.Parse(fields[0])
	if err == nil {
		_, err = scpi.Range{Max: all - count}.Parse(fields[1])
	}
	if err == nil {
		_, err = scpi.ParseChoice(fields[2], "QPSK|Q16|Q64|Q256")
	}
	if err == nil {
		c.blocks = strings.Join(fields, ",")
	}
	return err
}
